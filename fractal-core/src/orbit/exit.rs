//! Smooth count and distance of an orbit that has escaped.

use num_complex::Complex;

use crate::formula::growth::Growth;
use crate::formula::stepper::{State, Stepper};
use crate::number::dual::Dual;
use crate::number::elementary::{ln, quick_ln};
use crate::render::job::Job;
use crate::{Channels, Cx, Fate, Sample};

/// From this modulus on, lower terms shift a smooth count by under a thousandth of a step.
pub(crate) const FAR: f64 = 1000.0;
/// An orbit that has not gone far after this many more steps is taken as it was when it escaped.
const MOST_EXTRA_STEPS: u64 = 64;

/// An orbit at the step where it escaped, or at the one before if that overflowed.
#[derive(Clone, Copy, Debug)]
pub struct Exit {
    /// The step.
    pub n: u64,
    /// The parameter.
    pub c: Cx<f64>,
    /// The state.
    pub state: State<f64>,
    /// Its change for a pixel's length along the real and the imaginary axis. An analytic formula
    /// needs only the first, and a render without distances neither.
    pub tangents: [State<f64>; 2],
}

/// Turns exits into samples.
pub struct Finisher<'a> {
    job: &'a Job,
    growth: &'a Growth,
    steps_per_ln: f64,
    plain: Stepper<'a, f64>,
    sloped: Stepper<'a, Dual<f64>>,
}

impl<'a> Finisher<'a> {
    /// A finisher for the channels of `job`.
    pub fn new(job: &'a Job) -> Self {
        let growth: &Growth = &job.analysis().growth;
        Self {
            job,
            growth,
            steps_per_ln: 1.0 / growth.ln_degree,
            plain: Stepper::new(job.analysis()),
            sloped: Stepper::new(job.analysis()),
        }
    }

    /// n − log_d(ln|zₙ|), given ln ln|zₙ|.
    #[inline(always)]
    pub(crate) fn smooth(&self, n: u64, ln_ln_size: f64) -> f64 {
        self.growth.mean_steps(n) - ln_ln_size * self.steps_per_ln
    }

    /// The potential over its gradient, as a vector in the picture.
    #[inline(always)]
    pub(crate) fn distance(
        &self,
        z: Complex<f64>,
        slopes: [Complex<f64>; 2],
        ln_size: f64,
    ) -> Complex<f64> {
        let across: Complex<f64> = if self.job.analysis().analytic {
            slopes[0] * Complex::i()
        } else {
            slopes[1]
        };
        let unit: Complex<f64> = z * (1.0 / z.norm_sqr());
        let [re, im]: [f64; 2] =
            [slopes[0], across].map(|slope: Complex<f64>| unit.re * slope.re + unit.im * slope.im);
        let [[a, b], [c, d]]: [[f64; 2]; 2] = self.job.grid.transform;
        let gradient: Complex<f64> = Complex::new(a * re + c * im, b * re + d * im);
        let steepness: f64 = gradient.norm_sqr();
        if steepness.is_finite() && steepness > 1e-300 {
            gradient * (ln_size / steepness)
        } else if steepness.is_finite() {
            Complex::new(1e150, 0.0)
        } else {
            // The slope overflowed: the boundary is nearer than any number can say.
            Complex::ZERO
        }
    }

    fn step(&mut self, exit: &Exit) -> Exit {
        let mut next: Exit = Exit {
            n: exit.n + 1,
            ..*exit
        };
        if !self.job.channels.contains(Channels::DISTANCE) {
            self.plain.step(&mut next.state, &exit.c, exit.n);
            return next;
        }
        for tangent in 0..self.job.analysis().tangents() {
            let c_slope: Complex<f64> = if self.job.julia.is_some() {
                Complex::ZERO
            } else {
                self.job.direction(tangent)
            };
            let mut state: State<Dual<f64>> = exit.state.with_slope(&exit.tangents[tangent]);
            self.sloped
                .step(&mut state, &Dual::join(&exit.c, &c_slope.into()), exit.n);
            (next.state, next.tangents[tangent]) = state.split();
        }
        next
    }

    /// A far point of the orbit with its ln|z|, less what a leading coefficient adds.
    fn far_point(&mut self, mut exit: Exit) -> Option<(Exit, f64)> {
        let norm = |exit: &Exit| -> f64 { exit.state.z.to_f64().norm_sqr() };
        if self.job.analysis().quadratic && !self.job.channels.contains(Channels::DISTANCE) {
            let (mut z, c): (Complex<f64>, Complex<f64>) = (exit.state.z.into(), exit.c.into());
            let last: u64 = exit.n + MOST_EXTRA_STEPS;
            while z.norm_sqr() < FAR * FAR && exit.n < last {
                (z, exit.n) = (z * z + c, exit.n + 1);
            }
            exit.state.z = z.into();
            return (exit.n < last).then(|| (exit, 0.5 * ln(z.norm_sqr())));
        }
        for _ in 0..MOST_EXTRA_STEPS {
            let far: bool = norm(&exit) >= FAR * FAR;
            if far && self.growth.monic {
                return Some((exit, 0.5 * ln(norm(&exit))));
            }
            let next: Exit = self.step(&exit);
            if !norm(&next).is_finite() {
                return Some((exit, 0.5 * ln(norm(&exit))));
            }
            let degree: f64 = self.growth.degree(exit.n);
            if far && degree > 1.0 {
                // With |z'| = a·|z|ᵈ, it is ln|z| + ln a/(d − 1) that each step multiplies by d.
                return Some((exit, 0.5 * ln(norm(&next) / norm(&exit)) / (degree - 1.0)));
            }
            exit = next;
        }
        None
    }

    /// The sample of an orbit that escaped at step `count`.
    pub fn sample(&mut self, count: u64, exit: Exit) -> Sample {
        let z: Complex<f64> = exit.state.z.into();
        let mut sample: Sample = Sample::new(Fate::Escaped { count })
            .with_final_z(if z.is_finite() { z } else { Complex::ZERO }, count);
        if !self.job.channels.contains(Channels::SMOOTH)
            && !self.job.channels.contains(Channels::DISTANCE)
        {
            return sample;
        }
        let far: Option<(Exit, f64)> = if self.growth.is_known() {
            self.far_point(exit)
        } else {
            None
        };
        let far: Option<(Exit, f64)> =
            far.filter(|&(_, ln_size): &(Exit, f64)| ln_size > 0.0 && ln_size.is_finite());
        sample.smooth = far.map_or(count as f64, |(far, ln_size): (Exit, f64)| {
            self.smooth(far.n, quick_ln(ln_size))
        });
        if self.job.channels.contains(Channels::DISTANCE) {
            let (far, ln_size): (Exit, f64) = far.unwrap_or((exit, 1.0));
            sample.distance = self.distance(
                far.state.z.into(),
                far.tangents.map(|tangent: State<f64>| tangent.z.into()),
                ln_size,
            );
        }
        sample
    }
}
