//! What becomes of a pixel that stops.

use fractal_core::internal::{Exit, State};
use fractal_core::{Channels, Complex, Cx, Error, Fate, Real, Sample};

use super::{Leg, March};
use crate::deep::cohort::{Cohort, OFFSET, STATUS, Status, TAKEN};
use crate::deep::reference::TrackId;
use crate::deep::track::{CHUNK, Chunk};
use crate::deep::{Wide, map_parts};

impl March<'_> {
    /// A pixel in plain `f64`, where the reference is at `index` of its chunk.
    pub(super) fn exit(&self, leg: &Leg, point: usize, index: usize, n: u64) -> Exit {
        let narrow =
            |value: &Cx<Wide>| -> Cx<f64> { map_parts(value, |part: &Wide| part.flushed()) };
        let state = |row: usize| -> State<f64> {
            State::from_parts(std::array::from_fn(|k: usize| {
                if k < self.layout.width {
                    leg.cohort.get_f64(row + k, point)
                } else {
                    0.0
                }
            }))
        };
        let mut whole: State<f64> = state(OFFSET);
        whole.z = whole.z + narrow(&leg.chunk.points[index].z());
        if self.layout.width > 2 {
            whole.previous = whole.previous + narrow(&leg.chunk.previous(index));
        }
        let [re, im]: [f64; 2] = leg.cohort.place(point);
        let c: Cx<f64> =
            narrow(&self.reference.setup.wide_c) + Cx::new(re, im) * self.engine.c_radius;
        Exit {
            n,
            c,
            state: whole,
            tangents: [0, 1].map(|k: usize| {
                self.layout
                    .tangents
                    .get(k)
                    .map_or(whole, |&row: &usize| state(row))
            }),
        }
    }

    /// Stores a pixel's sample, with its catch.
    pub(super) fn finish(&mut self, cohort: &Cohort, point: usize, sample: Sample) {
        let caught = |&row: &usize| -> bool { cohort.get_f64(row + 2, point) < f64::MAX };
        let catch: Option<Complex<f64>> = self
            .layout
            .catch
            .filter(caught)
            .map(|row: usize| cohort.complex(row, point).to_f64());
        self.samples[cohort.index(point)] =
            catch.map_or(sample, |catch: Complex<f64>| sample.with_trap(catch));
    }

    /// Stores the sample of a pixel that has not escaped, keeping any cycle that was found for it.
    pub(super) fn finish_inside(&mut self, leg: &Leg, point: usize, index: usize, n: u64) {
        let mut sample: Sample = self.samples[leg.cohort.index(point)];
        if self.job.channels.contains(Channels::FINAL_Z) {
            sample = sample.with_final_z(
                self.exit(leg, point, index, n).state.z.into(),
                n.min(self.job.max_iter),
            );
        }
        self.finish(&leg.cohort, point, sample);
    }

    /// Deals with the pixels that stopped in the block that began at the leg's step.
    pub(super) fn take_stopped(&mut self, leg: &mut Leg) -> Result<(), Error> {
        let mut stopped: Vec<u32> = std::mem::take(&mut self.stopped);
        for point in stopped.iter().map(|&point: &u32| point as usize) {
            let taken: usize = leg.cohort.get_f64(TAKEN, point) as usize;
            let (index, n): (usize, u64) = (
                leg.index() + taken,
                leg.m + taken as u64 + leg.cohort.lag(point),
            );
            match leg.cohort.values.get(STATUS, point) {
                _ if n > self.job.max_iter => self.finish_inside(leg, point, index, n),
                Status::ESCAPED if self.job.wants_only_count() => {
                    self.samples[leg.cohort.index(point)] = Sample::new(Fate::Escaped { count: n })
                }
                Status::ESCAPED => {
                    let exit: Exit = self.exit(leg, point, index, n);
                    let sample: Sample = self.finisher.sample(n, exit);
                    self.finish(&leg.cohort, point, sample);
                }
                Status::CONVERGED => {
                    self.samples[leg.cohort.index(point)] =
                        Sample::new(Fate::Prisoner { period: 1 });
                    self.finish_inside(leg, point, index, n);
                }
                Status::REBASE if self.rebase(leg, point, index, n)? => {}
                _ => self.doubts.push((
                    leg.cohort.index(point),
                    self.layout
                        .strain
                        .map_or(0.0, |row: usize| leg.cohort.get_f64(row, point)),
                )),
            }
        }
        leg.cohort.remove(&stopped);
        stopped.clear();
        self.stopped = stopped;
        Ok(())
    }

    /// Moves a pixel to the start of an orbit of the origin, if there is one that goes anywhere.
    fn rebase(&mut self, leg: &Leg, point: usize, index: usize, n: u64) -> Result<bool, Error> {
        let Some(id): Option<TrackId> = self.reference.origin_track(n) else {
            return Ok(false);
        };
        if !self.pools.contains_key(&(0, id))
            && self.reference.track(id).chunk(self.job, 0)?.points[0].last
        {
            return Ok(false);
        }
        let (from, layout): (&Cohort, &crate::deep::cohort::Layout) = (&leg.cohort, self.layout);
        let setup: &crate::deep::reference::Setup = &self.reference.setup;
        let base: Cx<Wide> = if setup.rebases_near_origin() {
            leg.chunk.past_origin(index)
        } else {
            leg.chunk.points[index].z() - map_parts(&setup.origin, crate::deep::to_wide)
        };
        let to: &mut Cohort = self.pool(0, id);
        let moved: usize = to.push(from.index(point), n, from.place(point));
        to.set_complex(OFFSET, moved, base + from.complex(OFFSET, point));
        (OFFSET + 2..layout.rows).for_each(|row: usize| to.set(row, moved, from.get(row, point)));
        if layout.width > 2 {
            to.set_complex(
                OFFSET + 2,
                moved,
                leg.chunk.previous(index) + from.complex(OFFSET + 2, point),
            );
        }
        Ok(true)
    }

    /// Takes out the pixels that have passed the limit, and returns the step at which more will have.
    pub(super) fn take_those_at_limit(&mut self, leg: &mut Leg) -> u64 {
        let end: u64 = self.job.max_iter + 1;
        let leaving: Vec<u32> = (0..leg.cohort.len as u32)
            .filter(|&point: &u32| leg.m + leg.cohort.lag(point as usize) >= end)
            .collect();
        if self.job.channels.contains(Channels::PERIOD) {
            self.confirm_in_f64(leg, &leaving, (self.job.max_iter / 4).clamp(32, 2048));
        }
        for point in leaving.iter().map(|&point: &u32| point as usize) {
            self.finish_inside(leg, point, leg.index(), end);
        }
        leg.cohort.remove(&leaving);
        let first: u64 = end
            - (0..leg.cohort.len)
                .map(|point: usize| leg.cohort.lag(point))
                .max()
                .unwrap_or(0);
        // Going a little past the limit changes no count, and saves a stop for every pixel.
        let exactly: bool =
            self.job.trap.is_some() || self.job.channels.contains(Channels::FINAL_Z);
        if exactly {
            first
        } else {
            first.max(leg.m + 256)
        }
    }

    /// Shows the trap the points of the reference that the pixels have skipped along.
    pub(super) fn catch_reference(&mut self, leg: &mut Leg, len: u64) -> Result<(), Error> {
        let (Some(trap), Some(row)) = (&self.job.trap, self.layout.catch) else {
            return Ok(());
        };
        let mut best: (f64, Cx<Wide>) = (f64::MAX, leg.ahead()[0].z());
        let mut m: u64 = leg.m;
        while m < leg.m + len && best.0 > 0.0 {
            let chunk: std::sync::Arc<Chunk> = leg.track.chunk(self.job, m)?;
            for point in chunk.points[m as usize % CHUNK..]
                .iter()
                .take((leg.m + len - m) as usize)
            {
                let gauge: f64 = trap.gauge(point.z().to_f64());
                best = if best.0 > 0.0 && gauge < best.0 {
                    (gauge, point.z())
                } else {
                    best
                };
                m += 1;
            }
        }
        for point in 0..leg.cohort.len {
            let gauge: f64 = leg.cohort.get(row + 2, point).to_f64();
            if gauge > 0.0 && best.0 < gauge {
                leg.cohort.set_complex(row, point, best.1);
                leg.cohort.set(row + 2, point, Wide::of(best.0));
            }
        }
        Ok(())
    }
}
