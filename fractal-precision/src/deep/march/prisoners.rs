//! Takes prisoners out of a tile, in spells of watching that double.

use fractal_core::internal::{Cycle, CycleFinder, Exit};
use fractal_core::{Channels, Error, Fate, Real, Sample};

use super::{Leg, March};
use crate::deep::watch::{Caught, LOG_VISIT, Watch};

/// Without the period channel, the work that a tile does before it first looks for prisoners.
pub(super) const FIRST_WATCH: u64 = 2048;
/// A visit takes each pixel by itself, which is as slow as this many steps on lanes.
const VISIT_WORK: u64 = 64;
/// Skipped steps count as this much less work.
pub(super) const SKIP_DISCOUNT: u64 = 64;

impl March<'_> {
    pub(super) fn look_for_prisoners(&mut self, leg: &mut Leg) -> Result<(), Error> {
        let periods: bool = self.job.channels.contains(Channels::PERIOD);
        let retires: bool = self.job.shortcuts && self.job.trap.is_none();
        if !periods && !retires {
            self.next_turn = self.work + FIRST_WATCH;
            return Ok(());
        }
        if self.layout.steepest.is_some() {
            self.job.inner_radius()?;
        }
        let mut changed: bool = false;
        if self.work >= self.next_turn {
            let was_watching: bool = self.watch.is_some();
            if was_watching || self.layout.probes.is_empty() {
                let all: Vec<u32> = (0..leg.cohort.len as u32).collect();
                // This goes pixel by pixel, so it gets few steps where it only saves time.
                let longest: u64 = self.work / if periods { 256 } else { 1024 };
                changed |= self.confirm_in_f64(leg, &all, longest.clamp(8, 2048));
            }
            // For counts alone, a sixth of the time goes to watching.
            let starts: bool = !self.layout.probes.is_empty() && (periods || !was_watching);
            self.next_turn = self.work
                + (if starts && !periods {
                    self.work / 5
                } else {
                    self.work
                })
                .max(256);
            let setup: &crate::deep::reference::Setup = &self.reference.setup;
            self.watch = starts.then(|| {
                Watch::new(
                    self.job,
                    setup.origin.to_f64(),
                    setup.c.to_f64(),
                    self.samples.len(),
                )
            });
            self.visits_within = if starts { LOG_VISIT } else { f64::NEG_INFINITY };
        }
        if let Some(watch) = self
            .watch
            .as_mut()
            .filter(|_: &&mut Watch| f64::from(leg.ahead()[0].nearness) < self.visits_within)
        {
            let past_origin: fractal_core::Cx<crate::deep::Wide> =
                leg.chunk.past_origin(leg.index());
            let (caught, within): (Vec<Caught>, f64) =
                watch.visit(&mut leg.cohort, self.layout, leg.m, past_origin);
            self.visits_within = within;
            self.work += if periods { 0 } else { VISIT_WORK };
            changed |= !caught.is_empty();
            caught.into_iter().for_each(
                |Caught {
                     point,
                     period,
                     distance,
                 }| self.imprison(leg, point, period, distance),
            );
        }
        if changed && retires {
            let is_prisoner = |&point: &u32| -> bool {
                self.samples[leg.cohort.index(point as usize)]
                    .period()
                    .is_some()
            };
            let leaving: Vec<u32> = (0..leg.cohort.len as u32).filter(is_prisoner).collect();
            for point in leaving.iter().map(|&point: &u32| point as usize) {
                self.finish_inside(leg, point, leg.index(), leg.m + leg.cohort.lag(point));
            }
            leg.cohort.remove(&leaving);
        }
        Ok(())
    }

    /// `distance` is that of the parameter plane, in pixels before the view's transform.
    fn imprison(&mut self, leg: &Leg, point: usize, period: u64, distance: Option<f64>) {
        let distance: Option<f64> = match self.layout.steepest {
            Some(row) => self
                .job
                .inner_radius()
                .ok()
                .map(|radius: f64| 0.5 * radius / leg.cohort.get_f64(row, point)),
            None => distance
                .filter(|_: &f64| self.job.channels.contains(Channels::INSIDE_DISTANCE))
                .map(|distance: f64| distance / self.job.grid.stretch()),
        };
        let sample: Sample = Sample::new(Fate::Prisoner { period });
        self.samples[leg.cohort.index(point)] = distance.map_or(sample, |distance: f64| {
            sample.with_distance(distance.min(1e150).into())
        });
    }

    /// Looks for cycles of up to `longest` steps that are large enough for plain `f64` to confirm,
    /// rounding and all. Returns whether it found any.
    pub(super) fn confirm_in_f64(&mut self, leg: &Leg, points: &[u32], longest: u64) -> bool {
        let mut finder: CycleFinder<f64> =
            CycleFinder::compiled(self.job, f64::MANTISSA_DIGITS - 8);
        let mut found: bool = false;
        for point in points.iter().map(|&point: &u32| point as usize) {
            if self.samples[leg.cohort.index(point)].period().is_some() {
                continue;
            }
            let exit: Exit = self.exit(leg, point, leg.index(), leg.m + leg.cohort.lag(point));
            let lag: Option<u64> = finder.first_return(&exit.state, &exit.c, exit.n, longest, 1e-6);
            let Some(cycle): Option<Cycle<f64>> =
                lag.and_then(|lag: u64| finder.attracting(&exit.state, &exit.c, exit.n, lag))
            else {
                continue;
            };
            let wanted: bool = self.job.channels.contains(Channels::INSIDE_DISTANCE);
            let distance: Option<f64> = wanted
                .then(|| finder.inside_distance(&cycle, &exit.c))
                .flatten();
            self.imprison(
                leg,
                point,
                cycle.period,
                distance.map(|distance: f64| {
                    self.engine
                        .scales
                        .pixel
                        .constant(distance)
                        .over(&self.engine.scales.pixel)
                        .to_f64()
                }),
            );
            found = true;
        }
        found
    }
}
