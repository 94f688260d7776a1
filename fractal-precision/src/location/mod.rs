//! The location files of other programs: Kalles Fraktaler's `.kfr`, Fraktaler 3's `.f3.toml` and
//! rust-fractal's `.toml`.
//!
//! Rotation, stretch and the direction of the imaginary axis become the [`View`]'s transform, so the
//! picture is the one that its author saw. A setting that would change the shape and is not supported
//! is an [`Error::Unsupported`] that names it.
//!
//! ```
//! use fractal_precision::location::Location;
//!
//! let location: Location = "Re: -1.75\nIm: -0.03\nZoom: 40\nFractalType: 1\n".parse()?;
//! assert_eq!(location.view().radius().to_string(), "0.05");
//! assert!(location.to_f3_toml()?.contains("absx absy sqr add"));
//! # Ok::<(), fractal_core::Error>(())
//! ```

mod embedded;
mod fields;
mod fraktaler;
mod geometry;
mod hybrid;
mod kalles;
mod matching;
mod opcodes;
mod rust_fractal;

use std::fs::File;
use std::io::{self, BufReader, Cursor};
use std::path::Path;
use std::str::FromStr;

use fractal_core::{Complex, Decimal, Error, Render, View};

use crate::DeepZoom;
use fields::Fields;
pub use hybrid::Hybrid;

/// What `fractal-color`'s scenes share with locations. It is not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use super::embedded::{FOREIGN_KEYWORDS, MAX_TEXT_BYTES, parameter_text, picture_text};
    pub use super::fields::{Field, Fields, toml_string};
    pub use super::geometry::reoriented;
}

/// A place in a parameter plane: the view, the formula and the limits.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Location {
    view: View,
    formula: Hybrid,
    start: Complex<Decimal>,
    max_iter: u64,
    escape_radius: Option<f64>,
    size: Option<(usize, usize)>,
}

impl Location {
    /// `view` of `formula`, from z₀ = 0 and with a limit of 1024 steps.
    pub fn new(view: View, formula: Hybrid) -> Self {
        let start: Complex<Decimal> = Complex::new(Decimal::zero(), Decimal::zero());
        Self {
            view,
            formula,
            start,
            max_iter: 1024,
            escape_radius: None,
            size: None,
        }
    }

    /// Reads a location file, or a PNG, JPEG or EXR picture in which one of those programs saved its
    /// parameters. The kind is told by content, not by name. Text is limited to 16 MiB.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path: &Path = path.as_ref();
        let in_file = |cause: String| -> String { format!("{}: {cause}", path.display()) };
        let file: File = File::open(path)
            .map_err(|error: io::Error| Error::Invalid(in_file(error.to_string())))?;
        embedded::parameter_text(BufReader::new(file), &embedded::FOREIGN_KEYWORDS)
            .and_then(|text: String| text.parse())
            .map_err(|error: Error| match error {
                Error::Unsupported(cause) => Error::Unsupported(in_file(cause)),
                other => Error::Invalid(in_file(other.to_string())),
            })
    }

    /// [`load`](Self::load) from memory.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        embedded::parameter_text(Cursor::new(bytes), &embedded::FOREIGN_KEYWORDS)?.parse()
    }

    /// The text of a Kalles Fraktaler `.kfr` file. It is an error if the formula is not one of that
    /// program's types 0 to 9. The format has no place for the size.
    pub fn to_kfr(&self) -> Result<String, Error> {
        kalles::write(self.check()?)
    }

    /// The text of a Fraktaler 3 `.f3.toml` file. It is an error if z₀ is not 0.
    pub fn to_f3_toml(&self) -> Result<String, Error> {
        fraktaler::write(self.check()?)
    }

    /// A render of this location, at any depth.
    pub fn render(&self) -> Render {
        let mut render: Render = Render::new(self.formula.clone())
            .view(self.view.clone())
            .max_iter(self.max_iter)
            .deep();
        if !(self.start.re.is_zero() && self.start.im.is_zero()) {
            render = render.start_exact(self.start.clone());
        }
        if let Some(radius) = self.escape_radius {
            render = render.escape_radius(radius);
        }
        if let Some((width, height)) = self.size {
            render = render.size(width, height);
        }
        render
    }

    /// The centre, radius, rotation, stretch and axis direction.
    pub fn view(&self) -> &View {
        &self.view
    }

    /// The formula.
    pub fn formula(&self) -> &Hybrid {
        &self.formula
    }

    /// z₀.
    pub fn start(&self) -> &Complex<Decimal> {
        &self.start
    }

    /// The most steps for one point.
    pub fn max_iter(&self) -> u64 {
        self.max_iter
    }

    /// The escape radius, where the format has one.
    pub fn escape_radius(&self) -> Option<f64> {
        self.escape_radius
    }

    /// Width and height, where the file has them.
    pub fn size(&self) -> Option<(usize, usize)> {
        self.size
    }

    /// Sets [`start`](Self::start).
    pub fn with_start(self, start: Complex<Decimal>) -> Self {
        Self { start, ..self }
    }

    /// Sets [`max_iter`](Self::max_iter).
    pub fn with_max_iter(self, max_iter: u64) -> Self {
        Self { max_iter, ..self }
    }

    /// Sets [`escape_radius`](Self::escape_radius).
    pub fn with_escape_radius(self, radius: f64) -> Self {
        Self {
            escape_radius: Some(radius),
            ..self
        }
    }

    /// Sets [`size`](Self::size).
    pub fn with_size(self, width: usize, height: usize) -> Self {
        Self {
            size: Some((width, height)),
            ..self
        }
    }

    /// No file is read or written with a radius that no render would take.
    fn check(&self) -> Result<&Self, Error> {
        match self.escape_radius {
            Some(radius) if !(radius > 0.0 && radius.is_finite()) => Err(Error::Invalid(format!(
                "the escape radius must be positive and finite, not {radius}"
            ))),
            _ => Ok(self),
        }
    }
}

/// The text of any of the three formats.
impl FromStr for Location {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self, Error> {
        let text: &str = text.trim_start_matches('\u{FEFF}');
        let location: Self = match Fields::parse(text) {
            Ok(fields) if fraktaler::recognises(&fields) => fraktaler::read(fields),
            Ok(fields) if rust_fractal::recognises(&fields) => rust_fractal::read(fields),
            Err(_) if kalles::recognises(text) => kalles::read(text),
            Err(error) if text.contains('=') => Err(error),
            _ => Err(Error::Invalid(
                "no location found: expected keys such as `Zoom:` (.kfr), `location.zoom` (.f3.toml) or `zoom` (rust-fractal)".to_owned(),
            )),
        }?;
        location.check()?;
        Ok(location)
    }
}
