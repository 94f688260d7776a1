//! Powers and named functions, in terms of the graph's few operations.

use num_complex::Complex;

use super::Expression;
use super::graph::{Binary, Graph, Id, Node, ONE, Unary, ZERO};
use super::token::Function;
use crate::Decimal;

impl Graph {
    pub(super) fn apply(&mut self, function: Function, a: Id) -> Id {
        let (re, im): (Id, Id) = self.parts(a);
        match function {
            Function::Re => re,
            Function::Im => im,
            Function::Conj => self.conjugate(a),
            Function::Abs if self.is_never_negative(a) => a,
            Function::Abs if self.real_constant(a).is_some() => self.negate(a),
            Function::Abs if self.is_real(a) => self.unary(Unary::AbsRe, a),
            Function::Abs => {
                let norm: Id = self.norm_sqr(a);
                self.unary(Unary::Sqrt, norm)
            }
            Function::Sqrt => {
                let operand: Id = if self.is_never_negative(a) {
                    a
                } else {
                    self.complex(a)
                };
                self.unary(Unary::Sqrt, operand)
            }
            Function::Ln if self.is_never_negative(a) => self.unary(Unary::Ln, a),
            Function::Ln => {
                let norm: Id = self.norm_sqr(a);
                let twice: Id = self.unary(Unary::Ln, norm);
                let (size, angle): (Id, Id) =
                    (self.half(twice), self.binary(Binary::Atan2, im, re));
                self.join(size, angle)
            }
            Function::Exp => {
                let size: Id = self.real_function(Unary::Exp, re);
                let (cos, sin): (Id, Id) = (
                    self.real_function(Unary::Cos, im),
                    self.real_function(Unary::Sin, im),
                );
                self.join_products((cos, size), (sin, size))
            }
            Function::Sin | Function::Cos => {
                let rising: Id = self.real_function(Unary::Exp, im);
                let falling: Id = if rising == ONE {
                    ONE
                } else {
                    self.binary(Binary::Divide, ONE, rising)
                };
                let (difference, sum): (Id, Id) =
                    (self.subtract(rising, falling), self.add(rising, falling));
                let (sinh, cosh): (Id, Id) = (self.half(difference), self.half(sum));
                let (cos, sin): (Id, Id) = (
                    self.real_function(Unary::Cos, re),
                    self.real_function(Unary::Sin, re),
                );
                if function == Function::Sin {
                    return self.join_products((sin, cosh), (cos, sinh));
                }
                let sinh: Id = self.negate(sinh);
                self.join_products((cos, cosh), (sin, sinh))
            }
        }
    }

    pub(super) fn power(&mut self, base: Id, exponent: Id) -> Result<Id, String> {
        let constant: Option<Complex<Decimal>> = self.complex_constant(exponent);
        let size = |value: &Complex<Decimal>| -> f64 { value.re.to_f64().hypot(value.im.to_f64()) };
        if constant
            .as_ref()
            .is_some_and(|value: &Complex<Decimal>| size(value) > f64::from(Expression::MAX_POWER))
        {
            return Err(format!(
                "the power is past the limit of ±{}",
                Expression::MAX_POWER
            ));
        }
        if let Some(whole) = self
            .real_constant(exponent)
            .filter(|value: &&Decimal| value.exponent() >= 0)
        {
            return self.whole_power(base, whole.to_f64() as i32);
        }
        let logarithm: Id = self.apply(Function::Ln, base);
        let product: Id = self.multiply(logarithm, exponent);
        let power: Id = self.apply(Function::Exp, product);
        if self.complex_constant(base).is_some() && base != ZERO
            || constant.is_some_and(|value: Complex<Decimal>| value.re.is_negative())
        {
            return Ok(power);
        }
        // Most orbits start at 0, whose power is 0 although it has no logarithm.
        let (norm, (re, im)): (Id, (Id, Id)) = (self.norm_sqr(base), self.parts(power));
        let [re, im]: [Id; 2] = [re, im].map(|part: Id| {
            if part == ZERO {
                ZERO
            } else {
                self.binary(Binary::Guard, part, norm)
            }
        });
        Ok(self.join(re, im))
    }

    fn whole_power(&mut self, base: Id, exponent: i32) -> Result<Id, String> {
        let Some(bits) = exponent.unsigned_abs().checked_ilog2() else {
            return Ok(ONE);
        };
        let mut power: Id = base;
        for bit in (0..bits).rev() {
            power = self.multiply(power, power);
            if exponent.unsigned_abs() >> bit & 1 == 1 {
                power = self.multiply(power, base);
            }
        }
        if exponent < 0 {
            self.divide(ONE, power)
        } else {
            Ok(power)
        }
    }

    fn is_never_negative(&self, a: Id) -> bool {
        let by_form: bool = matches!(
            self.nodes()[a],
            Node::Unary(Unary::AbsRe | Unary::Square | Unary::Sqrt | Unary::Exp, _)
        );
        self.is_real(a) && by_form
            || self
                .real_constant(a)
                .is_some_and(|value: &Decimal| !value.is_negative())
    }

    fn real_function(&mut self, function: Unary, a: Id) -> Id {
        match (function, a) {
            (Unary::Sin, ZERO) => ZERO,
            (_, ZERO) => ONE,
            _ => self.unary(function, a),
        }
    }

    fn half(&mut self, a: Id) -> Id {
        let half: Id = self.number(0.5);
        self.multiply(a, half)
    }

    fn join_products(&mut self, re: (Id, Id), im: (Id, Id)) -> Id {
        let (re, im): (Id, Id) = (self.multiply(re.0, re.1), self.multiply(im.0, im.1));
        self.join(re, im)
    }
}
