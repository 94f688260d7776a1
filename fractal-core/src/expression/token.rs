//! From text to tokens, and errors that point into the text.

use super::Expression;
use crate::error::quoted;
use crate::{Decimal, Error};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Function {
    Re,
    Im,
    Abs,
    Conj,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
}

pub(super) const FUNCTIONS: [(&str, Function); 9] = [
    ("re", Function::Re),
    ("im", Function::Im),
    ("abs", Function::Abs),
    ("conj", Function::Conj),
    ("sqrt", Function::Sqrt),
    ("exp", Function::Exp),
    ("ln", Function::Ln),
    ("sin", Function::Sin),
    ("cos", Function::Cos),
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Z,
    C,
    I,
    Number(Decimal),
    /// An exponent in raised digits.
    Superscript(Decimal),
    Function(Function),
    Plus,
    Minus,
    Times,
    Over,
    Power,
    /// With the bracket that closes it.
    Open(char),
    Close(char),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    /// In characters, from 0.
    pub(super) position: usize,
}

/// What is wrong, and at which character.
#[derive(Debug)]
pub(super) struct Mistake {
    pub(super) position: usize,
    pub(super) cause: String,
}

impl Mistake {
    pub(super) fn at<T>(position: usize, cause: impl Into<String>) -> Result<T, Self> {
        Err(Self {
            position,
            cause: cause.into(),
        })
    }

    /// The cause, then the text around it with a mark under the place.
    pub(super) fn shown_in(&self, text: &str) -> Error {
        const REACH: usize = 36;
        let first: usize = self.position.saturating_sub(REACH);
        let visible = |symbol: char| -> char {
            if symbol.is_control() || symbol.is_whitespace() {
                ' '
            } else {
                symbol
            }
        };
        let excerpt: String = text
            .chars()
            .skip(first)
            .take(2 * REACH)
            .map(visible)
            .collect();
        let (before, after): (&str, &str) = (
            if first > 0 { "…" } else { "" },
            if text.chars().nth(first + 2 * REACH).is_some() {
                "…"
            } else {
                ""
            },
        );
        let indent: String = " ".repeat(self.position - first + before.chars().count());
        Error::Invalid(format!(
            "at position {}: {}\n  {before}{excerpt}{after}\n  {indent}^",
            self.position + 1,
            self.cause
        ))
    }
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

fn is_minus(symbol: char) -> bool {
    matches!(symbol, '-' | '−' | '–' | '—' | '‐' | '‑' | '－')
}

/// The tokens of `text`, the last of which is [`Kind::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<Token>, Mistake> {
    let symbols: Vec<char> = text.chars().take(Expression::MAX_LENGTH + 1).collect();
    if symbols.len() > Expression::MAX_LENGTH {
        return Mistake::at(
            Expression::MAX_LENGTH,
            format!(
                "the text is past the limit of {} characters",
                Expression::MAX_LENGTH
            ),
        );
    }
    let mut tokens: Vec<Token> = Vec::new();
    let mut position: usize = 0;
    while let Some(&symbol) = symbols.get(position) {
        let rest: &[char] = &symbols[position..];
        let (kind, len): (Kind, usize) = match symbol {
            _ if symbol.is_whitespace() || matches!(symbol, '\u{feff}' | '\u{200b}') => {
                position += 1;
                continue;
            }
            '0'..='9' | '.' => number(rest, position)?,
            _ if symbol.is_alphabetic() => name(&symbols, position)?,
            _ if SUPERSCRIPTS.contains(symbol) || matches!(symbol, '⁻' | '⁺') => {
                superscript(rest, position)?
            }
            _ if is_minus(symbol) => (Kind::Minus, 1),
            '*' if rest.get(1) == Some(&'*') => (Kind::Power, 2),
            '*' | '×' | '·' | '⋅' | '∗' | '∙' => (Kind::Times, 1),
            '/' | '÷' | '∕' | '⁄' => (Kind::Over, 1),
            '+' => (Kind::Plus, 1),
            '^' => (Kind::Power, 1),
            '√' => (Kind::Function(Function::Sqrt), 1),
            '(' => (Kind::Open(')'), 1),
            '[' => (Kind::Open(']'), 1),
            '{' => (Kind::Open('}'), 1),
            ')' | ']' | '}' => (Kind::Close(symbol), 1),
            '=' | '→' | '↦' => {
                return Mistake::at(
                    position,
                    format!("unexpected {symbol:?}; write only the next z, as in z^2 + c"),
                );
            }
            '|' => return Mistake::at(position, "unexpected '|'; write the modulus as abs(z)"),
            ',' => {
                return Mistake::at(
                    position,
                    "unexpected ','; write numbers as in 0.5 or 0.5 + 0.25i",
                );
            }
            _ => return Mistake::at(position, format!("unexpected {symbol:?}")),
        };
        if tokens.len() == Expression::MAX_TOKENS {
            return Mistake::at(
                position,
                format!(
                    "the formula is past the limit of {} numbers, names and signs",
                    Expression::MAX_TOKENS
                ),
            );
        }
        tokens.push(Token { kind, position });
        position += len;
    }
    tokens.push(Token {
        kind: Kind::End,
        position,
    });
    Ok(tokens)
}

fn decimal(text: &str, position: usize) -> Result<Decimal, Mistake> {
    text.parse()
        .or_else(|error: Error| Mistake::at(position, error.to_string()))
}

fn number(rest: &[char], position: usize) -> Result<(Kind, usize), Mistake> {
    let digits = |from: usize| -> usize {
        rest[from..]
            .iter()
            .take_while(|symbol: &&char| matches!(symbol, '0'..='9' | '.'))
            .count()
    };
    let mut len: usize = digits(0);
    if matches!(rest.get(len), Some('e' | 'E')) {
        let from: usize = len
            + 1
            + usize::from(
                rest.get(len + 1)
                    .is_some_and(|&sign: &char| sign == '+' || is_minus(sign)),
            );
        if digits(from) > 0 {
            len = from + digits(from);
        }
    }
    let text: String = rest[..len]
        .iter()
        .map(|&symbol: &char| if is_minus(symbol) { '-' } else { symbol })
        .collect();
    Ok((Kind::Number(decimal(&text, position)?), len))
}

fn superscript(rest: &[char], position: usize) -> Result<(Kind, usize), Mistake> {
    let lowered = |(index, &symbol): (usize, &char)| -> Option<char> {
        match symbol {
            '⁻' if index == 0 => Some('-'),
            '⁺' if index == 0 => Some('+'),
            _ => char::from_digit(
                SUPERSCRIPTS
                    .chars()
                    .position(|digit: char| digit == symbol)? as u32,
                10,
            ),
        }
    };
    let text: String = rest.iter().enumerate().map_while(lowered).collect();
    Ok((Kind::Superscript(decimal(&text, position)?), text.len()))
}

/// The next factor of a word, which may be z, c and i run together and end in a function: `2icz`, `csin(z)`.
fn name(symbols: &[char], position: usize) -> Result<(Kind, usize), Mistake> {
    let letters = symbols[position..]
        .iter()
        .take_while(|symbol: &&char| symbol.is_alphabetic());
    let word: String = letters.take(64).map(char::to_ascii_lowercase).collect();
    if let Some((_, function)) = FUNCTIONS
        .iter()
        .find(|(name, _): &&(&str, Function)| *name == word)
    {
        return Ok((Kind::Function(*function), word.len()));
    }
    let factors: &str = FUNCTIONS
        .iter()
        .find_map(|(name, _): &(&str, Function)| word.strip_suffix(name))
        .unwrap_or(&word);
    if factors.chars().all(|letter: char| "zci".contains(letter)) {
        return Ok((
            if word.starts_with('z') {
                Kind::Z
            } else if word.starts_with('c') {
                Kind::C
            } else {
                Kind::I
            },
            1,
        ));
    }
    let advice: String = match word.as_str() {
        "e" => "write e^z as exp(z)".to_owned(),
        "log" => "the natural logarithm is ln".to_owned(),
        "pi" | "π" => "write its digits".to_owned(),
        "tan" => "write sin(z)/cos(z)".to_owned(),
        _ => format!(
            "the names are z, c, i, {}",
            FUNCTIONS.map(|(name, _): (&str, Function)| name).join(", ")
        ),
    };
    Mistake::at(
        position,
        format!("unknown name {}; {advice}", quoted(&word)),
    )
}
