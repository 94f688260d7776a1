//! Single orbits: their points, fates and cycles.

pub(crate) mod cycle;
pub(crate) mod exit;
pub(crate) mod follow;
pub(crate) mod landing;
mod matrix;

use std::fmt;
use std::sync::Arc;

use num_complex::Complex;

use crate::formula::stepper::{State, Stepper};
use crate::render::job::Job;
use crate::{Cx, Error, Fate, Real};
use cycle::{Cycle, CycleFinder};
use follow::{Outcome, follow};

/// The points z₀, z₁, … of one orbit, up to the one that escapes or converges, or to the limit.
///
/// ```
/// use fractal_core::{Complex, Render, Summary, formulas::Mandelbrot};
///
/// let render: Render = Render::new(Mandelbrot).escape_radius(100.0);
/// let points: Vec<f64> = render.orbit(Complex::new(1.0, 0.0))?.map(|z| z.re).collect();
/// assert_eq!(points, [0.0, 1.0, 2.0, 5.0, 26.0, 677.0]);
///
/// let summary: Summary = render.orbit(Complex::new(0.0, 1.0))?.summary()?;
/// assert_eq!((summary.fate().period(), summary.preperiod()), (Some(2), Some(2)));
/// # Ok::<(), fractal_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Orbit<T = f64> {
    job: Arc<Job>,
    point: Cx<T>,
    c: Cx<T>,
    /// The next point to give, and its number.
    next: Option<(State<T>, u64)>,
}

/// What an orbit does in the end.
#[derive(Clone, Debug)]
pub struct Summary<T = f64> {
    fate: Fate,
    cycle: Vec<Complex<T>>,
    preperiod: Option<u64>,
    multiplier: Option<Complex<f64>>,
}

impl<T: Real> Orbit<T> {
    pub(crate) fn new(job: Job, point: Cx<T>) -> Self {
        let (start, c): (Cx<T>, Cx<T>) = job.start_and_c(&point);
        Self {
            job: Arc::new(job),
            point,
            c,
            next: Some((State::at(start), 0)),
        }
    }

    /// Follows the whole orbit, however much of it has been read. It fails only if cancelled.
    pub fn summary(&self) -> Result<Summary<T>, Error> {
        let job: &Job = &self.job;
        let Outcome {
            sample,
            cycle,
            landing,
        } = follow(job, &self.point)?;
        let mut summary: Summary<T> = Summary {
            fate: sample.fate,
            cycle: Vec::new(),
            preperiod: landing.map(|landing: landing::Landing| landing.preperiod),
            multiplier: None,
        };
        let Some(period) = sample.period() else {
            return Ok(summary);
        };
        let mut stepper: Stepper<T> = Stepper::new(job.analysis());
        let mut finder: CycleFinder<T> = CycleFinder::new(job, self.c.re.precision(), &self.c.re);
        let (mut state, n): (State<T>, u64) = match cycle.filter(|_: &Cycle<T>| landing.is_none()) {
            Some(cycle) => (cycle.state, cycle.n),
            None => {
                let n: u64 = summary.preperiod.unwrap_or(sample.steps);
                let mut state: State<T> = State::at(job.start_and_c(&self.point).0);
                (0..n).for_each(|k: u64| stepper.step(&mut state, &self.c, k));
                // A hook vouched for the cycle, but the orbit may not be close to it yet.
                (
                    if landing.is_some() {
                        state
                    } else {
                        finder.polished(state, &self.c, n, period)
                    },
                    n,
                )
            }
        };
        summary.multiplier = finder
            .jacobian(&state, &self.c, n, period)
            .and_then(|(_, jacobian): (State<T>, matrix::Matrix)| finder.multiplier(&jacobian));
        for k in 0..period {
            summary.cycle.push(state.z.clone().into());
            stepper.step(&mut state, &self.c, n + k);
        }
        Ok(summary)
    }
}

impl<T: Real> Iterator for Orbit<T> {
    type Item = Complex<T>;

    fn next(&mut self) -> Option<Complex<T>> {
        let (mut state, n): (State<T>, u64) = self.next.take()?;
        let z: Cx<T> = state.z.clone();
        let mut stepper: Stepper<T> = Stepper::new(self.job.analysis());
        if n < self.job.max_iter
            && !stepper.has_escaped(&z, &self.c, self.job.escape_radius)
            && !stepper.has_converged(&z, &self.c)
        {
            stepper.step(&mut state, &self.c, n);
            self.next = Some((state, n + 1));
        }
        Some(z.into())
    }
}

impl<T: Real> fmt::Debug for Orbit<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Orbit")
            .field("point", &self.point.to_f64())
            .finish_non_exhaustive()
    }
}

impl<T> Summary<T> {
    /// Escaped, prisoner or undecided.
    pub fn fate(&self) -> Fate {
        self.fate
    }

    /// A prisoner's cycle, in order; else empty.
    pub fn cycle(&self) -> &[Complex<T>] {
        &self.cycle
    }

    /// The first n with zₙ on the cycle, if the orbit lands on it exactly and does not just approach it.
    pub fn preperiod(&self) -> Option<u64> {
        self.preperiod
    }

    /// The derivative once round the cycle: below 1 in modulus if it attracts. A formula that is not
    /// analytic, or that reads the previous z, has none.
    pub fn multiplier(&self) -> Option<Complex<f64>> {
        self.multiplier
    }
}
