//! Takes the first steps of all pixels at once, as a power series in the pixel.

use fractal_core::internal::{
    Element, Job, Lanes, Op, Row, State, Stepper, Tape, Vector, VectorJob, dispatch,
};
use fractal_core::{Complex, Cx, Error, Isa, Real};

use super::linear::Linear;
use super::pair::Pair;
use super::program::Scales;
use super::reference::{Reference, TrackId};
use super::series::{Series, TERMS};
use super::track::{CHUNK, Chunk, Point, Track};
use super::{Wide, map_parts};

/// The series stops when all that it has cut off comes to this share of its size.
const MOST_LOST: f64 = 1e-11;
/// A pixel may start from a series whose error moves it by less than this share of a sample.
const MOST_SHIFT: f64 = 1e-7;
/// The relative error of the terms, from rounding and from the linear steps that were merged.
const TERM_ERROR: f64 = 3e-14;
/// Each stage that fails a pixel costs it an evaluation.
const MOST_STAGES: usize = 8;

/// Whether the formula has a series: it is analytic and rational, and needs nothing but z.
pub(super) fn applies(job: &Job) -> bool {
    let rational = |tape: &Tape| -> bool {
        tape.ops.iter().all(|op: &Op| {
            !matches!(
                op,
                Op::Abs(_)
                    | Op::Sqrt(_)
                    | Op::Exp(_)
                    | Op::Ln(_)
                    | Op::Sin(_)
                    | Op::Cos(_)
                    | Op::Atan2(..)
                    | Op::IfNegative(..)
            )
        })
    };
    let analysis: &fractal_core::internal::Analysis = job.analysis();
    let steepest: bool = job.julia.is_some()
        && job
            .channels
            .contains(fractal_core::Channels::INSIDE_DISTANCE);
    job.shortcuts
        && job.trap.is_none()
        && !steepest
        && analysis.analytic
        && !analysis.has_memory
        && analysis.steps.iter().chain([&analysis.start]).all(rational)
}

/// The offsets at step `m`: `scale` × Σ termₖ·tᵏ, where t is 1 at a corner of the view.
pub(super) struct Stage {
    pub(super) m: u64,
    terms: Vec<Complex<f64>>,
    pub(super) scale: Wide,
    lost: f64,
}

/// Stages of one view, the latest first. A pixel near a critical point is lost in the later ones.
pub(super) struct HeadStart {
    pub(super) stages: Vec<Stage>,
    /// |t| = 1 in radii.
    pub(super) reach: f64,
}

/// A stage's values at a group of pixels, before its scale.
pub(super) struct Values {
    pub(super) offset: [Row<f64>; 2],
    /// The derivative by t.
    pub(super) slope: [Row<f64>; 2],
    /// A bit for each pixel that may use them.
    pub(super) trusted: u128,
}

impl Stage {
    fn new(m: u64, offset: &Cx<Series>, lost: f64) -> Self {
        let (re, im): (&Series, &Series) = offset.parts();
        let scale: Wide = re.size() + im.size();
        let [to_re, to_im]: [f64; 2] = [re, im].map(|part: &Series| (part.scale / scale).flushed());
        let terms: Vec<Complex<f64>> = (0..re.len.max(im.len))
            .map(|k: usize| Complex::new(re.terms[k] * to_re, im.terms[k] * to_im))
            .collect();
        Self {
            m,
            terms,
            scale,
            lost,
        }
    }

    /// The values at `t`, for samples that are `spacing` apart in t.
    pub(super) fn at(&self, isa: Isa, t: &[Row<f64>; 2], spacing: f64) -> Values {
        dispatch(isa, Evaluation(self, t, spacing))
    }
}

struct Evaluation<'a>(&'a Stage, &'a [Row<f64>; 2], f64);

impl VectorJob<f64> for Evaluation<'_> {
    type Output = Values;
    #[inline(always)]
    fn run<V: Vector<Element = f64>>(self, zero: V) -> Values {
        let (Self(stage, all_t, spacing), zero): (Self, Lanes<V, 2>) = (self, Lanes([zero; 2]));
        let mut values: Values = Values {
            offset: [f64::EMPTY_ROW; 2],
            slope: [f64::EMPTY_ROW; 2],
            trusted: 0,
        };
        for lane in (0..f64::ROW).step_by(2 * V::LEN) {
            let t: Cx<Lanes<V, 2>> = zero.load_complex(all_t, lane);
            let distance: Lanes<V, 2> = t.abs();
            let (mut offset, mut slope): (Cx<Lanes<V, 2>>, Cx<Lanes<V, 2>>) =
                (t.constant(0.0), t.constant(0.0));
            // What was cut off counts as one more term; a short series has cut off nothing.
            let mut error: Lanes<V, 2> = zero.constant(stage.lost);
            for term in stage.terms.iter().rev() {
                slope = slope.mul_add(&t, &offset);
                offset = offset.mul_add(&t, &t.constant(*term));
                error = error.mul_add(&distance, &zero.constant(TERM_ERROR * term.l1_norm()));
            }
            let allowed: Lanes<V, 2> =
                (slope.re().abs() + slope.im().abs()).scale(MOST_SHIFT * spacing);
            // Terms far below the largest were dropped, so a pixel that is left with only those is refused.
            values.trusted |= Lanes::<V, 2>::bits(&error.offset(1e-55).at_most(&allowed)) << lane;
            Lanes::store_complex(&offset, &mut values.offset, lane);
            Lanes::store_complex(&slope, &mut values.slope, lane);
        }
        values
    }
}

fn constants(value: &Cx<Wide>) -> Cx<Series> {
    map_parts(value, |part: &Wide| Series::monomial(*part, 0))
}

fn size(offset: &Cx<Series>) -> Wide {
    offset.parts().0.size() + offset.parts().1.size()
}

impl HeadStart {
    pub(super) fn new(job: &Job, reference: &Reference, scales: &Scales) -> Result<Self, Error> {
        // The survey's grid can be a little wider than the picture's.
        let reach: f64 = 1.02
            * job
                .grid
                .corners()
                .iter()
                .map(|corner: &Complex<f64>| corner.norm())
                .fold(0.0, f64::max)
            * 2.0
            / job.grid.height as f64;
        let track: &Track = reference.track(TrackId::Own);
        let along_t = |length: Wide| -> Cx<Series> {
            Cx::from_real(Series::monomial(length.scale(reach), 1))
        };
        let c: Cx<Pair<Series>> = Pair::join(
            &constants(&reference.setup.wide_c),
            &along_t(scales.c_radius),
        );
        let c_offset: [Series; 2] = [c.re().offset, c.im().offset];
        let c_size: f64 = c_offset[0].size().log2() + 0.1;
        let mut offset: Cx<Series> = if job.julia.is_some() {
            along_t(scales.radius)
        } else {
            map_parts(&job.start_at(&c), |part: &Pair<Series>| part.offset)
        };
        let mut stepper: Stepper<Pair<Series>> = Stepper::new(job.analysis());
        let (mut stages, mut m, mut lost): (Vec<Stage>, u64, f64) = (Vec::new(), 0, 0.0);
        let mut chunk: std::sync::Arc<Chunk> = track.chunk(job, 0)?;
        let mut chunk_number: u64 = 0;
        // An orbit that is attracted would keep its series for ever; the pixels find that out sooner.
        let mut largest: (f64, u64) = (f64::NEG_INFINITY, 0);
        while m < job.max_iter && stages.len() < MOST_STAGES && m < 4 * largest.1 + 4 * CHUNK as u64
        {
            job.check_cancelled()?;
            if chunk_number != m / CHUNK as u64 {
                (chunk, chunk_number) = (track.chunk(job, m)?, m / CHUNK as u64);
            }
            let (point, log_size): (&Point, f64) = (
                &chunk.points[m as usize % CHUNK],
                size(&offset).log2() + 0.1,
            );
            if log_size > largest.0 + 0.5 {
                largest = (log_size, m);
            }
            if log_size <= f64::from(point.radius)
                && let Some((linear, len)) = track.skip(
                    job,
                    m,
                    job.max_iter.min(m + m.max(CHUNK as u64)),
                    [log_size, c_size],
                    f64::NEG_INFINITY,
                )?
            {
                offset = jumped(&linear, &offset, &c_offset);
                m += len;
                continue;
            }
            if point.last || point.delicate || log_size.max(c_size) >= f64::from(point.calm) {
                break;
            }
            let mut state: State<Pair<Series>> =
                State::at(Pair::join(&constants(&point.z()), &offset));
            stepper.step(&mut state, &c, m);
            let next: Cx<Series> = map_parts(&state.z, |part: &Pair<Series>| part.offset.tidied());
            let cut: Wide = [next.parts().0, next.parts().1]
                .iter()
                .fold(Wide::ZERO, |sum: Wide, part: &&Series| {
                    sum + part.scale.abs().scale(part.lost)
                });
            let total: f64 = lost
                + if cut.mantissa == 0.0 {
                    0.0
                } else {
                    (cut / size(&next)).flushed()
                };
            if total.is_nan() || total > MOST_LOST {
                break;
            }
            let passes_critical_point: bool =
                log_size + 1.0 > f64::from(point.gain.min(point.nearness));
            if passes_critical_point
                && m >= stages.last().map_or(0, |stage: &Stage| stage.m) + TERMS as u64
            {
                stages.push(Stage::new(m, &offset, lost));
            }
            (offset, m, lost) = (
                map_parts(&next, |part: &Series| Series { lost: 0.0, ..*part }),
                m + 1,
                total,
            );
        }
        if m > 0 {
            stages.push(Stage::new(m, &offset, lost));
        }
        stages.reverse();
        Ok(Self { stages, reach })
    }
}

fn jumped(linear: &Linear, offset: &Cx<Series>, c_offset: &[Series; 2]) -> Cx<Series> {
    let [re, im]: [Series; 2] = [0, 1].map(|row: usize| {
        let a: [Series; 2] = [0, 1].map(|col: usize| Series::monomial(linear.a.get(row, col), 0));
        let b: [Series; 2] = [0, 1].map(|col: usize| Series::monomial(linear.b.get(row, col), 0));
        Linear::row(&a, &[offset.re(), offset.im()], &b, c_offset).tidied()
    });
    Cx::new(re, im)
}
