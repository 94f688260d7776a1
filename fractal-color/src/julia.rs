//! Pictures that explain Julia sets.

use std::collections::HashMap;

use fractal_core::{Color, Colorer, Complex, Fate, Formula, Render, Sample, View};
use rayon::prelude::*;

use crate::colorers::Disc;
use crate::{Error, Image};

fn check_c(c: Complex<f64>) -> Result<(), Error> {
    if c.l1_norm() <= 1e6 {
        Ok(())
    } else {
        Err(Error::Invalid(format!(
            "c must be finite and within 1e6, not {c}"
        )))
    }
}

/// The distance between neighbouring pixels, in the direction where it is least.
fn spacing(view: &View, height: usize) -> f64 {
    let [[a, b], [c, d]]: [[f64; 2]; 2] = view.transform();
    2.0 * view.radius().to_f64() / height as f64 * a.hypot(c).min(b.hypot(d))
}

/// The Julia set of z² + c in black on white, drawn by inverse iteration, z → ±√(z − c), from its
/// repelling fixed point.
///
/// A branch ends where the set has been visited often enough, so the points spread evenly instead
/// of crowding at the tips. The whole set is traced at the view's scale: one that would take more
/// than 2²² cells of half a pixel is refused.
pub fn inverse_iteration(
    c: Complex<f64>,
    view: &View,
    width: usize,
    height: usize,
) -> Result<Image, Error> {
    const MOST_CELLS: usize = 1 << 22;
    const VISITS: u8 = 4;
    check_c(c)?;
    let mut image: Image = Image::new(width, height, Color::WHITE)?;
    let too_deep = || -> Error {
        fractal_core::Error::TooDeep("the view is too fine for inverse iteration, which traces the whole set; render it instead".to_owned()).into()
    };
    let cell: f64 = spacing(view, height) / 2.0;
    let fixed_point: Complex<f64> = 0.5 + (0.25 - c).sqrt();
    if cell * MOST_CELLS as f64 <= fixed_point.norm() {
        return Err(too_deep());
    }
    let mut visits: HashMap<[i64; 3], u8> = HashMap::new();
    let mut pending: Vec<Complex<f64>> = vec![-fixed_point];
    let critical_orbit: Vec<Complex<f64>> =
        std::iter::successors(Some(c), |z: &Complex<f64>| Some(z * z + c))
            .take(16)
            .collect();
    // The set is symmetric about 0, so z and −z are visited as one.
    while let Some(z) = pending.pop() {
        // Later roots will magnify what is near the critical orbit, so the cells are finer there.
        let squared_distances = critical_orbit
            .iter()
            .flat_map(|point: &Complex<f64>| [(z - point).norm_sqr(), (z + point).norm_sqr()]);
        let halvings: u32 = ((-squared_distances.fold(1.0, f64::min).log2() / 4.0) as u32).min(12);
        let folded: Complex<f64> =
            if z.re < 0.0 { -z } else { z } * (f64::from(1 << halvings) / cell);
        let visited: &mut u8 = visits
            .entry([folded.re as i64, folded.im.floor() as i64, halvings.into()])
            .or_insert(0);
        if *visited == VISITS {
            continue;
        }
        *visited += 1;
        for point in [z, -z] {
            let (col, row): (f64, f64) = view.locate(point, width, height);
            if (-0.5..width as f64 - 0.5).contains(&col)
                && (-0.5..height as f64 - 0.5).contains(&row)
            {
                image.pixels_mut()[(row + 0.5) as usize * width + (col + 0.5) as usize] = [0; 3];
            }
            pending.push((point - c).sqrt());
        }
        if visits.len() > MOST_CELLS {
            return Err(too_deep());
        }
    }
    Ok(image)
}

/// The disc of radius 2, with a polar grid or `source` on it, folded `steps` times (at most 100,000):
/// each pixel shows what is where z → z² + c takes it. Step n uses `c[n % c.len()]`.
///
/// [`Disc`] gives the same picture for any formula.
pub fn folding(
    c: &[Complex<f64>],
    steps: usize,
    source: Option<&Image>,
    view: &View,
    width: usize,
    height: usize,
) -> Result<Image, Error> {
    const SIDE: usize = 3;
    if c.is_empty() || steps > 100_000 {
        return Err(Error::Invalid(
            "folding needs at least one c, and at most 100000 steps".to_owned(),
        ));
    }
    c.iter().copied().try_for_each(check_c)?;
    let mut image: Image = Image::new(width, height, Color::WHITE)?;
    let center: Complex<f64> = view.pixel(0, 0, 1, 1);
    if spacing(view, height) < 1e-14 * center.l1_norm().max(1.0) {
        return Err(fractal_core::Error::TooDeep(
            "the view is too deep for the folding picture, which uses f64".to_owned(),
        )
        .into());
    }
    let disc: Disc = source.map_or_else(Disc::default, |source: &Image| {
        Disc::default().with_image(source)
    });
    let [[a, b], [d, e]]: [[f64; 2]; 2] = view.transform();
    let [right, up]: [Complex<f64>; 2] = [Complex::new(a, d), Complex::new(b, e)]
        .map(|axis: Complex<f64>| axis * (2.0 * view.radius().to_f64() / height as f64));
    let color_at = |col: f64, row: f64| -> Color {
        let mut z: Complex<f64> =
            center + right * (col - width as f64 / 2.0) + up * (height as f64 / 2.0 - row);
        for c in c.iter().cycle().take(steps) {
            if z.norm_sqr() > 1e20 {
                break;
            }
            z = z * z + c;
        }
        disc.color(&Sample::new(Fate::Undecided).with_final_z(z, steps as u64))
    };
    image.pixels_mut().par_iter_mut().enumerate().for_each(
        |(index, pixel): (usize, &mut [u8; 3])| {
            let within = |part: usize| -> f64 { (part as f64 + 0.5) / SIDE as f64 };
            let mean = |mean: Color, k: usize| -> Color {
                mean.mix(
                    color_at(
                        (index % width) as f64 + within(k % SIDE),
                        (index / width) as f64 + within(k / SIDE),
                    ),
                    1.0 / (k + 1) as f32,
                )
            };
            *pixel = (0..SIDE * SIDE).fold(Color::BLACK, mean).to_srgb8();
        },
    );
    Ok(image)
}

/// The parameter plane as a map: a grid of small Julia sets, `cell` pixels square, each for the c at
/// its middle. The grid is centred on the view, and all cells share one fit of the colourer.
pub fn map(
    formula: impl Formula,
    view: &View,
    width: usize,
    height: usize,
    cell: usize,
    mut colorer: impl Colorer,
) -> Result<Image, Error> {
    let mut image: Image = Image::new(width, height, Color::BLACK)?;
    if !(2..=width.max(height)).contains(&cell) {
        return Err(Error::Invalid(format!(
            "a cell must be from 2 pixels to the size of the picture, not {cell}"
        )));
    }
    let small: Render = Render::new(formula)
        .channels(colorer.channels())
        .view(View::new(Complex::ZERO, 1.6)?)
        .size(cell, cell)
        .max_iter(300)
        .supersample(2);
    let small: Render = colorer.trap().into_iter().fold(small, Render::trap);
    // An odd number of cells each way puts one on the centre, and a row on the axis of symmetry.
    let [cols, rows]: [usize; 2] = [width, height].map(|side: usize| side.div_ceil(cell) | 1);
    let grid: View = view.zoomed(height as f64 / (rows * cell) as f64)?;
    let at = |col: usize, row: usize| -> Render {
        small.clone().julia(grid.pixel(col, row, cols, rows))
    };
    at(cols / 2, rows / 2)
        .size(128, 128)
        .prepare_for(&mut colorer)?;
    let (left, top): (usize, usize) = ((cols * cell - width) / 2, (rows * cell - height) / 2);
    for row in 0..rows {
        let draw = |col: usize| -> Result<Image, Error> {
            Image::paint_as_fitted(&at(col, row).samples()?, &colorer)
        };
        let cells: Vec<Image> = (0..cols)
            .into_par_iter()
            .map(draw)
            .collect::<Result<Vec<Image>, Error>>()?;
        for y in (row * cell).max(top)..((row + 1) * cell).min(top + height) {
            for (x, pixel) in (left..).zip(&mut image.pixels_mut()[(y - top) * width..][..width]) {
                *pixel = cells[x / cell].pixels()[y % cell * cell + x % cell];
            }
        }
    }
    Ok(image)
}
