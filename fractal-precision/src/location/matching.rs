//! Finds the opcodes for a formula that was written another way.

use fractal_core::internal::{Analysis, Op as TapeOp, Tape};
use fractal_core::{AnyFormula, Cx, Formula, Step};

use super::opcodes::{Line, Op};

const FOLDS: [Op; 4] = [Op::AbsX, Op::AbsY, Op::NegX, Op::NegY];

/// Whether the step is made of polynomials with whole coefficients. Two such steps that differ do so
/// by far more than rounding, so samples can tell; with a constant such as 1e-400 they could not.
fn has_whole_coefficients(tape: &Tape) -> bool {
    tape.ops.iter().all(|op: &TapeOp| match *op {
        TapeOp::Constant(bits) => f64::from_bits(bits).fract() == 0.0,
        TapeOp::Decimal(index) => tape.decimals[index].exponent() >= 0,
        TapeOp::Input(_)
        | TapeOp::Neg(_)
        | TapeOp::Abs(_)
        | TapeOp::Add(..)
        | TapeOp::Sub(..)
        | TapeOp::Mul(..)
        | TapeOp::MulAdd(..) => true,
        _ => false,
    })
}

pub(super) fn line(formula: &AnyFormula) -> Option<Line> {
    let analysis: &Analysis = formula.analysis();
    let is_plain: bool = analysis.starts_at_zero()
        && !analysis.has_memory
        && analysis.escape.is_none()
        && analysis.converged.is_none();
    if !(is_plain && analysis.steps.len() == 1 && has_whole_coefficients(&analysis.steps[0])) {
        return None;
    }
    let zero: Cx<f64> = Cx::new(0.0, 0.0);
    let step = |z: &Cx<f64>, c: &Cx<f64>| -> Cx<f64> { formula.step(z, c, &Step::new(0, &zero)) };
    let power: u32 = step(&Cx::new(1.25, 0.0), &zero).abs().log(1.25).round() as u32;
    let agrees = |line: &Line| -> bool {
        (1..1000).map(f64::from).all(|k: f64| {
            let size: f64 = (4.0 * (0.7 * k).sin() / f64::from(power)).exp2();
            let (z, c): (Cx<f64>, Cx<f64>) = (
                Cx::new(size * k.cos(), size * k.sin()),
                Cx::new(3.0 * (1.3 * k).sin(), 3.0 * (2.9 * k).cos()),
            );
            (step(&z, &c) - line.step(&z, &c)).abs() < 1e-9
        })
    };
    let folds = |mask: u8| -> Vec<Op> {
        (0..4)
            .filter(|bit: &usize| mask >> bit & 1 == 1)
            .map(|bit: usize| FOLDS[bit])
            .collect()
    };
    // The fewest folds first.
    (0..=u8::BITS)
        .flat_map(|ones: u32| (0..=u8::MAX).filter(move |mask: &u8| mask.count_ones() == ones))
        .filter_map(|mask: u8| Line::around_power(&folds(mask), power, &folds(mask >> 4)).ok())
        .find(agrees)
}
