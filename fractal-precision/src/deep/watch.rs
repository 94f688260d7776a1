//! Finds the prisoners of a deep minibrot.
//!
//! Their cycles are far too small for `f64`, but each passes very near the origin, and there a
//! pixel's position is known to full relative accuracy. So a pixel's nearest visit is its anchor,
//! and it is a prisoner when it comes back to the anchor and the lap contracts.

use fractal_core::internal::{Dual, Job, State, Stepper};
use fractal_core::{Complex, Cx};

use super::cohort::{Cohort, Layout, OFFSET};
use super::{Wide, log_size};

/// Points of the reference nearer to the origin than 2 to this power are visits.
pub(super) const LOG_VISIT: f64 = -5.0;
/// A pixel that is this many bits nearer than the reference is rebased, which is a visit too. So no
/// visit within 2^(`LOG_VISIT` − `LOG_SLACK`) is missed.
const LOG_SLACK: f64 = 7.5;

#[derive(Clone, Copy)]
struct Anchor {
    /// The pixel less the origin, and log₂ of its size.
    at: Cx<Wide>,
    size: f64,
    n: u64,
    /// The step of the latest visit, which a rebased pixel makes twice.
    seen: u64,
    /// The nearest return so far, relative to the anchor's size.
    nearest_miss: f64,
    /// The sum of tangent / position over the lap's visits.
    drift: Complex<f64>,
}

/// A confirmed cycle.
pub(super) struct Caught {
    pub(super) point: usize,
    pub(super) period: u64,
    /// In pixels, for an analytic formula in the parameter plane.
    pub(super) distance: Option<f64>,
}

pub(super) struct Watch {
    anchors: Vec<Option<Anchor>>,
    phases: u64,
    /// The power with which the derivative vanishes at the origin.
    order: f64,
}

fn ratio(a: Cx<Wide>, b: Cx<Wide>) -> Complex<f64> {
    let narrow = |value: &Cx<Wide>| -> Option<Complex<f64>> {
        let (re, im): (f64, f64) = (value.re().flushed(), value.im().flushed());
        (1e-140..1e140)
            .contains(&(re.abs() + im.abs()))
            .then_some(Complex::new(re, im))
    };
    match (narrow(&a), narrow(&b)) {
        (Some(a), Some(b)) => a / b,
        _ => (a / b).to_f64(),
    }
}

impl Watch {
    pub(super) fn new(job: &Job, origin: Complex<f64>, c: Complex<f64>, pixels: usize) -> Self {
        let slope_at = |distance: f64| -> f64 {
            let mut state: State<Dual<f64>> =
                State::at(Dual::join(&(origin + distance).into(), &Cx::new(1.0, 0.0)));
            Stepper::new(job.analysis()).step(
                &mut state,
                &Dual::join(&c.into(), &Cx::new(0.0, 0.0)),
                0,
            );
            Dual::split(state.z).1.abs()
        };
        Self {
            anchors: vec![None; pixels],
            phases: job.analysis().steps.len() as u64,
            order: (slope_at(2e-3) / slope_at(1e-3)).log2().round(),
        }
    }

    /// Looks at a cohort at step `m` of an orbit that is `past_origin` there. Returns the cycles
    /// that closed, and log₂ of the distance within which later points must be shown too.
    pub(super) fn visit(
        &mut self,
        cohort: &mut Cohort,
        layout: &Layout,
        m: u64,
        past_origin: Cx<Wide>,
    ) -> (Vec<Caught>, f64) {
        let mut caught: Vec<Caught> = Vec::new();
        let mut widest: f64 = f64::NEG_INFINITY;
        for point in 0..cohort.len {
            let (at, n): (Cx<Wide>, u64) = (
                past_origin + cohort.complex(OFFSET, point),
                m + cohort.lag(point),
            );
            let size: f64 = log_size(&at);
            let slot: &mut Option<Anchor> = &mut self.anchors[cohort.index(point)];
            // Exactly on the origin, as at the start, there is no scale to compare returns with.
            let mut moves: bool = size.is_finite()
                && size < slot.map_or(LOG_VISIT - LOG_SLACK, |anchor: Anchor| anchor.size - 1.5);
            let drift = |cohort: &Cohort| -> Complex<f64> {
                layout
                    .tangents
                    .first()
                    .map_or(Complex::ZERO, |&row: &usize| {
                        ratio(cohort.complex(row, point), at)
                    })
            };
            if let Some(anchor) = slot.as_mut().filter(|anchor: &&mut Anchor| {
                !moves && anchor.seen < n && size < anchor.size + LOG_SLACK
            }) {
                anchor.seen = n;
                anchor.drift += drift(cohort);
                // Sizes that differ this much rule out a near return.
                let miss: f64 = if (size - anchor.size).abs() < 1.3 {
                    ratio(at - anchor.at, anchor.at).norm_sqr().sqrt()
                } else {
                    1.0
                };
                if miss < 0.25 && (n - anchor.n).is_multiple_of(self.phases) {
                    let stretch: f64 = stretch(cohort, layout, point, anchor.at);
                    let slack: f64 = 1.0 - stretch;
                    // The derivative is proportional to the position, so it cannot change by `slack` in a disc this small.
                    moves = slack > 1e-9 && miss < 1e-4 * slack * slack;
                    // An earlier return nearly as good may be the true period.
                    if moves && anchor.nearest_miss > 30.0 * miss / slack + 1e-8 {
                        let rate: f64 = stretch * self.order * anchor.drift.norm();
                        let distance: Option<f64> = (layout.tangents.len() == 1 && rate > 0.0)
                            .then(|| 0.5 * (1.0 - stretch * stretch) / rate);
                        caught.push(Caught {
                            point,
                            period: n - anchor.n,
                            distance,
                        });
                    }
                    anchor.nearest_miss = anchor.nearest_miss.min(miss);
                }
            }
            if moves {
                *slot = Some(Anchor {
                    at,
                    size,
                    n,
                    seen: n,
                    nearest_miss: f64::INFINITY,
                    drift: Complex::ZERO,
                });
                for (&row, probe) in layout.probes.iter().zip([at, Cx::new(-at.im(), at.re())]) {
                    cohort.set_complex(row, point, probe);
                }
            }
            widest = widest.max(slot.map_or(LOG_VISIT, |anchor: Anchor| anchor.size + LOG_SLACK));
        }
        (caught, widest)
    }
}

/// The most that the lap since the anchor lengthens a small offset. The probes began as `at` and i·`at`.
fn stretch(cohort: &Cohort, layout: &Layout, point: usize, at: Cx<Wide>) -> f64 {
    let column =
        |index: usize| -> Complex<f64> { ratio(cohort.complex(layout.probes[index], point), at) };
    let size = |value: Complex<f64>| -> f64 { value.norm_sqr().sqrt() };
    if layout.probes.len() == 1 {
        return size(column(0));
    }
    let (first, turned): (Complex<f64>, Complex<f64>) = (column(0), column(1) * Complex::I);
    0.5 * (size(first + turned) + size(first - turned))
}
