//! Kalles Fraktaler's `.kfr`: one `Key: value` on each line.

use std::collections::HashMap;

use fractal_core::internal::quoted;
use fractal_core::{Complex, Decimal, Error};

use super::fields::Field;
use super::geometry::{
    self, Matrix, Polar, diagonal, float_text, mirror, product, rotation, stretch,
};
use super::opcodes::Line;
use super::opcodes::Op::{self, AbsX, AbsY, NegY};
use super::{Hybrid, Location};

/// What each `FractalType` does before and after it raises z to the power.
const TYPES: [(&[Op], &[Op]); 10] = [
    (&[], &[]),
    (&[AbsX, AbsY], &[]),
    (&[], &[AbsX, AbsY]),
    (&[], &[AbsX]),
    (&[NegY], &[]),
    (&[NegY], &[AbsX]),
    (&[AbsX, NegY], &[]),
    (&[AbsY, NegY], &[]),
    (&[AbsX, NegY], &[AbsX]),
    (&[AbsY, NegY], &[AbsX]),
];
const MAX_POWER: u32 = 70;
const DEFAULT_RADIUS: f64 = 10_000.0;
const FIRST_VERSION_WITHOUT_RATIO: u64 = 2_150_000;
const LOCATION_KEYS: [&str; 7] = [
    "re",
    "im",
    "zoom",
    "iterations",
    "power",
    "fractaltype",
    "usehybridformula",
];

/// Values by their key in lower case. No two of the program's keys differ by case alone.
struct Keys<'a>(HashMap<String, &'a str>);

fn entry(line: &str) -> Option<(String, &str)> {
    let (key, value): (&str, &str) = line.split_once(':')?;
    Some((key.trim().to_ascii_lowercase(), value.trim()))
}

impl<'a> Keys<'a> {
    fn parse(text: &'a str) -> Result<Self, Error> {
        let mut values: HashMap<String, &str> = HashMap::new();
        let mut previous: String = String::new();
        for (index, line) in text
            .lines()
            .enumerate()
            .filter(|(_, line): &(usize, &str)| !line.trim().is_empty())
        {
            let Some((key, value)) = entry(line) else {
                // Skipping these would lose a coordinate, or the digits that a mail program wrapped.
                let first_word: String = line
                    .trim()
                    .chars()
                    .take_while(char::is_ascii_alphabetic)
                    .collect();
                let wrapped: bool = ["re", "im", "zoom"].contains(&previous.as_str())
                    && line
                        .trim()
                        .chars()
                        .all(|letter: char| letter.is_ascii_digit() || "eE+-.".contains(letter));
                if wrapped || LOCATION_KEYS.contains(&first_word.to_ascii_lowercase().as_str()) {
                    return Err(Error::Invalid(format!(
                        "line {}, {}, is not `Key: value` on one line",
                        index + 1,
                        quoted(line)
                    )));
                }
                continue;
            };
            previous.clone_from(&key);
            values.entry(key).or_insert(value);
        }
        Ok(Self(values))
    }

    fn get<T: Field>(&self, key: &str) -> Result<Option<T>, Error> {
        let value: Option<&str> = self
            .0
            .get(&key.to_ascii_lowercase())
            .copied()
            .filter(|value: &&str| !value.is_empty());
        value
            .map(T::from_text)
            .transpose()
            .map_err(|cause: String| Error::Invalid(format!("{key}: {cause}")))
    }

    fn float(&self, key: &str, default: f64) -> Result<f64, Error> {
        Ok(self.get(key)?.unwrap_or(default))
    }

    fn point(&self, re: &str, im: &str) -> Result<Complex<Decimal>, Error> {
        Ok(Complex::new(
            self.get(re)?.unwrap_or_else(Decimal::zero),
            self.get(im)?.unwrap_or_else(Decimal::zero),
        ))
    }

    /// Refuses `key` unless it is absent or has the value that changes nothing.
    fn require(&self, key: &str, neutral: f64, feature: &str) -> Result<(), Error> {
        match self.float(key, neutral)? {
            value if value == neutral => Ok(()),
            value => Err(Error::Unsupported(format!(
                "{key}: {value} asks for {feature}, which is not supported"
            ))),
        }
    }
}

/// Whether `text` has a line such as `Re: …`.
pub(super) fn recognises(text: &str) -> bool {
    text.lines()
        .filter_map(entry)
        .any(|(key, _): (String, &str)| LOCATION_KEYS.contains(&key.as_str()))
}

pub(super) fn read(text: &str) -> Result<Location, Error> {
    let keys: Keys<'_> = Keys::parse(text)?;
    keys.require("UseHybridFormula", 0.0, "the formula in HybridFormula")?;
    keys.require("ExponentialMap", 0.0, "an exponential map")?;
    keys.require("real", 1.0, "a weighted bailout test")?;
    keys.require("imag", 1.0, "a weighted bailout test")?;
    if keys.get::<u32>("BailoutNormPreset")? == Some(3) {
        keys.require(
            "BailoutNormCustom",
            2.0,
            "a bailout norm other than the Euclidean",
        )?;
    } else {
        keys.require(
            "BailoutNormPreset",
            1.0,
            "a bailout norm other than the Euclidean",
        )?;
    }
    let kind: usize = keys.get("FractalType")?.unwrap_or(0);
    let (before, after): &(&[Op], &[Op]) = TYPES.get(kind).ok_or_else(|| {
        Error::Unsupported(format!(
            "FractalType: {kind} is not supported; types 0 to {} are",
            TYPES.len() - 1
        ))
    })?;
    let power: u32 = keys.get::<u32>("Power")?.unwrap_or(2).clamp(2, MAX_POWER);
    let zoom: Decimal = keys.get("Zoom")?.unwrap_or(Decimal::try_from(1.0)?);
    Ok(Location {
        view: geometry::view(keys.point("Re", "Im")?, &zoom, transform(&keys)?)?,
        formula: Hybrid::from_lines(vec![Line::around_power(before, power, after)?])?,
        start: keys.point("SeedR", "SeedI")?,
        max_iter: keys.get("Iterations")?.unwrap_or(200),
        escape_radius: Some(escape_radius(&keys, power)?),
        size: None,
    })
}

fn transform(keys: &Keys<'_>) -> Result<Matrix, Error> {
    let modern: bool = ["rotateangle", "stretchangle", "stretchamount"]
        .iter()
        .any(|key: &&str| keys.0.contains_key(*key))
        || keys
            .get::<u64>("Version")?
            .is_some_and(|version: u64| version >= FIRST_VERSION_WITHOUT_RATIO);
    let inner: [Matrix; 2] = if modern {
        [
            stretch(
                keys.float("StretchAmount", 0.0)?,
                keys.float("StretchAngle", 0.0)?,
            ),
            rotation(keys.float("RotateAngle", 0.0)?),
        ]
    } else {
        let ratio: f64 = keys.float("Ratio", 360.0)?;
        if ratio <= 0.0 {
            return Err(Error::Invalid(format!("Ratio: {ratio} is not positive")));
        }
        [
            rotation(-keys.float("Rotate", 0.0)?.to_degrees()),
            diagonal(360.0 / ratio, 1.0),
        ]
    };
    // The last mirror is there because the program counts rows downwards.
    Ok(product(&[
        mirror(keys.get("ImagPointsUp")?.unwrap_or(false)),
        inner[0],
        inner[1],
        mirror(true),
    ]))
}

fn escape_radius(keys: &Keys<'_>, power: u32) -> Result<f64, Error> {
    let key: &str = if keys.get::<u32>("BailoutRadiusPreset")?.is_some() {
        "BailoutRadiusPreset"
    } else {
        "SmoothMethod"
    };
    match keys.get::<u32>(key)?.unwrap_or(0) {
        0 => Ok(DEFAULT_RADIUS),
        1 => Ok(2.0),
        2 => Ok((1.0 / f64::from(power - 1)).exp2()),
        3 if key == "BailoutRadiusPreset" => keys.float("BailoutRadiusCustom", 2.0),
        other => Err(Error::Unsupported(format!(
            "{key}: {other} is not a known bailout radius"
        ))),
    }
}

/// The `FractalType` and `Power` that draw `formula`.
fn type_and_power(formula: &Hybrid) -> Option<(usize, u32)> {
    let power: u32 = formula.lines()[0].degree();
    let draws =
        |(before, after): &(&[Op], &[Op])| -> bool { formula.is_always(before, power, after) };
    TYPES
        .iter()
        .position(draws)
        .filter(|_| power <= MAX_POWER)
        .map(|kind: usize| (kind, power))
}

pub(super) fn write(location: &Location) -> Result<String, Error> {
    let (kind, power): (usize, u32) = type_and_power(&location.formula).ok_or_else(|| {
        let formula: String = quoted(&location.formula.to_string());
        Error::Unsupported(format!(
            "a .kfr file cannot hold the formula {formula}; a .f3.toml file can"
        ))
    })?;
    let matrix: Matrix = location.view.transform();
    let points_up: bool = geometry::determinant(matrix) > 0.0;
    let polar: Polar = Polar::of(product(&[mirror(points_up), matrix, mirror(true)]));
    // The program stretches after it rotates, which turns the stretch's axis.
    let stretch_degrees: f64 = if polar.octaves == 0.0 {
        0.0
    } else {
        polar.stretch_degrees + polar.degrees
    };
    let radius: f64 = location.escape_radius.unwrap_or(DEFAULT_RADIUS);
    let entries: [(&str, String); 21] = [
        ("Re", location.view.center().re.to_string()),
        ("Im", location.view.center().im.to_string()),
        ("Zoom", geometry::zoom_text(&location.view, polar.scale)?),
        ("Iterations", location.max_iter.to_string()),
        ("Power", power.to_string()),
        ("FractalType", kind.to_string()),
        ("UseHybridFormula", "0".to_owned()),
        ("SeedR", location.start.re.to_string()),
        ("SeedI", location.start.im.to_string()),
        ("SmoothMethod", "0".to_owned()),
        (
            "BailoutRadiusPreset",
            if radius == DEFAULT_RADIUS { "0" } else { "3" }.to_owned(),
        ),
        ("BailoutRadiusCustom", radius.to_string()),
        ("BailoutNormPreset", "1".to_owned()),
        ("real", "1".to_owned()),
        ("imag", "1".to_owned()),
        ("Period", "0".to_owned()),
        ("RotateAngle", float_text(polar.degrees)),
        ("StretchAngle", float_text(stretch_degrees)),
        ("StretchAmount", float_text(polar.octaves)),
        ("ImagPointsUp", u8::from(points_up).to_string()),
        ("Version", "2150400".to_owned()),
    ];
    Ok(entries
        .iter()
        .map(|(key, value): &(&str, String)| format!("{key}: {value}\r\n"))
        .collect())
}
