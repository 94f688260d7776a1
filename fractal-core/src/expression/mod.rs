//! Formulas typed as text: tokens, then a graph, then instructions for a small machine.

mod compiler;
mod functions;
mod graph;
mod lookup;
mod machine;
mod parser;
mod token;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use num_complex::Complex;

use crate::error::quoted;
use crate::{AnyFormula, Cx, Decimal, Error, Formula, Real, Step};
use graph::{Graph, Id};
use machine::Program;
use token::{Kind, Mistake, Token};

/// A formula typed as text. It gets SIMD, distance, periods and deep zoom like any other.
///
/// The text gives the next z from `z`, `c`, `i` and decimal numbers, which are exact at any depth,
/// with `+ - * / ^`, brackets and the functions `re`, `im`, `abs` (the modulus), `conj`, `sqrt`,
/// `exp`, `ln`, `sin` and `cos`. `-z^2` is −(z²) and `z^2^3` is z⁸. Letter case and spaces do not
/// matter, and `z**2`, `2z`, `cz(1−z)`, `z²` and `sin z` mean what they seem to. `1/2z` is refused
/// as ambiguous. A power that is not a whole number takes its principal value.
///
/// ```
/// use fractal_core::{Complex, Expression, Render};
///
/// let logistic: Expression = "cz(1 − z)".parse::<Expression>()?.with_start("1/2")?;
/// assert_eq!(Render::new(logistic).point(Complex::new(3.2, 0.0))?.period(), Some(2));
///
/// let mistake: String = "z^2 + w".parse::<Expression>().unwrap_err().to_string();
/// assert!(mistake.starts_with("at position 7: unknown name \"w\""));
/// # Ok::<(), fractal_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Expression {
    text: Arc<str>,
    step: Program,
    start: Option<Program>,
}

impl Expression {
    /// The most characters in the text.
    pub const MAX_LENGTH: usize = 100_000;
    /// The most numbers, names, operators and brackets.
    pub const MAX_TOKENS: usize = 1000;
    /// The most brackets, functions, signs and powers inside one another.
    pub const MAX_NESTING: usize = 64;
    /// The largest size of a constant power.
    pub const MAX_POWER: u32 = 1024;

    /// The same formula with z₀ given by `text`, which may use c: `1/3`, `-2c/3`.
    pub fn with_start(self, text: &str) -> Result<Self, Error> {
        let program: Result<Program, Mistake> =
            token::tokens(text).and_then(|tokens: Vec<Token>| {
                refuse(&tokens, &[Kind::Z], "the start may use c, but not z")?;
                compile(&tokens)
            });
        Ok(Self {
            start: Some(program.map_err(|mistake: Mistake| mistake.shown_in(text))?),
            ..self
        })
    }

    /// Reads a complex constant whose parts are exact decimals: `0.5`, `-0.1+0.65i`, `(1+i)/4` or `-0.1,0.65`.
    pub fn constant(text: &str) -> Result<Complex<Decimal>, Error> {
        if let Some((re, im)) = text.split_once(',') {
            return Ok(Complex::new(re.parse()?, im.parse()?));
        }
        if let Ok(re) = text.parse() {
            return Ok(Complex::new(re, Decimal::zero()));
        }
        let mut graph: Graph = Graph::new(true);
        let root: Result<Id, Mistake> = token::tokens(text).and_then(|tokens: Vec<Token>| {
            refuse(&tokens, &[Kind::Z, Kind::C], "a constant cannot use z or c")?;
            parser::parse(&tokens, &mut graph)
        });
        graph
            .complex_constant(root.map_err(|mistake: Mistake| mistake.shown_in(text))?)
            .ok_or_else(|| {
                Error::Invalid(format!(
                    "{} is not an exact decimal; write out as many digits as the view needs",
                    quoted(text)
                ))
            })
    }
}

fn refuse(tokens: &[Token], kinds: &[Kind], cause: &str) -> Result<(), Mistake> {
    tokens
        .iter()
        .find(|token: &&Token| kinds.contains(&token.kind))
        .map_or(Ok(()), |token: &Token| Mistake::at(token.position, cause))
}

fn compile(tokens: &[Token]) -> Result<Program, Mistake> {
    // Sharing repeated parts saves work but takes slots, so a long formula may have to do without.
    for share in [true, false] {
        let mut graph: Graph = Graph::new(share);
        let value: Id = parser::parse(tokens, &mut graph)?;
        let root: Id = graph.complex(value);
        if let Some(program) = compiler::compile(&graph, root) {
            return Ok(program);
        }
    }
    Mistake::at(
        0,
        "the formula is past the limit of what can be nested; write it in Rust",
    )
}

impl FromStr for Expression {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self, Error> {
        let step: Result<Program, Mistake> =
            token::tokens(text).and_then(|tokens: Vec<Token>| compile(&tokens));
        let step: Program = step.map_err(|mistake: Mistake| mistake.shown_in(text))?;
        Ok(Self {
            text: text
                .split_whitespace()
                .collect::<Vec<&str>>()
                .join(" ")
                .into(),
            step,
            start: None,
        })
    }
}

impl Formula for Expression {
    #[inline(always)]
    fn step<T: Real>(&self, z: &Cx<T>, c: &Cx<T>, _: &Step<T>) -> Cx<T> {
        self.step.run(z, c)
    }
    fn start<T: Real>(&self, c: &Cx<T>) -> Cx<T> {
        let zero: Cx<T> = c.constant(0.0);
        match &self.start {
            Some(start) => start.run_outlined(&zero, c),
            None => zero,
        }
    }
    fn is_mirror_symmetric(&self) -> bool {
        self.step.is_mirror_symmetric
            && self
                .start
                .iter()
                .all(|start: &Program| start.is_mirror_symmetric)
    }
    fn name(&self) -> String {
        self.to_string()
    }
    #[inline(never)]
    fn into_any(self) -> AnyFormula {
        AnyFormula::new(self)
    }
}

/// The text of the step, on one line.
impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Expression").field(&self.text).finish()
    }
}
