//! Takes points that will never escape out of a strip.

use super::engine::{LaneEngine, Picked};
use super::scan::Returns;
use super::step::Block;
use super::strip::{C, Strip, whole};
use super::table::{set_bits, state_in};
use crate::formula::stepper::State;
use crate::orbit::cycle::{Cycle, CycleFinder, NEAR_RETURN};
use crate::render::job::Job;
use crate::simd::vector::{Element, Row, dispatch};
use crate::{Channels, Cx, Error, Fate, Sample, Samples};

/// How near a return must be, at the end of a block, to be worth confirming.
fn near<E: Element>() -> f64 {
    if E::ZERO.precision() < 53 {
        1e-5
    } else {
        1e-10
    }
}

impl<E: Picked> Strip<E> {
    /// Applies the formula's closed-form inside test.
    pub(super) fn take_known_prisoners(&mut self, engine: &LaneEngine<E>, out: &mut Samples) {
        let job: &Job = &engine.job;
        if !job.shortcuts
            || !job.may_use_known_periods()
            || job.trap.is_some()
            || job.channels.contains(Channels::FINAL_Z)
            || job.channels.contains(Channels::INSIDE_DISTANCE)
        {
            return;
        }
        self.take_by_known_period(engine, out);
    }

    fn take_by_known_period(&mut self, engine: &LaneEngine<E>, out: &mut Samples) {
        let job: &Job = &engine.job;
        let mut periods: Row<E> = E::EMPTY_ROW;
        for (group, live) in self.groups() {
            E::kernels(job.formula.kernels()).known_periods(
                job.isa,
                self.fixed.group(group),
                &mut periods,
            );
            // A word at a time, so that the loop vectorises.
            for (word, periods) in periods.chunks_exact(32).enumerate() {
                let known = |bits: u32, (lane, &period): (usize, &E)| -> u32 {
                    bits | u32::from(period > E::ZERO) << lane
                };
                self.leaving[group] |=
                    u128::from(periods.iter().enumerate().fold(0, known)) << (32 * word);
            }
            self.leaving[group] &= u128::MAX >> (128 - live);
            if job.channels.contains(Channels::PERIOD) {
                set_bits(self.leaving[group], live, |lane: usize| {
                    let period: u64 = whole(periods[lane]) as u64;
                    out.set_fate(
                        self.place_of(group * E::ROW + lane),
                        Fate::Prisoner { period },
                    );
                });
            }
        }
        self.remove_leaving(job);
    }

    /// How near its saved state a point must be at step `n` to count as returned, if that is tested.
    pub(super) fn reach_of_repeats(&self, job: &Job, n: u64) -> Option<Row<E>> {
        let in_phase: bool = n.is_multiple_of(job.analysis().steps.len() as u64);
        (self.saved_at.is_some() && in_phase && n < job.max_iter).then(|| {
            let mut reach: Row<E> = E::EMPTY_ROW;
            // A trap must see every point that the orbit will ever visit.
            if job.channels.contains(Channels::PERIOD) && job.trap.is_none() {
                reach.fill(E::from_f64(near::<E>()));
            }
            reach
        })
    }

    /// Brent's method at the ends of blocks. An exact repeat proves that the orbit never escapes in
    /// this number type; a near one must be confirmed as an attracting cycle.
    pub(super) fn take_repeats(&mut self, engine: &LaneEngine<E>, out: &mut Samples) {
        let (job, Some(saved_at)): (&Job, Option<u64>) = (&engine.job, self.saved_at) else {
            return;
        };
        if self.returned.is_empty() {
            return;
        }
        let mut finder: CycleFinder<f64> = CycleFinder::compiled(job, E::ZERO.precision());
        let mut returned: Vec<u32> = std::mem::take(&mut self.returned);
        for point in returned.drain(..).map(|point: u32| point as usize) {
            let state: State<f64> = self.state_of(engine, point);
            let exact: bool = state == state_in(self.saved.group(point / E::ROW), point % E::ROW);
            let mut sample: Sample = self.sample_of(job, point, Fate::Undecided);
            if job.channels.contains(Channels::PERIOD) {
                let (c, most): (Cx<f64>, u64) =
                    (self.fixed.complex(C, point).into(), self.n - saved_at);
                let lag: u64 = finder
                    .first_return(&state, &c, self.n, most, 4.0 * near::<E>())
                    .unwrap_or(most);
                sample = self.confirmed(engine, &mut finder, point, &state, lag, sample, exact);
            }
            if exact || sample.fate != Fate::Undecided {
                self.leaving[point / E::ROW] |= 1 << (point % E::ROW);
                out.put(self.place_of(point), &sample);
            } else {
                // One try for each saved state is enough.
                self.saved.set(0, point, f64::NAN);
            }
        }
        self.returned = returned;
    }

    /// Saves the states whenever the step has doubled.
    pub(super) fn save_when_due(&mut self, engine: &LaneEngine<E>) {
        let job: &Job = &engine.job;
        // Before this step the test would cost the points that escape more than it saves the rest.
        const FIRST_SAVE: u64 = 240;
        let due: u64 = self
            .saved_at
            .map_or(FIRST_SAVE, |saved_at: u64| 2 * saved_at);
        if job.shortcuts
            && self.n >= due
            && self.n.is_multiple_of(job.analysis().steps.len() as u64)
        {
            self.save(engine);
        }
    }

    fn save(&mut self, engine: &LaneEngine<E>) {
        self.saved.reserve(self.len);
        for (group, _) in self.groups() {
            self.saved
                .group_mut(group)
                .copy_from_slice(&self.state.group(group)[..engine.width]);
        }
        self.saved_at = Some(self.n);
    }

    /// `sample` as a prisoner, if the orbit through `state` is attracted to a cycle that divides
    /// `lag`, or has landed on one exactly.
    #[allow(
        clippy::too_many_arguments,
        reason = "the two callers hold these in different places"
    )]
    fn confirmed(
        &mut self,
        engine: &LaneEngine<E>,
        finder: &mut CycleFinder<f64>,
        point: usize,
        state: &State<f64>,
        lag: u64,
        mut sample: Sample,
        exact: bool,
    ) -> Sample {
        let job: &Job = &engine.job;
        let c: Cx<f64> = self.fixed.complex(C, point).into();
        let cycle: Option<Cycle<f64>> =
            finder.attracting(state, &c, self.saved_at.unwrap_or(0), lag);
        if let Some(cycle) = cycle {
            sample.fate = Fate::Prisoner {
                period: cycle.period,
            };
            if job.julia.is_none()
                && job.channels.contains(Channels::INSIDE_DISTANCE)
                && let Some(distance) = finder.inside_distance(&cycle, &c)
            {
                sample = sample.with_distance((distance / job.pixel_in_plane()).into());
            }
        } else if exact {
            self.stuck.push(self.place_of(point));
        }
        sample
    }

    /// Writes the points that reached the limit, after a last look for cycles of any length.
    pub(super) fn settle_at_limit(
        &mut self,
        engine: &LaneEngine<E>,
        out: &mut Samples,
    ) -> Result<(), Error> {
        let job: &Job = &engine.job;
        if job.trap.is_some() || job.channels.contains(Channels::FINAL_Z) {
            (0..self.len).for_each(|point: usize| {
                out.put(
                    self.place_of(point),
                    &self.sample_of(job, point, Fate::Undecided),
                )
            });
        }
        if !job.channels.contains(Channels::PERIOD) {
            return Ok(());
        }
        if job.may_use_known_periods() && !job.channels.contains(Channels::INSIDE_DISTANCE) {
            self.take_by_known_period(engine, out);
        }
        self.save(engine);
        let mut finder: CycleFinder<f64> = CycleFinder::compiled(job, E::ZERO.precision());
        for (group, live) in self.groups() {
            for (lane, (gap, lag)) in self
                .closest_returns(engine, group, live)?
                .into_iter()
                .enumerate()
            {
                if lag > 0 {
                    job.check_cancelled()?;
                    let (point, state): (usize, State<f64>) = (
                        group * E::ROW + lane,
                        state_in(self.saved.group(group), lane),
                    );
                    let place: usize = self.place_of(point);
                    let sample: Sample = self.confirmed(
                        engine,
                        &mut finder,
                        point,
                        &state,
                        lag,
                        out.at(place),
                        gap == 0.0,
                    );
                    out.put(place, &sample);
                }
            }
        }
        if job.may_use_known_periods() && job.channels.contains(Channels::INSIDE_DISTANCE) {
            self.take_by_known_period(engine, out);
        }
        Ok(())
    }

    /// For each lane, how near z comes back to its saved value and after how many steps, or 0 steps.
    /// A later return must be much nearer to count, which keeps the lag short.
    fn closest_returns(
        &mut self,
        engine: &LaneEngine<E>,
        group: usize,
        live: usize,
    ) -> Result<Vec<(f64, u64)>, Error> {
        const STEPS: usize = 32;
        const SETTLED: f64 = 1e-13;
        let phases: u64 = engine.job.analysis().steps.len() as u64;
        let window: u64 = (engine.job.max_iter / 4).clamp(32, 8192).max(phases);
        let mut best: Vec<(f64, u64)> = vec![(4.0 * NEAR_RETURN, 0); live];
        let (mut passed, mut reach): (Row<E>, Row<E>) = (E::EMPTY_ROW, E::EMPTY_ROW);
        for done in (0..window).step_by(STEPS) {
            engine.job.check_cancelled()?;
            let block: Block = Block {
                first: self.n + done,
                live,
                ..self.block(engine, STEPS)
            };
            self.advance(engine, group, block, STEPS + 1, &mut passed);
            // Long cycles are small, while a wandering orbit comes near itself by chance in the end.
            let farthest: f64 = 4.0 * NEAR_RETURN / (done + 1) as f64;
            for (reach, &(gap, _)) in reach.iter_mut().zip(&best) {
                *reach = E::from_f64((0.25 * gap).min(farthest));
            }
            let (saved, stride): (&[Row<E>], usize) = (self.saved.group(group), engine.stride());
            let returns: Returns<E> = Returns {
                trail: &self.trail[stride..(STEPS + 1) * stride],
                stride,
                saved,
                reach: &reach,
            };
            set_bits(dispatch(engine.job.isa, returns), live, |lane: usize| {
                for k in 1..=STEPS {
                    let z: &[Row<E>] = &self.trail[k * stride..];
                    let gap: E =
                        (z[0][lane] - saved[0][lane]).abs() + (z[1][lane] - saved[1][lane]).abs();
                    if gap.to_f64() < 0.25 * best[lane].0
                        && (done + k as u64).is_multiple_of(phases)
                    {
                        best[lane] = (gap.to_f64(), done + k as u64);
                    }
                }
            });
            // A lane's answer must not depend on how long its neighbours keep the group going.
            for (gap, _) in best
                .iter_mut()
                .filter(|best: &&mut (f64, u64)| best.0 < SETTLED)
            {
                *gap = -gap.abs();
            }
            if best.iter().all(|&(gap, _): &(f64, u64)| gap < SETTLED) {
                break;
            }
        }
        Ok(best)
    }
}
