//! From tokens to a graph, by recursive descent.
//!
//! ```text
//! sum      = product (("+" | "-") product)*
//! product  = signed (("*" | "/") signed | power)*
//! signed   = ("+" | "-") signed | power
//! power    = atom superscript? ("^" signed)?
//! atom     = "z" | "c" | "i" | number | "(" sum ")" | function argument
//! argument = "(" sum ")" | signed (power that starts with z, c or i)*
//! ```

use super::Expression;
use super::graph::{C, Graph, Id, Z};
use super::token::{Kind, Mistake, Token};

type Parsed = Result<Id, Mistake>;

struct Parser<'a> {
    tokens: &'a [Token],
    graph: &'a mut Graph,
    depth: usize,
}

/// Adds the formula to `graph`, and gives its root.
pub(super) fn parse(tokens: &[Token], graph: &mut Graph) -> Parsed {
    let mut parser: Parser<'_> = Parser {
        tokens,
        graph,
        depth: 0,
    };
    let root: Id = parser.sum()?;
    match parser.peek() {
        Kind::End => Ok(root),
        Kind::Close(bracket) => Mistake::at(
            parser.position(),
            format!("this {bracket:?} closes no bracket"),
        ),
        _ => Mistake::at(parser.position(), "expected an operator such as + or *"),
    }
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a Kind {
        &self.tokens[0].kind
    }

    fn position(&self) -> usize {
        self.tokens[0].position
    }

    fn advance(&mut self) {
        self.tokens = &self.tokens[1..];
    }

    fn take(&mut self, kind: &Kind) -> bool {
        let found: bool = self.peek() == kind;
        if found {
            self.advance();
        }
        found
    }

    fn sum(&mut self) -> Parsed {
        let mut sum: Id = self.product()?;
        while matches!(self.peek(), Kind::Plus | Kind::Minus) {
            let subtract: bool = self.peek() == &Kind::Minus;
            self.advance();
            let term: Id = self.product()?;
            sum = if subtract {
                self.graph.subtract(sum, term)
            } else {
                self.graph.add(sum, term)
            };
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed {
        let mut product: Id = self.signed()?;
        let mut divided: bool = false;
        loop {
            let position: usize = self.position();
            match self.peek() {
                Kind::Times | Kind::Over => {
                    divided = self.peek() == &Kind::Over;
                    self.advance();
                }
                Kind::Number(_) => {
                    return Mistake::at(
                        position,
                        "expected an operator before this number, such as * or ^",
                    );
                }
                Kind::Z | Kind::C | Kind::I | Kind::Function(_) | Kind::Open(_) if divided => {
                    return Mistake::at(
                        position,
                        "a/bc can be read in two ways; write a/(bc) or (a/b)c",
                    );
                }
                Kind::Z | Kind::C | Kind::I | Kind::Function(_) | Kind::Open(_) => {}
                _ => return Ok(product),
            }
            let factor: Id = self.signed()?;
            product = if divided {
                self.graph
                    .divide(product, factor)
                    .or_else(|cause: String| Mistake::at(position, cause))?
            } else {
                self.graph.multiply(product, factor)
            };
        }
    }

    /// Every recursion passes through here, so this is where its depth is limited.
    fn signed(&mut self) -> Parsed {
        if self.depth > Expression::MAX_NESTING {
            return Mistake::at(
                self.position(),
                format!(
                    "the nesting is past the limit of {} levels",
                    Expression::MAX_NESTING
                ),
            );
        }
        self.depth += 1;
        let value: Id = if self.take(&Kind::Minus) {
            let operand: Id = self.signed()?;
            self.graph.negate(operand)
        } else if self.take(&Kind::Plus) {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(value)
    }

    fn power(&mut self) -> Parsed {
        let mut base: Id = self.atom()?;
        if let Kind::Superscript(exponent) = self.peek() {
            let exponent: Id = self.graph.constant(exponent.clone());
            base = self.raised(base, exponent, self.position())?;
            self.advance();
        }
        if !self.take(&Kind::Power) {
            return Ok(base);
        }
        let position: usize = self.position();
        let exponent: Id = self.signed()?;
        self.raised(base, exponent, position)
    }

    fn raised(&mut self, base: Id, exponent: Id, position: usize) -> Parsed {
        self.graph
            .power(base, exponent)
            .or_else(|cause: String| Mistake::at(position, cause))
    }

    fn atom(&mut self) -> Parsed {
        let position: usize = self.position();
        let value: Id = match self.peek() {
            Kind::Z => Z,
            Kind::C => C,
            Kind::I => self.graph.imaginary_unit(),
            Kind::Number(value) => self.graph.constant(value.clone()),
            Kind::Function(function) => {
                self.advance();
                let argument: Id = self.argument()?;
                return Ok(self.graph.apply(*function, argument));
            }
            Kind::Open(closer) => {
                self.advance();
                let inner: Id = self.sum()?;
                match self.peek() {
                    Kind::Close(bracket) if bracket == closer => inner,
                    Kind::End => return Mistake::at(position, "this bracket is never closed"),
                    _ => return Mistake::at(self.position(), format!("expected {closer:?}")),
                }
            }
            Kind::End => {
                return Mistake::at(
                    position,
                    "the text ends where a value such as z, c or a number is expected",
                );
            }
            _ => {
                return Mistake::at(
                    position,
                    "expected a value such as z, c, a number or a bracket",
                );
            }
        };
        self.advance();
        Ok(value)
    }

    /// With no brackets, `sin 2z cos z` is sin(2z)·cos(z).
    fn argument(&mut self) -> Parsed {
        if matches!(self.peek(), Kind::Open(_)) {
            return self.atom();
        }
        let mut argument: Id = self.signed()?;
        while matches!(self.peek(), Kind::Z | Kind::C | Kind::I) {
            let factor: Id = self.signed()?;
            argument = self.graph.multiply(argument, factor);
        }
        Ok(argument)
    }
}
