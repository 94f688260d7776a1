//! Follows one orbit to its fate, a step at a time, in any number type.

use num_complex::Complex;

use super::cycle::{Cycle, CycleFinder, NEAR_RETURN};
use super::exit::{Exit, Finisher};
use super::landing::{Landing, exact_landing};
use crate::formula::stepper::{State, Stepper};
use crate::number::dual::Dual;
use crate::number::real::less;
use crate::render::job::Job;
use crate::{Channels, Cx, Error, Fate, Formula, Real, Sample};

/// Where an orbit ended.
pub(crate) struct Outcome<T> {
    pub(crate) sample: Sample,
    pub(crate) cycle: Option<Cycle<T>>,
    pub(crate) landing: Option<Landing>,
}

/// An orbit under way, with its derivatives if the job wants distances.
struct Walker<'a, T> {
    job: &'a Job,
    n: u64,
    c: Cx<T>,
    state: State<T>,
    /// Each direction's c and state.
    tangents: Vec<(Cx<Dual<T>>, State<Dual<T>>)>,
    plain: Stepper<'a, T>,
    sloped: Stepper<'a, Dual<T>>,
}

impl<'a, T: Real> Walker<'a, T> {
    fn new(job: &'a Job, point: &Cx<T>) -> Self {
        let (start, c): (Cx<T>, Cx<T>) = job.start_and_c(point);
        let sloped: bool = job.channels.contains(Channels::DISTANCE)
            || (job.julia.is_some() && job.channels.contains(Channels::INSIDE_DISTANCE));
        let tangents: Vec<(Cx<Dual<T>>, State<Dual<T>>)> =
            (0..if sloped { job.analysis().tangents() } else { 0 })
                .map(|tangent: usize| {
                    let direction: Cx<T> = point
                        .constant([Complex::ONE, Complex::I][tangent])
                        .scale(&point.re.decimal(&job.pixel));
                    let (start, c): (Cx<Dual<T>>, Cx<Dual<T>>) =
                        job.start_and_c(&Dual::join(point, &direction));
                    (c, State::at(start))
                })
                .collect();
        Self {
            job,
            n: 0,
            c,
            state: State::at(start),
            tangents,
            plain: Stepper::new(job.analysis()),
            sloped: Stepper::new(job.analysis()),
        }
    }

    fn step(&mut self) {
        for (c, state) in &mut self.tangents {
            self.sloped.step(state, c, self.n);
        }
        match self.tangents.first() {
            Some((_, state)) => self.state = state.map(|part: &Dual<T>| part.value.clone()),
            None => self.plain.step(&mut self.state, &self.c, self.n),
        }
        self.n += 1;
    }

    fn exit(&self) -> Exit {
        let state: State<f64> = self.state.map(T::to_f64);
        let tangent = |index: usize| -> State<f64> {
            self.tangents
                .get(index)
                .map_or(state, |(_, state): &(Cx<Dual<T>>, State<Dual<T>>)| {
                    state.map(|part: &Dual<T>| part.slope.to_f64())
                })
        };
        Exit {
            n: self.n,
            c: self.c.to_f64().into(),
            state,
            tangents: [tangent(0), tangent(1)],
        }
    }

    fn known_period(&self) -> Option<u64> {
        let usable: bool = self.job.may_use_known_periods();
        usable
            .then(|| self.job.formula.known_period(&self.c))
            .flatten()
            .map(|period: T| period.to_f64() as u64)
            .filter(|&period: &u64| period > 0)
    }
}

/// Brent's method: the nearest return to a saved state, in windows that double.
struct Returns<T> {
    saved: State<T>,
    saved_at: u64,
    /// A later return must be much nearer to count, which keeps the lag short.
    to_beat: T,
    lag: Option<u64>,
}

impl<T: Real> Returns<T> {
    fn new(state: &State<T>, n: u64) -> Self {
        Self {
            saved: state.clone(),
            saved_at: n,
            to_beat: state.z.re.constant(NEAR_RETURN),
            lag: None,
        }
    }

    fn note(&mut self, state: &State<T>, n: u64) {
        let gap: T = state.gap(&self.saved);
        if less(&gap, &self.to_beat) {
            (self.to_beat, self.lag) = (gap.scale(0.25), Some(n - self.saved_at));
        }
    }

    fn is_exact(&self) -> bool {
        !less(&self.to_beat.constant(0.0), &self.to_beat)
    }
}

/// The outcome for `point` in the plane of `job`.
pub(crate) fn follow<T: Real>(job: &Job, point: &Cx<T>) -> Result<Outcome<T>, Error> {
    let mut walker: Walker<T> = Walker::new(job, point);
    let mut finder: CycleFinder<T> = CycleFinder::new(job, point.re.precision(), &point.re);
    let mut returns: Returns<T> = Returns::new(&walker.state, 0);
    let mut outcome: Outcome<T> = Outcome {
        sample: Sample::new(Fate::Undecided),
        cycle: None,
        landing: None,
    };
    let phases: u64 = job.analysis().steps.len() as u64;
    let periods: bool = job.channels.contains(Channels::PERIOD);
    let stops_early: bool = job.shortcuts && job.trap.is_none();
    let radius: f64 = crate::plain::usable_radius(&point.re, job.escape_radius);
    let mut last_finite: Exit = walker.exit();
    let mut catch: (f64, Complex<f64>) = (f64::INFINITY, crate::sample::UNKNOWN);
    let mut steepest: f64 = 0.0;
    loop {
        let (n, now): (u64, Exit) = (walker.n, walker.exit());
        if n % 64 == 0 {
            job.check_cancelled()?;
        }
        if now.state.z.to_f64().is_finite() {
            last_finite = now;
        }
        if let Some(trap) = job
            .trap
            .as_ref()
            .filter(|_: &&crate::Trap| catch.0 > 0.0 && (n > 0 || job.julia.is_some()))
        {
            let gauge: f64 = trap.gauge(now.state.z.into());
            catch = if gauge < catch.0 {
                (gauge, now.state.z.into())
            } else {
                catch
            };
        }
        if walker.plain.has_escaped(&walker.state.z, &walker.c, radius) {
            return Ok(Outcome {
                sample: Finisher::new(job).sample(n, last_finite).with_trap(catch.1),
                cycle: None,
                landing: None,
            });
        }
        outcome.sample = outcome
            .sample
            .with_final_z(now.state.z.into(), n)
            .with_trap(catch.1);
        if walker.plain.has_converged(&walker.state.z, &walker.c) {
            outcome.sample.fate = Fate::Prisoner { period: 1 };
            return Ok(outcome);
        }
        steepest = now.tangents[..walker.tangents.len()]
            .iter()
            .map(|slope: &State<f64>| slope.z.to_f64().l1_norm())
            .fold(steepest, f64::max);
        if n > 0
            && n.is_multiple_of(phases)
            && (periods || job.shortcuts)
            && outcome.cycle.is_none()
        {
            returns.note(&walker.state, n);
        }
        let stuck: bool = job.shortcuts && returns.is_exact();
        let window_ends: bool = n > 0 && n.is_multiple_of(phases) && n >= 2 * returns.saved_at;
        if (stuck || window_ends || n == job.max_iter)
            && let Some(lag) = returns
                .lag
                .filter(|_: &u64| outcome.cycle.is_none() && (periods || stops_early))
        {
            outcome.cycle = finder.attracting(&walker.state, &walker.c, n, lag);
        }
        if stuck || n == job.max_iter || (stops_early && outcome.cycle.is_some()) {
            break;
        }
        if window_ends {
            returns = Returns::new(&walker.state, n);
        }
        walker.step();
    }
    let rounded: Complex<f64> = point.to_f64();
    if !less(
        &point.re.constant(0.0),
        &State::at(point.clone()).gap(&State::at(point.constant(rounded))),
    ) {
        outcome.landing = exact_landing(job, rounded);
    }
    let period: Option<u64> = outcome
        .cycle
        .as_ref()
        .map(|cycle: &Cycle<T>| cycle.period)
        .or(outcome.landing.map(|landing: Landing| landing.period));
    if let Some(period) = period.or_else(|| walker.known_period()) {
        outcome.sample.fate = Fate::Prisoner { period };
    }
    if job.channels.contains(Channels::INSIDE_DISTANCE) {
        let distance: Option<f64> = match (&outcome.cycle, &job.julia) {
            (None, _) => outcome.landing.map(|_: Landing| 0.0),
            (Some(_), Some(_)) => Some(0.5 * job.inner_radius()? / steepest),
            (Some(cycle), None) => finder.inside_distance(cycle, &walker.c).map(|distance: T| {
                distance.over(&distance.decimal(&job.pixel)).to_f64() / job.grid.stretch()
            }),
        };
        outcome.sample.distance = distance.unwrap_or(f64::NAN).into();
    }
    Ok(outcome)
}
