//! The values of flags. Coordinates stay decimal text; they never pass through `f64`.

use fractal_core::{Complex, Decimal, Error};

pub type Point = Complex<Decimal>;

fn parts<T, const N: usize>(
    text: &str,
    separators: &[char],
    form: &str,
    parse: fn(&str) -> Result<T, String>,
) -> Result<[T; N], String> {
    let words: [&str; N] = text
        .split(separators)
        .collect::<Vec<&str>>()
        .try_into()
        .map_err(|_: Vec<&str>| format!("expected {form}"))?;
    words
        .into_iter()
        .map(parse)
        .collect::<Result<Vec<T>, String>>()?
        .try_into()
        .map_err(|_: Vec<T>| format!("expected {form}"))
}

fn decimal(text: &str) -> Result<Decimal, String> {
    text.parse().map_err(|error: Error| error.to_string())
}

/// Any finite number.
pub fn float(text: &str) -> Result<f64, String> {
    Some(decimal(text)?.to_f64())
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(|| "the number is too large".to_owned())
}

/// `1000000`, `1_000_000` or `1e6`.
pub fn whole<T: TryFrom<u64>>(text: &str) -> Result<T, String> {
    let value: Option<u64> = decimal(&text.replace('_', ""))
        .ok()
        .and_then(|value: Decimal| value.to_string().parse().ok());
    value
        .and_then(|value: u64| value.try_into().ok())
        .ok_or_else(|| {
            "expected a whole number such as 1000 or 1e6, not negative and not too large".to_owned()
        })
}

pub fn point(text: &str) -> Result<Point, String> {
    parts(text, &[','], "RE,IM, such as -0.75,0.1", decimal)
        .map(|[re, im]: [Decimal; 2]| Complex::new(re, im))
}

/// Points parted by `;`, `:` or spaces.
#[derive(Clone)]
pub struct Points(pub Vec<Point>);

pub fn points(text: &str) -> Result<Points, String> {
    let tight: String = text
        .split(',')
        .map(str::trim)
        .collect::<Vec<&str>>()
        .join(",");
    tight
        .split([';', ':', ' '])
        .filter(|word: &&str| !word.is_empty())
        .map(point)
        .collect::<Result<Vec<Point>, String>>()
        .map(Points)
}

pub fn size(text: &str) -> Result<[usize; 2], String> {
    parts(text, &['x', 'X', '×'], "WxH, such as 1920x1080", whole)
}

pub fn bounds(text: &str) -> Result<[Decimal; 4], String> {
    parts(text, &[','], "XMIN,XMAX,YMIN,YMAX", decimal)
}

pub fn stretch(text: &str) -> Result<[f64; 2], String> {
    if text.contains(',') {
        parts(text, &[','], "FACTOR or FACTOR,DEGREES", float)
    } else {
        Ok([float(text)?, 0.0])
    }
}

pub fn whole_pair(text: &str) -> Result<[u64; 2], String> {
    parts(text, &[','], "two whole numbers, such as 2,3", whole)
}

pub fn nearest(point: &Point) -> Complex<f64> {
    Complex::new(point.re.to_f64(), point.im.to_f64())
}

/// A JSON number, or `null` for an infinity or NaN, which JSON cannot say.
pub fn json_float(value: f64) -> String {
    if value.is_finite() {
        format!("{value:?}")
    } else {
        "null".to_owned()
    }
}
