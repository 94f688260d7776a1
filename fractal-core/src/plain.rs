//! The plain loop, on any number type: the oracle for the fast paths, and the way to time a type.

use num_complex::Complex;

use crate::number::real::less;
use crate::{Cx, Formula, Real, Step};

/// The smallest n up to `max_iter` at which the orbit of `start` has escaped: it is past
/// `escape_radius`, fails [`Formula::escape`] or is not a number. `None` if it has not, or if it
/// passes [`Formula::converged`] first.
///
/// ```
/// use fractal_core::{Cx, formulas::Mandelbrot, plain};
///
/// assert_eq!(plain::count(&Mandelbrot, &Cx::new(0.0, 0.0), &Cx::new(1.0, 0.0), 2.0, 100), Some(3));
/// ```
#[inline(always)]
pub fn count<F: Formula, T: Real>(
    formula: &F,
    start: &Cx<T>,
    c: &Cx<T>,
    escape_radius: f64,
    max_iter: u64,
) -> Option<u64> {
    let above = |value: &T, limit: &T| -> bool { less(limit, value) || value.to_f64().is_nan() };
    let (zero, limit): (T, T) = (c.re.constant(0.0), squared_radius(&c.re, escape_radius));
    let most: f64 = 0.99 * limit.to_f64();
    let (mut z, mut previous): (Cx<T>, Cx<T>) = (start.clone(), start.constant(0.0));
    for n in 0..=max_iter {
        // Well inside the radius, a big number need not be squared to know it.
        let well_inside: bool = z.to_f64().norm_sqr() < most;
        if (!well_inside && above(&z.norm_sqr(), &limit))
            || formula
                .escape(&z, c)
                .is_some_and(|margin: T| above(&margin, &zero))
        {
            return Some(n);
        }
        if formula
            .converged(&z, c)
            .is_some_and(|margin: T| above(&margin, &zero))
        {
            return None;
        }
        (z, previous) = (formula.step(&z, c, &Step::new(n, &previous)), z);
    }
    None
}

/// `radius`, kept small enough that its square is finite and so an overflow is past it.
#[inline(always)]
pub(crate) fn usable_radius<T: Real>(like: &T, radius: f64) -> f64 {
    radius.min(if like.precision() < 53 { 1e19 } else { 1e150 })
}

#[inline(always)]
pub(crate) fn squared_radius<T: Real>(like: &T, radius: f64) -> T {
    like.constant(usable_radius(like, radius)).sqr()
}

/// [`count`] for `points` of the parameter plane, [`Real::LANES`] at a time in the number type of `like`.
#[inline(always)]
pub fn counts<F: Formula, T: Real>(
    formula: &F,
    like: &T,
    points: &[Complex<f64>],
    escape_radius: f64,
    max_iter: u64,
) -> Vec<Option<u64>> {
    let mut results: Vec<Option<u64>> = vec![None; points.len()];
    if const { T::LANES == 1 } {
        for (point, result) in points.iter().zip(&mut results) {
            let c: Cx<T> = Cx::new(like.constant(point.re), like.constant(point.im));
            *result = count(formula, &formula.start(&c), &c, escape_radius, max_iter);
        }
        results
    } else {
        counts_on_lanes(formula, like, points, escape_radius, max_iter, results)
    }
}

#[inline(always)]
fn counts_on_lanes<F: Formula, T: Real>(
    formula: &F,
    like: &T,
    points: &[Complex<f64>],
    escape_radius: f64,
    max_iter: u64,
    mut results: Vec<Option<u64>>,
) -> Vec<Option<u64>> {
    let (zero, one, limit): (T, T, T) = (
        like.constant(0.0),
        like.constant(1.0),
        squared_radius(like, escape_radius),
    );
    for (chunk, results) in points.chunks(T::LANES).zip(results.chunks_mut(T::LANES)) {
        let padded = chunk.iter().cycle().take(T::LANES);
        let (re, im): (Vec<f64>, Vec<f64>) = padded
            .map(|point: &Complex<f64>| (point.re, point.im))
            .unzip();
        let c: Cx<T> = Cx::new(like.with_lanes(&re), like.with_lanes(&im));
        let (mut z, mut previous): (Cx<T>, Cx<T>) = (formula.start(&c), c.constant(0.0));
        // `running` is 1 until a lane stops. `survived` is emptied often, so that f32 can count far.
        let (mut running, mut settled, mut survived): (T, T, T) =
            (one.clone(), zero.clone(), zero.clone());
        let mut totals: Vec<u64> = vec![0; chunk.len()];
        for n in 0..=max_iter {
            running = unless_above(&z.norm_sqr().minus(&limit), &running);
            if let Some(margin) = formula.escape(&z, &c) {
                running = unless_above(&margin, &running);
            }
            if let Some(margin) = formula.converged(&z, &c) {
                let still: T = unless_above(&margin, &running);
                settled = settled + running.minus(&still);
                running = still;
            }
            survived = survived.plus(&running);
            if n % 32 == 31 || n == max_iter {
                let mut any: bool = false;
                for (lane, total) in totals.iter_mut().enumerate() {
                    *total += survived.lane(lane) as u64;
                    any |= running.lane(lane) > 0.0;
                }
                survived = zero.clone();
                if !any {
                    break;
                }
            }
            (z, previous) = (formula.step(&z, &c, &Step::new(n, &previous)), z);
        }
        for (lane, result) in results.iter_mut().enumerate() {
            *result = (running.lane(lane) + settled.lane(lane) == 0.0).then_some(totals[lane]);
        }
    }
    results
}

/// `value` where `margin` ≤ 0, and 0 where it is above 0 or not a number.
#[inline(always)]
fn unless_above<T: Real>(margin: &T, value: &T) -> T {
    let zero: T = value.constant(0.0);
    (-margin.clone()).if_negative(&zero, &margin.offset(-1.0).if_negative(value, &zero))
}
