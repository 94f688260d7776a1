//! Takes points that will never escape out of a strip.

use super::engine::{LaneEngine, Picked};
use super::step::Block;
use super::strip::{C, Strip, whole};
use super::table::{set_bits, state_in};
use crate::formula::stepper::State;
use crate::orbit::cycle::{Cycle, CycleFinder, NEAR_RETURN};
use crate::render::job::Job;
use crate::simd::lanes::Lanes;
use crate::simd::vector::{Element, Row, Vector, VectorJob, dispatch};
use crate::{Channels, Cx, Error, Fate, Real, Sample, Samples};

/// Finds the lanes of a group whose z is within a tolerance of its saved value.
struct Repeats<'a, E: Element>(&'a [Row<E>], &'a [Row<E>], f64);

impl<E: Element> VectorJob<E> for Repeats<'_, E> {
    type Output = u128;
    #[inline(always)]
    fn run<V: Vector<Element = E>>(self, zero: V) -> u128 {
        let zero: Lanes<V, 8> = Lanes([zero; 8]);
        let mut near: u128 = 0;
        for pack in 0..E::ROW / (8 * V::LEN) {
            let lane: usize = pack * 8 * V::LEN;
            let gap: Cx<Lanes<V, 8>> =
                (zero.load_complex(self.0, lane) - zero.load_complex(self.1, lane)).abs_parts();
            near |= Lanes::<V, 8>::bits(&(gap.re + gap.im).at_most(&zero.constant(self.2))) << lane;
        }
        near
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
            for (lane, &period) in periods[..live].iter().enumerate() {
                if period > E::ZERO {
                    let point: usize = group * E::ROW + lane;
                    self.leaving.push(point as u32);
                    if job.channels.contains(Channels::PERIOD) {
                        out.set_fate(
                            self.place_of(point),
                            Fate::Prisoner {
                                period: whole(period) as u64,
                            },
                        );
                    }
                }
            }
        }
        self.remove_leaving();
    }

    /// Brent's method at the ends of blocks. An exact repeat proves that the orbit never escapes in
    /// this number type; a near one must be confirmed as an attracting cycle.
    pub(super) fn take_repeats(&mut self, engine: &LaneEngine<E>, out: &mut Samples) {
        let job: &Job = &engine.job;
        if !self.n.is_multiple_of(job.analysis().steps.len() as u64) {
            return;
        }
        let periods: bool = job.channels.contains(Channels::PERIOD);
        if let Some(saved_at) = self.saved_at {
            let near: f64 = if E::ZERO.precision() < 53 {
                1e-5
            } else {
                1e-10
            };
            // A trap must see every point that the orbit will ever visit.
            let tolerance: f64 = if periods && job.trap.is_none() {
                near
            } else {
                0.0
            };
            let mut finder: CycleFinder<f64> = CycleFinder::new(job, E::ZERO.precision(), &0.0);
            for (group, live) in self.groups() {
                let repeats: u128 = dispatch(
                    job.isa,
                    Repeats(self.state.group(group), self.saved.group(group), tolerance),
                );
                set_bits(repeats, live, |lane: usize| {
                    let point: usize = group * E::ROW + lane;
                    let state: State<f64> = self.state_of(engine, point);
                    let exact: bool = state == state_in(self.saved.group(group), lane);
                    let mut sample: Sample = self.sample_of(job, point, Fate::Undecided);
                    if periods {
                        let lag: u64 = finder
                            .first_return(
                                &state,
                                &self.fixed.complex(C, point).into(),
                                self.n,
                                self.n - saved_at,
                                4.0 * near,
                            )
                            .unwrap_or(self.n - saved_at);
                        sample =
                            self.confirmed(engine, &mut finder, point, &state, lag, sample, exact);
                    }
                    if exact || sample.fate != Fate::Undecided {
                        self.leaving.push(point as u32);
                        out.put(self.place_of(point), &sample);
                    } else {
                        // One try for each saved state is enough.
                        self.saved.set(0, point, f64::NAN);
                    }
                });
            }
            self.remove_leaving();
        }
        // Before this step the test would cost the points that escape more than it saves the rest.
        let first_save: u64 = if periods { 128 } else { 200 };
        if self.n
            >= self.saved_at.map_or(first_save, |saved_at: u64| {
                saved_at.saturating_add(saved_at)
            })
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
        let mut finder: CycleFinder<f64> = CycleFinder::new(job, E::ZERO.precision(), &0.0);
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
        let phases: u64 = engine.job.analysis().steps.len() as u64;
        let window: u64 = (engine.job.max_iter / 4).clamp(32, 8192).max(phases);
        let mut best: Vec<(f64, u64)> = vec![(4.0 * NEAR_RETURN, 0); live];
        let mut survived: Row<E> = E::EMPTY_ROW;
        for done in (0..window).step_by(STEPS) {
            engine.job.check_cancelled()?;
            let block: Block = Block {
                first: self.n + done,
                live,
                ..self.block(engine, STEPS, false)
            };
            self.advance(engine, group, block, true, &mut survived);
            self.state
                .group_mut(group)
                .copy_from_slice(self.next.group(group));
            let saved: &[Row<E>] = self.saved.group(group);
            for k in (1..=STEPS).filter(|&k: &usize| (done + k as u64).is_multiple_of(phases)) {
                let z: &[Row<E>] = &self.trail[k * engine.stride()..];
                for (lane, best) in best.iter_mut().enumerate() {
                    let gap: f64 = ((z[0][lane] - saved[0][lane]).abs()
                        + (z[1][lane] - saved[1][lane]).abs())
                    .to_f64();
                    if gap < 0.25 * best.0 {
                        *best = (gap, done + k as u64);
                    }
                }
            }
            if best.iter().all(|&(gap, _): &(f64, u64)| gap < 1e-13) {
                break;
            }
        }
        Ok(best)
    }
}
