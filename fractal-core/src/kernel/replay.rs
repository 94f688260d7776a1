//! Takes a lap again, step by step, for the points that stopped in it.

use std::f64::consts::LN_2;

use num_complex::Complex;

use super::engine::{LaneEngine, Picked};
use super::queue::Queue;
use super::step::{Block, Pass};
use super::strip::{C, CATCH, INDEX, whole};
use super::table::{complex_in, state_in};
use crate::formula::stepper::{State, Stepper};
use crate::orbit::exit::{Exit, FAR, Finisher};
use crate::render::job::Job;
use crate::simd::maps::Function;
use crate::simd::vector::{Element, Row};
use crate::{Channels, Cx, Fate, Sample, Samples};

/// Points that wait for their replay.
pub(super) struct Replay<E: Element> {
    /// Their fixed rows, the step of the block at which their lap begins, and their state there.
    pub(super) queue: Queue<E>,
    /// One group of the same.
    rows: Vec<Row<E>>,
    trail: Vec<Row<E>>,
}

/// One group after its replay.
struct Replayed<'a, E: Element> {
    engine: &'a LaneEngine<E>,
    block: Block,
    fixed: &'a [Row<E>],
    /// The step of the block at which each lane stopped.
    stops: &'a Row<E>,
    passed: &'a Row<E>,
    trail: &'a [Row<E>],
    base: usize,
}

impl<E: Picked> Replay<E> {
    pub(super) fn new(fixed_rows: usize, state_rows: usize) -> Self {
        Self {
            queue: Queue::new(fixed_rows + 1 + state_rows),
            rows: vec![E::EMPTY_ROW; fixed_rows + 1 + state_rows],
            trail: Vec::new(),
        }
    }

    /// Writes the samples of one group of the queue, each of which stops within the steps of `lap`.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        engine: &LaneEngine<E>,
        lap: Block,
        base: usize,
        out: &mut Samples,
    ) {
        let (job, live): (&Job, usize) = (&engine.job, self.queue.pop(&mut self.rows));
        let state_row: usize = self.rows.len() - engine.stride();
        let (fixed, state): (&mut [Row<E>], &mut [Row<E>]) = self.rows.split_at_mut(state_row);
        let block: Block = Block {
            steps: lap.steps + job.steps_to_far,
            mark: 1,
            live,
            watch: true,
            overrun: job.steps_to_far,
            ..lap
        };
        let rows: usize = if engine.needs_exit() {
            (block.steps + 1) * engine.stride()
        } else {
            0
        };
        if self.trail.len() < rows {
            self.trail.resize(rows, E::EMPTY_ROW);
        }
        // Spare lanes stop at once, so that they do not keep the replay going.
        state[0][live..].fill(E::from_f64(f64::NAN));
        let mut passed: Row<E> = E::EMPTY_ROW;
        engine.advance(Pass {
            block,
            tangent: None,
            c: fixed,
            state,
            passed: &mut passed,
            trail: &mut self.trail[..rows],
        });
        for (start, &passed) in fixed[state_row - 1].iter_mut().zip(passed.iter()) {
            *start += passed;
        }
        let replayed: Replayed<E> = Replayed {
            engine,
            block,
            fixed,
            stops: &fixed[state_row - 1],
            passed: &passed,
            trail: &self.trail,
            base,
        };
        replayed.write(out);
    }
}

impl<E: Picked> Replayed<'_, E> {
    #[inline(always)]
    fn place(&self, lane: usize) -> usize {
        self.base + whole(self.fixed[INDEX][lane])
    }

    #[inline(always)]
    fn count(&self, lane: usize) -> u64 {
        self.block.first + whole(self.stops[lane]) as u64
    }

    /// The state `later` steps after the lane stopped.
    #[inline(always)]
    fn rows(&self, lane: usize, later: usize) -> &[Row<E>] {
        &self.trail[(whole(self.passed[lane]) + later) * self.engine.stride()..]
    }

    fn write(&self, out: &mut Samples) {
        let job: &Job = &self.engine.job;
        let lanes: std::ops::Range<usize> = 0..self.block.live;
        let fates: &mut [i64] = &mut out.fates[self.base..];
        for (&index, &stop) in self.fixed[INDEX][lanes.clone()]
            .iter()
            .zip(self.stops.iter())
        {
            fates[whole(index)] = (self.block.first + whole(stop) as u64) as i64;
        }
        if !self.engine.needs_exit() {
            return;
        }
        let finisher: &mut Finisher = &mut Finisher::new(job);
        let simple: bool = job.analysis().growth.monic
            && job.analysis().converged.is_none()
            && !job.channels.contains(Channels::FINAL_Z);
        if simple && job.steps_to_far > 0 {
            self.write_from_far_points(finisher, out);
        } else {
            lanes.for_each(|lane: usize| out.put(self.place(lane), &self.sample(finisher, lane)));
        }
    }

    /// The common case: the overrun reached a far point, and the logarithms can be taken together.
    fn write_from_far_points(&self, finisher: &mut Finisher, out: &mut Samples) {
        let job: &Job = &self.engine.job;
        let (live, later): (usize, usize) = (self.block.live, self.block.overrun);
        let (stride, places): (usize, &[E]) = (self.engine.stride(), &self.fixed[INDEX][..live]);
        let far_trail: &[Row<E>] = &self.trail[later * stride..];
        let far_rows =
            |lane: usize| -> &[Row<E>] { &far_trail[whole(self.passed[lane]) * stride..] };
        let ln_norms: &mut [f64] = &mut [0.0; 128][..E::ROW];
        for (lane, norm) in ln_norms[..live].iter_mut().enumerate() {
            *norm = complex_in(far_rows(lane), lane).norm_sqr();
        }
        f64::apply(job.isa, Function::QuickLn, ln_norms);
        if job.channels.contains(Channels::SMOOTH) {
            let ln_lns: &mut [f64] = &mut [0.0; 128][..E::ROW];
            ln_lns.copy_from_slice(ln_norms);
            f64::apply(job.isa, Function::QuickLn, ln_lns);
            let first: u64 = self.block.first + later as u64;
            let smooth: &mut [f64] = &mut out.smooth[self.base..];
            for ((&place, &stop), ln_ln) in places.iter().zip(self.stops.iter()).zip(&*ln_lns) {
                smooth[whole(place)] = finisher.smooth(first + whole(stop) as u64, ln_ln - LN_2);
            }
        }
        for lane in (0..live).filter(|_: &usize| job.trap.is_some()) {
            out.trap[self.place(lane)] = complex_in(&self.fixed[CATCH..], lane);
        }
        if self.engine.tangents > 0 {
            for (lane, ln_norm) in ln_norms[..live].iter_mut().enumerate() {
                let rows: &[Row<E>] = far_rows(lane);
                let slope =
                    |k: usize| -> Complex<f64> { complex_in(&rows[k * self.engine.width..], lane) };
                let slopes: [Complex<f64>; 2] = [slope(1), slope(self.engine.tangents)];
                out.distance[self.place(lane)] =
                    finisher.distance(slope(0), slopes, 0.5 * *ln_norm);
                if !(slopes[0] + slopes[1]).is_finite() {
                    *ln_norm = f64::NAN;
                }
            }
        }
        let far: std::ops::Range<f64> = 2.0 * FAR.ln()..600.0;
        let is_usable = |ln_norm: &f64| -> bool { (*ln_norm >= far.start) & (*ln_norm < far.end) };
        if !ln_norms[..live]
            .iter()
            .fold(true, |all: bool, ln_norm: &f64| all & is_usable(ln_norm))
        {
            for lane in (0..live).filter(|&lane: &usize| !is_usable(&ln_norms[lane])) {
                out.put(self.place(lane), &self.sample(finisher, lane));
            }
        }
    }

    fn exit(&self, rows: &[Row<E>], lane: usize, n: u64) -> Exit {
        let width: usize = self.engine.width;
        let part = |k: usize| -> State<f64> {
            state_in(&rows[k.min(self.engine.tangents) * width..][..width], lane)
        };
        Exit {
            n,
            c: complex_in(&self.fixed[C..], lane).into(),
            state: part(0),
            tangents: [part(1), part(2)],
        }
    }

    #[inline(never)]
    fn sample(&self, finisher: &mut Finisher, lane: usize) -> Sample {
        let job: &Job = &self.engine.job;
        let (count, k): (u64, usize) = (self.count(lane), whole(self.passed[lane]));
        let mut exit: Exit = self.exit(self.rows(lane, 0), lane, count);
        let z: Cx<f64> = exit.state.z;
        let sample: Sample = if job.analysis().converged.is_some()
            && !Stepper::new(job.analysis()).has_escaped(
                &z,
                &exit.c,
                crate::plain::usable_radius(&E::ZERO, job.escape_radius),
            ) {
            Sample::new(Fate::Prisoner { period: 1 }).with_final_z(z.into(), count)
        } else {
            if k > 0 && !z.to_f64().is_finite() {
                exit = self.exit(
                    &self.trail[(k - 1) * self.engine.stride()..],
                    lane,
                    count - 1,
                );
            }
            finisher.sample(count, exit)
        };
        if job.trap.is_some() {
            sample.with_trap(complex_in(&self.fixed[CATCH..], lane))
        } else {
            sample
        }
    }
}
