//! How many bits a view needs.

use num_complex::Complex;

use super::job::Job;
use crate::formula::stepper::{State, Stepper};
use crate::number::dual::Dual;
use crate::{Cx, Error};

/// With fewer bits than this to spare, rounding shows as blocks.
const VISIBLE_BITS: f64 = 4.0;
/// With this many, rounding moves a pixel by well under a hundred-thousandth of itself.
pub(crate) const EXACT_BITS: f64 = 22.0;

impl Job {
    /// log₂ of the largest coordinate over the smallest gap between neighbouring samples.
    pub fn depth(&self) -> f64 {
        let reach: f64 = self
            .grid
            .corners()
            .iter()
            .map(|corner: &Complex<f64>| corner.norm())
            .fold(0.0, f64::max)
            * self.grid.spacing;
        let largest: f64 = (self.grid.center.norm() + reach)
            .max(self.julia_f64().unwrap_or_default().norm())
            .max(1.0);
        let gap: f64 = self.pixel.log10() * std::f64::consts::LOG2_10
            + (self.grid.squeeze() / self.supersampling as f64).log2();
        let depth: f64 = largest.log2() - gap;
        if (13.0..106.0).contains(&depth) {
            depth - self.pinch().log2()
        } else {
            depth
        }
    }

    /// How far the picture shrinks on its way before it grows again. Near a critical point of a
    /// Julia plane, neighbours come much closer than they start.
    fn pinch(&self) -> f64 {
        let mut stepper: Stepper<Dual<f64>> = Stepper::new(self.analysis());
        let [a, b, c, d]: [f64; 4] = self.grid.corners().map(|corner: Complex<f64>| {
            let point: Cx<f64> = (self.grid.center + corner * (0.4 * self.grid.spacing)).into();
            let (start, c): (Cx<Dual<f64>>, Cx<Dual<f64>>) =
                self.start_and_c(&Dual::join(&point, &Cx::new(0.8, 0.6)));
            let mut state: State<Dual<f64>> = State::at(start);
            let (mut lowest, mut pinch): (f64, f64) = (1.0, 1.0);
            for n in 0..self.max_iter.min(1000) {
                stepper.step(&mut state, &c, n);
                let (z, slope): (Cx<f64>, Cx<f64>) = Dual::split(state.z);
                if !z.norm_sqr().is_finite() || z.abs() > self.escape_radius {
                    break;
                }
                lowest = lowest.min(slope.abs());
                // An orbit that is attracted shrinks for good, and that does no harm.
                if slope.abs() > 1e3 * lowest {
                    pinch = lowest;
                }
            }
            pinch.max(1e-30)
        });
        // The second largest, so that one corner that escapes at once does not hide the pinch.
        a.max(b).min(c.max(d)).max(a.min(b)).max(c.min(d))
    }

    /// Refuses a view whose pixels a type with `precision` bits cannot tell apart.
    pub fn check_depth(&self, number: &str, precision: u32) -> Result<(), Error> {
        let needed: f64 = (self.depth() + VISIBLE_BITS).ceil();
        if needed <= f64::from(precision) {
            return Ok(());
        }
        let (significand, power): (f64, i64) = self.view.radius().to_scientific();
        Err(Error::TooDeep(format!(
            "the view is too deep for {number}: radius {significand:.1}e{power} needs {needed} bits, and it has {precision}; \
             use the number type auto, with fractal-precision's `deep()` in a program"
        )))
    }
}
