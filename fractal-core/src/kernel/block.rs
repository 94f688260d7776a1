//! One block of steps for a whole strip.

use super::catch::Catch;
use super::engine::{LaneEngine, Picked};
use super::queue::{Collect, Laps};
use super::scan::{Returns, Tally};
use super::step::Block;
use super::strip::{CATCH, INDEX, Strip, whole};
use super::table::{complex_in, set_bits};
use crate::Samples;
use crate::render::job::Job;
use crate::simd::vector::{Row, dispatch};

/// The fewest steps in a lap, which is what a point that stopped must take again.
const LAP: usize = 12;

impl<E: Picked> Strip<E> {
    /// Writes the samples of the points that stop, and lists them and those that come round again.
    pub(super) fn take_block(
        &mut self,
        engine: &LaneEngine<E>,
        steps: usize,
        watch: bool,
        out: &mut Samples,
    ) {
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
}
