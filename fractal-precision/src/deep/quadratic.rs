//! The steps of [`super::program`] for z² + c, by hand: δ → (2Z + δ)·δ + δc.

use fractal_core::internal::{Element, Lanes, Row, Vector, VectorJob, dispatch, set_bits};
use fractal_core::{Complex, Cx, Isa, Real};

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

    /// A bit for each pixel that goes on from here. `sum` is 2Z + δ.
    #[inline(always)]
    fn passed_by<V: Vector, const N: usize>(
        &self,
        offset: &Cx<Lanes<V, N>>,
        sum: &Cx<Lanes<V, N>>,
    ) -> u64 {
        let change: Lanes<V, N> = sum.re().mul_add(&offset.re(), &(sum.im() * offset.im()));
        let mut passed: [V::Mask; N] = change.at_most(&change.constant(self.high));
        change
            .constant(self.low)
            .require_at_most(&change, &mut passed);
        Lanes::<V, N>::bits(&passed) as u64
    }

    /// Why a pixel with this offset stopped here.
    pub(super) fn cause(&self, offset: Complex<f64>) -> f64 {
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
        // Each lane's offset and slopes where it stopped, and those of the step in hand.
        let mut at_stop: [[Row<f64>; 2]; 3] = [[f64::EMPTY_ROW; 2]; 3];
        let mut now: [[Row<f64>; 2]; 3] = at_stop;
        for (group, live) in self.cohort.groups() {
            let rows: &mut [Row<f64>] = self.cohort.values.group_mut(group);
            let mut stopped: u64 = 0;
            for lane in (0..live).step_by(N * V::LEN) {
                let c: Cx<Lanes<V, N>> = zero
                    .load_complex(&rows[PLACE..], lane)
                    .scale(&zero.constant(self.c_radius));
                let mut offset: Cx<Lanes<V, N>> = zero.load_complex(&rows[OFFSET..], lane);
                let mut slopes: [Cx<Lanes<V, N>>; SLOPES] = [offset; SLOPES];
                for (slope, &(row, _)) in slopes.iter_mut().zip(self.slopes) {
                    *slope = zero.load_complex(&rows[row..], lane);
                }
                let mut running: u64 = u64::MAX >> (64 - (live - lane).min(N * V::LEN));
                for (step, point) in self.points.iter().enumerate() {
                    let sum: Cx<Lanes<V, N>> =
                        Cx::new(offset.re().offset(point.re), offset.im().offset(point.im));
                    // A stopped lane runs on unseen: a branch is cheaper than holding it still.
                    let stopping: u64 = if TESTED {
                        running & !point.passed_by(&offset, &sum)
                    } else {
                        0
                    };
                    if stopping != 0 {
                        Lanes::store_complex(&offset, &mut now[0], lane);
                        for (slope, now) in slopes.iter().zip(&mut now[1..]) {
                            Lanes::store_complex(slope, now, lane);
                        }
                        set_bits((stopping << lane).into(), live, |lane: usize| {
                            rows[TAKEN][lane] = step as f64;
                            for (to, from) in at_stop.iter_mut().zip(&now).take(1 + SLOPES) {
                                (to[0][lane], to[1][lane]) = (from[0][lane], from[1][lane]);
                            }
                        });
                        (stopped, running) = (stopped | stopping << lane, running ^ stopping);
                        if running == 0 {
                            break;
                        }
                    }
                    for (slope, &(_, c_slope)) in slopes.iter_mut().zip(self.slopes) {
                        *slope = (sum + offset).mul_add(slope, &c.constant(c_slope));
                    }
                    offset = sum.mul_add(&offset, &c);
                }
                Lanes::store_complex(&offset, &mut rows[OFFSET..], lane);
                for (slope, &(row, _)) in slopes.iter().zip(self.slopes) {
                    Lanes::store_complex(slope, &mut rows[row..], lane);
                }
            }
            set_bits(stopped.into(), live, |lane: usize| {
                let firsts = [OFFSET]
                    .into_iter()
                    .chain(self.slopes.iter().map(|slope: &(usize, f64)| slope.0));
                for (row, [re, im]) in firsts.zip(&at_stop) {
                    (rows[row][lane], rows[row + 1][lane]) = (re[lane], im[lane]);
                }
                let offset: Complex<f64> = Complex::new(rows[OFFSET][lane], rows[OFFSET + 1][lane]);
                rows[STATUS][lane] = self.points[rows[TAKEN][lane] as usize].cause(offset);
                self.stopped.push((group * f64::ROW + lane) as u32);
            });
        }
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
