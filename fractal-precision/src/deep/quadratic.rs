//! The steps of [`super::program`] for z² + c, by hand: δ → (2Z + δ)·δ + δc.

use fractal_core::internal::{Lanes, Row, Vector, VectorJob, dispatch};
use fractal_core::{Cx, Isa, Real};

use super::cohort::{Cohort, OFFSET, PLACE, STATUS, Status, TAKEN};
use super::program::Scales;
use super::track::Point;

/// One point of the reference. A pixel goes on while |Z + δ|² − |Z|² is from `low` to `high`.
#[derive(Clone, Copy)]
pub(super) struct Twice {
    re: f64,
    im: f64,
    low: f64,
    high: f64,
}

impl Twice {
    pub(super) fn new(point: &Point, scales: &Scales) -> Self {
        let (re, im): (f64, f64) = (point.z[0].get().flushed(), point.z[1].get().flushed());
        let low: f64 = if point.last {
            f64::INFINITY
        } else {
            (scales.rebase_ratio - 1.0) * (re * re + im * im)
        };
        Self {
            re: 2.0 * re,
            im: 2.0 * im,
            low,
            high: -point.margin.get().flushed(),
        }
    }

    /// Why a pixel with this offset stopped here.
    pub(super) fn cause(&self, offset: fractal_core::Complex<f64>) -> f64 {
        let change: f64 =
            (self.re + offset.re).mul_add(offset.re, (self.im + offset.im) * offset.im);
        if change <= self.high {
            Status::REBASE
        } else {
            Status::ESCAPED
        }
    }

    /// How many of `points` offsets up to `size` surely pass without stopping.
    pub(super) fn calm_steps(points: &[Self], mut size: f64, c_size: f64) -> usize {
        let stops = |point: &Self| -> bool {
            let twice: f64 = (point.re * point.re + point.im * point.im).sqrt();
            let change: f64 = (twice + size) * size;
            let calm: bool = size <= 0.4 * twice && change <= point.high && point.low <= 0.0;
            size = change + c_size;
            !calm
        };
        points.iter().position(stops).unwrap_or(points.len())
    }
}

pub(super) struct Block<'a> {
    pub(super) cohort: &'a mut Cohort,
    pub(super) points: &'a [Twice],
    pub(super) c_radius: f64,
    /// Each derivative's first row, and the derivative of c.
    pub(super) slopes: &'a [(usize, f64)],
    /// Whether a pixel may stop.
    pub(super) tested: bool,
    /// Gets the pixels that stopped, in rising order.
    pub(super) stopped: &'a mut Vec<u32>,
}

impl Block<'_> {
    pub(super) fn take(self, isa: Isa) {
        dispatch(isa, self);
    }

    #[inline(always)]
    fn advance<
        V: Vector<Element = f64>,
        const N: usize,
        const SLOPES: usize,
        const TESTED: bool,
    >(
        self,
        zero: Lanes<V, N>,
    ) {
        let one: Lanes<V, N> = zero.constant(1.0);
        for (group, live) in self.cohort.groups() {
            let rows: &mut [Row<f64>] = self.cohort.values.group_mut(group);
            let mut all_running: u128 = 0;
            for lane in (0..live).step_by(N * V::LEN) {
                let c: Cx<Lanes<V, N>> = zero
                    .load_complex(&rows[PLACE..], lane)
                    .scale(&zero.constant(self.c_radius));
                let mut offset: Cx<Lanes<V, N>> = zero.load_complex(&rows[OFFSET..], lane);
                let mut slopes: [Cx<Lanes<V, N>>; SLOPES] = [offset; SLOPES];
                for (slope, &(row, _)) in slopes.iter_mut().zip(self.slopes) {
                    *slope = zero.load_complex(&rows[row..], lane);
                }
                let (mut steps, mut taken): (Lanes<V, N>, Lanes<V, N>) = (zero, zero);
                for point in self.points {
                    let mut running: [V::Mask; N] = steps.at_most(&taken);
                    let sum: Cx<Lanes<V, N>> =
                        Cx::new(offset.re().offset(point.re), offset.im().offset(point.im));
                    if TESTED {
                        let change: Lanes<V, N> =
                            sum.re().mul_add(&offset.re(), &(sum.im() * offset.im()));
                        change.require_at_most(&zero.constant(point.high), &mut running);
                        zero.constant(point.low)
                            .require_at_most(&change, &mut running);
                        steps = Lanes([steps.0[0].add(one.0[0]); N]);
                        taken = steps.or_else(&running, &taken);
                    }
                    for (slope, &(_, c_slope)) in slopes.iter_mut().zip(self.slopes) {
                        *slope = kept::<V, N, TESTED>(
                            (sum + offset).mul_add(slope, &c.constant(c_slope)),
                            slope,
                            &running,
                        );
                    }
                    offset = kept::<V, N, TESTED>(sum.mul_add(&offset, &c), &offset, &running);
                }
                Lanes::store_complex(&offset, &mut rows[OFFSET..], lane);
                for (slope, &(row, _)) in slopes.iter().zip(self.slopes) {
                    Lanes::store_complex(slope, &mut rows[row..], lane);
                }
                if TESTED {
                    taken.store(&mut rows[TAKEN], lane);
                    all_running |= Lanes::<V, N>::bits(&steps.at_most(&taken)) << lane;
                }
            }
            if TESTED {
                fractal_core::internal::set_bits(!all_running, live, |lane: usize| {
                    let offset: fractal_core::Complex<f64> =
                        fractal_core::Complex::new(rows[OFFSET][lane], rows[OFFSET + 1][lane]);
                    rows[STATUS][lane] = self.points[rows[TAKEN][lane] as usize].cause(offset);
                    self.stopped.push((group * rows[0].len() + lane) as u32);
                });
            }
        }
    }
}

/// `next` where the pixel is running, else `now`.
#[inline(always)]
fn kept<V: Vector, const N: usize, const TESTED: bool>(
    next: Cx<Lanes<V, N>>,
    now: &Cx<Lanes<V, N>>,
    running: &[V::Mask; N],
) -> Cx<Lanes<V, N>> {
    if TESTED {
        Cx::new(
            next.re().or_else(running, &now.re()),
            next.im().or_else(running, &now.im()),
        )
    } else {
        next
    }
}

impl VectorJob<f64> for Block<'_> {
    type Output = ();
    #[inline(always)]
    fn run<V: Vector<Element = f64>>(self, zero: V) {
        if const { size_of::<V>() < 32 && !cfg!(target_arch = "aarch64") } {
            // Old CPUs get few kernels, which saves compile time for everyone.
            match self.slopes.len() {
                0 => self.advance::<V, 2, 0, true>(Lanes([zero; 2])),
                1 => self.advance::<V, 1, 1, true>(Lanes([zero])),
                _ => self.advance::<V, 1, 2, true>(Lanes([zero])),
            }
        } else {
            match (self.slopes.len(), self.tested) {
                (0, _) if self.cohort.len <= V::LEN => self.advance::<V, 1, 0, true>(Lanes([zero])),
                (0, false) if const { size_of::<V>() == 64 } && self.cohort.len > 32 => {
                    self.advance::<V, 8, 0, false>(Lanes([zero; 8]))
                }
                (0, false) => self.advance::<V, 4, 0, false>(Lanes([zero; 4])),
                (0, true) => self.advance::<V, 4, 0, true>(Lanes([zero; 4])),
                (1, _) => self.advance::<V, 4, 1, true>(Lanes([zero; 4])),
                _ => self.advance::<V, 2, 2, true>(Lanes([zero; 2])),
            }
        }
    }
}
