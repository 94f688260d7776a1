//! The main loop: blocks of steps for the points that are still running.

use super::engine::{LaneEngine, MOST_POINTS, Picked};
use super::queue::{Compact, Queue};
use super::replay::Replay;
use super::step::{Block, Pass};
use super::table::{Table, set_bits, state_in};
use crate::formula::stepper::State;
use crate::render::job::Job;
use crate::simd::vector::{Element, Row, dispatch};
use crate::{Channels, Error, Fate, Sample, Samples};

// The rows of `Strip::fixed`: c, the point's index, and then with a trap its catch and gauge.
pub(super) const C: usize = 0;
pub(super) const INDEX: usize = 2;
pub(super) const CATCH: usize = 3;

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
    pub(super) replay: Replay<E>,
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
