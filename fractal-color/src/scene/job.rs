//! Draws a scene.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use fractal_core::{AnyFormula, Cancel, Isa, Plan, Progress, Registry, Render, View};
use fractal_precision::{Deep, DeepZoom};

use super::record::{self, Record, Whole};
use super::{KEYWORD, Scene, Shard};
use crate::{Channel, Compression, Error, Format, Output};

type FrameReporter = Arc<dyn Fn(usize, usize) + Send + Sync>;

/// A [`Scene`] and the way to run it. It runs on the current rayon pool, and what it writes appears
/// whole or not at all.
///
/// ```no_run
/// use fractal_color::scene::{Job, Scene, merge};
///
/// let poster: Job = Job::new(Scene::default().with_size(20_000, 20_000));
/// poster.clone().with_shard("0/2".parse()?).save("top.png")?;
/// poster.with_shard("1/2".parse()?).save("bottom.png")?;
/// merge(&["top.png".into(), "bottom.png".into()], "poster.png", &Default::default())?;
/// # Ok::<(), fractal_color::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Job {
    pub(super) scene: Scene,
    registry: Registry,
    channel: Channel,
    compression: Compression,
    pub(super) shard: Option<Shard>,
    isa: Option<Isa>,
    shortcuts: bool,
    pub(super) cancel: Cancel,
    progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    pub(super) frame_progress: Option<FrameReporter>,
}

/// A scene with its formula found and its defaults written out, so that it means the same for ever.
pub(super) struct Settled {
    pub(super) scene: Scene,
    pub(super) formula: AnyFormula,
}

impl Job {
    /// A job for the whole of `scene`, with the built-in formulas.
    pub fn new(scene: Scene) -> Self {
        Self {
            scene,
            registry: Registry::new(),
            channel: Channel::Count,
            compression: Compression::default(),
            shard: None,
            isa: None,
            shortcuts: true,
            cancel: Cancel::new(),
            progress: None,
            frame_progress: None,
        }
    }

    /// Looks the scene's formula up in `registry`, which may hold your own.
    pub fn with_registry(self, registry: Registry) -> Self {
        Self { registry, ..self }
    }

    /// Chooses what a `.npy` holds.
    pub fn with_channel(self, channel: Channel) -> Self {
        Self { channel, ..self }
    }

    /// Trades time for the size of a PNG or an EXR.
    pub fn with_compression(self, compression: Compression) -> Self {
        Self {
            compression,
            ..self
        }
    }

    /// Draws only one part, for [`merge`](super::merge).
    pub fn with_shard(self, shard: Shard) -> Self {
        Self {
            shard: Some(shard),
            ..self
        }
    }

    /// See [`Render::isa`].
    pub fn with_isa(self, isa: Isa) -> Self {
        Self {
            isa: Some(isa),
            ..self
        }
    }

    /// See [`Render::shortcuts`].
    pub fn with_shortcuts(self, shortcuts: bool) -> Self {
        Self { shortcuts, ..self }
    }

    /// Stops when `cancel` is triggered.
    pub fn with_cancel(self, cancel: &Cancel) -> Self {
        Self {
            cancel: cancel.clone(),
            ..self
        }
    }

    /// See [`Render::progress`]. In a film it starts afresh for each frame.
    pub fn with_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self {
            progress: Some(Arc::new(report)),
            ..self
        }
    }

    /// Calls `report` with the frames drawn and the frames that this run has to draw, at the start of
    /// a film and after each frame.
    pub fn with_frame_progress(
        self,
        report: impl Fn(usize, usize) + Send + Sync + 'static,
    ) -> Self {
        Self {
            frame_progress: Some(Arc::new(report)),
            ..self
        }
    }

    /// The scene as it is stored in a picture, with its default view and limit written out.
    pub fn settled_scene(&self) -> Result<Scene, Error> {
        Ok(self.settle(&self.scene)?.scene)
    }

    /// The scene's formula.
    pub fn formula(&self) -> Result<AnyFormula, Error> {
        self.scene.resolve(&self.registry)
    }

    /// The scene's view.
    pub fn view(&self) -> Result<View, Error> {
        self.scene.view(&self.formula()?)
    }

    /// The whole picture's render, at any depth, for its plan, samples or orbits.
    pub fn render(&self) -> Result<Render, Error> {
        self.render_of(&self.scene, &self.formula()?, &Deep::new())
    }

    /// Draws the picture, or the shard's rows of it, to a `.png`, `.npy` or `.exr`, in memory that does
    /// not grow with its height. A PNG and an EXR carry the scene.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let Settled { scene, formula }: Settled = self.settle(&self.scene)?;
        let render: Render = self.render_of(&scene, &formula, &Deep::new())?;
        let output: Output = self.output(&scene, path.as_ref())?;
        let Some(shard) = self.shard else {
            return output.save(&render, scene.style.colorer()?);
        };
        let whole: Whole = whole(&scene, &render.plan()?, output.format(), shard.count(), "")?;
        let rows: Range<usize> = shard.rows(scene.size.1);
        // No picture file can be empty, so a shard without rows draws one that `merge` passes over.
        let stored: Range<usize> = if rows.is_empty() { 0..1 } else { rows.clone() };
        let record: Record = Record {
            whole,
            index: shard.index(),
            rows,
        };
        output
            .with_text(record::KEYWORD, record.to_string())
            .save_rows(&render, scene.style.colorer()?, stored)
    }

    pub(super) fn settle(&self, scene: &Scene) -> Result<Settled, Error> {
        let formula: AnyFormula = scene.resolve(&self.registry)?;
        Ok(Settled {
            scene: scene
                .clone()
                .with_view(scene.view(&formula)?)
                .with_max_iter(scene.max_iter()),
            formula,
        })
    }

    pub(super) fn render_of(
        &self,
        scene: &Scene,
        formula: &AnyFormula,
        deep: &Deep,
    ) -> Result<Render, Error> {
        let mut render: Render = Render::new(formula.clone())
            .view(scene.view(formula)?)
            .size(scene.size.0, scene.size.1)
            .supersample(scene.supersampling)
            .max_iter(scene.max_iter())
            .number(scene.number)
            .shortcuts(self.shortcuts)
            .cancel(&self.cancel)
            .deep_with(deep);
        render = scene
            .julia
            .clone()
            .into_iter()
            .fold(render, Render::julia_exact);
        render = scene
            .start
            .clone()
            .into_iter()
            .fold(render, Render::start_exact);
        render = scene
            .escape_radius
            .into_iter()
            .fold(render, Render::escape_radius);
        render = self.isa.into_iter().fold(render, Render::isa);
        if let Some(report) = self.progress.clone() {
            render = render.progress(move |progress: Progress| report(progress));
        }
        Ok(render)
    }

    pub(super) fn output(&self, scene: &Scene, path: &Path) -> Result<Output, Error> {
        let output: Output = Output::new(path)?.with_compression(self.compression);
        Ok(match output.format() {
            Format::Npy(_) => output.with_format(Format::Npy(self.channel)),
            Format::Exr => output.with_text(KEYWORD, scene.checked_text()?),
            _ => output
                .with_format(png_format(scene))
                .with_text(KEYWORD, scene.checked_text()?),
        })
    }
}

pub(super) fn png_format(scene: &Scene) -> Format {
    match (scene.sixteen_bit, scene.alpha) {
        (false, false) => Format::Png,
        (true, false) => Format::Png16,
        (false, true) => Format::PngAlpha,
        (true, true) => Format::Png16Alpha,
    }
}

/// `motion` is whatever decides the pixels besides the scene.
pub(super) fn whole(
    scene: &Scene,
    plan: &Plan,
    format: Format,
    count: usize,
    motion: &str,
) -> Result<Whole, Error> {
    Ok(Whole {
        fingerprint: record::fingerprint(&(scene.checked_text()? + motion)),
        maker: record::maker(plan.isa()),
        format,
        size: scene.size,
        max_iter: scene.max_iter(),
        fps: None,
        count,
    })
}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job")
            .field("scene", &self.scene)
            .field("shard", &self.shard)
            .finish_non_exhaustive()
    }
}
