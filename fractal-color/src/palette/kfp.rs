//! Kalles Fraktaler `.kfp` palettes, and the colours of a `.kfr` location.

use std::f32::consts::PI;

use fractal_core::Color;

use super::{Palette, content_lines, not_a, tabulate};
use crate::Error;

const ENTRIES: usize = 1024;

/// The `ColorMethod` that stretches the palette over the picture's range of counts.
const STRETCHED: u8 = 4;

/// How a file lays its palette over the counts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    method: u8,
    divisor: f64,
}

impl Pace {
    pub(crate) fn needs_range(self) -> bool {
        self.method == STRETCHED
    }

    /// The position in turns, given the picture's least and greatest smooth counts.
    pub(crate) fn position(self, smooth: f64, [low, high]: [f64; 2]) -> f64 {
        let count: f64 = smooth.max(0.0);
        let transferred: f64 = match self.method {
            1 => count.sqrt(),
            2 => count.cbrt(),
            3 => count.max(1.0).ln(),
            STRETCHED => ENTRIES as f64 * ((smooth - low) / (high - low).max(1e-9)),
            9 => count.ln_1p().ln_1p(),
            10 => count.atan(),
            11 => count.sqrt().sqrt(),
            _ => count,
        };
        transferred / (self.divisor * ENTRIES as f64)
    }
}

/// The first value of `key`, unless it is empty.
fn value<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    content_lines(text)
        .filter_map(|(_, line): (usize, &str)| line.split_once(':'))
        .find(|(name, _): &(&str, &str)| name.trim().eq_ignore_ascii_case(key))
        .map(|(_, value): (&str, &str)| value.trim())
        .filter(|value: &&str| !value.is_empty())
}

pub(super) fn recognizes(text: &str) -> bool {
    ["Colors", "Re", "Zoom", "IterDiv"]
        .iter()
        .any(|key: &&str| value(text, key).is_some())
}

fn number(text: &str, key: &str, default: f64) -> Result<f64, Error> {
    value(text, key).map_or(Ok(default), |word: &str| {
        word.parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
            .ok_or_else(|| not_a("a number", word).within(key))
    })
}

/// Colours as the file has them: blue, green, red.
fn triples(text: &str, key: &str, most: usize) -> Result<Vec<[u8; 3]>, Error> {
    let list: &str = value(text, key).unwrap_or("").trim_end_matches(',');
    let bytes: Vec<u8> = list
        .split_terminator(',')
        .take(3 * most + 1)
        .map(|word: &str| {
            word.trim().parse().map_err(|_: std::num::ParseIntError| {
                not_a("a whole number from 0 to 255", word).within(key)
            })
        })
        .collect::<Result<Vec<u8>, Error>>()?;
    match bytes.as_chunks() {
        _ if bytes.len() > 3 * most => Err(Error::Invalid(format!(
            "{key}: there are more colours than the limit of {most}"
        ))),
        (colors, []) => Ok(colors.to_vec()),
        _ => Err(Error::Invalid(format!(
            "{key}: {} numbers do not make whole colours of three",
            bytes.len()
        ))),
    }
}

pub(super) fn parse(text: &str) -> Result<Palette, Error> {
    let keys: Vec<[u8; 3]> = triples(text, "Colors", ENTRIES)?;
    if keys.is_empty() {
        return Err(Error::Invalid(
            "this Kalles Fraktaler file has no Colors".to_owned(),
        ));
    }
    let inside: [u8; 3] = triples(text, "InteriorColor", 1)?
        .first()
        .copied()
        .unwrap_or([0; 3]);
    let divisor: f64 = number(text, "IterDiv", 1.0)?;
    if divisor <= 0.0 {
        return Err(Error::Invalid(format!(
            "IterDiv: it must be positive, not {divisor}"
        )));
    }
    let offset: f64 = number(text, "ColorOffset", 0.0)?;
    let offset: usize = if (0.0..ENTRIES as f64).contains(&offset) {
        offset as usize
    } else {
        0
    };
    let is_smooth: bool = number(text, "Smooth", 1.0)? != 0.0;
    let method: f64 = number(text, "ColorMethod", 0.0)?;
    let method: u8 = (0..=11)
        .find(|&code: &u8| f64::from(code) == method)
        .ok_or_else(|| {
            Error::Invalid(format!(
                "ColorMethod: {method} is unknown; it must be from 0 to 11"
            ))
        })?;

    let entry = |index: usize| -> [f32; 3] {
        let scaled: usize = (index + offset) % ENTRIES * keys.len();
        let weight: f32 = (1.0 - (PI * (scaled % ENTRIES) as f32 / ENTRIES as f32).cos()) / 2.0;
        mix(
            keys[scaled / ENTRIES].map(f32::from),
            keys[(scaled / ENTRIES + 1) % keys.len()].map(f32::from),
            weight,
        )
    };
    let color_at = |position: f32| -> Color {
        let at: f32 = position * ENTRIES as f32;
        let [blue, green, red]: [f32; 3] = mix(
            entry(at as usize),
            entry(at as usize + 1),
            if is_smooth { at.fract() } else { 0.0 },
        );
        Color::srgb(red / 255.0, green / 255.0, blue / 255.0)
    };
    let list = |colors: &[[u8; 3]]| -> String {
        colors
            .as_flattened()
            .iter()
            .map(|byte: &u8| format!("{byte},"))
            .collect()
    };
    let clean: String = format!(
        "Colors: {}\nInteriorColor: {}\nIterDiv: {divisor:?}\nColorOffset: {offset}\nColorMethod: {method}\nSmooth: {}\n",
        list(&keys),
        list(&[inside]),
        u8::from(is_smooth)
    );
    let by_distance: bool = (5..=8).contains(&method);
    Ok(Palette {
        inside: Color::srgb8(inside[2], inside[1], inside[0]),
        pace: (!by_distance).then_some(Pace { method, divisor }),
        caveat: by_distance.then_some("the palette's ColorMethod colours by distance; its colours are spread over the counts instead"),
        ..Palette::from_table(tabulate(color_at), clean)
    })
}

fn mix(from: [f32; 3], to: [f32; 3], weight: f32) -> [f32; 3] {
    std::array::from_fn(|part: usize| from[part] + (to[part] - from[part]) * weight)
}
