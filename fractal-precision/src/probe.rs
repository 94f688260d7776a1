//! Plain orbits in `f64`, and whether rounding could change them. Only a point where it could not
//! has one right answer to hold every number type to.

use fractal_core::{Complex, Cx, Formula, Step};

/// A disturbance far above the rounding of `f32`.
const SINGLE_NOISE: f64 = 2e-5;

/// One point's plain loop.
pub(crate) struct Probe<'a, F> {
    pub(crate) formula: &'a F,
    pub(crate) start: Cx<f64>,
    pub(crate) c: Cx<f64>,
    pub(crate) escape_radius: f64,
    pub(crate) max_iter: u64,
}

impl<'a, F: Formula> Probe<'a, F> {
    /// `point` of the parameter plane, or of the Julia plane of `julia`.
    pub(crate) fn new(
        formula: &'a F,
        point: Complex<f64>,
        julia: Option<Complex<f64>>,
        escape_radius: f64,
        max_iter: u64,
    ) -> Self {
        let c: Cx<f64> = julia.unwrap_or(point).into();
        let start: Cx<f64> = if julia.is_some() {
            point.into()
        } else {
            formula.start(&c)
        };
        Self {
            formula,
            start,
            c,
            escape_radius,
            max_iter,
        }
    }

    pub(crate) fn count(&self) -> Option<u64> {
        fractal_core::plain::count(
            self.formula,
            &self.start,
            &self.c,
            self.escape_radius,
            self.max_iter,
        )
    }

    /// The points before the one that stops the orbit, with `noise` added at every step.
    pub(crate) fn orbit(&self, noise: Complex<f64>) -> Vec<Complex<f64>> {
        let stops = |margin: Option<f64>| -> bool {
            margin.is_some_and(|margin: f64| margin > 0.0 || margin.is_nan())
        };
        let (mut z, mut previous): (Cx<f64>, Cx<f64>) = (self.start, Cx::new(0.0, 0.0));
        let mut points: Vec<Complex<f64>> = Vec::new();
        for n in 0..=self.max_iter {
            // Noise must not keep an orbit from converging.
            let settled: bool = stops(self.formula.converged(&z, &self.c));
            z = z + noise * (1.0 + z.abs());
            if settled
                || stops(Some(z.abs() - self.escape_radius))
                || stops(self.formula.escape(&z, &self.c))
            {
                break;
            }
            points.push(z.into());
            (z, previous) = (self.formula.step(&z, &self.c, &Step::new(n, &previous)), z);
        }
        points
    }

    /// Whether the orbit keeps its course and its count under `noise` from any side.
    pub(crate) fn is_stable(&self, noise: f64) -> bool {
        let clean: Vec<Complex<f64>> = self.orbit(Complex::ZERO);
        let escapes: bool = self.count().is_some();
        [0.4, 2.0, 3.5, 5.1].into_iter().all(|angle: f64| {
            let noisy: Vec<Complex<f64>> = self.orbit(Complex::from_polar(noise, angle));
            let near = |(a, b): (&Complex<f64>, &Complex<f64>)| -> bool {
                (a - b).norm() <= 0.02 * (1.0 + a.norm())
            };
            let converges: bool =
                !escapes && clean.len() as u64 <= self.max_iter && noisy.len() >= clean.len() / 2;
            (noisy.len() == clean.len() || converges) && clean.iter().zip(&noisy).all(near)
        })
    }

    /// Whether the orbit is stable in `f32`, and keeps clear of its overflow.
    pub(crate) fn suits_f32(&self) -> bool {
        let modest = |z: &Complex<f64>| -> bool { z.norm() < 100.0 };
        let orbit: Vec<Complex<f64>> = self.orbit(Complex::ZERO);
        let radius_fits: bool = self.escape_radius < 1e19
            || self.count().is_none()
            || self.formula.escape(&self.start, &self.c).is_some();
        radius_fits && orbit.iter().all(modest) && self.is_stable(SINGLE_NOISE)
    }
}
