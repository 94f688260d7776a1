//! Perturbation against the plain loop in big floats, on a zoom towards the boundary.

use std::f64::consts::LOG2_10;

use fractal_core::{
    Channels, Complex, Cx, Decimal, Formula, Real, Render, Sample, Samples, View, plain,
};

use super::paths::{Pixel, Plane};
use super::{Coverage, Failure, two_answers};
use crate::{BigFloat, DeepZoom};

/// Pixels along a side.
const SIDE: usize = 5;
/// A zoom looks this many steps past the slowest escape so far.
const LOOKAHEAD: u64 = 60;
/// A count is certain if it stays the same when the point moves by this much of a pixel.
const NUDGE: f64 = 1e-4;

/// A view that holds some of the boundary.
struct Zoom {
    view: View,
    /// The count at its centre.
    count: u64,
}

pub(super) fn check<F: Formula>(
    plane: &Plane<'_, F>,
    digits: u32,
    coverage: &mut Coverage,
) -> Result<(), Failure> {
    let render: Render = plane
        .render
        .clone()
        .deep()
        .size(SIDE, SIDE)
        .channels(Channels::COUNT)
        .escape_radius(plane.escape_radius);
    let mut depths: Vec<u32> = vec![
        digits.min(14).min(digits / 2),
        digits.min(14).max(digits / 2),
        digits,
    ];
    depths.dedup();
    let mut starts = starts(plane);
    let mut zoom: Option<Zoom> = None;
    for depth in depths.into_iter().filter(|&depth: &u32| depth > 0) {
        let check: String = plane.label(&format!("a zoom to 1e-{depth}"));
        // A zoom can end in a channel where counts grow without bound; then another is begun.
        while let Some(shallower) = zoom.take().or_else(|| starts.next()) {
            zoom = shallower.deepened(&render, depth)?;
            if zoom.is_some() {
                break;
            }
        }
        match &zoom {
            Some(zoom) => coverage.record(&check, zoom.compare(plane, &render, &check)?),
            None => coverage.record(
                format!("{check} (no boundary of escaping points was found)"),
                0,
            ),
        }
    }
    Ok(())
}

/// Views about a few pixels that escape, from the slowest to quick ones.
fn starts<F: Formula>(plane: &Plane<'_, F>) -> impl Iterator<Item = Zoom> {
    let mut below: u64 = u64::MAX;
    let next = move || -> Option<Zoom> {
        let slower = plane
            .pixels
            .iter()
            .filter(|pixel: &&Pixel| pixel.count < Some(below));
        let pixel: &Pixel = slower.max_by_key(|pixel: &&Pixel| pixel.count)?;
        let count: u64 = pixel.count?;
        below = count - count / 3;
        let view: View = View::new(pixel.point, plane.view.radius().to_f64() / 16.0).ok()?;
        Some(Zoom { view, count })
    };
    std::iter::from_fn(next).take(8)
}

/// A pixel's offset from the centre, in radii.
fn offset(index: usize) -> Complex<f64> {
    let from_middle = |place: usize| -> f64 { (2.0 * place as f64 + 1.0) / SIDE as f64 - 1.0 };
    Complex::new(from_middle(index % SIDE), -from_middle(index / SIDE))
}

impl Zoom {
    fn samples(&self, render: &Render) -> Result<Samples, Failure> {
        Ok(render
            .clone()
            .view(self.view.clone())
            .max_iter(self.count + LOOKAHEAD)
            .samples()?)
    }

    /// Moves to the slowest escape in view, and zooms in while counts differ widely, else out.
    fn deepened(mut self, render: &Render, depth: u32) -> Result<Option<Self>, Failure> {
        for _ in 0..100 + 20 * depth {
            let counts: Vec<Option<u64>> = self
                .samples(render)?
                .iter()
                .map(|sample: Sample| sample.count())
                .collect();
            let Some((index, &Some(slowest))) = counts
                .iter()
                .enumerate()
                .max_by_key(|(_, count): &(usize, &Option<u64>)| **count)
            else {
                break;
            };
            let varied: bool = counts
                .iter()
                .any(|count: &Option<u64>| count.is_none_or(|count: u64| count + 3 <= slowest));
            if varied && self.view.radius().log10() <= -f64::from(depth) {
                return Ok(Some(self));
            }
            if self.view.radius().log10() > 1.0 || slowest > 2000 + 200 * u64::from(depth) {
                break;
            }
            self.view = self
                .view
                .panned(offset(index).re, offset(index).im)?
                .zoomed(if varied { 3.0 } else { 0.6 })?;
            self.count = slowest;
        }
        Ok(None)
    }

    fn compare<F: Formula>(
        &self,
        plane: &Plane<'_, F>,
        render: &Render,
        check: &str,
    ) -> Result<usize, Failure> {
        let bits: u32 = (-2.0 * self.view.radius().log10() * LOG2_10) as u32 + 64;
        let zero: Cx<BigFloat> = Cx::from_real(BigFloat::zero(bits));
        let (center, radius): (Cx<BigFloat>, BigFloat) = (
            zero.decimal(self.view.center()),
            zero.re().decimal(self.view.radius()),
        );
        // A render reads an `f64` as the shortest decimal that stands for it.
        let julia: Option<Cx<BigFloat>> = match plane.julia {
            Some(c) => Some(zero.decimal(&Complex::new(
                Decimal::try_from(c.re)?,
                Decimal::try_from(c.im)?,
            ))),
            None => None,
        };
        let count = |offset: Complex<f64>| -> Option<u64> {
            let point: Cx<BigFloat> = &center + zero.constant(offset).scale(&radius);
            let start: Cx<BigFloat> = if julia.is_some() {
                point.clone()
            } else {
                plane.formula.start(&point)
            };
            plain::count(
                plane.formula,
                &start,
                julia.as_ref().unwrap_or(&point),
                plane.escape_radius,
                self.count + LOOKAHEAD,
            )
        };
        let mut compared: usize = 0;
        for (index, sample) in self.samples(render)?.iter().enumerate() {
            let want: Option<u64> = count(offset(index));
            let is_certain = || -> bool {
                (0..8).all(|turn: i32| {
                    count(offset(index) + Complex::from_polar(NUDGE, 0.8 * f64::from(turn))) == want
                })
            };
            if sample.count() == want {
                compared += 1;
            } else if is_certain() {
                let point: View = self.view.panned(offset(index).re, offset(index).im)?;
                let place: String = format!(
                    "{},{} (radius {})",
                    point.center().re,
                    point.center().im,
                    point.radius()
                );
                return Err(Failure::at(check, place, two_answers(sample.count(), want)));
            }
        }
        Ok(compared)
    }
}
