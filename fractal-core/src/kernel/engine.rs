//! Connects the SIMD kernels to a render.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use num_complex::Complex;

use super::catch::{Catcher, CatcherOf};
use super::quadratic;
use super::step::{Kernels, KernelsOf, Pass};
use super::strip::Strip;
use crate::orbit::landing::exact_landing;
use crate::parallel::lock;
use crate::render::Grid;
use crate::render::job::{Engine, Job};
use crate::simd::vector::{Element, Row};
use crate::{Channels, Error, Fate, Samples};

/// Picks the kernels of one element type from those of both.
pub(crate) trait Picked: Element {
    fn kernels(all: &dyn Kernels) -> &dyn KernelsOf<Self>;
    fn catcher(all: &dyn Catcher) -> &dyn CatcherOf<Self>;
}

macro_rules! picked {
    ($($element:ty),*) => {$(
        impl Picked for $element {
            fn kernels(all: &dyn Kernels) -> &dyn KernelsOf<Self> {
                all
            }
            fn catcher(all: &dyn Catcher) -> &dyn CatcherOf<Self> {
                all
            }
        }
    )*};
}
picked!(f32, f64);

/// The most points that take their steps together. Their data should fit a core's cache, and their
/// indices an `f32`.
pub(super) const MOST_POINTS: usize = 1 << 15;

pub(crate) struct LaneEngine<E: Element> {
    pub(super) job: Arc<Job>,
    /// Rows for z and the previous z.
    pub(super) width: usize,
    pub(super) tangents: usize,
    /// Working memory, kept because fresh pages cost more than many a strip.
    spare: Mutex<Vec<Strip<E>>>,
}

impl<E: Picked> LaneEngine<E> {
    pub(crate) fn new(job: Arc<Job>) -> Self {
        let tangents: usize = if job.channels.contains(Channels::DISTANCE) {
            job.analysis().tangents()
        } else {
            0
        };
        let width: usize = if job.analysis().has_memory { 4 } else { 2 };
        Self {
            job,
            width,
            tangents,
            spare: Mutex::default(),
        }
    }

    /// Rows in a state.
    pub(super) fn stride(&self) -> usize {
        self.width * (1 + self.tangents)
    }

    /// Whether a point that stops needs its state there, and not only its step.
    pub(super) fn needs_exit(&self) -> bool {
        let wanted = |channel: Channels| -> bool { self.job.channels.contains(channel) };
        [Channels::SMOOTH, Channels::DISTANCE, Channels::FINAL_Z]
            .into_iter()
            .any(wanted)
            || self.job.analysis().converged.is_some()
    }

    /// Runs `pass` once for each tangent, or once without.
    pub(super) fn advance(&self, mut pass: Pass<E>) -> u128 {
        let kernels: &dyn KernelsOf<E> = E::kernels(self.job.formula.kernels());
        if self.tangents == 0 {
            return if !pass.block.watch && self.job.analysis().quadratic {
                quadratic::advance(self.job.isa, &mut pass)
            } else {
                kernels.advance(self.job.isa, &mut pass)
            };
        }
        let along = |tangent: usize, pass: &mut Pass<E>| -> u128 {
            let c_slope: Complex<f64> = if self.job.julia.is_some() {
                Complex::ZERO
            } else {
                self.job.direction(tangent)
            };
            pass.tangent = Some((self.width * (1 + tangent), c_slope));
            kernels.advance(self.job.isa, pass)
        };
        if self.tangents > 1 {
            let mut start: [Row<E>; 4] = [E::EMPTY_ROW; 4];
            start[..self.width].copy_from_slice(&pass.state[..self.width]);
            along(1, &mut pass);
            pass.state[..self.width].copy_from_slice(&start[..self.width]);
        }
        along(0, &mut pass)
    }

    /// Fills `out` from the points that `write` puts in slices of real and imaginary parts, given
    /// the index of the first.
    fn run(
        &self,
        out: &mut Samples,
        write: &dyn Fn(usize, &mut [E], &mut [E]),
    ) -> Result<(), Error> {
        let mut strip: Strip<E> = lock(&self.spare).pop().unwrap_or_else(|| Strip::new(self));
        let total: usize = out.fates.len();
        for first in (0..total).step_by(MOST_POINTS) {
            strip.seed(self, first..total.min(first + MOST_POINTS), write);
            strip.run(self, out)?;
        }
        if self.job.julia.is_some() && self.job.channels.contains(Channels::INSIDE_DISTANCE) {
            self.measure_inside(out, write)?;
        }
        for place in strip.stuck.drain(..) {
            if let Some(landing) = exact_landing(&self.job, written(write, place)) {
                out.set_fate(
                    place,
                    Fate::Prisoner {
                        period: landing.period,
                    },
                );
                out.put(place, &out.at(place).with_distance(Complex::ZERO));
            }
        }
        lock(&self.spare).push(strip);
        Ok(())
    }
}

/// The one point that `write` gives for `place`.
pub(super) fn written<E: Element>(
    write: &dyn Fn(usize, &mut [E], &mut [E]),
    place: usize,
) -> Complex<f64> {
    let (mut re, mut im): ([E; 1], [E; 1]) = ([E::ZERO], [E::ZERO]);
    write(place, &mut re, &mut im);
    Complex::new(re[0].to_f64(), im[0].to_f64())
}

pub(super) fn listed<E: Element>(points: &[Complex<f64>]) -> impl Fn(usize, &mut [E], &mut [E]) {
    move |first: usize, re: &mut [E], im: &mut [E]| {
        for ((re, im), point) in re.iter_mut().zip(im).zip(&points[first..]) {
            (*re, *im) = (E::from_f64(point.re), E::from_f64(point.im));
        }
    }
}

impl<E: Picked> Engine for LaneEngine<E> {
    fn fill(&self, grid: &Grid, rows: Range<usize>, out: &mut Samples) -> Result<(), Error> {
        self.run(out, &|first: usize, re: &mut [E], im: &mut [E]| {
            let mut done: usize = 0;
            while done < re.len() {
                let (row, col): (usize, usize) = (
                    rows.start + (first + done) / grid.width,
                    (first + done) % grid.width,
                );
                let end: usize = re.len().min(done + grid.width - col);
                for ((re, im), col) in re[done..end]
                    .iter_mut()
                    .zip(&mut im[done..end])
                    .zip(col as i32..)
                {
                    let point: Complex<f64> = grid.point(f64::from(col), row as f64);
                    (*re, *im) = (E::from_f64(point.re), E::from_f64(point.im));
                }
                done = end;
            }
        })
    }

    fn fill_points(&self, points: &[Complex<f64>], out: &mut Samples) -> Result<(), Error> {
        self.run(out, &listed(points))
    }
}
