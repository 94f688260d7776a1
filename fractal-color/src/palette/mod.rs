//! Palettes: colours round a circle.

mod ggr;
mod gradient;
mod kfp;
mod map;
mod named;

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;
use std::sync::{Arc, LazyLock, OnceLock};

use fractal_core::Color;
use fractal_core::internal::{decode_text, quoted};

pub(crate) use self::kfp::Pace;
use crate::Error;
use crate::names::unknown;
use crate::space::to_hex;

const STEPS: usize = 4096;

/// One turn of a palette, with both its ends.
type Table = [Color; STEPS + 1];

/// The colours that smooth colouring has in one turn: so many that 8 bits show no step, and few
/// enough to keep ready as bytes.
pub(crate) const SHADES: usize = 4 * STEPS;

/// Each shade as sRGB bytes, and then the inside colour.
pub(crate) type Shades = [[u8; 3]];

fn tabulate(color_at: impl Fn(f32) -> Color) -> Arc<Table> {
    let colors: Arc<[Color]> = (0..=STEPS)
        .map(|step: usize| color_at(step as f32 / STEPS as f32))
        .collect();
    colors.try_into().expect("the range has the table's length")
}

/// Colours round a circle, and one more for the inside of a set. Cheap to clone.
///
/// It parses from a [name](Self::names), a list such as `#001040,#ffffff@0.4,#ff9000`, or the text of
/// a Fractint `.map`, GIMP `.ggr` or Kalles Fraktaler `.kfp` file. It prints as text that parses
/// back to the same palette and needs no file.
///
/// ```
/// use fractal_color::Palette;
///
/// let palette: Palette = "#000000,#ffffff".parse()?;
/// assert_eq!(palette.at(0.5).to_srgb8(), [255, 255, 255]);
/// assert_eq!(palette.at(7.25), palette.at(0.25));
/// # Ok::<(), fractal_color::Error>(())
/// ```
#[derive(Clone)]
pub struct Palette {
    table: Arc<Table>,
    shades: Arc<OnceLock<Box<Shades>>>,
    /// An indexed palette's entries from 1 on.
    entries: Option<Arc<[Color]>>,
    inside: Color,
    pace: Option<Pace>,
    caveat: Option<&'static str>,
    text: Arc<str>,
}

impl Palette {
    /// The most colours or segments that a palette may have.
    pub const MAX_COLORS: usize = 1 << 16;
    /// The largest palette file.
    pub const MAX_BYTES: usize = 16 << 20;

    fn from_table(table: Arc<Table>, text: String) -> Self {
        Self {
            table,
            shades: Arc::default(),
            entries: None,
            inside: Color::BLACK,
            pace: None,
            caveat: None,
            text: text.into(),
        }
    }

    /// Evenly spaced colours, blended in Oklab. The last blends back into the first. Each is rounded
    /// to 8 bits of sRGB; the blends are not.
    pub fn gradient(colors: &[Color]) -> Result<Self, Error> {
        gradient::parse(
            &colors
                .iter()
                .copied()
                .map(to_hex)
                .collect::<Vec<String>>()
                .join(","),
        )
    }

    /// A [`gradient`](Self::gradient) with each colour's position. They rise from 0 to 1.
    pub fn from_stops(stops: &[(f32, Color)]) -> Result<Self, Error> {
        let stop = |&(position, color): &(f32, Color)| -> String {
            format!("{}@{position}", to_hex(color))
        };
        gradient::parse(&stops.iter().map(stop).collect::<Vec<String>>().join(","))
    }

    /// An indexed palette, usually of 256 opaque colours. Entry 0 is kept for the inside.
    pub fn indexed(entries: &[Color]) -> Result<Self, Error> {
        map::from_entries(
            &entries
                .iter()
                .copied()
                .map(Color::to_srgb8)
                .collect::<Vec<[u8; 3]>>(),
        )
    }

    /// The names of the built-in palettes, the default first.
    pub fn names() -> impl Iterator<Item = &'static str> {
        named::names()
    }

    /// A built-in palette. Letter case, spaces and hyphens do not matter.
    pub fn named(name: &str) -> Result<Self, Error> {
        named::find(name)
            .ok_or_else(|| unknown("palette", name, &Self::names().collect::<Vec<&str>>()))
    }

    /// Reads a palette file, whose kind is told from its content.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path: &Path = path.as_ref();
        let mut bytes: Vec<u8> = Vec::new();
        File::open(path)
            .and_then(|file: File| {
                file.take(Self::MAX_BYTES as u64 + 1)
                    .read_to_end(&mut bytes)
            })
            .map_err(|source: std::io::Error| Error::io(path, source))?;
        Self::from_bytes(&bytes)
            .map_err(|error: Error| error.within(format_args!("palette {}", path.display())))
    }

    /// The content of a palette file, in UTF-8, UTF-16 or Latin-1.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        check_length(bytes.len())?;
        Self::parse_file(&decode_text(bytes)?)
    }

    /// What a user means by `choice`: a built-in palette, a list of colours, or a file.
    pub fn find(choice: &str) -> Result<Self, Error> {
        if let Some(palette) = named::find(choice) {
            Ok(palette)
        } else if Path::new(choice).exists() {
            Self::load(choice)
        } else if choice.trim_start().starts_with('#') {
            gradient::parse(choice)
        } else if choice.contains(['.', '/', '\\']) {
            Self::load(choice)
        } else {
            Self::named(choice)
        }
    }

    fn parse_file(text: &str) -> Result<Self, Error> {
        if gradient::recognizes(text) {
            gradient::parse(text)
        } else if ggr::recognizes(text) {
            ggr::parse(text)
        } else if kfp::recognizes(text) {
            kfp::parse(text)
        } else {
            map::parse(text)
        }
    }

    /// The colour at `position`, in turns: the palette repeats after 1.
    #[inline]
    pub fn at(&self, position: f64) -> Color {
        let fixed: usize = (position * (STEPS * 4096) as f64) as i64 as usize;
        let step: usize = fixed / 4096 % STEPS;
        self.table[step].mix(
            self.table[step + 1],
            f32::from((fixed % 4096) as u16) * (1.0 / 4096.0),
        )
    }

    /// The colour for points that do not escape: entry 0 of an indexed palette, what a `.kfp` file
    /// says, or else black.
    #[inline]
    pub fn inside(&self) -> Color {
        self.inside
    }

    /// Whether it is a list of entries, one for each count, rather than a gradient.
    pub fn is_indexed(&self) -> bool {
        self.entries.is_some()
    }

    /// What its file asked for that is not done here, to tell the user.
    pub fn caveat(&self) -> Option<&str> {
        self.caveat
    }

    /// The entries that counts cycle through. A gradient gives 255.
    pub(crate) fn cycle(&self) -> Arc<[Color]> {
        self.entries.clone().unwrap_or_else(|| {
            (0..255)
                .map(|entry: u8| self.at(f64::from(entry) / 255.0))
                .collect()
        })
    }

    #[inline]
    pub(crate) fn shade(&self, shade: u32) -> Color {
        let step: usize = shade as usize / 4 % STEPS;
        self.table[step].mix(self.table[step + 1], (shade % 4) as f32 / 4.0)
    }

    pub(crate) fn shades(&self) -> &Shades {
        self.shades.get_or_init(|| {
            (0..SHADES as u32)
                .map(|shade: u32| self.shade(shade))
                .chain([self.inside])
                .map(Color::to_srgb8)
                .collect()
        })
    }

    pub(crate) fn pace(&self) -> Option<Pace> {
        self.pace
    }
}

fn check_length(bytes: usize) -> Result<(), Error> {
    if bytes > Palette::MAX_BYTES {
        return Err(Error::Invalid(format!(
            "it is larger than the limit of {} MiB",
            Palette::MAX_BYTES >> 20
        )));
    }
    Ok(())
}

fn check_count(colors: usize) -> Result<(), Error> {
    if colors > Palette::MAX_COLORS {
        return Err(Error::Invalid(format!(
            "it has more colours than the limit of {}",
            Palette::MAX_COLORS
        )));
    }
    Ok(())
}

/// The lines that are neither blank nor comments, trimmed, each with its number.
fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, line): &(usize, &str)| {
            !(line.is_empty() || line.starts_with(['#', ';']) || line.starts_with("//"))
        })
}

fn not_a(what: &str, text: &str) -> Error {
    Error::Invalid(format!("{} is not {what}", quoted(text)))
}

impl Default for Palette {
    fn default() -> Self {
        static DEFAULT: LazyLock<Palette> = LazyLock::new(|| named::built_in(named::DEFAULT));
        DEFAULT.clone()
    }
}

impl FromStr for Palette {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self, Error> {
        check_length(text.len())?;
        let is_word: bool = text.trim().starts_with(char::is_alphabetic)
            && !text.trim().contains(['\n', '\r', ':', ',']);
        if is_word {
            Self::named(text)
        } else {
            Self::from_bytes(text.as_bytes())
        }
    }
}

impl fmt::Display for Palette {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for Palette {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Palette({})", quoted(&self.text))
    }
}

impl PartialEq for Palette {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}
