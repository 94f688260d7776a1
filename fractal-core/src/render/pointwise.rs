//! The engine for number types that have no kernels.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use num_complex::Complex;

use super::Grid;
use super::job::{Backend, Engine, Job};
use crate::orbit::follow::follow;
use crate::parallel::{lock, try_each};
use crate::{Cx, Error, Method, NumberType, Plan, Real, Sample, Samples};

/// Follows each point by itself, in the number type and precision of one value.
pub struct Pointwise<T> {
    job: Arc<Job>,
    like: T,
    center: Cx<T>,
    radius: T,
}

impl<T: Real + Send + Sync + 'static> Pointwise<T> {
    /// The engine for `job` in the type of `like`.
    pub fn new(job: Arc<Job>, like: T) -> Self {
        let center: Cx<T> = Cx::from_real(like.clone()).decimal(job.view.center());
        Self {
            radius: like.decimal(job.view.radius()),
            job,
            like,
            center,
        }
    }

    /// The engine with its plan, unless the view is too deep for the type.
    pub fn planned(
        job: Arc<Job>,
        number: NumberType,
        like: T,
    ) -> Result<(Plan, Box<dyn Engine>), Error> {
        job.check_depth(&number.to_string(), like.precision())?;
        Ok((
            job.plan(number, like.precision(), Method::Pointwise),
            Box::new(Self::new(job, like)),
        ))
    }

    /// The point that is `offset` radii from the view's centre.
    pub fn point_at(&self, offset: Complex<f64>) -> Cx<T> {
        &self.center + self.center.constant(offset).scale(&self.radius)
    }

    /// The sample of one point.
    pub fn sample(&self, point: &Cx<T>) -> Result<Sample, Error> {
        Ok(follow(&self.job, point)?.sample)
    }

    fn fill_with(
        &self,
        out: &mut Samples,
        point: impl Fn(usize) -> Cx<T> + Sync,
    ) -> Result<(), Error> {
        let (count, out): (usize, Mutex<&mut Samples>) = (out.fates.len(), Mutex::new(out));
        try_each(count, |index: usize| {
            let sample: Sample = self.sample(&point(index))?;
            lock(&out).put(index, &sample);
            Ok(())
        })
    }
}

impl<T: Real + Send + Sync + 'static> Engine for Pointwise<T> {
    fn fill(&self, grid: &Grid, rows: Range<usize>, out: &mut Samples) -> Result<(), Error> {
        let spacing: T = self.radius.scale(2.0) / self.like.constant(grid.height as f64);
        self.fill_with(out, |index: usize| {
            let offset: Complex<f64> = grid.offset(
                (index % grid.width) as f64,
                (rows.start + index / grid.width) as f64,
            );
            &self.center + self.center.constant(offset).scale(&spacing)
        })
    }

    fn fill_points(&self, points: &[Complex<f64>], out: &mut Samples) -> Result<(), Error> {
        self.fill_with(out, |index: usize| self.center.constant(points[index]))
    }
}

/// A user's number type, by one of its values.
pub(super) struct Custom<T>(pub(super) T);

impl<T: Real + Send + Sync + 'static> Backend for Custom<T> {
    fn engine(&self, job: Arc<Job>, number: NumberType) -> Result<(Plan, Box<dyn Engine>), Error> {
        Pointwise::planned(job, number, self.0.clone())
    }
}
