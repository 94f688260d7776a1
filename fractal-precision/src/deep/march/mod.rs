//! Takes the pixels of one tile along one reference to their fates.
//!
//! Every choice here depends on the tile alone, never on threads, strips or the instruction set.

mod outcomes;
mod prisoners;
mod seed;

use std::collections::BTreeMap;
use std::sync::Arc;

use fractal_core::internal::{Finisher, Job};
use fractal_core::{Channels, Error, Fate, Sample};

use super::Wide;
use super::cohort::{Cohort, LOG_NARROWEST, Layout, OFFSET, STATUS};
use super::engine::Perturbation;
use super::exact::{Change, ExactStep};
use super::kernels::{extent, jump, take_steps};
use super::linear::Linear;
use super::program::SHARED;
use super::quadratic::{Block, Twice};
use super::reference::{Reference, TrackId};
use super::routine::Routine;
use super::track::{CHUNK, Chunk, Point, Track, Walker};
use super::watch::{LOG_VISIT, Watch};

/// Steps in a block where pixels may stop, and in one where they surely do not.
const TESTED_BLOCK: usize = 32;
const CALM_BLOCK: usize = 128;
/// Fewer linear steps than this are cheaper to take than to skip.
const SHORTEST_SKIP: u64 = 6;
/// From this size on, an offset drowns what a delicate step's rounding adds.
const LOG_STURDY: f64 = -17.0;
/// Offsets this many bits below the linear radius are worth a cohort of their own.
const LOG_SPREAD: f64 = 200.0;

/// A pixel that could not be trusted, and its strain.
pub(super) type Doubt = (usize, f64);

pub(super) struct March<'a> {
    engine: &'a Perturbation,
    job: &'a Job,
    layout: &'a Layout,
    reference: &'a Reference,
    finisher: Finisher<'a>,
    /// Cohorts that wait at a step of an orbit.
    pools: BTreeMap<(u64, TrackId), Cohort>,
    /// By pixel number.
    samples: &'a mut [Sample],
    doubts: Vec<Doubt>,
    /// log₂ of a bound on |δc|.
    c_size: f64,
    /// Steps taken so far, with skipped ones at a discount, and when the watch next starts or ends.
    work: u64,
    next_turn: u64,
    watch: Option<Watch>,
    /// log₂ of how near the origin a point must be for the watch to need it.
    visits_within: f64,
    stopped: Vec<u32>,
}

/// A cohort on its way.
struct Leg<'a> {
    cohort: Cohort,
    id: TrackId,
    track: &'a Track,
    m: u64,
    chunk: Arc<Chunk>,
    walker: Option<Walker<'a>>,
}

impl Leg<'_> {
    fn index(&self) -> usize {
        (self.m % CHUNK as u64) as usize
    }

    /// The rest of the chunk.
    fn ahead(&self) -> &[Point] {
        &self.chunk.points[self.index()..]
    }
}

impl<'a> March<'a> {
    pub(super) fn new(
        engine: &'a Perturbation,
        reference: &'a Reference,
        samples: &'a mut [Sample],
    ) -> Self {
        Self {
            engine,
            job: &engine.job,
            layout: &engine.layout,
            reference,
            finisher: Finisher::new(&engine.job),
            pools: BTreeMap::new(),
            samples,
            doubts: Vec::new(),
            c_size: f64::NEG_INFINITY,
            work: 0,
            next_turn: if engine.job.channels.contains(Channels::PERIOD) {
                0
            } else {
                prisoners::FIRST_WATCH
            },
            watch: None,
            visits_within: f64::NEG_INFINITY,
            stopped: Vec::new(),
        }
    }

    /// Runs the seeded pixels, and returns those that must be done again.
    pub(super) fn run(mut self) -> Result<Vec<Doubt>, Error> {
        // The furthest and then the fullest first, so that rebased pixels gather before they go on.
        while let Some(&(m, id)) = self
            .pools
            .iter()
            .max_by_key(|(key, cohort): &(&(u64, TrackId), &Cohort)| (key.0, cohort.len))
            .map(|entry: (&(u64, TrackId), &Cohort)| entry.0)
        {
            let cohort: Cohort = self.pools.remove(&(m, id)).expect("the key was just found");
            let track: &Track = self.reference.track(id);
            self.follow(Leg {
                cohort,
                id,
                track,
                m,
                chunk: track.chunk(self.job, m)?,
                walker: None,
            })?;
        }
        Ok(self.doubts)
    }

    fn pool(&mut self, m: u64, track: TrackId) -> &mut Cohort {
        self.pools
            .entry((m, track))
            .or_insert_with(|| Cohort::new(self.layout))
    }

    fn follow(&mut self, mut leg: Leg<'a>) -> Result<(), Error> {
        self.visits_within = if self.watch.is_some() {
            LOG_VISIT
        } else {
            f64::NEG_INFINITY
        };
        let mut limit: u64 = 0;
        let mut chunk_number: u64 = leg.m / CHUNK as u64;
        while leg.cohort.len > 0 {
            self.job.check_cancelled()?;
            if chunk_number != leg.m / CHUNK as u64 {
                (leg.chunk, chunk_number) =
                    (leg.track.chunk(self.job, leg.m)?, leg.m / CHUNK as u64);
            }
            if leg.m >= limit {
                limit = self.take_those_at_limit(&mut leg);
            }
            self.look_for_prisoners(&mut leg)?;
            if leg.cohort.len > 0 {
                self.advance(&mut leg, limit)?;
            }
        }
        Ok(())
    }

    /// Whether offsets may underflow unharmed, because δc is larger.
    fn c_dominates(&self) -> bool {
        self.engine.scales.c_pixel.log2() > LOG_NARROWEST
    }

    /// Takes a skip or a block, not past step `limit` of the orbit.
    fn advance(&mut self, leg: &mut Leg<'a>, limit: u64) -> Result<(), Error> {
        let [least, most]: [f64; 2] = extent(self.job.isa, &leg.cohort, self.layout);
        let first: Point = leg.ahead()[0];
        let radius: f64 = first.radius.into();
        if self.job.shortcuts && most > radius && most.is_finite() && least < radius - LOG_SPREAD {
            self.leave_behind(leg, radius - 0.5 * LOG_SPREAD);
            return Ok(());
        }
        let fresh: bool = self.layout.catch.is_some()
            && self.job.julia.is_none()
            && leg.m + leg.cohort.lag(0) == 0;
        let limit: u64 = if fresh { 1 } else { limit };
        let is_delicate = |point: &Point| -> bool {
            point.singular || (point.delicate && least.min(most) < LOG_STURDY)
        };
        // With no offsets yet, the first step makes them from δc.
        let smallest: f64 = if least.is_finite() {
            least
        } else {
            self.engine.scales.c_pixel.log2()
        };
        let narrow_steps: usize = self.narrow_steps(leg, smallest);
        if self.job.shortcuts && !fresh && most <= radius {
            let end: u64 = limit.min(
                leg.m + prisoners::SKIP_DISCOUNT * self.next_turn.saturating_sub(self.work).max(64),
            );
            if let Some((linear, len)) = leg.track.skip(
                self.job,
                leg.m,
                end,
                [most, self.c_size],
                self.visits_within,
            )? && (len >= SHORTEST_SKIP || narrow_steps == 0 || is_delicate(&first))
            {
                return self.skip(leg, &linear, len, smallest);
            }
        }
        let ends_block = |point: &Point| -> bool {
            is_delicate(point) || f64::from(point.nearness) < self.visits_within
        };
        let until_special: usize = 1 + leg.ahead()[1..]
            .iter()
            .take(CALM_BLOCK - 1)
            .take_while(|point: &&Point| !ends_block(point))
            .count();
        let steps: usize = until_special
            .min(narrow_steps)
            .min((limit - leg.m).min(CALM_BLOCK as u64) as usize);
        let steps: usize = if is_delicate(&first) {
            self.exact_step(leg)?
        } else if steps == 0 {
            leg.cohort.widen();
            self.recorded_steps(leg, 1)
        } else {
            leg.cohort.narrow();
            if self.engine.by_hand() {
                self.quadratic_steps(leg, steps, most)
            } else {
                self.recorded_steps(leg, steps.min(TESTED_BLOCK))
            }
        };
        if fresh {
            (0..leg.cohort.len)
                .for_each(|point: usize| seed::empty_trap(self.layout, &mut leg.cohort, point));
        }
        self.take_stopped(leg)?;
        leg.m += steps as u64;
        self.work += steps as u64;
        Ok(())
    }

    /// Lets the pixels with offsets under 2^`size` wait here. They can skip steps that the rest cannot.
    fn leave_behind(&mut self, leg: &mut Leg, size: f64) {
        let (from, layout): (&Cohort, &Layout) = (&leg.cohort, self.layout);
        let is_small = |&point: &u32| -> bool {
            (OFFSET..OFFSET + layout.width)
                .all(|row: usize| from.get(row, point as usize).log2() < size)
        };
        let small: Vec<u32> = (0..from.len as u32).filter(is_small).collect();
        let to: &mut Cohort = self.pool(leg.m, leg.id);
        for point in small.iter().map(|&point: &u32| point as usize) {
            let moved: usize = to.push(from.index(point), from.lag(point), from.place(point));
            (OFFSET..layout.rows).for_each(|row: usize| to.set(row, moved, from.get(row, point)));
        }
        leg.cohort.remove(&small);
    }

    /// How many of the next steps plain `f64` can take with offsets from 2^`least` up.
    fn narrow_steps(&self, leg: &Leg, mut least: f64) -> usize {
        let c_dominates: bool = self.c_dominates();
        let fits = |point: &&Point| -> bool {
            // The test for rebasing squares the distance from the origin.
            let testable: bool = !(f32::MIN..-460.0).contains(&point.nearness);
            let before: f64 = least;
            least += f64::from(point.gain - 1.0).min(0.0);
            testable && (c_dominates || (before > LOG_NARROWEST && least > LOG_NARROWEST - 100.0))
        };
        leg.ahead().iter().take(CALM_BLOCK).take_while(fits).count()
    }

    fn skip(&mut self, leg: &mut Leg, linear: &Linear, len: u64, least: f64) -> Result<(), Error> {
        let gain: f64 = linear.a.log_norm();
        let in_range: bool =
            gain.abs() < 800.0 && (self.c_dominates() || least.min(least + gain) > LOG_NARROWEST);
        if in_range {
            leg.cohort.narrow()
        } else {
            leg.cohort.widen()
        }
        jump(
            self.job.isa,
            &mut leg.cohort,
            self.layout,
            &self.engine.scales,
            linear,
            self.watch.is_some(),
        );
        self.catch_reference(leg, len)?;
        leg.m += len;
        self.work += 8 + len / prisoners::SKIP_DISCOUNT;
        Ok(())
    }

    fn quadratic_steps(&mut self, leg: &mut Leg, most_steps: usize, size: f64) -> usize {
        let scales: &super::program::Scales = &self.engine.scales;
        let most_steps: usize = if size > -8.0 {
            most_steps.min(TESTED_BLOCK)
        } else {
            most_steps
        };
        let points: Vec<Twice> = leg.ahead()[..most_steps]
            .iter()
            .map(|point: &Point| Twice::new(point, scales))
            .collect();
        let calm: usize = Twice::calm_steps(&points, size.exp2(), self.c_size.max(-990.0).exp2());
        let tested: bool = calm < most_steps.min(TESTED_BLOCK / 2);
        let steps: usize = if tested {
            most_steps.min(TESTED_BLOCK)
        } else {
            calm
        };
        let tangents = self
            .layout
            .tangents
            .iter()
            .map(|&row: &usize| (row, scales.c_pixel.flushed()));
        let slopes: Vec<(usize, f64)> = tangents
            .chain(
                self.layout
                    .probes
                    .iter()
                    .filter(|_: &&usize| self.watch.is_some())
                    .map(|&row: &usize| (row, 0.0)),
            )
            .collect();
        let c_radius: f64 = if scales.c_pixel.log2() > -990.0 {
            scales.c_radius.flushed()
        } else {
            0.0
        };
        Block {
            cohort: &mut leg.cohort,
            points: &points[..steps],
            c_radius,
            slopes: &slopes,
            tested,
            stopped: &mut self.stopped,
        }
        .take(self.job.isa);
        steps
    }

    fn recorded_steps(&mut self, leg: &mut Leg, steps: usize) -> usize {
        let program: Vec<(&Routine, [Wide; SHARED])> = (0..steps)
            .map(|k: usize| {
                let routine: &Routine = self
                    .engine
                    .program(leg.m + (leg.track.phase + k) as u64, self.watch.is_some());
                (
                    routine,
                    self.engine
                        .scales
                        .shared(&self.reference.setup, &leg.chunk, leg.index() + k),
                )
            })
            .collect();
        take_steps(self.job.isa, &mut leg.cohort, &program);
        self.stopped.extend(
            (0..leg.cohort.len as u32)
                .filter(|&point: &u32| leg.cohort.values.get(STATUS, point as usize) > 0.0),
        );
        steps
    }

    fn exact_step(&mut self, leg: &mut Leg<'a>) -> Result<usize, Error> {
        let exact: ExactStep = ExactStep {
            job: self.job,
            setup: &self.reference.setup,
            layout: self.layout,
            scales: &self.engine.scales,
            watching: self.watch.is_some(),
        };
        let mut walker: Walker =
            exact.seek(leg.walker.take(), &leg.chunk, leg.m, leg.track.phase)?;
        let changes: Vec<Change> = exact.take(&mut walker, &leg.cohort)?;
        leg.walker = Some(walker);
        // The recorded step does the tests, and its result is then replaced.
        leg.cohort.widen();
        self.recorded_steps(leg, 1);
        for (row, point, state) in changes {
            if leg.cohort.values.get(STATUS, point) < 0.0 {
                leg.cohort.set_state(row, self.layout.width, point, &state);
            }
        }
        Ok(1)
    }

    /// Marks a pixel as not yet decided, whatever an earlier reference made of it.
    fn forget(&mut self, index: usize) {
        self.samples[index] = Sample::new(Fate::Undecided);
    }
}
