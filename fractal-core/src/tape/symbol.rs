//! The number type that records what is done to it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Neg;
use std::rc::Rc;

use super::{Node, Op, Tape};
use crate::{Decimal, Real};

#[derive(Default)]
struct Recorder {
    ops: Vec<Op>,
    seen: HashMap<Op, Node>,
    decimals: Vec<Decimal>,
    fused: bool,
    peeked: bool,
}

/// A value on a tape that is being recorded. It simplifies only where no number type would round.
#[derive(Clone)]
pub struct Symbol {
    recorder: Rc<RefCell<Recorder>>,
    node: Node,
}

impl Tape {
    /// Records what `program` does with `inputs` values. Unless `fused`, a multiply-add is recorded
    /// as its two halves, so that equal products are shared.
    pub fn record(
        inputs: usize,
        fused: bool,
        program: impl FnOnce(&[Symbol]) -> Vec<Symbol>,
    ) -> Self {
        let (recorder, symbols): (Rc<RefCell<Recorder>>, Vec<Symbol>) =
            Symbol::inputs(inputs, fused);
        let outputs: Vec<Symbol> = program(&symbols);
        Self::pruned(recorder.take(), inputs, &outputs)
    }

    /// The operations that `outputs` need, with the constant ones first.
    fn pruned(recorder: Recorder, inputs: usize, outputs: &[Symbol]) -> Self {
        let outputs: Vec<Node> = outputs.iter().map(|output: &Symbol| output.node).collect();
        let Recorder {
            ops,
            decimals,
            peeked,
            ..
        } = recorder;
        let mut used: Vec<bool> = (0..ops.len())
            .map(|node: Node| node < inputs || outputs.contains(&node))
            .collect();
        for node in (0..ops.len()).rev() {
            if used[node] {
                ops[node].for_operands(|operand: Node| used[operand] = true);
            }
        }
        let mut varies: Vec<bool> = Vec::with_capacity(ops.len());
        for (node, op) in ops.iter().enumerate() {
            let mut any: bool = node < inputs;
            op.for_operands(|operand: Node| any |= varies[operand]);
            varies.push(any);
        }
        let mut order: Vec<Node> = (0..inputs).collect();
        for varying in [false, true] {
            order.extend(
                (inputs..ops.len()).filter(|&node: &Node| used[node] && varies[node] == varying),
            );
        }
        let mut renamed: Vec<Node> = vec![0; ops.len()];
        for (new, &old) in order.iter().enumerate() {
            renamed[old] = new;
        }
        Self {
            ops: order
                .iter()
                .map(|&old: &Node| ops[old].map_operands(|operand: Node| renamed[operand]))
                .collect(),
            outputs: outputs.iter().map(|&old: &Node| renamed[old]).collect(),
            first_varying: inputs + order.iter().filter(|&&old: &&Node| !varies[old]).count(),
            decimals,
            inputs,
            peeked,
        }
    }
}

impl Symbol {
    fn inputs(count: usize, fused: bool) -> (Rc<RefCell<Recorder>>, Vec<Self>) {
        let recorder: Rc<RefCell<Recorder>> = Rc::new(RefCell::new(Recorder {
            ops: (0..count).map(Op::Input).collect(),
            fused,
            ..Recorder::default()
        }));
        let symbol = |node: Node| -> Self {
            Self {
                recorder: Rc::clone(&recorder),
                node,
            }
        };
        let symbols: Vec<Self> = (0..count).map(symbol).collect();
        (recorder, symbols)
    }

    #[inline(never)]
    fn push(&self, op: Op) -> Self {
        let recorder: &mut Recorder = &mut self.recorder.borrow_mut();
        let node: Node = *recorder.seen.entry(op).or_insert_with(|| {
            recorder.ops.push(op);
            recorder.ops.len() - 1
        });
        self.at(node)
    }

    fn at(&self, node: Node) -> Self {
        Self {
            recorder: Rc::clone(&self.recorder),
            node,
        }
    }

    fn op(&self) -> Op {
        self.recorder.borrow().ops[self.node]
    }

    /// Whether it is this constant whatever the inputs.
    pub fn is(&self, value: f64) -> bool {
        matches!(self.op(), Op::Constant(bits) if f64::from_bits(bits) == value)
    }

    fn sorted(&self, other: &Self) -> (Node, Node) {
        (self.node.min(other.node), self.node.max(other.node))
    }
}

crate::operators_by_reference!([] Symbol);

impl Neg for Symbol {
    type Output = Self;
    #[inline(never)]
    fn neg(self) -> Self {
        match self.op() {
            Op::Neg(inner) => self.at(inner),
            Op::Constant(bits) => self.constant(-f64::from_bits(bits)),
            _ => self.push(Op::Neg(self.node)),
        }
    }
}

// A formula is inlined whole, and these would make its recording slow to compile.
impl Real for Symbol {
    #[inline(never)]
    fn constant(&self, value: f64) -> Self {
        self.push(Op::Constant((value + 0.0).to_bits()))
    }
    #[inline(never)]
    fn decimal(&self, value: &Decimal) -> Self {
        if value.is_exact_f64() {
            return self.constant(value.to_f64());
        }
        let index: usize = {
            let decimals: &mut Vec<Decimal> = &mut self.recorder.borrow_mut().decimals;
            decimals
                .iter()
                .position(|known: &Decimal| known == value)
                .unwrap_or_else(|| {
                    decimals.push(value.clone());
                    decimals.len() - 1
                })
        };
        self.push(Op::Decimal(index))
    }
    fn to_f64(&self) -> f64 {
        self.recorder.borrow_mut().peeked = true;
        f64::NAN
    }
    fn precision(&self) -> u32 {
        f64::MANTISSA_DIGITS
    }
    #[inline(never)]
    fn if_negative(&self, negative: &Self, otherwise: &Self) -> Self {
        if negative.node == otherwise.node || self.is(0.0) {
            return otherwise.clone();
        }
        self.push(Op::IfNegative(self.node, negative.node, otherwise.node))
    }
    #[inline(never)]
    fn plus(&self, other: &Self) -> Self {
        match (self.op(), other.op()) {
            _ if self.is(0.0) => other.clone(),
            _ if other.is(0.0) => self.clone(),
            (_, Op::Neg(inner)) => self.push(Op::Sub(self.node, inner)),
            (Op::Neg(inner), _) => self.push(Op::Sub(other.node, inner)),
            _ => {
                let (a, b): (Node, Node) = self.sorted(other);
                self.push(Op::Add(a, b))
            }
        }
    }
    #[inline(never)]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&-other.clone())
    }
    #[inline(never)]
    fn times(&self, other: &Self) -> Self {
        match (self.op(), other.op()) {
            _ if self.is(0.0) || other.is(1.0) => self.clone(),
            _ if other.is(0.0) || self.is(1.0) => other.clone(),
            (Op::Neg(inner), _) => -self.at(inner).times(other),
            (_, Op::Neg(inner)) => -self.times(&self.at(inner)),
            _ => {
                let (a, b): (Node, Node) = self.sorted(other);
                self.push(Op::Mul(a, b))
            }
        }
    }
    #[inline(never)]
    fn over(&self, other: &Self) -> Self {
        if other.is(1.0) {
            self.clone()
        } else {
            self.push(Op::Div(self.node, other.node))
        }
    }
    #[inline(never)]
    fn mul_add(&self, factor: &Self, addend: &Self) -> Self {
        let trivial: bool = addend.is(0.0)
            || [self, factor]
                .iter()
                .any(|side: &&Self| side.is(0.0) || side.is(1.0));
        if trivial || !self.recorder.borrow().fused {
            return self.times(factor).plus(addend);
        }
        let (a, b): (Node, Node) = self.sorted(factor);
        self.push(Op::MulAdd(a, b, addend.node))
    }
    #[inline(never)]
    fn abs(&self) -> Self {
        match self.op() {
            Op::Constant(bits) => self.constant(f64::from_bits(bits).abs()),
            Op::Abs(_) => self.clone(),
            Op::Neg(inner) => self.at(inner).abs(),
            _ => self.push(Op::Abs(self.node)),
        }
    }
    fn sqrt(&self) -> Self {
        self.push(Op::Sqrt(self.node))
    }
    fn exp(&self) -> Self {
        self.push(Op::Exp(self.node))
    }
    fn ln(&self) -> Self {
        self.push(Op::Ln(self.node))
    }
    fn sin(&self) -> Self {
        self.push(Op::Sin(self.node))
    }
    fn cos(&self) -> Self {
        self.push(Op::Cos(self.node))
    }
    fn atan2(&self, x: &Self) -> Self {
        self.push(Op::Atan2(self.node, x.node))
    }
}
