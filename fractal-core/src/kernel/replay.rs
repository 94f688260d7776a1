//! Takes a lap again, step by step, for the points that stopped in it.

use num_complex::Complex;

use super::engine::{LaneEngine, Picked};
use super::step::{Block, Pass};
use super::strip::{C, CATCH, INDEX, whole};
use super::table::{complex_in, state_in};
use crate::formula::stepper::{State, Stepper};
use crate::orbit::exit::{Exit, FAR, Finisher};
use crate::render::job::Job;
use crate::simd::maps::Function;
use crate::simd::vector::{Element, Row};
use crate::{Channels, Cx, Fate, Sample, Samples};

/// Up to one group of points that wait for their replay.
pub(super) struct Replay<E: Element> {
    len: usize,
    fixed: Vec<Row<E>>,
    state: Vec<Row<E>>,
    /// The step of the block at which each one's lap begins.
    lap_starts: [u32; 128],
    trail: Vec<Row<E>>,
}

/// One group after its replay.
struct Replayed<'a, E: Element> {
    engine: &'a LaneEngine<E>,
    block: Block,
    fixed: &'a [Row<E>],
    lap_starts: &'a [u32; 128],
    survived: &'a Row<E>,
    trail: &'a [Row<E>],
    base: usize,
}

impl<E: Picked> Replay<E> {
    pub(super) fn new(fixed_rows: usize, state_rows: usize) -> Self {
        Self {
            len: 0,
            fixed: vec![E::EMPTY_ROW; fixed_rows],
            state: vec![E::EMPTY_ROW; state_rows],
            lap_starts: [0; 128],
            trail: Vec::new(),
        }
    }

    /// Adds one lane of a group, in its state at `lap_start`. Returns whether the replay is full.
    #[inline(always)]
    pub(super) fn push(&mut self, fixed: &[Row<E>], state: &[Row<E>], lane: usize, lap_start: u32) -> bool {
        let (from, to): (usize, usize) = (lane % E::ROW, self.len % E::ROW);
        for (copy, row) in self.fixed.iter_mut().zip(fixed) {
            copy[to] = row[from];
        }
        for (copy, row) in self.state.iter_mut().zip(state) {
            copy[to] = row[from];
        }
        self.lap_starts[to] = lap_start;
        self.len += 1;
        self.len == E::ROW
    }

    /// Writes the samples of the points that wait, each of which stops within the steps of `lap`.
    #[inline(never)]
    pub(super) fn run(&mut self, engine: &LaneEngine<E>, lap: Block, base: usize, out: &mut Samples) {
        let (job, live): (&Job, usize) = (&engine.job, std::mem::take(&mut self.len));
        if live == 0 {
            return;
        }
        let block: Block = Block {
            steps: lap.steps + job.steps_to_far,
            mark: 1,
            live,
            watch: true,
            overrun: job.steps_to_far,
            ..lap
        };
        let rows: usize = if job.wants_only_count() {
            0
        } else {
            (block.steps + 1) * engine.stride()
        };
        if self.trail.len() < rows {
            self.trail.resize(rows, E::EMPTY_ROW);
        }
        // Spare lanes stop at once, so that they do not keep the replay going.
        self.state[0][live..].fill(E::from_f64(f64::NAN));
        let mut survived: Row<E> = E::EMPTY_ROW;
        engine.advance(Pass {
            block,
            tangent: None,
            c: &self.fixed,
            state: &mut self.state,
            survived: &mut survived,
            trail: &mut self.trail[..rows],
        });
        let replayed: Replayed<E> = Replayed {
            engine,
            block,
            fixed: &self.fixed,
            lap_starts: &self.lap_starts,
            survived: &survived,
            trail: &self.trail,
            base,
        };
        replayed.write(&mut Finisher::new(job), out);
    }
}

impl<E: Picked> Replayed<'_, E> {
    #[inline(always)]
    fn place(&self, lane: usize) -> usize {
        self.base + whole(self.fixed[INDEX][lane])
    }

    #[inline(always)]
    fn count(&self, lane: usize) -> u64 {
        self.block.first + u64::from(self.lap_starts[lane]) + whole(self.survived[lane]) as u64
    }

    /// The state `later` steps after the lane stopped.
    #[inline(always)]
    fn rows(&self, lane: usize, later: usize) -> &[Row<E>] {
        &self.trail[(whole(self.survived[lane]) + later) * self.engine.stride()..]
    }

    fn write(&self, finisher: &mut Finisher, out: &mut Samples) {
        let job: &Job = &self.engine.job;
        let lanes: std::ops::Range<usize> = 0..self.block.live;
        for lane in lanes.clone() {
            out.fates[self.place(lane)] = self.count(lane) as i64;
        }
        if job.wants_only_count() {
            return;
        }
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
        let mut ln_norms: [f64; 128] = [0.0; 128];
        for (lane, norm) in ln_norms[..live].iter_mut().enumerate() {
            let z: Complex<f64> = complex_in(self.rows(lane, later), lane);
            *norm = z.re * z.re + z.im * z.im;
        }
        f64::apply(job.isa, Function::Ln, &mut ln_norms[..live]);
        let mut ln_ln_norms: [f64; 128] = ln_norms;
        f64::apply(job.isa, Function::Ln, &mut ln_ln_norms[..live]);
        let far: std::ops::Range<f64> = 2.0 * FAR.ln()..600.0;
        for lane in 0..live {
            let place: usize = self.place(lane);
            let mut usable: bool = far.contains(&ln_norms[lane]);
            if let Some(smooth) = out.smooth.get_mut(place) {
                *smooth = finisher.smooth(
                    self.count(lane) + later as u64,
                    ln_ln_norms[lane] - std::f64::consts::LN_2,
                );
            }
            if self.engine.tangents > 0 {
                let rows: &[Row<E>] = self.rows(lane, later);
                let slopes: [Complex<f64>; 2] = [1, self.engine.tangents]
                    .map(|k: usize| complex_in(&rows[k * self.engine.width..], lane));
                usable &= slopes[0].is_finite() && slopes[1].is_finite();
                out.distance[place] =
                    finisher.distance(complex_in(rows, lane), slopes, 0.5 * ln_norms[lane]);
            }
            if let Some(catch) = out.trap.get_mut(place) {
                *catch = complex_in(&self.fixed[CATCH..], lane);
            }
            if !usable {
                out.put(place, &self.sample(finisher, lane));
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

    fn sample(&self, finisher: &mut Finisher, lane: usize) -> Sample {
        let job: &Job = &self.engine.job;
        let (count, k): (u64, usize) = (self.count(lane), whole(self.survived[lane]));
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
