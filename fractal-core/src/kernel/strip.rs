//! The main loop: blocks of steps for the points that are still running.

use std::ops::Range;

use num_complex::Complex;

use super::catch::Catch;
use super::engine::{LaneEngine, MOST_POINTS, Picked};
use super::queue::{Collect, Compact, Laps, Queue};
use super::replay::Replay;
use super::scan::{Returns, Tally};
use super::step::{Block, Pass};
use super::table::{Table, complex_in, set_bits, state_in};
use crate::formula::stepper::{State, Stepper};
use crate::number::dual::Dual;
use crate::render::job::Job;
use crate::simd::vector::{Element, Row, dispatch};
use crate::{Channels, Cx, Error, Fate, Sample, Samples};

// The rows of `Strip::fixed`: c, the point's index, and then with a trap its catch and gauge.
pub(super) const C: usize = 0;
pub(super) const INDEX: usize = 2;
pub(super) const CATCH: usize = 3;

/// The fewest steps in a lap, which is what a point that stopped must take again.
const LAP: usize = 12;

/// The points that are still running, all at the same step.
pub(super) struct Strip<E: Element> {
    pub(super) len: usize,
    pub(super) n: u64,
    /// The place in the output of the point with index 0.
    pub(super) base: usize,
    pub(super) fixed: Table<E>,
    pub(super) state: Table<E>,
    /// The state at step `saved_at`, to notice when it comes round again.
    pub(super) saved: Table<E>,
    pub(super) saved_at: Option<u64>,
    pub(super) trail: Vec<Row<E>>,
    /// For each group, a bit for each point to take out.
    pub(super) leaving: Vec<u128>,
    /// Working memory for taking them out.
    listed: Vec<u32>,
    staying: Queue<E>,
    /// Whether few points stopped in the last strip's first block, so that it was watched in vain.
    starts_slowly: bool,
    /// The points that are back near their saved state.
    pub(super) returned: Vec<u32>,
    /// The places of points that repeat exactly but are not attracted, for a check of exact landing.
    pub(super) stuck: Vec<usize>,
    replay: Replay<E>,
}

/// Long blocks waste steps on points that stop in them, and short ones time on their tests. The
/// lengths have many divisors, so that the ends of blocks soon meet a cycle at the same point.
fn block_length(job: &Job, n: u64) -> usize {
    let length: u64 = match n {
        0 => 12,
        _ if job.trap.is_some() => 24,
        1..60 => 24,
        60..360 => 60,
        360..1440 => 120,
        1440..7680 => 240,
        _ => 480,
    };
    let phases: u64 = job.analysis().steps.len() as u64;
    let aligned: u64 = if phases <= length {
        length - (n + length) % phases
    } else {
        length.min(phases - n % phases)
    };
    aligned.min(job.max_iter - n) as usize
}

impl<E: Picked> Strip<E> {
    pub(super) fn new(engine: &LaneEngine<E>) -> Self {
        let fixed_rows: usize = if engine.job.trap.is_some() {
            CATCH + 3
        } else {
            CATCH
        };
        Self {
            len: 0,
            n: 0,
            base: 0,
            replay: Replay::new(fixed_rows, engine.stride()),
            fixed: Table::new(fixed_rows),
            state: Table::new(engine.stride()),
            saved: Table::new(engine.width),
            saved_at: None,
            trail: Vec::new(),
            leaving: vec![0; MOST_POINTS / E::ROW],
            listed: Vec::new(),
            staying: Queue::new(fixed_rows.max(engine.stride())),
            starts_slowly: false,
            returned: Vec::new(),
            stuck: Vec::new(),
        }
    }

    /// Each group's number, and how many of its lanes hold a point.
    pub(super) fn groups(&self) -> impl Iterator<Item = (usize, usize)> + use<E> {
        let len: usize = self.len;
        (0..len.div_ceil(E::ROW)).map(move |group: usize| (group, E::ROW.min(len - group * E::ROW)))
    }

    pub(super) fn seed(
        &mut self,
        engine: &LaneEngine<E>,
        points: Range<usize>,
        write: &dyn Fn(usize, &mut [E], &mut [E]),
    ) {
        let job: &Job = &engine.job;
        (self.len, self.n, self.base, self.saved_at) = (points.len(), 0, points.start, None);
        self.fixed.reserve(points.len());
        self.state.reserve(points.len());
        let fill = |rows: &mut [Row<E>], value: Complex<f64>| {
            rows[0].fill(E::from_f64(value.re));
            rows[1].fill(E::from_f64(value.im));
        };
        let start: Option<Complex<f64>> = job.fixed_start();
        for (group, live) in self.groups() {
            let (fixed, state): (&mut [Row<E>], &mut [Row<E>]) =
                (self.fixed.group_mut(group), self.state.group_mut(group));
            state[2..].fill(E::EMPTY_ROW);
            for (slot, index) in fixed[INDEX].iter_mut().zip((group * E::ROW) as i32..) {
                *slot = E::from_f64(f64::from(index));
            }
            if job.trap.is_some() {
                fill(&mut fixed[CATCH..], crate::sample::UNKNOWN);
                fixed[CATCH + 2].fill(E::from_f64(f64::INFINITY));
            }
            let (varied, constant): (&mut [Row<E>], &mut [Row<E>]) = if job.julia.is_some() {
                (state, fixed)
            } else {
                (fixed, state)
            };
            let (re, im): (&mut [Row<E>], &mut [Row<E>]) = varied.split_at_mut(1);
            write(
                points.start + group * E::ROW,
                &mut re[0][..live],
                &mut im[0][..live],
            );
            fill(constant, job.julia_f64().or(start).unwrap_or_default());
            if job.julia.is_some() {
                for tangent in 0..engine.tangents {
                    fill(
                        &mut varied[engine.width * (1 + tangent)..],
                        job.direction(tangent),
                    );
                }
            }
        }
        if job.julia.is_none() && start.is_none() {
            self.seed_from_c(engine);
        }
    }

    /// For a start that depends on c.
    fn seed_from_c(&mut self, engine: &LaneEngine<E>) {
        let stepper: Stepper<Dual<f64>> = Stepper::new(engine.job.analysis());
        for point in 0..self.len {
            for tangent in 0..engine.tangents.max(1) {
                let c: Cx<Dual<f64>> = Dual::join(
                    &self.fixed.complex(C, point).into(),
                    &engine.job.direction(tangent).into(),
                );
                let (start, slope): (Cx<f64>, Cx<f64>) = Dual::split(stepper.start(&c));
                self.state.set_complex(0, point, start.into());
                if engine.tangents > 0 {
                    self.state
                        .set_complex(engine.width * (1 + tangent), point, slope.into());
                }
            }
        }
    }

    pub(super) fn run(&mut self, engine: &LaneEngine<E>, out: &mut Samples) -> Result<(), Error> {
        let job: &Job = &engine.job;
        self.take_known_prisoners(engine, out);
        let must_watch = |strip: &Self| -> bool {
            !job.analysis()
                .escape_is_final(job.escape_radius, strip.largest_c())
        };
        // Watching or not changes only the time.
        let mut watch: bool = !self.starts_slowly || job.max_iter == 0 || must_watch(self);
        let seeded: usize = self.len;
        while self.len > 0 {
            job.check_cancelled()?;
            let first: bool = self.n == 0;
            self.take_block(engine, block_length(job, self.n), watch, out);
            self.take_repeats(engine, out);
            self.remove_leaving(job);
            if self.n == job.max_iter {
                return self.settle_at_limit(engine, out);
            }
            if first {
                self.starts_slowly = 8 * self.len > 7 * seeded;
                // The points with the largest c have left by now, which may be what proves this.
                watch = watch && must_watch(self);
            }
            self.save_when_due(engine);
        }
        Ok(())
    }

    /// An unwatched block from the strip's step, with every state in its trail.
    pub(super) fn block(&self, engine: &LaneEngine<E>, steps: usize) -> Block {
        Block {
            first: self.n,
            steps,
            mark: 1,
            live: 0,
            radius: engine.job.escape_radius,
            watch: false,
            overrun: 0,
            has_memory: engine.width > 2,
        }
    }

    /// Advances one group, with a trail of `marks` states.
    pub(super) fn advance(
        &mut self,
        engine: &LaneEngine<E>,
        group: usize,
        block: Block,
        marks: usize,
        passed: &mut Row<E>,
    ) -> u128 {
        let rows: usize = marks * engine.stride();
        if self.trail.len() < rows {
            self.trail.resize(rows, E::EMPTY_ROW);
        }
        engine.advance(Pass {
            block,
            tangent: None,
            c: self.fixed.group(group),
            state: self.state.group_mut(group),
            passed,
            trail: &mut self.trail[..rows],
        })
    }

    /// Writes the samples of the points that stop, and lists them and those that come round again.
    fn take_block(&mut self, engine: &LaneEngine<E>, steps: usize, watch: bool, out: &mut Samples) {
        let job: &Job = &engine.job;
        // With a test or a mark at every step, the count is known without a replay.
        let counted: bool = (watch || job.trap.is_some()) && !engine.needs_exit();
        // Whole turns of the phases, so that laps from different marks can be replayed together.
        let lap: usize = (steps / 10)
            .max(LAP)
            .next_multiple_of(job.analysis().steps.len());
        let mark: usize = if job.trap.is_some() { 1 } else { lap };
        let block: Block = Block {
            mark,
            watch,
            ..self.block(engine, steps)
        };
        let replayed: Block = self.block(engine, lap.min(steps));
        let marks: usize = if counted && job.trap.is_none() {
            0
        } else {
            steps / mark + 1
        };
        let laps: Laps = Laps {
            count: steps.div_ceil(lap),
            steps: lap,
            rows: lap / mark * engine.stride(),
            tests: if watch { lap } else { lap / mark },
        };
        let reach: Option<Row<E>> = self.reach_of_repeats(job, self.n + steps as u64);
        let mut passed: Row<E> = E::EMPTY_ROW;
        for (group, live) in self.groups() {
            let running: u128 =
                self.advance(engine, group, Block { live, ..block }, marks, &mut passed);
            let stopped: u128 = !running & (u128::MAX >> (128 - live));
            if !watch && (stopped != 0 || job.trap.is_some()) {
                let tally: Tally<E> = Tally {
                    trail: &self.trail,
                    stride: engine.stride(),
                    marks: steps.div_ceil(mark),
                    radius: block.radius,
                    stopped,
                    passed: &mut passed,
                };
                dispatch(job.isa, tally);
            }
            if let Some(trap) = &job.trap {
                let catch: Catch<E> = Catch {
                    trail: &self.trail,
                    stride: engine.stride(),
                    points: usize::from(self.n > 0 || job.julia.is_none())..steps + 1,
                    last: &passed,
                    best: &mut self.fixed.group_mut(group)[CATCH..],
                };
                E::catcher(&*trap.catcher).catch(job.isa, catch);
            }
            let fixed: &[Row<E>] = self.fixed.group(group);
            self.leaving[group] = stopped;
            if counted {
                set_bits(stopped, live, |lane: usize| {
                    let place: usize = self.base + whole(fixed[INDEX][lane]);
                    out.fates[place] = (block.first + whole(passed[lane]) as u64) as i64;
                    if let Some(catch) = out.trap.get_mut(place) {
                        *catch = complex_in(&fixed[CATCH..], lane);
                    }
                });
            } else if stopped != 0 {
                let collect: Collect<E> = Collect {
                    stopped,
                    passed: &passed,
                    fixed,
                    trail: &self.trail,
                    stride: engine.stride(),
                    laps,
                    queue: &mut self.replay.queue,
                };
                dispatch(job.isa, collect);
                if self.replay.queue.len >= E::ROW {
                    self.replay.run(engine, replayed, self.base, out);
                }
            }
            if let Some(reach) = &reach {
                let returns: Returns<E> = Returns {
                    trail: &self.state.group(group)[..2],
                    stride: 2,
                    saved: self.saved.group(group),
                    reach,
                };
                set_bits(dispatch(job.isa, returns) & running, live, |lane: usize| {
                    self.returned.push((group * E::ROW + lane) as u32);
                });
            }
        }
        if self.replay.queue.len > 0 {
            self.replay.run(engine, replayed, self.base, out);
        }
        self.n += steps as u64;
    }

    pub(super) fn remove_leaving(&mut self, job: &Job) {
        let groups: usize = self.len.div_ceil(E::ROW);
        let count: usize = self.leaving[..groups]
            .iter()
            .filter(|&&bits: &&u128| bits != 0)
            .map(|bits: &u128| bits.count_ones() as usize)
            .sum();
        if count == 0 {
            return;
        }
        // A few gaps are cheaper to fill one by one.
        let many: bool = count > self.len / 12;
        self.listed.clear();
        for (group, live) in self.groups().filter(|_: &(usize, usize)| !many) {
            set_bits(self.leaving[group], live, |lane: usize| {
                self.listed.push((group * E::ROW + lane) as u32);
            });
        }
        let tables: usize = if self.saved_at.is_some() { 3 } else { 2 };
        for table in [&mut self.fixed, &mut self.state, &mut self.saved]
            .into_iter()
            .take(tables)
        {
            if many {
                let compact: Compact<E> = Compact {
                    table,
                    len: self.len,
                    leaving: &self.leaving[..groups],
                    queue: &mut self.staying,
                };
                dispatch(job.isa, compact);
            } else {
                table.remove(&self.listed, self.len);
            }
        }
        self.leaving[..groups].fill(0);
        self.len -= count;
    }

    fn largest_c(&self) -> f64 {
        // One running maximum for each lane, so that the loop vectorises.
        let mut largest: Row<E> = E::EMPTY_ROW;
        for (group, live) in self.groups() {
            let c: &[Row<E>] = self.fixed.group(group);
            for ((most, &re), &im) in largest[..live]
                .iter_mut()
                .zip(c[C].iter())
                .zip(c[C + 1].iter())
            {
                let norm: E = re * re + im * im;
                *most = if norm > *most { norm } else { *most };
            }
        }
        largest
            .iter()
            .fold(0.0, |most: f64, norm: &E| most.max(norm.to_f64()))
            .sqrt()
    }

    pub(super) fn state_of(&self, engine: &LaneEngine<E>, point: usize) -> State<f64> {
        state_in(
            &self.state.group(point / E::ROW)[..engine.width],
            point % E::ROW,
        )
    }

    pub(super) fn place_of(&self, point: usize) -> usize {
        self.base + self.fixed.get(INDEX, point) as usize
    }

    /// The sample of a point that stops here without escaping.
    pub(super) fn sample_of(&self, job: &Job, point: usize, fate: Fate) -> Sample {
        let mut sample: Sample = Sample::new(fate);
        if job.channels.contains(Channels::FINAL_Z) {
            sample = sample.with_final_z(self.state.complex(0, point), self.n);
        }
        if job.trap.is_some() {
            sample.with_trap(self.fixed.complex(CATCH, point))
        } else {
            sample
        }
    }
}

/// A small whole number that is kept in a lane.
#[inline(always)]
pub(super) fn whole<E: Element>(value: E) -> usize {
    // Adding 2⁵² leaves it in the low bits, which is faster than a saturating cast.
    (value.to_f64() + 4_503_599_627_370_496.0).to_bits() as u32 as usize
}
