//! Runs a tape on any number type.

use super::{Op, Tape};
use crate::Real;

/// The value of every operation of one tape. Constants are worked out once.
#[derive(Clone, Debug)]
pub struct Machine<T> {
    /// Indexed by node, so the inputs come first.
    pub values: Vec<T>,
}

impl<T: Real> Machine<T> {
    /// A machine for `tape` in the number type and precision of `like`.
    pub fn new(tape: &Tape, like: &T) -> Self {
        let mut machine: Self = Self {
            values: vec![like.clone(); tape.ops.len()],
        };
        machine.run_between(tape, tape.inputs, tape.first_varying);
        machine
    }

    /// Works out everything that depends on the inputs.
    pub fn run(&mut self, tape: &Tape) {
        self.run_between(tape, tape.first_varying, tape.ops.len());
    }

    /// The one copy of the interpreter for each number type.
    #[inline(never)]
    fn run_between(&mut self, tape: &Tape, first: usize, end: usize) {
        for node in first..end {
            let (v, rest): (&mut [T], &mut [T]) = self.values.split_at_mut(node);
            rest[0] = match tape.ops[node] {
                Op::Input(_) => continue,
                Op::Constant(bits) => rest[0].constant(f64::from_bits(bits)),
                Op::Decimal(index) => rest[0].decimal(&tape.decimals[index]),
                Op::Neg(a) => -v[a].clone(),
                Op::Abs(a) => v[a].abs(),
                Op::Sqrt(a) => v[a].sqrt(),
                Op::Exp(a) => v[a].exp(),
                Op::Ln(a) => v[a].ln(),
                Op::Sin(a) => v[a].sin(),
                Op::Cos(a) => v[a].cos(),
                Op::Add(a, b) => v[a].plus(&v[b]),
                Op::Sub(a, b) => v[a].minus(&v[b]),
                Op::Mul(a, b) if a == b => v[a].sqr(),
                Op::Mul(a, b) => v[a].times(&v[b]),
                Op::Div(a, b) => v[a].over(&v[b]),
                Op::Atan2(a, b) => v[a].atan2(&v[b]),
                Op::MulAdd(a, b, c) => v[a].mul_add(&v[b], &v[c]),
                Op::IfNegative(a, b, c) => v[a].if_negative(&v[b], &v[c]),
            };
        }
    }
}
