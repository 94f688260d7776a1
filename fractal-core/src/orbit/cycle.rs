//! Confirms that an orbit is caught by an attracting cycle, and finds the least period.
//!
//! Coming back close is not enough: orbits linger near repelling cycles and creep through gaps. So
//! Newton's method finds the cycle itself, which must attract, and the map must still contract where
//! the orbit now is and wherever rounding could have put the cycle.

use num_complex::Complex;

use super::matrix::Matrix;
use crate::formula::stepper::{State, Stepper};
use crate::kernel::single::{Run, single};
use crate::number::dual::Dual;
use crate::number::real::{half_to_the, less};
use crate::render::job::Job;
use crate::{Cx, Real};

/// A return that is no nearer than this is not worth a closer look.
pub(crate) const NEAR_RETURN: f64 = 1e-3;

/// An attracting cycle.
#[derive(Clone, Debug)]
pub struct Cycle<T> {
    /// The least period.
    pub period: u64,
    /// A point of it, at step `n`.
    pub state: State<T>,
    /// The step, which fixes the formula's phase.
    pub n: u64,
    /// The derivative once round, if the formula is analytic and has no memory.
    pub multiplier: Option<Complex<f64>>,
}

/// Studies the cycles of one render's formula.
pub struct CycleFinder<'a, T> {
    job: &'a Job,
    /// The relative error of one operation on the orbits that are brought here.
    epsilon: T,
    plain: Stepper<'a, T>,
    sloped: Run<'a, T>,
}

impl<'a> CycleFinder<'a, f64> {
    /// A finder in `f64` that runs the formula's compiled kernel.
    pub fn compiled(job: &'a Job, precision: u32) -> Self {
        Self::with(job, precision, &0.0, single(job))
    }
}

fn apply<T: Real>(matrix: &Matrix, vector: &State<T>) -> State<T> {
    let parts: [&T; 4] = vector.parts();
    State::from_parts(matrix.0.map(|row: [f64; 4]| {
        parts[0].scale(row[0])
            + parts[1].scale(row[1])
            + parts[2].scale(row[2])
            + parts[3].scale(row[3])
    }))
}

/// `a + sign·b`.
fn shifted<T: Real>(a: &State<T>, sign: f64, b: &State<T>) -> State<T> {
    State {
        z: &a.z + &b.z * sign,
        previous: &a.previous + &b.previous * sign,
    }
}

fn size<T: Real>(state: &State<T>) -> T {
    let [x, y, u, v]: [&T; 4] = state.parts();
    x.abs() + y.abs() + u.abs() + v.abs()
}

fn axis<T: Real>(like: &T, index: usize) -> State<T> {
    State::from_parts(std::array::from_fn(|k: usize| {
        like.constant(f64::from(k == index))
    }))
}

impl<'a, T: Real> CycleFinder<'a, T> {
    /// A finder that works in the type of `like`, for orbits that were followed with `precision` bits.
    pub fn new(job: &'a Job, precision: u32, like: &T) -> Self
    where
        T: 'a,
    {
        let mut stepper: Stepper<Dual<T>> = Stepper::new(job.analysis());
        let run = move |state: &mut State<Dual<T>>, c: &Cx<Dual<T>>, first: u64, steps: usize| {
            (first..first + steps as u64).for_each(|n: u64| stepper.step(state, c, n));
        };
        Self::with(job, precision, like, Box::new(run))
    }

    fn with(job: &'a Job, precision: u32, like: &T, sloped: Run<'a, T>) -> Self {
        Self {
            job,
            epsilon: half_to_the(like, precision - 1),
            plain: Stepper::new(job.analysis()),
            sloped,
        }
    }

    fn is_simple(&self) -> bool {
        self.job.analysis().analytic && !self.job.analysis().has_memory
    }

    /// The first lag up to `most` at which the orbit through `from` at step `n` is back within `tolerance`.
    pub fn first_return(
        &mut self,
        from: &State<T>,
        c: &Cx<T>,
        n: u64,
        most: u64,
        tolerance: f64,
    ) -> Option<u64> {
        let mut state: State<T> = from.clone();
        (1..=most).find(|&lag: &u64| {
            self.plain.step(&mut state, c, n + lag - 1);
            state.gap(from).to_f64() <= tolerance
                && lag.is_multiple_of(self.job.analysis().steps.len() as u64)
        })
    }

    /// The state after `lag` steps, and its derivative.
    fn lap(
        &mut self,
        mut state: State<Dual<T>>,
        c: &Cx<Dual<T>>,
        n: u64,
        lag: u64,
    ) -> Option<(State<T>, State<T>)> {
        for done in (0..lag).step_by(64) {
            self.job.check_cancelled().ok()?;
            (self.sloped)(&mut state, c, n + done, (lag - done).min(64) as usize);
        }
        Some(state.split())
    }

    /// The state after `lag` steps, and the Jacobian.
    pub(super) fn jacobian(
        &mut self,
        from: &State<T>,
        c: &Cx<T>,
        n: u64,
        lag: u64,
    ) -> Option<(State<T>, Matrix)> {
        let analysis: &crate::formula::analysis::Analysis = self.job.analysis();
        let c: Cx<Dual<T>> = Dual::join(c, &c.constant(0.0));
        let (mut end, mut matrix): (Option<State<T>>, Matrix) = (None, Matrix::default());
        for col in (0..if analysis.has_memory { 4 } else { 2 }).step_by(if analysis.analytic {
            2
        } else {
            1
        }) {
            let (state, slope): (State<T>, State<T>) =
                self.lap(from.with_slope(&axis(&from.z.re, col)), &c, n, lag)?;
            let slope: [f64; 4] = slope.parts().map(T::to_f64);
            for row in 0..4 {
                matrix.0[row][col] = slope[row];
                if analysis.analytic {
                    matrix.0[row][col + 1] = if row % 2 == 0 {
                        -slope[row + 1]
                    } else {
                        slope[row - 1]
                    };
                }
            }
            end = Some(state);
        }
        Some((end?, matrix))
    }

    pub(super) fn multiplier(&self, jacobian: &Matrix) -> Option<Complex<f64>> {
        self.is_simple()
            .then(|| Complex::new(jacobian.0[0][0], jacobian.0[1][0]))
    }

    fn stability(&self, jacobian: &Matrix) -> Option<f64> {
        match self.multiplier(jacobian) {
            Some(multiplier) => Some(0.5 * (1.0 - multiplier.norm_sqr().sqrt()))
                .filter(|&margin: &f64| margin > 1e-14),
            None => jacobian.stability(),
        }
    }

    /// The derivative of a lap along the real part of c.
    fn slope_in_c(&mut self, from: &State<T>, c: &Cx<T>, n: u64, lag: u64) -> Option<State<T>> {
        Some(
            self.lap(
                from.map(|part: &T| Dual::fixed(part.clone())),
                &Dual::join(c, &c.constant(1.0)),
                n,
                lag,
            )?
            .1,
        )
    }

    /// The cycle that attracts the orbit through `from` at step `n`, if its period divides `lag` and
    /// the orbit is already too near to get away.
    pub fn attracting(&mut self, from: &State<T>, c: &Cx<T>, n: u64, lag: u64) -> Option<Cycle<T>> {
        let rows: usize = if self.job.analysis().has_memory { 4 } else { 2 };
        let (end, here): (State<T>, Matrix) = self.jacobian(from, c, n, lag)?;
        self.stability(&here)?;
        let resolvent: Matrix = here.resolvent(rows);
        let c_size: T = c.re.abs() + c.im.abs();
        let rounding: T = size(&self.slope_in_c(from, c, n, lag)?).mul_add(&c_size, &size(from));
        let noise: T = rounding
            .times(&self.epsilon)
            .scale(8.0 * resolvent.norm().max(1.0) * (lag as f64).sqrt());

        let first_guess: State<T> =
            shifted(from, 1.0, &apply(&resolvent, &shifted(&end, -1.0, from)));
        let (point, jacobian): (State<T>, Matrix) =
            self.newton(first_guess.clone(), c, n, lag, &noise)?;
        let margin: f64 = self.stability(&jacobian)?;
        let reach: T = point.gap(from);
        // A fold or a second dimension can hide between samples, so only a tiny neighbourhood will do.
        let small: bool = self.is_simple() || reach.to_f64() < 1e-7_f64.max(100.0 * noise.to_f64());
        if !(small && here.minus(&jacobian).norm() < margin)
            || less(&reach.scale(0.5).plus(&noise), &point.gap(&first_guess))
        {
            return None;
        }
        if less(&reach, &noise) {
            let nudged: State<T> = State {
                z: &point.z + Cx::from_real(noise.clone()),
                previous: point.previous.clone(),
            };
            let change: f64 = self.jacobian(&nudged, c, n, lag)?.1.minus(&jacobian).norm();
            (change < margin).then_some(())?;
        }
        self.least_period(
            Cycle {
                period: lag,
                state: point,
                n,
                multiplier: self.multiplier(&jacobian),
            },
            c,
            &noise,
        )
    }

    /// The nearby point of period `lag`, or `state` itself if none is found.
    pub(super) fn polished(&mut self, state: State<T>, c: &Cx<T>, n: u64, lag: u64) -> State<T> {
        let close: T = self.epsilon.sqrt().scale(1e-3);
        self.newton(state.clone(), c, n, lag, &close)
            .map_or(state, |(point, _): (State<T>, Matrix)| point)
    }

    fn newton(
        &mut self,
        mut point: State<T>,
        c: &Cx<T>,
        n: u64,
        lag: u64,
        noise: &T,
    ) -> Option<(State<T>, Matrix)> {
        let rows: usize = if self.job.analysis().has_memory { 4 } else { 2 };
        // The Jacobian is rounded to f64, so a round gains at most some 50 bits.
        for _ in 0..10 + c.re.precision() / 30 {
            let (end, jacobian): (State<T>, Matrix) = self.jacobian(&point, c, n, lag)?;
            let correction: State<T> =
                apply(&jacobian.resolvent(rows), &shifted(&end, -1.0, &point));
            let length: T = size(&correction);
            (length.to_f64() < 1.0).then_some(())?;
            point = shifted(&point, 1.0, &correction);
            if !less(noise, &length) {
                return Some((point, jacobian));
            }
        }
        None
    }

    /// Goes once round, to check that no point of the cycle escapes and to try the divisors of its length.
    fn least_period(&mut self, cycle: Cycle<T>, c: &Cx<T>, noise: &T) -> Option<Cycle<T>> {
        let phases: u64 = self.job.analysis().steps.len() as u64;
        let generous: T = noise.scale(1000.0);
        let mut state: State<T> = cycle.state.clone();
        for lag in 1..=cycle.period {
            self.plain.step(&mut state, c, cycle.n + lag - 1);
            if self.plain.has_escaped(&state.z, c, self.job.escape_radius) {
                return None;
            }
            if lag < cycle.period && cycle.period.is_multiple_of(lag) && lag.is_multiple_of(phases)
            {
                let gap: T = state.gap(&cycle.state);
                if less(&generous, &gap) {
                    continue;
                }
                let shorter: Option<Cycle<T>> = self.attracting(&cycle.state, c, cycle.n, lag);
                // Points that rounding cannot tell apart leave the period in doubt.
                if shorter.is_some() || !less(&noise.scale(2.0), &gap) {
                    return shorter;
                }
            }
        }
        Some(cycle)
    }

    /// (1 − |λ|²)/(2·|dλ/dc|), which is within a factor of two of the distance from c to the edge
    /// of the cycle's component.
    pub fn inside_distance(&mut self, cycle: &Cycle<T>, c: &Cx<T>) -> Option<T> {
        let multiplier: Complex<f64> = cycle.multiplier?;
        let drift: Cx<T> =
            self.slope_in_c(&cycle.state, c, cycle.n, cycle.period)?.z * (1.0 - multiplier).inv();
        let (zero, one): (Cx<T>, Cx<T>) = (c.constant(0.0), c.constant(1.0));
        // The inner slope is along z and gives λ; the outer one follows the cycle as c moves.
        let mut state: State<Dual<Dual<T>>> = State::at(Dual::join(
            &Dual::join(&cycle.state.z, &one),
            &Dual::join(&drift, &zero),
        ));
        let c: Cx<Dual<Dual<T>>> = Dual::join(&Dual::join(c, &zero), &Dual::join(&one, &zero));
        let mut stepper: Stepper<Dual<Dual<T>>> = Stepper::new(self.job.analysis());
        (0..cycle.period).for_each(|k: u64| stepper.step(&mut state, &c, cycle.n + k));
        let rate: T = Dual::split(Dual::split(state.z).1).1.abs();
        less(&zero.re, &rate)
            .then(|| rate.constant(0.5 * (1.0 - multiplier.norm_sqr())) / rate.clone())
    }
}
