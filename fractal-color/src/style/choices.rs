//! The colourings that a style names.

use std::fmt;
use std::str::FromStr;

use fractal_core::Color;

use crate::Error;
use crate::names::{named_variants, same_name, unknown};
use crate::space::{parse_color, to_hex};
#[cfg(doc)]
use crate::{Style, colorers::*};

/// Which of the [`colorers`](crate::colorers) a [`Style`] has for points that escape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outside {
    /// [`Indexed`] for an indexed palette with no cycle given, else [`Smooth`].
    #[default]
    Auto,
    /// [`Smooth`].
    Smooth,
    /// [`Indexed`].
    Indexed,
    /// [`Histogram`].
    Histogram,
    /// [`Glow`].
    Glow,
    /// [`Decades`].
    Decades,
    /// [`Fates`].
    Fates,
    /// [`Distance`].
    Distance,
    /// [`Angle`].
    Angle,
    /// [`Binary`].
    Binary,
    /// [`Lookup`] in the style's image.
    Image,
}

named_variants!(
    Outside,
    "outside colouring",
    Auto = "auto",
    Smooth = "smooth",
    Indexed = "indexed",
    Histogram = "histogram",
    Glow = "glow",
    Decades = "decades",
    Fates = "fates",
    Distance = "distance",
    Angle = "angle",
    Binary = "binary",
    Image = "image"
);

/// Which of the [`colorers`](crate::colorers) a [`Style`] has for points that do not escape.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Inside {
    /// The palette's inside colour, or the three fates if the outside shows them.
    #[default]
    Auto,
    /// [`Solid`].
    Solid(Color),
    /// [`Period`].
    Period,
    /// [`Fates`].
    Fates,
    /// [`Distance`].
    Distance,
    /// [`Angle`].
    Angle,
    /// [`Lookup`] in the style's image.
    Image,
}

impl Inside {
    /// What `parse` takes and `to_string` gives. A colour may also be `#rrggbbaa`, `black`, `white` or `transparent`.
    pub const NAMES: &[&str] = &[
        "auto", "period", "fates", "distance", "angle", "image", "#rrggbb",
    ];
    const NAMED: [Self; 6] = [
        Self::Auto,
        Self::Period,
        Self::Fates,
        Self::Distance,
        Self::Angle,
        Self::Image,
    ];
}

impl fmt::Display for Inside {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Solid(color) => f.write_str(&to_hex(*color)),
            _ => f.write_str(
                Self::NAMES[Self::NAMED
                    .iter()
                    .position(|named: &Self| named == self)
                    .unwrap_or(0)],
            ),
        }
    }
}

impl FromStr for Inside {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self, Error> {
        let named: Option<Self> = Self::NAMED
            .into_iter()
            .find(|named: &Self| same_name(text, &named.to_string()));
        named
            .or_else(|| parse_color(text).ok().map(Self::Solid))
            .ok_or_else(|| unknown("inside colouring", text, Self::NAMES))
    }
}

/// How a [`Style`] colours what its trap catches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TrapColoring {
    /// [`TrapLayer::landing`], from the style's image if it has one. Nothing lands in a point, so
    /// that shape is always coloured by the nearest approach.
    #[default]
    Landing,
    /// [`TrapLayer::nearest`].
    Nearest,
}

named_variants!(
    TrapColoring,
    "trap colouring",
    Landing = "landing",
    Nearest = "nearest"
);
