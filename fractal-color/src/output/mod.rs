//! Writing pictures and raw channels to files.

mod animation;
mod atomic;
mod exr;
mod format;
mod npy;
mod png;
mod writer;

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use fractal_core::internal::quoted;
use fractal_core::{Channels, Colorer, Plan, Render, Renderer, Samples};

pub use self::animation::Animation;
pub(crate) use self::atomic::AtomicFile;
pub use self::format::{Channel, Compression, Format};
pub use self::writer::Writer;
use crate::{Error, Image, Pixel};

/// A file to write, and how. It appears whole or not at all: after an error or a cancelled render
/// an old file of that name is as it was.
///
/// ```no_run
/// use fractal_color::{Format, Output, colorers::Smooth};
/// use fractal_core::{Render, formulas::Mandelbrot};
///
/// let poster: Render = Render::new(Mandelbrot).size(20_000, 20_000);
/// Output::new("poster.png")?.with_format(Format::Png16).save(&poster, Smooth::default())?;
/// # Ok::<(), fractal_color::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Output {
    path: PathBuf,
    format: Format,
    compression: Compression,
    texts: Vec<(String, String)>,
    max_iter: u64,
    smooth_shift: Option<f64>,
}

impl Output {
    /// A file in the format of its [extension](Format::from_path).
    pub fn new(path: impl AsRef<Path>) -> Result<Self, Error> {
        let format: Format = Format::from_path(&path)?;
        Ok(Self {
            path: path.as_ref().to_owned(),
            format,
            compression: Compression::Fast,
            texts: Vec::new(),
            max_iter: 0,
            smooth_shift: None,
        })
    }

    /// Chooses the depth of a PNG or the channel of a `.npy`.
    pub fn with_format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// Trades time for size.
    pub fn with_compression(self, compression: Compression) -> Self {
        Self {
            compression,
            ..self
        }
    }

    /// Stores UTF-8 text in a PNG's `iTXt` chunk or an EXR's attribute. A `.npy` keeps only a
    /// line of printable ASCII under 1,000 bytes, as a comment in its header.
    /// A keyword is 1 to 79 printable ASCII characters, and a second text replaces its first.
    pub fn with_text(mut self, keyword: impl Into<String>, text: impl Into<String>) -> Self {
        let keyword: String = keyword.into();
        self.texts
            .retain(|(old, _): &(String, String)| *old != keyword);
        self.texts.push((keyword, text.into()));
        self
    }

    /// The iteration limit for the header of an EXR made by [`writer`](Self::writer). From about 2³²
    /// on, N is split into N0 and N1.
    #[cfg(feature = "scene")]
    pub(crate) fn with_max_iter(self, max_iter: u64) -> Self {
        Self { max_iter, ..self }
    }

    /// The plan that made the samples, which [`Writer::write_samples`] needs for an EXR.
    pub fn with_plan(self, plan: &Plan) -> Self {
        Self {
            max_iter: plan.max_iter(),
            smooth_shift: Some(exr::smooth_shift(plan)),
            ..self
        }
    }

    /// The format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Renders to the file, strip by strip, in memory that does not grow with the picture's height.
    /// A `.npy` ignores the colourer, and has one sample a pixel.
    pub fn save(&self, render: &Render, colorer: impl Colorer) -> Result<(), Error> {
        self.stream(render, colorer, None)
    }

    /// Like [`save`](Self::save), but the file has only these rows, as they are in the whole picture.
    pub fn save_rows(
        &self,
        render: &Render,
        colorer: impl Colorer,
        rows: Range<usize>,
    ) -> Result<(), Error> {
        self.stream(render, colorer, Some(rows))
    }

    /// Writes a picture from memory, as a PNG.
    pub fn save_image<P: Pixel>(&self, image: &Image<P>) -> Result<(), Error> {
        self.check_is_png("a coloured picture")?;
        let mut writer: Writer = self.writer(image.width(), image.height())?;
        for row in image.pixels().chunks(image.width()) {
            writer.write_rows(&png::from_pixels(self.format, row))?;
        }
        writer.finish()
    }

    /// Opens the file for samples that come from elsewhere.
    pub fn writer(&self, width: usize, height: usize) -> Result<Writer, Error> {
        Writer::start(self.create()?, self, width, height)
    }

    /// Opens the file as an animated PNG of `frames` frames, `fps` a second.
    pub fn animation(
        &self,
        width: usize,
        height: usize,
        frames: usize,
        fps: f64,
    ) -> Result<Animation, Error> {
        Animation::start(self, width, height, frames, fps)
    }

    fn stream(
        &self,
        render: &Render,
        mut colorer: impl Colorer,
        rows: Option<Range<usize>>,
    ) -> Result<(), Error> {
        // A path that cannot be written should fail now, not after a long reference orbit.
        let file: AtomicFile = self.create()?;
        let renderer: Renderer = match self.format {
            Format::Npy(channel) => render
                .clone()
                .channels(npy::channels(channel))
                .supersample(1)
                .prepare()?,
            Format::Exr => render
                .clone()
                .channels(exr::channels())
                .prepare_for(&mut colorer)?,
            _ => render.prepare_for(&mut colorer)?,
        };
        let output: Self = self.clone().with_plan(renderer.plan());
        let (width, height): (usize, usize) = (renderer.width(), renderer.height());
        let rows: Range<usize> = rows.unwrap_or(0..height);
        let mut writer: Writer = Writer::start(file, &output, width, rows.len())?;
        renderer.stream(
            rows,
            |samples: &Samples| output.encode(samples, &colorer),
            |bytes: Vec<u8>| writer.write_rows(&bytes),
        )?;
        writer.finish()
    }

    fn encode(&self, samples: &Samples, colorer: &impl Colorer) -> Result<Vec<u8>, Error> {
        let require = |channels: Channels| -> Result<(), Error> {
            let lacks = || -> Error {
                Error::Invalid(format!(
                    "the samples lack a channel that {} needs",
                    self.format
                ))
            };
            samples
                .channels()
                .contains(channels)
                .then_some(())
                .ok_or_else(lacks)
        };
        match (self.format, self.smooth_shift) {
            (Format::Npy(_), _) if samples.supersampling() > 1 => Err(Error::Invalid(
                "a .npy cannot hold supersampled samples".to_owned(),
            )),
            (Format::Npy(channel), _) => {
                require(npy::channels(channel)).map(|()| npy::encode(channel, samples))
            }
            (Format::Exr, Some(shift)) => require(exr::channels())
                .and_then(|()| exr::encode(samples, colorer, self.max_iter, shift)),
            (Format::Exr, None) => Err(Error::Invalid(
                "an EXR of samples needs their plan; see `Output::with_plan`".to_owned(),
            )),
            (format, _) => png::encode(format, samples, colorer),
        }
    }

    fn create(&self) -> Result<AtomicFile, Error> {
        for (keyword, text) in &self.texts {
            let is_printable: bool = keyword
                .bytes()
                .all(|byte: u8| (b' '..=b'~').contains(&byte))
                && keyword.trim() == keyword;
            if !is_printable || !(1..80).contains(&keyword.len()) {
                return Err(Error::Invalid(format!(
                    "the keyword {} is not 1 to 79 printable ASCII characters",
                    quoted(keyword)
                )));
            }
            if text.contains('\0') || text.len() > 1 << 30 {
                return Err(Error::Invalid(format!(
                    "the text for {} has a zero byte, or is longer than 1 GiB",
                    quoted(keyword)
                )));
            }
        }
        AtomicFile::create(&self.path)
    }

    fn check_is_png(&self, what: &str) -> Result<(), Error> {
        match self.format {
            Format::Npy(_) | Format::Exr => Err(Error::Invalid(format!(
                "{}: {what} can only be saved as .png",
                self.path.display()
            ))),
            _ => Ok(()),
        }
    }

    fn checked<T>(&self, result: io::Result<T>) -> Result<T, Error> {
        result.map_err(|source: io::Error| Error::io(&self.path, source))
    }
}
