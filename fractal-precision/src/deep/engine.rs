//! Cuts a deep picture into tiles, and does doubted pixels again.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use fractal_core::internal::{Engine, Grid, Job, Pointwise, Tape, lock, try_each};
use fractal_core::{Complex, Error, Fate, Method, Sample, Samples};

use super::cohort::Layout;
use super::head_start::{self, HeadStart};
use super::march::{Doubt, March};
use super::program::{self, Scales};
use super::reference::Reference;
use super::routine::Routine;
use crate::Fastest;

/// The side of a tile, in samples.
const TILE: usize = 64;
/// References that a tile may try after the view's own, before the rest is done in big floats.
const MOST_REFERENCES: usize = 24;

pub(super) struct Perturbation {
    pub(super) job: Arc<Job>,
    pub(super) layout: Layout,
    pub(super) scales: Scales,
    /// [`Scales::c_radius`], or 0 if it underflows.
    pub(super) c_radius: f64,
    reference: Arc<Reference>,
    head_start: OnceLock<Result<HeadStart, Error>>,
    /// For each phase, the step without and with the watch for cycles.
    programs: Vec<[OnceLock<Routine>; 2]>,
    exact: Pointwise<Fastest>,
}

impl Perturbation {
    pub(super) fn new(job: Arc<Job>, reference: Arc<Reference>, like: &Fastest) -> Self {
        let scales: Scales = Scales::new(&job, &reference.setup);
        Self {
            layout: Layout::new(&job, &reference.setup),
            scales,
            c_radius: scales.c_radius.flushed(),
            reference,
            head_start: OnceLock::new(),
            programs: job
                .analysis()
                .steps
                .iter()
                .map(|_: &Tape| Default::default())
                .collect(),
            exact: Pointwise::new(Arc::clone(&job), like.clone()),
            job,
        }
    }

    pub(super) fn method(&self) -> Method {
        match (head_start::applies(&self.job), self.job.shortcuts) {
            (true, _) => Method::SeriesAndBilinear,
            (false, true) => Method::Bilinear,
            (false, false) => Method::Perturbation,
        }
    }

    /// Whether the hand-written kernel does all that this render needs.
    pub(super) fn by_hand(&self) -> bool {
        self.job.analysis().quadratic
            && self.layout.catch.is_none()
            && self.layout.steepest.is_none()
    }

    pub(super) fn program(&self, n: u64, watching: bool) -> &Routine {
        let phase: usize = (n % self.programs.len() as u64) as usize;
        self.programs[phase][usize::from(watching)].get_or_init(|| {
            Routine::new(&program::record(
                &self.job,
                &self.reference.setup,
                &self.layout,
                phase,
                watching,
            ))
        })
    }

    fn head_start(&self) -> Result<Option<&HeadStart>, Error> {
        let made = || {
            self.head_start
                .get_or_init(|| HeadStart::new(&self.job, &self.reference, &self.scales))
                .as_ref()
                .map_err(Error::clone)
        };
        head_start::applies(&self.job).then(made).transpose()
    }

    /// The samples of the points that are `places` radii from the view's centre.
    fn tile(&self, places: &[Complex<f64>]) -> Result<Vec<Sample>, Error> {
        let mut samples: Vec<Sample> = vec![Sample::new(Fate::Undecided); places.len()];
        let mut march: March = March::new(self, &self.reference, &mut samples);
        march.seed(
            places.iter().copied().enumerate().collect(),
            self.head_start()?,
        );
        let mut doubts: Vec<Doubt> = march.run()?;
        for _ in 0..MOST_REFERENCES {
            // The most strained pixel is the nearest to the critical point that caused the trouble.
            let Some(&(chosen, _)) = doubts
                .iter()
                .max_by(|a: &&Doubt, b: &&Doubt| a.1.total_cmp(&b.1))
                .filter(|_: &&Doubt| doubts.len() > 2)
            else {
                break;
            };
            let reference: Reference = Reference::new(
                &self.job,
                &self.exact.point_at(places[chosen]),
                Arc::clone(&self.reference.setup.budget),
            );
            let mut march: March = March::new(self, &reference, &mut samples);
            march.seed(
                doubts
                    .iter()
                    .map(|&(index, _): &Doubt| (index, places[index] - places[chosen]))
                    .collect(),
                None,
            );
            doubts = march.run()?;
        }
        for (index, _) in doubts {
            samples[index] = self.exact.sample(&self.exact.point_at(places[index]))?;
        }
        Ok(samples)
    }
}

impl Engine for Perturbation {
    fn band(&self) -> usize {
        TILE
    }

    fn fill(&self, grid: &Grid, rows: Range<usize>, out: &mut Samples) -> Result<(), Error> {
        let span =
            |tile: usize, end: usize| -> Range<usize> { tile * TILE..end.min((tile + 1) * TILE) };
        let tiles: Vec<(Range<usize>, Range<usize>)> = (rows.start / TILE..rows.end.div_ceil(TILE))
            .flat_map(|down: usize| {
                (0..grid.width.div_ceil(TILE))
                    .map(move |across: usize| (span(down, grid.height), span(across, grid.width)))
            })
            .collect();
        let out: Mutex<&mut Samples> = Mutex::new(out);
        try_each(tiles.len(), |tile: usize| {
            let (tile_rows, cols): &(Range<usize>, Range<usize>) = &tiles[tile];
            let cells = || {
                tile_rows
                    .clone()
                    .flat_map(|row: usize| cols.clone().map(move |col: usize| (col, row)))
            };
            let places: Vec<Complex<f64>> = cells()
                .map(|(col, row): (usize, usize)| {
                    grid.offset(col as f64, row as f64) * (2.0 / grid.height as f64)
                })
                .collect();
            let samples: Vec<Sample> = self.tile(&places)?;
            let out: &mut Samples = &mut lock(&out);
            for ((col, row), sample) in cells()
                .zip(&samples)
                .filter(|((_, row), _): &((usize, usize), &Sample)| rows.contains(row))
            {
                out.set(col, row - rows.start, sample);
            }
            Ok(())
        })
    }

    fn fill_points(&self, points: &[Complex<f64>], out: &mut Samples) -> Result<(), Error> {
        self.exact.fill_points(points, out)
    }
}
