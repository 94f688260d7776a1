//! How far from the reference a tape stays linear, and whether `f64` can be trusted with it.

use fractal_core::Real;
use fractal_core::internal::{Node, Op, Tape};

use super::Wide;

/// A test or a slope that loses more bits than this to cancellation needs big floats.
pub(super) const LOG_CANCELLATION: f64 = 17.0;
/// A divisor below 2 to this power could underflow in `f64`, or overflow its quotient.
const LOG_LEAST_DIVISOR: f64 = -480.0;

/// `f64` where the reference is of ordinary size, else [`Wide`].
pub(super) trait Size: Real + Copy {
    fn wide(self) -> Wide;
}

impl Size for f64 {
    fn wide(self) -> Wide {
        Wide::of(self)
    }
}

impl Size for Wide {
    fn wide(self) -> Wide {
        self
    }
}

/// Bounds on one value of a tape, for offsets δ of the state and δc of c.
#[derive(Clone, Copy)]
pub(super) struct Bounds<T> {
    /// Of the terms in δ and δc.
    pub(super) slope: [T; 2],
    /// Of the terms in δ², δ·δc and δc².
    pub(super) curve: [T; 3],
    /// Of the rounding of the value, and of its slope in δ, in units of the last place of 1.
    error: T,
    pub(super) slope_error: T,
}

/// What a whole tape allows, as log₂.
pub(super) struct Limits<T> {
    /// The bounds of the results, summed.
    pub(super) result: Bounds<T>,
    /// The largest |δ| and |δc| that cross no fold or cut.
    pub(super) unfolded: [f64; 2],
    /// Whether `f64` cannot tell which side of a fold or cut the reference is on.
    pub(super) blurred: bool,
    /// Whether the reference is on or by a point such as ln 0, so that offsets from it mean nothing.
    pub(super) singular: bool,
}

impl<T: Size> Bounds<T> {
    fn sum(&self, other: &Self) -> Self {
        Self {
            slope: [0, 1].map(|k: usize| self.slope[k] + other.slope[k]),
            curve: [0, 1, 2].map(|k: usize| self.curve[k] + other.curve[k]),
            error: self.error + other.error,
            slope_error: self.slope_error + other.slope_error,
        }
    }

    fn scaled(&self, factor: T) -> Self {
        Self {
            slope: self.slope.map(|bound: T| bound * factor),
            curve: self.curve.map(|bound: T| bound * factor),
            error: self.error * factor,
            slope_error: self.slope_error * factor,
        }
    }

    /// Adds `weight` times what the product of two offsets gives.
    fn with_cross_terms(mut self, a: &Self, b: &Self, weight: T) -> Self {
        let cross: [T; 3] = [
            a.slope[0] * b.slope[0],
            a.slope[0] * b.slope[1] + a.slope[1] * b.slope[0],
            a.slope[1] * b.slope[1],
        ];
        self.curve = [0, 1, 2].map(|k: usize| self.curve[k] + cross[k] * weight);
        self.slope_error =
            self.slope_error + (a.slope[0] * b.error + b.slope[0] * a.error) * weight;
        self
    }

    fn product(&self, value: T, other: &Self, other_value: T) -> Self {
        self.scaled(other_value.abs())
            .sum(&other.scaled(value.abs()))
            .with_cross_terms(self, other, value.constant(1.0))
    }

    /// Through a function whose first two derivatives have these sizes.
    fn through(&self, first: T, second: T) -> Self {
        self.scaled(first.abs())
            .with_cross_terms(self, self, second.abs())
    }

    /// The largest |δ| and |δc| that leave a value of `size` with its sign.
    pub(super) fn radii(&self, size: Wide) -> [f64; 2] {
        self.slope.map(|slope: T| match slope.wide().log2() {
            f64::NEG_INFINITY => f64::INFINITY,
            slope => size.log2() - slope - 2.0,
        })
    }
}

/// The limits of `tape` where its nodes have `values`. Inputs 2 and 3 are c, and the others the state.
pub(super) fn limits<T: Size>(tape: &Tape, values: &[T], all: &mut Vec<Bounds<T>>) -> Limits<T> {
    let (zero, one): (T, T) = (values[0].constant(0.0), values[0].constant(1.0));
    let flat: Bounds<T> = Bounds {
        slope: [zero; 2],
        curve: [zero; 3],
        error: zero,
        slope_error: zero,
    };
    let mut limits: Limits<T> = Limits {
        result: flat,
        unfolded: [f64::INFINITY; 2],
        blurred: false,
        singular: false,
    };
    all.clear();
    for (&op, &value) in tape.ops.iter().zip(values) {
        let mut fold = |test: Node| {
            let radii: [f64; 2] = all[test].radii(values[test].wide());
            limits.unfolded = [0, 1].map(|k: usize| limits.unfolded[k].min(radii[k]));
            limits.blurred |=
                all[test].error.wide().log2() > values[test].wide().log2() + LOG_CANCELLATION;
        };
        let mut bounds: Bounds<T> = match op {
            Op::Input(2 | 3) => Bounds {
                slope: [zero, one],
                ..flat
            },
            Op::Input(_) => Bounds {
                slope: [one, zero],
                slope_error: one,
                ..flat
            },
            Op::Constant(_) | Op::Decimal(_) => flat,
            Op::Neg(a) => all[a],
            Op::Abs(a) => {
                fold(a);
                all[a]
            }
            Op::IfNegative(test, a, b) => {
                fold(test);
                all[if values[test].wide().mantissa < 0.0 {
                    a
                } else {
                    b
                }]
            }
            Op::Add(a, b) | Op::Sub(a, b) => all[a].sum(&all[b]),
            Op::Mul(a, b) => all[a].product(values[a], &all[b], values[b]),
            Op::MulAdd(a, b, c) => all[a].product(values[a], &all[b], values[b]).sum(&all[c]),
            Op::Div(a, b) => {
                let inverse: T = one / values[b];
                all[a].product(
                    values[a],
                    &all[b].through(inverse.sqr(), inverse.sqr() * inverse),
                    inverse,
                )
            }
            Op::Sqrt(a) => all[a].through(one / value, one / (value * values[a])),
            Op::Exp(a) => all[a].through(value, value),
            Op::Ln(a) => all[a].through(one / values[a], one / values[a].sqr()),
            Op::Sin(a) => all[a].through(values[a].cos(), value),
            Op::Cos(a) => all[a].through(values[a].sin(), value),
            Op::Atan2(y, x) => {
                if values[x].wide().mantissa <= 0.0 {
                    fold(y);
                }
                let inverse: T = one / (values[x].sqr() + values[y].sqr()).sqrt();
                all[y].sum(&all[x]).through(inverse, inverse.sqr())
            }
        };
        let vanishes = |node: Node| -> bool { values[node].wide().log2() < LOG_LEAST_DIVISOR };
        limits.singular |= !value.wide().mantissa.is_finite()
            || match op {
                Op::Ln(a) | Op::Div(_, a) => vanishes(a),
                Op::Atan2(y, x) => vanishes(y) && vanishes(x),
                _ => false,
            };
        bounds.error = bounds.error + value.abs();
        all.push(bounds);
    }
    limits.result = tape
        .outputs
        .iter()
        .fold(flat, |sum: Bounds<T>, &node: &Node| sum.sum(&all[node]));
    limits
}
