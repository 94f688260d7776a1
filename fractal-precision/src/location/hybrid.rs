//! The formulas that location files can hold.

use std::fmt;
use std::str::FromStr;

use fractal_core::{AnyFormula, Cx, Error, Formula, Real, Step};

use super::opcodes::{Line, Op};

/// A formula in Fraktaler 3's opcodes. With m lines, the step from zₙ uses line n mod m.
///
/// As text, lines are parted by `;`. A line is made of `store` (remember z), `mul` (times the
/// remembered z), `sqr`, `absx`, `absy`, `negx`, `negy` and `rot{degrees}`, and ends with `add` (+ c).
/// As in Fraktaler 3, a rotation's cosine and sine are rounded to `f32`, at every depth.
///
/// ```
/// use fractal_precision::location::Hybrid;
///
/// let cubic_then_ship: Hybrid = "store sqr mul add; absx absy sqr add".parse()?;
/// # Ok::<(), fractal_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Hybrid {
    lines: Vec<Line>,
}

impl Hybrid {
    const MAX_LINES: usize = 4096;

    pub(super) fn from_lines(lines: Vec<Line>) -> Result<Self, Error> {
        if (1..=Self::MAX_LINES).contains(&lines.len()) {
            Ok(Self { lines })
        } else {
            Err(Error::Invalid(format!(
                "a hybrid formula has from 1 to {} lines",
                Self::MAX_LINES
            )))
        }
    }

    pub(super) fn lines(&self) -> &[Line] {
        &self.lines
    }

    /// The built-in formula with the same step, by its name in a [`Registry`](fractal_core::Registry).
    pub fn built_in_name(&self) -> Option<String> {
        let power: u32 = self.lines[0].degree();
        let is = |before: &[Op]| -> bool { self.is_always(before, power, &[]) };
        match power {
            2 if is(&[]) => Some("mandelbrot".to_owned()),
            2 if is(&[Op::NegY]) => Some("tricorn".to_owned()),
            2 if is(&[Op::AbsX, Op::AbsY]) => Some("burning-ship".to_owned()),
            3 if is(&[]) => Some("cubic".to_owned()),
            4..=64 if is(&[]) => Some(format!("multibrot:{power}")),
            _ => None,
        }
    }

    /// The hybrid whose step is exactly that of `formula`, if `formula` is zⁿ + c with nothing else
    /// but absolute values and changes of sign of the parts of z, before or after the power.
    pub fn matching(formula: &AnyFormula) -> Option<Self> {
        super::matching::line(formula).map(|line: Line| Self { lines: vec![line] })
    }

    /// Whether every line is `before`, then z^`power`, then `after`.
    pub(super) fn is_always(&self, before: &[Op], power: u32, after: &[Op]) -> bool {
        Line::around_power(before, power, after).is_ok_and(|candidate: Line| {
            self.lines
                .iter()
                .all(|line: &Line| line.is_same_map(&candidate))
        })
    }
}

/// z² + c.
impl Default for Hybrid {
    fn default() -> Self {
        Self {
            lines: vec![Line::square()],
        }
    }
}

impl Formula for Hybrid {
    #[inline(always)]
    fn step<T: Real>(&self, z: &Cx<T>, c: &Cx<T>, at: &Step<T>) -> Cx<T> {
        self.lines[at.phase(self.lines.len())].step(z, c)
    }

    fn name(&self) -> String {
        format!("hybrid:{self}")
    }

    /// Not generic, so the kernels are compiled here and not again in each crate that renders it.
    #[inline(never)]
    fn into_any(self) -> AnyFormula {
        AnyFormula::new(self)
    }
}

impl FromStr for Hybrid {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self, Error> {
        let lines = text
            .split([';', '\n'])
            .filter(|line: &&str| !line.trim().is_empty())
            .take(Self::MAX_LINES + 1);
        Self::from_lines(
            lines
                .map(Line::parse)
                .collect::<Result<Vec<Line>, Error>>()?,
        )
    }
}

impl fmt::Display for Hybrid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &self
                .lines
                .iter()
                .map(Line::to_string)
                .collect::<Vec<String>>()
                .join("; "),
        )
    }
}
