//! Draws the frames of a film.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use fractal_core::{AnyFormula, Channels, Colorer, Render, Samples, View};
use fractal_precision::Deep;

use super::frames::{self, Target};
use super::job::{self, Settled};
use super::record::{self, Record, Whole};
use super::{Film, Job, Scene, Shard, check_cancelled, merge};
use crate::{Error, Output, Spread, Styled, Writer};

/// A zoom's colours are fitted once in each such power of ten, and blended between.
const DECADES_BETWEEN_KEYS: f64 = 1.0;
/// The frames that decide the colours of a film that does not zoom.
const STILL_KEYS: usize = 9;
/// Up to this many samples are kept when only the palette moves.
const MOST_KEPT_SAMPLES: usize = 1 << 24;

impl Job {
    /// Draws a film of the scene. `path` is one of:
    ///
    /// - a folder, for PNG frames named `frame-00000.png` and so on; a shard needs this;
    /// - an animated PNG, ending in `.png` or `.apng`;
    /// - a video, ending in `.mp4`, `.mov`, `.mkv`, `.webm` or `.gif`, which needs `ffmpeg`.
    ///
    /// Frames that an earlier run of the same film left are not drawn again, and a folder with
    /// another film's frames is refused. The frames of a single file wait in a folder beside it
    /// until the file is complete.
    pub fn save_film(&self, film: &Film, path: impl AsRef<Path>) -> Result<(), Error> {
        film.check()?;
        let target: Target<'_> = Target::of(path.as_ref())?;
        if self.shard.is_some() && !target.is_folder() {
            return Err(Error::Invalid(format!(
                "{}: a film's shard is a folder of frames, such as part-0/",
                path.as_ref().display()
            )));
        }
        let mut camera: Camera<'_> = Camera::new(self, film)?;
        let folder: PathBuf = target.open_folder(&camera.whole)?;
        let mut missing: Vec<usize> = frames::missing(&folder, &camera.whole, &self.cancel)?;
        missing
            .retain(|&frame: &usize| self.shard.is_none_or(|shard: Shard| shard.has_frame(frame)));
        let report = |done: usize| {
            self.frame_progress
                .iter()
                .for_each(|report| report(done, missing.len()))
        };
        report(0);
        let drawn: Result<(), Error> =
            (1..)
                .zip(&missing)
                .try_for_each(|(done, &frame): (usize, &usize)| {
                    check_cancelled(&self.cancel)?;
                    camera
                        .shoot(frame, &frames::path(&folder, frame, film.frames))
                        .map(|()| report(done))
                });
        if target.is_folder() {
            return drawn;
        }
        let files: Vec<PathBuf> = (0..film.frames)
            .map(|frame: usize| frames::path(&folder, frame, film.frames))
            .collect();
        let assembled: Result<(), Error> = drawn.and_then(|()| {
            target.assemble(&merge::in_order(files.clone(), &self.cancel)?, &self.cancel)
        });
        frames::tidy(&folder, if assembled.is_ok() { &files } else { &[] });
        assembled
    }
}

/// What the frames of one film share. A frame depends only on its number, never on which frames were
/// drawn before it, so shards and resumed runs give the same pixels.
struct Camera<'a> {
    job: &'a Job,
    film: &'a Film,
    scene: Scene,
    formula: AnyFormula,
    whole: Whole,
    /// The reference orbit of all frames; `None` if c moves.
    deep: Option<Deep>,
    surveys: HashMap<usize, Option<Spread>>,
    kept: Option<Samples>,
}

impl<'a> Camera<'a> {
    fn new(job: &'a Job, film: &'a Film) -> Result<Self, Error> {
        let staged: Scene = film.staged(&job.scene)?;
        let Settled { mut scene, formula }: Settled = job.settle(&staged)?;
        let ends: [Scene; 2] = [film.frame(&scene, 0)?, film.frame(&scene, film.frames - 1)?];
        let deepest: View = ends[usize::from(film.decades(&scene) > 0.0)].view(&formula)?;
        // A zoom out needs the steps of its first frame.
        scene.max_iter = Some(staged.with_view(deepest.clone()).max_iter());
        scene.style.colorer()?;
        let plan = |end: &Scene| -> Result<fractal_core::Plan, Error> {
            Ok(job.render_of(end, &formula, &Deep::new())?.plan()?)
        };
        plan(&ends[0])?;
        let whole: Whole = job::whole(
            &scene,
            &plan(&ends[1])?,
            job::png_format(&scene),
            film.frames,
            &film.describe(),
        )?;
        Ok(Self {
            job,
            film,
            deep: film
                .julia_path
                .is_none()
                .then(|| Deep::for_zoom_to(&deepest)),
            whole: Whole {
                fps: Some(film.fps),
                ..whole
            },
            scene,
            formula,
            surveys: HashMap::new(),
            kept: None,
        })
    }

    fn render(&self, scene: &Scene) -> Result<Render, Error> {
        self.job
            .render_of(scene, &self.formula, &self.deep.clone().unwrap_or_default())
    }

    fn shoot(&mut self, frame: usize, path: &Path) -> Result<(), Error> {
        let mut scene: Scene = self.film.frame(&self.scene, frame)?;
        if scene.style.colorer()?.needs_fit() {
            scene.style = scene.style.with_spread(self.spread(frame)?);
        }
        let (width, height): (usize, usize) = scene.size;
        let record: Record = Record {
            whole: self.whole.clone(),
            index: frame,
            rows: 0..height,
        };
        let output: Output = self
            .job
            .output(&scene, path)?
            .with_text(record::KEYWORD, record.to_string());
        let (render, mut colorer): (Render, Styled) =
            (self.render(&scene)?, scene.style.colorer()?);
        if !self.is_still()
            || width * scene.supersampling > MOST_KEPT_SAMPLES / (height * scene.supersampling)
        {
            return output.save(&render, colorer);
        }
        let samples: Samples = match self.kept.take() {
            Some(samples) => samples,
            None => render.prepare_for(&mut colorer)?.rows(0..height)?,
        };
        let mut writer: Writer = output.writer(width, height)?;
        writer.write_samples(self.kept.insert(samples), &colorer)?;
        writer.finish()
    }

    fn is_still(&self) -> bool {
        self.film.julia_path.is_none() && self.film.decades(&self.scene) == 0.0
    }

    fn survey(&mut self, frame: usize) -> Result<Option<Spread>, Error> {
        if !self.surveys.contains_key(&frame) {
            let survey: Samples = self
                .render(&self.film.frame(&self.scene, frame)?)?
                .channels(Channels::SMOOTH)
                .prepare()?
                .survey()?;
            self.surveys.insert(frame, Spread::of(&survey));
        }
        Ok(self.surveys[&frame].clone())
    }

    /// Fitting every frame afresh would flicker. A zoom, whose counts keep growing, glides between
    /// key frames; any other film has one spread throughout.
    fn spread(&mut self, frame: usize) -> Result<Spread, Error> {
        let last: usize = self.film.frames - 1;
        let decades: f64 = self.film.decades(&self.scene).abs();
        if decades == 0.0 || last == 0 {
            let keys: usize = if self.is_still() { 1 } else { STILL_KEYS };
            let spreads = (0..keys)
                .map(|key: usize| self.survey((2 * key + 1) * self.film.frames / (2 * keys)));
            return median(
                &spreads
                    .filter_map(Result::transpose)
                    .collect::<Result<Vec<Spread>, Error>>()?,
            );
        }
        let legs: usize = ((decades / DECADES_BETWEEN_KEYS).round() as usize).clamp(1, last);
        let place: f64 = frame as f64 * legs as f64 / last as f64;
        let mut key = |key: usize| -> Result<Spread, Error> {
            // Where nothing escapes, the colours stay as they last were.
            let mut earlier = (0..=key)
                .rev()
                .map(|key: usize| self.survey((key as u64 * last as u64 / legs as u64) as usize));
            Ok(earlier
                .find_map(Result::transpose)
                .transpose()?
                .unwrap_or_default())
        };
        Ok(key(place as usize)?.mix(&key(place.ceil() as usize)?, place.fract()))
    }
}

/// The middle value of each quantile, so that one frame with very slow orbits does not set the pace.
fn median(spreads: &[Spread]) -> Result<Spread, Error> {
    let Some(first) = spreads.first() else {
        return Ok(Spread::default());
    };
    let middle = |index: usize| -> f64 {
        let mut values: Vec<f64> = spreads
            .iter()
            .map(|spread: &Spread| spread.quantiles()[index])
            .collect();
        *values
            .select_nth_unstable_by(spreads.len() / 2, f64::total_cmp)
            .1
    };
    Spread::from_quantiles(
        &(0..first.quantiles().len())
            .map(middle)
            .collect::<Vec<f64>>(),
    )
}
