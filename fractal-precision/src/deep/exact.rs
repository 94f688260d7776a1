//! One step in big floats for every pixel of a cohort, where the formula cancels too much for `f64`:
//! at a critical point other than 0, by a pole, or on a fold.

use fractal_core::internal::{Dual, Job, State, Stepper};
use fractal_core::{Cx, Error, Real};

use super::cohort::{Cohort, Layout, OFFSET};
use super::program::Scales;
use super::reference::Setup;
use super::track::{CHUNK, Chunk, Walker};
use super::{Wide, map_parts, to_big, to_wide};
use crate::Fastest;

pub(super) struct ExactStep<'a> {
    pub(super) job: &'a Job,
    pub(super) setup: &'a Setup,
    pub(super) layout: &'a Layout,
    pub(super) scales: &'a Scales,
    pub(super) watching: bool,
}

/// A row, a pixel and the state to put there.
pub(super) type Change = (usize, usize, State<Wide>);

impl<'a> ExactStep<'a> {
    /// Moves `walker` to step `m` of an orbit that began in `phase`, from `chunk`'s start if that is nearer.
    pub(super) fn seek(
        &self,
        walker: Option<Walker<'a>>,
        chunk: &Chunk,
        m: u64,
        phase: usize,
    ) -> Result<Walker<'a>, Error> {
        let (n, first): (u64, u64) = (m + phase as u64, m - m % CHUNK as u64 + phase as u64);
        let usable = |walker: &Walker| -> bool { (first..=n).contains(&walker.n) };
        let mut walker: Walker = walker
            .filter(usable)
            .unwrap_or_else(|| Walker::new(self.setup, chunk.checkpoint.clone(), first));
        while walker.n < n {
            self.job.check_cancelled()?;
            walker.step();
        }
        Ok(walker)
    }

    /// Takes the walker's step, and returns every pixel's offset and derivatives after it.
    pub(super) fn take(&self, walker: &mut Walker, cohort: &Cohort) -> Result<Vec<Change>, Error> {
        let (base, n): (State<Fastest>, u64) = (walker.state.clone(), walker.n);
        walker.step();
        let like: Fastest = self.setup.c.re();
        let big = |value: &Wide| -> Fastest { to_big(*value, &like) };
        let (mut plain, mut sloped): (Stepper<Fastest>, Stepper<Dual<Fastest>>) = (
            Stepper::new(self.job.analysis()),
            Stepper::new(self.job.analysis()),
        );
        let (zero, pixel): (Wide, Wide) = (Wide::ZERO, self.scales.c_pixel);
        let probes = self
            .layout
            .probes
            .iter()
            .filter(|_: &&usize| self.watching)
            .map(|&row: &usize| (row, Cx::new(zero, zero)));
        let slopes: Vec<(usize, Cx<Wide>)> = self
            .layout
            .tangents
            .iter()
            .copied()
            .zip([Cx::new(pixel, zero), Cx::new(zero, pixel)])
            .chain(probes)
            .collect();
        let mut changes: Vec<Change> = Vec::new();
        for point in 0..cohort.len {
            self.job.check_cancelled()?;
            let [re, im]: [Fastest; 2] = cohort
                .place(point)
                .map(|part: f64| big(&self.scales.c_radius.scale(part)));
            let c: Cx<Fastest> = &self.setup.c + Cx::new(re, im);
            let offset: State<Fastest> = cohort.state(OFFSET, self.layout.width, point).map(big);
            let before: State<Fastest> = State {
                z: &base.z + offset.z,
                previous: &base.previous + offset.previous,
            };
            let mut after: Option<State<Fastest>> = None;
            for (row, c_slope) in &slopes {
                let mut state: State<Dual<Fastest>> =
                    before.with_slope(&cohort.state(*row, self.layout.width, point).map(big));
                sloped.step(&mut state, &Dual::join(&c, &map_parts(c_slope, big)), n);
                let (value, slope): (State<Fastest>, State<Fastest>) = state.split();
                changes.push((*row, point, slope.map(to_wide)));
                after = Some(value);
            }
            let after: State<Fastest> = after.unwrap_or_else(|| {
                let mut state: State<Fastest> = before;
                plain.step(&mut state, &c, n);
                state
            });
            let offset: State<Fastest> = State {
                z: after.z - &walker.state.z,
                previous: after.previous - &walker.state.previous,
            };
            changes.push((OFFSET, point, offset.map(to_wide)));
        }
        Ok(changes)
    }
}
