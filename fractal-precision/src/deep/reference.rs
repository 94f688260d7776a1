//! The orbits that pixels are offsets from.

use std::sync::{Arc, OnceLock};

use fractal_core::internal::{Analysis, Job, State, Symbol, Tape};
use fractal_core::{AnyFormula, Cx, Real};

use super::memory::Budget;
use super::track::Track;
use super::{Wide, map_parts, to_wide};
use crate::Fastest;

/// With more phases than this, an orbit for each would cost more than rebasing saves.
const MOST_REBASED_PHASES: usize = 64;

/// What every orbit of a reference shares.
pub(super) struct Setup {
    pub(super) formula: AnyFormula,
    pub(super) escape_radius: f64,
    pub(super) c: Cx<Fastest>,
    pub(super) wide_c: Cx<Wide>,
    /// The critical point. A pixel that comes much nearer to it than the reference does is rebased:
    /// it goes on as an offset from the orbit that starts there.
    pub(super) origin: Cx<Fastest>,
    pub(super) origin_is_zero: bool,
    /// From z and c to a margin that is above 0 where an orbit stops: past the escape radius, then
    /// by the formula's own test of escape, then by that of convergence.
    pub(super) tests: [Option<Tape>; 3],
    /// The steps without fused operations, so that big floats share equal products.
    pub(super) unfused: Vec<Tape>,
    pub(super) budget: Arc<Budget>,
}

impl Setup {
    pub(super) fn analysis(&self) -> &Analysis {
        self.formula.analysis()
    }

    /// Numbers in a state.
    pub(super) fn width(&self) -> usize {
        if self.analysis().has_memory { 4 } else { 2 }
    }

    /// Whether pixels are rebased near the origin, and not only where the reference ends.
    pub(super) fn rebases_near_origin(&self) -> bool {
        !self.analysis().has_memory && self.analysis().steps.len() <= MOST_REBASED_PHASES
    }
}

/// Which orbit of a reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum TrackId {
    /// The orbit of the reference point.
    Own,
    /// The orbit that leaves the origin in this phase of the formula.
    Origin(usize),
}

/// One point's orbit and those of its origin, each worked out as far as pixels have asked.
pub(super) struct Reference {
    pub(super) setup: Arc<Setup>,
    start: Cx<Fastest>,
    own: Track,
    from_origin: Vec<OnceLock<Track>>,
}

/// z₀, c and the origin.
fn ends(job: &Job, point: &Cx<Fastest>) -> [Cx<Fastest>; 3] {
    let (start, c): (Cx<Fastest>, Cx<Fastest>) = job.start_and_c(point);
    let origin: Cx<Fastest> = if job.analysis().is_power_plus_c() {
        c.constant(0.0)
    } else {
        job.start_at(&c)
    };
    [start, c, origin]
}

impl Reference {
    pub(super) fn new(job: &Job, point: &Cx<Fastest>, budget: Arc<Budget>) -> Self {
        let [start, c, origin]: [Cx<Fastest>; 3] = ends(job, point);
        let analysis: &Analysis = job.analysis();
        let radius: Tape = Tape::record(4, true, |s: &[Symbol]| {
            vec![
                Cx::new(s[0].clone(), s[1].clone()).norm_sqr()
                    - s[0].constant(job.escape_radius).sqr(),
            ]
        });
        let setup: Arc<Setup> = Arc::new(Setup {
            formula: job.formula.clone(),
            escape_radius: job.escape_radius,
            wide_c: map_parts(&c, to_wide),
            origin_is_zero: origin == c.constant(0.0),
            c,
            origin,
            tests: [
                Some(radius),
                analysis.escape.clone(),
                analysis.converged.clone(),
            ],
            unfused: analysis
                .steps
                .iter()
                .map(|tape: &Tape| Tape::record(6, false, |s: &[Symbol]| tape.eval(s)))
                .collect(),
            budget,
        });
        let from_origin: Vec<OnceLock<Track>> = analysis
            .steps
            .iter()
            .take(MOST_REBASED_PHASES)
            .map(|_: &Tape| OnceLock::new())
            .collect();
        Self {
            own: Track::new(Arc::clone(&setup), State::at(start.clone()), 0),
            setup,
            start,
            from_origin,
        }
    }

    /// Whether it is the reference that `new` would make.
    pub(super) fn serves(&self, job: &Job, point: &Cx<Fastest>) -> bool {
        let (ours, theirs): (&Analysis, &Analysis) = (self.setup.analysis(), job.analysis());
        let [start, c, origin]: [Cx<Fastest>; 3] = ends(job, point);
        (&ours.steps, &ours.escape, &ours.converged)
            == (&theirs.steps, &theirs.escape, &theirs.converged)
            && self.setup.escape_radius == job.escape_radius
            && self.setup.c.re().precision() == c.re().precision()
            && (&self.start, &self.setup.c, &self.setup.origin) == (&start, &c, &origin)
    }

    /// The orbit to rebase a pixel on at step `n`, if there is one.
    pub(super) fn origin_track(&self, n: u64) -> Option<TrackId> {
        match (n % self.setup.analysis().steps.len() as u64) as usize {
            0 if self.start == self.setup.origin => Some(TrackId::Own),
            phase => (phase < self.from_origin.len()).then_some(TrackId::Origin(phase)),
        }
    }

    pub(super) fn track(&self, id: TrackId) -> &Track {
        match id {
            TrackId::Own => &self.own,
            TrackId::Origin(phase) => self.from_origin[phase].get_or_init(|| {
                Track::new(
                    Arc::clone(&self.setup),
                    State::at(self.setup.origin.clone()),
                    phase,
                )
            }),
        }
    }
}
