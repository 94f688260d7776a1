//! Every number type and kernel against the plain loop, in a shallow view.

use fractal_core::{
    Channels, Complex, Cx, Formula, Isa, NumberType, Plan, Real, Render, Samples, View, plain,
};

use super::{Coverage, Failure, two_answers};
use crate::probe::Probe;
use crate::{BigFloat, DeepZoom, DoubleDouble, WideFloat};

/// Primes, so that no row fills its lanes evenly.
const SIZE: (usize, usize) = (29, 19);
/// A disturbance far above the rounding of `f64`.
const DOUBLE_NOISE: f64 = 1e-10;
/// Slow number types take one pixel in this many.
const SPARSE: usize = 7;

type Counts<F> = Box<dyn Fn(&Plane<'_, F>, &[&Pixel]) -> Option<Vec<Option<u64>>>>;

/// The plain loop in one number type.
pub(super) struct Counter<F> {
    name: String,
    precision: u32,
    /// `None` where the type has several lanes and the plane is a Julia plane.
    counts: Counts<F>,
}

impl<F: Formula> Counter<F> {
    pub(super) fn new<T: Real + 'static>(name: &str, like: T) -> Self {
        let precision: u32 = like.precision();
        let counts = move |plane: &Plane<'_, F>, pixels: &[&Pixel]| -> Option<Vec<Option<u64>>> {
            let points: Vec<Complex<f64>> =
                pixels.iter().map(|pixel: &&Pixel| pixel.point).collect();
            let zero: Cx<T> = Cx::from_real(like.constant(0.0));
            let count = |point: &Complex<f64>, c: Complex<f64>| -> Option<u64> {
                plain::count(
                    plane.formula,
                    &zero.constant(*point),
                    &zero.constant(c),
                    plane.escape_radius,
                    plane.max_iter,
                )
            };
            match plane.julia {
                None => Some(plain::counts(
                    plane.formula,
                    &like,
                    &points,
                    plane.escape_radius,
                    plane.max_iter,
                )),
                Some(c) => (T::LANES == 1).then(|| {
                    points
                        .iter()
                        .map(|point: &Complex<f64>| count(point, c))
                        .collect()
                }),
            }
        };
        Self {
            name: name.to_owned(),
            precision,
            counts: Box::new(counts),
        }
    }
}

pub(super) fn counters<F: Formula>() -> Vec<Counter<F>> {
    vec![
        Counter::new("f32", 0.0_f32),
        Counter::new("wide::f32x8", wide::f32x8::ZERO),
        Counter::new("wide::f64x4", wide::f64x4::ZERO),
        Counter::new("DoubleDouble", DoubleDouble::from(0.0)),
        Counter::new("WideFloat", WideFloat::new(0.0)),
        Counter::new("BigFloat", BigFloat::zero(160)),
        #[cfg(feature = "rug")]
        Counter::new("RugFloat", crate::RugFloat::zero(160)),
    ]
}

/// A pixel whose count `f64` can be trusted with.
pub(super) struct Pixel {
    col: usize,
    row: usize,
    pub(super) point: Complex<f64>,
    pub(super) count: Option<u64>,
    /// Whether `f32` can be trusted with it too.
    single: bool,
}

/// A view of one plane, with its right answers.
pub(super) struct Plane<'a, F> {
    pub(super) formula: &'a F,
    pub(super) render: Render,
    pub(super) view: View,
    pub(super) julia: Option<Complex<f64>>,
    pub(super) escape_radius: f64,
    pub(super) max_iter: u64,
    pub(super) pixels: Vec<Pixel>,
}

impl<'a, F: Formula> Plane<'a, F> {
    pub(super) fn new(
        formula: &'a F,
        render: Render,
        view: View,
        julia: Option<Complex<f64>>,
    ) -> Result<Self, Failure> {
        let render: Render = render.view(view.clone()).size(SIZE.0, SIZE.1);
        let plan: Plan = render.plan()?;
        let mut plane: Self = Self {
            formula,
            render,
            view,
            julia,
            escape_radius: plan.escape_radius(),
            max_iter: plan.max_iter(),
            pixels: Vec::new(),
        };
        for (col, row) in (0..SIZE.0 * SIZE.1).map(|index: usize| (index % SIZE.0, index / SIZE.0))
        {
            let point: Complex<f64> = plane.view.pixel(col, row, SIZE.0, SIZE.1);
            let probe: Probe<'a, F> = plane.probe(point);
            if probe.is_stable(DOUBLE_NOISE) {
                plane.pixels.push(Pixel {
                    col,
                    row,
                    point,
                    count: probe.count(),
                    single: probe.suits_f32(),
                });
            }
        }
        Ok(plane)
    }

    pub(super) fn probe(&self, point: Complex<f64>) -> Probe<'a, F> {
        Probe::new(
            self.formula,
            point,
            self.julia,
            self.escape_radius,
            self.max_iter,
        )
    }

    /// Every pixel, stable or not.
    pub(super) fn points(&self) -> impl Iterator<Item = Complex<f64>> {
        (0..SIZE.0 * SIZE.1).map(|index: usize| {
            self.view
                .pixel(index % SIZE.0, index / SIZE.0, SIZE.0, SIZE.1)
        })
    }

    /// A point near the boundary, or else the last pixel.
    pub(super) fn slowest_escape(&self) -> Complex<f64> {
        self.pixels
            .iter()
            .max_by_key(|pixel: &&Pixel| pixel.count)
            .map_or(Complex::ZERO, |pixel: &Pixel| pixel.point)
    }

    pub(super) fn label(&self, check: &str) -> String {
        match self.julia {
            Some(c) => format!("{check}, Julia plane of {c}"),
            None => format!("{check}, parameter plane"),
        }
    }

    fn trusted(&self, precision: u32) -> Vec<&Pixel> {
        let stride: usize = if precision > 128 { SPARSE } else { 1 };
        self.pixels
            .iter()
            .filter(|pixel: &&Pixel| pixel.single || precision >= f64::MANTISSA_DIGITS)
            .step_by(stride)
            .collect()
    }

    fn compare(
        &self,
        check: &str,
        pixels: &[&Pixel],
        counts: &[Option<u64>],
        coverage: &mut Coverage,
    ) -> Result<(), Failure> {
        if let Some((pixel, got)) = pixels
            .iter()
            .zip(counts)
            .find(|(pixel, got): &(&&Pixel, &Option<u64>)| pixel.count != **got)
        {
            return Err(Failure::at(
                &self.label(check),
                pixel.point,
                two_answers(*got, pixel.count),
            ));
        }
        coverage.record(self.label(check), pixels.len());
        Ok(())
    }

    pub(super) fn check_number_types(
        &self,
        counters: &[Counter<F>],
        coverage: &mut Coverage,
    ) -> Result<(), Failure> {
        for counter in counters {
            let pixels: Vec<&Pixel> = self.trusted(counter.precision);
            if let Some(counts) = (counter.counts)(self, &pixels) {
                self.compare(&counter.name, &pixels, &counts, coverage)?;
            }
        }
        Ok(())
    }

    pub(super) fn check_renders(&self, coverage: &mut Coverage) -> Result<(), Failure> {
        let mut renders: Vec<(String, Render)> = Vec::new();
        for isa in Isa::available() {
            for number in [NumberType::F64, NumberType::F32] {
                let render: Render = self.render.clone().isa(isa).number(number);
                renders.push((
                    format!("{number} on {isa}, no shortcuts"),
                    render.clone().shortcuts(false),
                ));
                renders.push((
                    format!("{number} on {isa}, with distance"),
                    render.clone().channels(Channels::DISTANCE),
                ));
                renders.push((format!("{number} on {isa}"), render));
            }
        }
        for number in [
            NumberType::DoubleDouble,
            NumberType::BigFloat,
            NumberType::Perturbation,
        ] {
            renders.push((
                format!("a render in {number}"),
                self.render.clone().deep().number(number),
            ));
        }
        for (check, render) in renders {
            let precision: u32 = match render.plan() {
                Err(fractal_core::Error::TooDeep(_)) => {
                    coverage.record(self.label(&format!("{check} (the view is too deep)")), 0);
                    continue;
                }
                plan => plan?.precision().min(f64::MANTISSA_DIGITS),
            };
            let (samples, pixels): (Samples, Vec<&Pixel>) =
                (render.samples()?, self.trusted(precision));
            let counts: Vec<Option<u64>> = pixels
                .iter()
                .map(|pixel: &&Pixel| samples.get(pixel.col, pixel.row)?.count())
                .collect();
            self.compare(&check, &pixels, &counts, coverage)?;
        }
        Ok(())
    }
}
