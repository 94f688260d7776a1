//! The default escape radius.

use num_complex::Complex;

use super::job::Job;
use crate::Formula;
use crate::formula::analysis::Analysis;
use crate::formula::growth::Growth;
use crate::orbit::exit::FAR;

/// For a formula whose orbits can come back from any distance: only an overflow escapes.
pub(crate) const LARGEST: f64 = 1e150;

/// A radius past which no orbit of the job comes back. It is a power of two where it depends on the
/// view, so that nearby views have the same counts.
pub(super) fn safe_radius(job: &Job) -> f64 {
    let analysis: &Analysis = job.analysis();
    let cs: Vec<Complex<f64>> = match job.julia_f64() {
        Some(c) => vec![c],
        None => job
            .grid
            .corners()
            .iter()
            .map(|corner: &Complex<f64>| job.grid.center + corner * job.grid.spacing)
            .collect(),
    };
    let c_modulus: f64 = cs
        .iter()
        .map(|c: &Complex<f64>| c.norm())
        .fold(0.0, f64::max);
    if let Some(stated) = job.formula.escape_radius(c_modulus) {
        return stated;
    }
    if analysis.escape.is_some() || analysis.growth.returns {
        return LARGEST;
    }
    if analysis.is_power_plus_c() {
        if job.julia.is_some() {
            return c_modulus.max(2.0);
        } else if job.fixed_start() == Some(Complex::ZERO) {
            return 2.0;
        }
    }
    let doubling = |from: f64| {
        std::iter::successors(Some(from), |radius: &f64| Some(radius * 2.0))
            .take_while(|&radius: &f64| radius < LARGEST)
    };
    let proved: Option<f64> =
        doubling(2.0).find(|&radius: &f64| analysis.escape_is_final(radius, c_modulus));
    let seen = || -> Option<f64> {
        let grows = |&radius: &f64| -> bool {
            radius > 4.0 * c_modulus
                && cs.iter().all(|&c: &Complex<f64>| {
                    Growth::seems_to_grow(&analysis.steps, radius / 4.0, c)
                })
        };
        doubling(1024.0)
            .take(if analysis.growth.is_known() {
                usize::MAX
            } else {
                0
            })
            .find(grows)
    };
    proved
        .or_else(seen)
        .or_else(|| doubling(1024.0).find(|&radius: &f64| radius > 4.0 * c_modulus))
        .unwrap_or(LARGEST)
}

/// How many steps take nearly every orbit from the escape radius to a far point.
pub(super) fn steps_to_far(job: &Job) -> usize {
    let growth: &Growth = &job.analysis().growth;
    if !growth.is_known() {
        return 0;
    }
    let factor: f64 = 3.0 * FAR.ln() / job.escape_radius.max(2.0).ln();
    (factor.ln() / growth.ln_degree).ceil().clamp(1.0, 8.0) as usize
}
