//! One big-float orbit, kept in low precision and grown a chunk at a time.

mod study;
mod walker;

use std::sync::{Arc, Mutex, PoisonError, RwLock};

use fractal_core::internal::{Job, State};
use fractal_core::{Cx, Error, Real, Stage};

use super::Wide;
use super::linear::{Linear, Scaled};
use super::reference::Setup;
use crate::Fastest;
use study::Student;
pub(super) use walker::Walker;

/// Steps in a chunk, which is also the longest merged run.
pub(super) const CHUNK: usize = 1024;
/// Steps in the shorter merged runs.
const RUN: usize = 32;

/// A [`Wide`] in twelve bytes.
#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
pub(super) struct Packed(f64, i32);

impl Packed {
    fn new(value: Wide) -> Self {
        Self(value.mantissa, value.exponent as i32)
    }

    #[inline]
    pub(super) fn get(self) -> Wide {
        if self.1 == i32::MIN {
            Wide {
                mantissa: self.0 * 0.0,
                ..Wide::ZERO
            }
        } else {
            Wide {
                mantissa: self.0,
                exponent: f64::from(self.1),
            }
        }
    }
}

/// One point of the orbit. The `f32` are log₂ of sizes.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) z: [Packed; 2],
    /// |z|² less the square of the escape radius, without cancellation.
    pub(super) margin: Packed,
    /// See [`Linear`].
    pub(super) radius: f32,
    pub(super) c_radius: f32,
    pub(super) nearness: f32,
    /// The largest |δ| and |δc| at which no pixel stops here or crosses a cut.
    pub(super) calm: f32,
    /// How much the step stretches a small offset.
    pub(super) gain: f32,
    /// Whether the step cancels so much that small offsets must take it in big floats.
    pub(super) delicate: bool,
    /// Whether offsets of any size must.
    pub(super) singular: bool,
    /// Whether the orbit ends here, so that pixels must be rebased.
    pub(super) last: bool,
}

impl Point {
    pub(super) fn z(&self) -> Cx<Wide> {
        Cx::new(self.z[0].get(), self.z[1].get())
    }
}

pub(super) struct Chunk {
    setup: Arc<Setup>,
    /// The state at its first step, from which any other can be worked out again.
    pub(super) checkpoint: State<Fastest>,
    pub(super) points: Vec<Point>,
    /// Empty if the origin is 0.
    from_origin: Vec<[Packed; 2]>,
    /// Empty unless the formula has its own tests.
    hook_margins: Vec<[Packed; 2]>,
    /// The top two rows of each step's A and B, and their powers of two. Empty for z² + c.
    slopes: Vec<f64>,
    slope_powers: Vec<[i32; 2]>,
    runs: Vec<Linear>,
    whole: Option<Linear>,
    bytes: u64,
}

impl Drop for Chunk {
    fn drop(&mut self) {
        self.setup.budget.give_back(self.bytes);
    }
}

impl Chunk {
    pub(super) fn previous(&self, index: usize) -> Cx<Wide> {
        match index.checked_sub(1) {
            Some(before) => self.points[before].z(),
            None => super::map_parts(&self.checkpoint.previous, super::to_wide),
        }
    }

    /// The point less the origin.
    pub(super) fn past_origin(&self, index: usize) -> Cx<Wide> {
        let [re, im]: [Packed; 2] = *self.from_origin.get(index).unwrap_or(&self.points[index].z);
        Cx::new(re.get(), im.get())
    }

    /// The margins of [`Setup::tests`].
    pub(super) fn margins(&self, index: usize) -> [Wide; 3] {
        let [escape, converged]: [Wide; 2] = self
            .hook_margins
            .get(index)
            .map_or([Wide::ZERO; 2], |margins: &[Packed; 2]| {
                margins.map(Packed::get)
            });
        [self.points[index].margin.get(), escape, converged]
    }

    /// One step's linear part.
    fn step(&self, index: usize) -> Linear {
        let point: &Point = &self.points[index];
        let (mut a, mut b): (Scaled<4>, Scaled<2>) = (Scaled::ZERO, Scaled::ZERO);
        if let Some(powers) = self.slope_powers.get(index) {
            let width: usize = self.setup.width();
            for (row, slopes) in self.slopes[index * 2 * (width + 2)..]
                .chunks(width + 2)
                .take(2)
                .enumerate()
            {
                a.entries[row][..width].copy_from_slice(&slopes[..width]);
                b.entries[row].copy_from_slice(&slopes[width..]);
            }
            [a.scale, b.scale] = powers.map(|power: i32| {
                if power == i32::MIN {
                    Wide::ZERO
                } else {
                    Wide::from_parts((1.0, power.into()))
                }
            });
            if width == 4 {
                let shift: f64 = a.scale.constant(1.0).over(&a.scale).flushed();
                (a.entries[2][0], a.entries[3][1]) = (shift, shift);
            }
        } else {
            let (re, im): (Wide, Wide) = (point.z[0].get(), point.z[1].get());
            let top: f64 = re.exponent.max(im.exponent);
            let [x, y]: [f64; 2] = [re, im].map(|part: Wide| {
                Wide {
                    exponent: part.exponent - top,
                    ..part
                }
                .flushed()
            });
            (
                a.entries[0][0],
                a.entries[0][1],
                a.entries[1][0],
                a.entries[1][1],
            ) = (x, -y, y, x);
            a.scale = if x == 0.0 && y == 0.0 {
                Wide::ZERO
            } else {
                Wide {
                    mantissa: 2.0,
                    exponent: top,
                }
            };
            (b.entries[0][0], b.entries[1][1], b.scale) = (1.0, 1.0, Wide::of(1.0));
        }
        Linear {
            a,
            b,
            radius: point.radius.into(),
            c_radius: point.c_radius.into(),
            nearness: point.nearness.into(),
        }
    }

    fn merge_runs(&mut self) {
        let width: usize = self.setup.width();
        let merged = |first: Linear, next: Linear| -> Linear { first.then(&next, width) };
        self.runs = (0..self.points.len() / RUN)
            .filter_map(|run: usize| {
                (run * RUN..(run + 1) * RUN)
                    .map(|index: usize| self.step(index))
                    .reduce(merged)
            })
            .collect();
        self.whole = self
            .runs
            .iter()
            .copied()
            .reduce(merged)
            .filter(|_: &Linear| self.points.len() == CHUNK);
    }

    /// The longest run from `index`, of at most `most` steps, that `holds` for its radius, c radius and nearness.
    fn longest(
        &self,
        index: usize,
        most: u64,
        holds: impl Fn(f64, f64, f64) -> bool,
    ) -> Option<(Linear, u64)> {
        let merged: [(Option<&Linear>, usize); 2] = [
            (self.whole.as_ref(), CHUNK),
            (self.runs.get(index / RUN), RUN),
        ];
        for (run, len) in merged {
            if let Some(run) = run.filter(|run: &&Linear| {
                index.is_multiple_of(len)
                    && len as u64 <= most
                    && holds(run.radius, run.c_radius, run.nearness)
            }) {
                return Some((*run, len as u64));
            }
        }
        let point: &Point = &self.points[index];
        (most > 0
            && !point.last
            && holds(
                point.radius.into(),
                point.c_radius.into(),
                point.nearness.into(),
            ))
        .then(|| (self.step(index), 1))
    }
}

pub(super) struct Track {
    setup: Arc<Setup>,
    /// The formula's phase at the first point.
    pub(super) phase: usize,
    chunks: RwLock<Vec<Arc<Chunk>>>,
    /// The state after the last chunk.
    frontier: Mutex<State<Fastest>>,
}

impl Track {
    pub(super) fn new(setup: Arc<Setup>, start: State<Fastest>, phase: usize) -> Self {
        Self {
            setup,
            phase,
            chunks: RwLock::default(),
            frontier: Mutex::new(start),
        }
    }

    /// The chunk that holds step `m`, which must not be past the last point.
    pub(super) fn chunk(&self, job: &Job, m: u64) -> Result<Arc<Chunk>, Error> {
        let wanted: usize = (m / CHUNK as u64) as usize;
        let known = || -> Result<Arc<Chunk>, usize> {
            let chunks: &[Arc<Chunk>] = &self.chunks.read().unwrap_or_else(PoisonError::into_inner);
            chunks.get(wanted).cloned().ok_or(chunks.len())
        };
        if let Ok(chunk) = known() {
            return Ok(chunk);
        }
        let frontier: &mut State<Fastest> =
            &mut self.frontier.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            let first: u64 = match known() {
                Ok(chunk) => return Ok(chunk),
                Err(count) => (count * CHUNK) as u64,
            };
            let mut walker: Walker =
                Walker::new(&self.setup, frontier.clone(), first + self.phase as u64);
            let chunk: Chunk = self.grow(job, &mut walker, first)?;
            *frontier = walker.state;
            self.chunks
                .write()
                .unwrap_or_else(PoisonError::into_inner)
                .push(Arc::new(chunk));
            job.report(
                Stage::Reference,
                (first + CHUNK as u64).min(job.max_iter),
                job.max_iter,
            );
        }
    }

    fn grow(&self, job: &Job, walker: &mut Walker, first: u64) -> Result<Chunk, Error> {
        let setup: &Setup = &self.setup;
        let room = |wanted: bool| -> usize { if wanted { CHUNK } else { 0 } };
        let general: bool = !setup.analysis().quadratic;
        let mut chunk: Chunk = Chunk {
            setup: Arc::clone(&self.setup),
            checkpoint: walker.state.clone(),
            points: Vec::with_capacity(CHUNK),
            from_origin: Vec::with_capacity(room(
                !setup.origin_is_zero && setup.rebases_near_origin(),
            )),
            hook_margins: Vec::with_capacity(room(setup.tests[1..].iter().any(Option::is_some))),
            slopes: Vec::with_capacity(room(general) * 2 * (setup.width() + 2)),
            slope_powers: Vec::with_capacity(room(general)),
            runs: Vec::new(),
            whole: None,
            bytes: 0,
        };
        let bytes: usize = size_of::<Chunk>()
            + CHUNK * size_of::<Point>()
            + CHUNK / RUN * size_of::<Linear>()
            + size_of::<[Packed; 2]>()
                * (chunk.from_origin.capacity() + chunk.hook_margins.capacity())
            + 8 * (chunk.slopes.capacity() + chunk.slope_powers.capacity())
            + setup.width() * setup.c.re().precision() as usize / 8;
        setup.budget.take(bytes as u64, first)?;
        chunk.bytes = bytes as u64;
        let mut student: Student = Student::new(setup);
        while chunk.points.len() < CHUNK
            && !chunk.points.last().is_some_and(|point: &Point| point.last)
        {
            job.check_cancelled()?;
            student.record_step(walker, &mut chunk);
        }
        chunk.merge_runs();
        Ok(chunk)
    }

    /// Merges the steps from `m` on that are linear for offsets up to 2^`size` and 2^`c_size`. It
    /// stops at `end`, and before any later point that is nearer the origin than 2^`stop_within`.
    pub(super) fn skip(
        &self,
        job: &Job,
        m: u64,
        end: u64,
        [size, c_size]: [f64; 2],
        stop_within: f64,
    ) -> Result<Option<(Linear, u64)>, Error> {
        let mut chunk: Arc<Chunk> = self.chunk(job, m)?;
        let mut merged: Option<Linear> = None;
        let mut at: u64 = m;
        while at < end {
            let index: usize = (at % CHUNK as u64) as usize;
            if index == 0 && at > m {
                chunk = self.chunk(job, at)?;
            }
            let reach: f64 = merged
                .as_ref()
                .map_or(size, |merged: &Linear| merged.reach(size, c_size));
            let seen: bool = at == m && f64::from(chunk.points[index].nearness) < stop_within;
            let holds = |radius: f64, c_radius: f64, nearness: f64| -> bool {
                reach <= radius && c_size <= c_radius && (seen || nearness >= stop_within)
            };
            let Some((next, len)) = chunk.longest(index, if seen { 1 } else { end - at }, holds)
            else {
                break;
            };
            merged = Some(merged.map_or(next, |merged: Linear| {
                merged.then(&next, self.setup.width())
            }));
            at += len;
        }
        Ok(merged.map(|merged: Linear| (merged, at - m)))
    }
}
