//! Distance inside a filled Julia set.
//!
//! Each iterate maps the largest disc about a prisoner into the filled set, so the disc's radius is
//! about the size of the set's largest component over the steepest slope along the orbit.

use std::sync::Arc;

use num_complex::Complex;

use super::engine::{LaneEngine, MOST_POINTS, Picked, listed, written};
use super::step::Block;
use super::strip::Strip;
use crate::render::job::{Engine, Job};
use crate::simd::vector::Row;
use crate::{Channels, Error, Samples};

impl Job {
    /// The distance from the critical point to the nearest point that escapes, found on rays; NaN
    /// if the critical point itself escapes.
    pub fn inner_radius(&self) -> Result<f64, Error> {
        const RAYS: usize = 48;
        const RINGS: usize = 240;
        let ring = |index: usize| -> f64 { 16.0 * 0.9_f64.powi((RINGS - 1 - index / RAYS) as i32) };
        let measure = || -> Result<f64, Error> {
            let center: Complex<f64> = self.start_for(self.julia_f64().unwrap_or_default());
            let turn: f64 = std::f64::consts::TAU / RAYS as f64;
            let points: Vec<Complex<f64>> = (0..RAYS * RINGS)
                .map(|index: usize| center + Complex::from_polar(ring(index), turn * index as f64))
                .collect();
            let job: Job = Job {
                max_iter: self.max_iter.min(20_000),
                shortcuts: true,
                ..self.with_channels(Channels::COUNT)
            };
            let mut samples: Samples = Samples::new(points.len(), 1, Channels::COUNT)?;
            LaneEngine::<f64>::new(Arc::new(job)).fill_points(&points, &mut samples)?;
            Ok(samples
                .counts()
                .position(|count: i64| count >= 0)
                .filter(|&index: &usize| index >= RAYS)
                .map_or(f64::NAN, ring))
        };
        self.inner_radius.get_or_init(measure).clone()
    }
}

impl<E: Picked> LaneEngine<E> {
    pub(super) fn measure_inside(
        &self,
        out: &mut Samples,
        write: &dyn Fn(usize, &mut [E], &mut [E]),
    ) -> Result<(), Error> {
        let places: Vec<usize> = (0..out.fates.len())
            .filter(|&place: &usize| out.at(place).period().is_some())
            .collect();
        if places.is_empty() {
            return Ok(());
        }
        let reach: f64 = 0.5 * self.job.inner_radius()?;
        let engine: Self = Self::new(Arc::new(self.job.with_channels(Channels::DISTANCE)));
        let mut strip: Strip<E> = Strip::new(&engine);
        for places in places.chunks(MOST_POINTS) {
            let points: Vec<Complex<f64>> = places
                .iter()
                .map(|&place: &usize| written(write, place))
                .collect();
            strip.seed(&engine, 0..points.len(), &listed(&points));
            for (group, live) in strip.groups() {
                for (lane, slope) in strip
                    .steepest_slopes(&engine, group, live)?
                    .into_iter()
                    .enumerate()
                {
                    out.distance[places[group * E::ROW + lane]] = (reach / slope).into();
                }
            }
        }
        Ok(())
    }
}

impl<E: Picked> Strip<E> {
    /// The largest |dz per pixel| along each orbit, followed until attraction has flattened it.
    fn steepest_slopes(
        &mut self,
        engine: &LaneEngine<E>,
        group: usize,
        live: usize,
    ) -> Result<Vec<f64>, Error> {
        const STEPS: usize = 32;
        // For each lane, the largest squared slope so far, and whether it is final.
        let mut peaks: Vec<(f64, bool)> = vec![(0.0, false); live];
        let mut passed: Row<E> = E::EMPTY_ROW;
        for first in (0..=engine.job.max_iter).step_by(STEPS) {
            engine.job.check_cancelled()?;
            self.advance(
                engine,
                group,
                Block {
                    first,
                    live,
                    ..self.block(engine, STEPS)
                },
                STEPS + 1,
                &mut passed,
            );
            for (lane, (peak, done)) in peaks
                .iter_mut()
                .enumerate()
                .filter(|entry: &(usize, &mut (f64, bool))| !entry.1.1)
            {
                let slopes = self
                    .trail
                    .chunks(engine.stride())
                    .take(STEPS)
                    .flat_map(|state: &[Row<E>]| state.chunks(engine.width).skip(1));
                let steepest: f64 = slopes
                    .map(|slope: &[Row<E>]| super::table::complex_in(slope, lane).norm_sqr())
                    .fold(0.0, f64::max);
                *peak = peak.max(steepest);
                *done = steepest < 1e-12 * *peak || peak.is_infinite();
            }
            if peaks.iter().all(|peak: &(f64, bool)| peak.1) {
                break;
            }
        }
        Ok(peaks
            .iter()
            .map(|peak: &(f64, bool)| peak.0.sqrt())
            .collect())
    }
}
