//! Checks a render's settings, picks its engine and runs it.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use num_complex::Complex;

use super::depth::EXACT_BITS;
use super::job::{Backend, Engine, Job};
use super::{Grid, Render, Renderer, check_size, radius};
use crate::kernel::LaneEngine;
use crate::parallel::lock;
use crate::view;
use crate::{
    Channels, Color, Colorer, Cx, Decimal, Error, Formula, Isa, Method, NumberType, Orbit, Plan,
    Real, Sample, Samples, View,
};

type Planned = (Plan, Box<dyn Engine>);

fn checked(
    name: &str,
    value: &Option<Result<Complex<Decimal>, Error>>,
) -> Result<Option<Complex<Decimal>>, Error> {
    let value: Option<Complex<Decimal>> = value.clone().transpose()?;
    value
        .iter()
        .flat_map(|point: &Complex<Decimal>| [&point.re, &point.im])
        .try_for_each(|part: &Decimal| view::check_size(name, part))?;
    Ok(value)
}

fn check_point(point: Complex<f64>) -> Result<(), Error> {
    if point.is_finite() {
        Ok(())
    } else {
        Err(Error::Invalid(format!("the point {point} is not finite")))
    }
}

impl Render {
    fn job(&self) -> Result<Job, Error> {
        let ((width, height), side): ((usize, usize), usize) = (self.size, self.supersampling);
        if !(1..=Self::MAX_SUPERSAMPLING).contains(&side) {
            return Err(Error::Invalid(format!(
                "supersampling must be from 1 to {}, not {side}",
                Self::MAX_SUPERSAMPLING
            )));
        }
        check_size(width, height)?;
        check_size(width * side, height * side)?;
        if self.max_iter > Self::MAX_ITER {
            return Err(Error::Invalid(format!(
                "max_iter {} is past the limit of {}",
                self.max_iter,
                Self::MAX_ITER
            )));
        }
        self.formula.analysis().check(&self.formula.name())?;
        self.trap.iter().try_for_each(crate::Trap::check)?;
        let isa: Isa = self.isa.unwrap_or_else(Isa::best);
        isa.check()?;
        let julia: Option<Complex<Decimal>> = checked("the Julia set's c", &self.julia)?;
        let view: View = self.view.clone().unwrap_or_else(|| {
            if julia.is_some() {
                View::known(Complex::ZERO, 1.5)
            } else {
                self.formula.home()
            }
        });
        let mut job: Job = Job {
            formula: self.formula.clone(),
            grid: Grid::new(&view, width * side, height * side),
            supersampling: side,
            pixel: view::shortened(
                &(&view::shortened(view.radius()) * &Decimal::try_from(2.0 / height as f64)?),
            ),
            view,
            julia,
            start: checked("the start", &self.start)?,
            max_iter: self.max_iter,
            escape_radius: 0.0,
            channels: self.channels.unwrap_or(Channels::SMOOTH | Channels::PERIOD),
            trap: self.trap.clone(),
            shortcuts: self.shortcuts,
            isa,
            cancel: self.cancel.clone(),
            reporter: self.reporter.clone(),
            radius_is_safe: true,
            steps_to_far: 0,
            inner_radius: OnceLock::new(),
        };
        let safe: f64 = radius::safe_radius(&job);
        job.escape_radius = self.escape_radius.unwrap_or(safe);
        if !(job.escape_radius > 0.0 && job.escape_radius <= radius::LARGEST) {
            return Err(Error::Invalid(format!(
                "the escape radius must be above 0 and at most 1e150, not {:?}",
                job.escape_radius
            )));
        }
        job.radius_is_safe = job.escape_radius >= safe;
        if job.channels.contains(Channels::SMOOTH) || job.channels.contains(Channels::DISTANCE) {
            job.steps_to_far = radius::steps_to_far(&job);
        }
        Ok(job)
    }

    fn engine(&self, job: Arc<Job>) -> Result<Planned, Error> {
        let supplied =
            |backend: &Option<Arc<dyn Backend>>, needs: &str| -> Result<Planned, Error> {
                let missing: Error =
                    Error::Unsupported(format!("the number type {} needs {needs}", self.number));
                backend
                    .as_ref()
                    .ok_or(missing)?
                    .engine(Arc::clone(&job), self.number)
            };
        match self.number {
            NumberType::F32 => {
                job.check_depth("f32", f32::MANTISSA_DIGITS)?;
                Ok((
                    job.plan(NumberType::F32, f32::MANTISSA_DIGITS, Method::Lanes),
                    Box::new(LaneEngine::<f32>::new(job)),
                ))
            }
            NumberType::Auto
                if self.deep.is_some()
                    && job.depth() + EXACT_BITS > f64::from(f64::MANTISSA_DIGITS) =>
            {
                supplied(&self.deep, "")
            }
            NumberType::Auto | NumberType::F64 => {
                job.check_depth("f64", f64::MANTISSA_DIGITS)?;
                Ok((
                    job.plan(NumberType::F64, f64::MANTISSA_DIGITS, Method::Lanes),
                    Box::new(LaneEngine::<f64>::new(job)),
                ))
            }
            NumberType::Custom => supplied(&self.custom, "a value from `number_like`"),
            _ => supplied(&self.deep, "fractal-precision's `deep()`"),
        }
    }

    /// Checks the settings and plans the render, without iterating.
    pub fn prepare(&self) -> Result<Renderer, Error> {
        let job: Arc<Job> = Arc::new(self.job()?);
        let (plan, engine): Planned = self.engine(Arc::clone(&job))?;
        Ok(Renderer::new(job, plan, engine))
    }

    /// [`prepare`](Self::prepare) for the channels and trap of `colorer`, which is then fitted to
    /// the picture if it needs that.
    pub fn prepare_for<C: Colorer + ?Sized>(&self, colorer: &mut C) -> Result<Renderer, Error> {
        let channels: Channels = colorer.channels() | self.channels.unwrap_or_default();
        let renderer: Renderer = Self {
            trap: colorer.trap().or_else(|| self.trap.clone()),
            ..self.clone()
        }
        .channels(channels)
        .prepare()?;
        if colorer.needs_fit() {
            colorer.fit(&renderer.survey()?);
        }
        Ok(renderer)
    }

    /// How the picture would be rendered.
    pub fn plan(&self) -> Result<Plan, Error> {
        Ok(self.prepare()?.plan().clone())
    }

    /// The samples of the whole picture.
    pub fn samples(&self) -> Result<Samples, Error> {
        self.prepare()?.rows(0..self.size.1)
    }

    /// Like [`samples`](Self::samples), reusing the memory of `samples`.
    pub fn samples_into(&self, samples: &mut Samples) -> Result<(), Error> {
        self.prepare()?.rows_into(0..self.size.1, samples)
    }

    /// Colours the picture into `pixels`, row by row, through `encode` (such as [`Color::to_srgb8`]).
    pub fn paint<C: Colorer + ?Sized, P: Send>(
        &self,
        colorer: &mut C,
        pixels: &mut [P],
        encode: impl Fn(Color) -> P + Sync,
    ) -> Result<(), Error> {
        let (width, height): (usize, usize) = self.size;
        check_size(width, height)?;
        crate::samples::check_buffer(pixels.len(), width, height)?;
        let renderer: Renderer = self.prepare_for(colorer)?;
        let colorer: &C = colorer;
        // Each strip takes its own part of the buffer; which parts there are is known beforehand.
        let mut rest: &mut [P] = pixels;
        let parts: Vec<(usize, Mutex<&mut [P]>)> = renderer
            .cut(&(0..height))
            .into_iter()
            .map(|strip: Range<usize>| {
                (
                    strip.start,
                    Mutex::new(
                        rest.split_off_mut(..strip.len() * width)
                            .unwrap_or_default(),
                    ),
                )
            })
            .collect();
        let paint = |strip: Range<usize>, samples: &Samples| -> Result<(), Error> {
            let place: usize =
                parts.partition_point(|part: &(usize, Mutex<&mut [P]>)| part.0 < strip.start);
            samples.paint(colorer, &mut lock(&parts[place].1), &encode)
        };
        renderer.strips(0..height, paint, |()| Ok(()))
    }

    /// The sample of one point of the plane. The view only gives distances their unit.
    pub fn point(&self, point: Complex<f64>) -> Result<Sample, Error> {
        Ok(self.points(&[point])?[0])
    }

    /// The samples of any points of the plane, on the same fast path as a picture.
    pub fn points(&self, points: &[Complex<f64>]) -> Result<Vec<Sample>, Error> {
        points.iter().copied().try_for_each(check_point)?;
        self.prepare()?.points(points)
    }

    /// The orbit of one point of the plane, in `f64`.
    pub fn orbit(&self, point: Complex<f64>) -> Result<Orbit, Error> {
        self.orbit_in(point)
    }

    /// The orbit of one point of the plane, in the number type and precision of `point`.
    pub fn orbit_in<T: Real>(&self, point: Complex<T>) -> Result<Orbit<T>, Error> {
        let point: Cx<T> = point.into();
        check_point(point.to_f64())?;
        // The default radius must be safe for this point, wherever the view is.
        let around: View = View::new(point.to_f64(), 1e-100)?;
        Ok(Orbit::new(
            Self {
                trap: None,
                ..self.clone()
            }
            .view(around)
            .size(1, 1)
            .channels(Channels::PERIOD)
            .job()?,
            point,
        ))
    }
}
