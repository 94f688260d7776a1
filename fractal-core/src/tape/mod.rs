//! A formula recorded as a list of real operations, so that code which is not generic over it can
//! study it and run it on any number type.

mod machine;
mod symbol;

pub use machine::Machine;
pub use symbol::Symbol;

use crate::{Decimal, Real};

/// The index of an operation on its tape.
pub type Node = usize;

/// One operation of [`Real`] on the results of earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each is the method of `Real` with that name")]
pub enum Op {
    Input(usize),
    /// The bits of an `f64`.
    Constant(u64),
    /// An index into [`Tape::decimals`].
    Decimal(usize),
    Neg(Node),
    Abs(Node),
    Sqrt(Node),
    Exp(Node),
    Ln(Node),
    Sin(Node),
    Cos(Node),
    Add(Node, Node),
    Sub(Node, Node),
    Mul(Node, Node),
    Div(Node, Node),
    Atan2(Node, Node),
    MulAdd(Node, Node, Node),
    IfNegative(Node, Node, Node),
}

impl Op {
    /// The same operation with each operand replaced.
    pub fn map_operands(self, mut map: impl FnMut(Node) -> Node) -> Self {
        match self {
            Self::Input(_) | Self::Constant(_) | Self::Decimal(_) => self,
            Self::Neg(a) => Self::Neg(map(a)),
            Self::Abs(a) => Self::Abs(map(a)),
            Self::Sqrt(a) => Self::Sqrt(map(a)),
            Self::Exp(a) => Self::Exp(map(a)),
            Self::Ln(a) => Self::Ln(map(a)),
            Self::Sin(a) => Self::Sin(map(a)),
            Self::Cos(a) => Self::Cos(map(a)),
            Self::Add(a, b) => Self::Add(map(a), map(b)),
            Self::Sub(a, b) => Self::Sub(map(a), map(b)),
            Self::Mul(a, b) => Self::Mul(map(a), map(b)),
            Self::Div(a, b) => Self::Div(map(a), map(b)),
            Self::Atan2(a, b) => Self::Atan2(map(a), map(b)),
            Self::MulAdd(a, b, c) => Self::MulAdd(map(a), map(b), map(c)),
            Self::IfNegative(a, b, c) => Self::IfNegative(map(a), map(b), map(c)),
        }
    }

    /// Calls `visit` with each operand.
    pub fn for_operands(self, mut visit: impl FnMut(Node)) {
        self.map_operands(|node: Node| {
            visit(node);
            node
        });
    }
}

/// A straight-line program with no repeated or unused operation.
#[derive(Clone, Debug, PartialEq)]
pub struct Tape {
    /// The inputs, then what does not depend on them, then the rest.
    pub ops: Vec<Op>,
    /// The results.
    pub outputs: Vec<Node>,
    /// The exact constants.
    pub decimals: Vec<Decimal>,
    /// How many of the operations are inputs.
    pub inputs: usize,
    /// Where the operations that depend on an input begin.
    pub first_varying: usize,
    /// Whether the recorded code looked at a value, which a tape cannot follow.
    pub peeked: bool,
}

impl Tape {
    /// Whether the results depend on `node`.
    pub fn reads(&self, node: Node) -> bool {
        let mut read: bool = self.outputs.contains(&node);
        for op in &self.ops {
            op.for_operands(|operand: Node| read |= operand == node);
        }
        read
    }

    /// Runs it once. A [`Machine`] is faster for many runs.
    pub fn eval<T: Real>(&self, inputs: &[T]) -> Vec<T> {
        let mut machine: Machine<T> = Machine::new(self, &inputs[0]);
        machine.values[..self.inputs].clone_from_slice(inputs);
        machine.run(self);
        self.outputs
            .iter()
            .map(|&node: &Node| machine.values[node].clone())
            .collect()
    }
}
