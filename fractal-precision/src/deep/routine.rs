//! A recorded step, made ready for lanes.
//!
//! A value on lanes is hundreds of bytes, so one for each node of the tape would overflow the
//! first-level cache. Here a slot is used again as soon as its value is dead.

use fractal_core::Real;
use fractal_core::internal::{Machine, Node, Op, Tape};

use super::Wide;

pub(super) struct Routine {
    pub(super) slots: usize,
    /// The inputs have the first slots. Whether each is read.
    pub(super) reads: Vec<bool>,
    /// The slot and value of each constant that is read.
    pub(super) constants: Vec<(usize, Wide)>,
    /// Each operation on slots, and the slot that gets its result.
    operations: Vec<(Op, usize)>,
    pub(super) outputs: Vec<usize>,
}

impl Routine {
    pub(super) fn new(tape: &Tape) -> Self {
        let mut last_read: Vec<Option<Node>> = vec![None; tape.ops.len()];
        for node in tape.first_varying..tape.ops.len() {
            tape.ops[node].for_operands(|operand: Node| last_read[operand] = Some(node));
        }
        for &output in &tape.outputs {
            last_read[output] = Some(Node::MAX);
        }
        let mut routine: Self = Self {
            slots: tape.inputs,
            reads: last_read[..tape.inputs]
                .iter()
                .map(Option::is_some)
                .collect(),
            constants: Vec::new(),
            operations: Vec::new(),
            outputs: Vec::new(),
        };
        let constants: Vec<Wide> = Machine::new(tape, &Wide::ZERO).values;
        let mut slot_of: Vec<usize> = (0..tape.ops.len()).collect();
        let mut free: Vec<usize> = Vec::new();
        for node in (tape.inputs..tape.ops.len()).filter(|&node: &Node| last_read[node].is_some()) {
            let op: Op = tape.ops[node].map_operands(|operand: Node| slot_of[operand]);
            tape.ops[node].for_operands(|operand: Node| {
                let dies: bool = operand >= tape.first_varying && last_read[operand] == Some(node);
                if dies && !free.contains(&slot_of[operand]) {
                    free.push(slot_of[operand]);
                }
            });
            slot_of[node] = free.pop().unwrap_or(routine.slots);
            routine.slots = routine.slots.max(slot_of[node] + 1);
            if node < tape.first_varying {
                routine.constants.push((slot_of[node], constants[node]));
            } else {
                routine.operations.push((op, slot_of[node]));
            }
        }
        routine.outputs = tape
            .outputs
            .iter()
            .map(|&node: &Node| slot_of[node])
            .collect();
        routine
    }

    #[inline(always)]
    pub(super) fn run<T: Real + Copy>(&self, v: &mut [T]) {
        for &(op, slot) in &self.operations {
            match op {
                Op::Input(_) | Op::Constant(_) | Op::Decimal(_) => {}
                Op::Neg(a) => v[slot] = -v[a],
                Op::Abs(a) => v[slot] = v[a].abs(),
                Op::Sqrt(a) => v[slot] = v[a].sqrt(),
                Op::Exp(a) => v[slot] = v[a].exp(),
                Op::Ln(a) => v[slot] = v[a].ln(),
                Op::Sin(a) => v[slot] = v[a].sin(),
                Op::Cos(a) => v[slot] = v[a].cos(),
                Op::Add(a, b) => v[slot] = v[a].plus(&v[b]),
                Op::Sub(a, b) => v[slot] = v[a].minus(&v[b]),
                Op::Mul(a, b) => v[slot] = v[a].times(&v[b]),
                Op::Div(a, b) => v[slot] = v[a].over(&v[b]),
                Op::Atan2(a, b) => v[slot] = v[a].atan2(&v[b]),
                Op::MulAdd(a, b, c) => v[slot] = v[a].mul_add(&v[b], &v[c]),
                Op::IfNegative(a, b, c) => v[slot] = v[a].if_negative(&v[b], &v[c]),
            }
        }
    }
}
