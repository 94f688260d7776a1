//! exp, ln, sin, cos and atan2: make the argument small, sum a series, undo the first step.

use std::cell::RefCell;
use std::f64::consts::LN_2;

use fractal_core::Real;

use super::arithmetic::product;
use super::{BigFloat, Class, MAX_ANGLE_EXPONENT};

/// Extra bits for the rounding errors of a series.
const GUARD: u32 = 24;
/// Above this precision an inverse function starts from its own value at an eighth of the bits,
/// rather than from an `f64`.
const REFINE_ABOVE: u32 = 2048;

fn exponent(x: &BigFloat) -> i64 {
    x.to_parts().1
}

/// t₀ + t₁/`divisor(1)` + t₂/`divisor(2)` + …, where t₀ = `first` and tₖ = tₖ₋₁·`ratio`/`growth(k)`.
/// Each term is worked out only to the bits that reach the sum.
fn series(
    first: &BigFloat,
    ratio: &BigFloat,
    growth: fn(u64) -> u64,
    divisor: fn(u64) -> u64,
) -> BigFloat {
    let divided = |x: BigFloat, by: u64| -> BigFloat {
        if by == 1 {
            x
        } else {
            x.over(&BigFloat::from_word(by, 1))
        }
    };
    let (mut sum, mut term): (BigFloat, BigFloat) = (first.clone(), first.clone());
    for k in 1.. {
        let needed: i64 =
            i64::from(first.bits) + exponent(&term) + exponent(ratio) - exponent(first);
        if needed <= 0 || term.class != Class::Normal {
            break;
        }
        term = divided(product(&term, ratio, needed as u32), growth(k));
        sum = sum.plus(&divided(term.clone(), divisor(k)));
    }
    sum
}

/// How often to halve `x` so that the series and the doublings after it cost about the same.
fn halvings(x: &BigFloat) -> i64 {
    (exponent(x) + i64::from(x.bits.isqrt() / 2)).max(0)
}

pub(super) fn exp(x: &BigFloat) -> BigFloat {
    match x.class {
        Class::Zero => return x.constant(1.0),
        Class::Normal if exponent(x) <= 61 => {}
        Class::Nan => return x.clone(),
        _ => return x.constant(if x.negative { 0.0 } else { f64::INFINITY }),
    }
    let halvings: i64 = halvings(x);
    let small: BigFloat = x
        .rounded(x.bits + GUARD + halvings as u32)
        .times_two_to(-halvings);
    let mut power: BigFloat = series(&small, &small, |k: u64| k + 1, |_: u64| 1).offset(1.0);
    for _ in 0..halvings {
        power = power.sqr();
    }
    power.rounded(x.bits)
}

pub(super) fn ln(x: &BigFloat) -> BigFloat {
    if x.negative || x.class != Class::Normal {
        return x.constant(if x.negative {
            f64::NAN
        } else {
            x.to_f64().ln()
        });
    }
    let (significand, power): (f64, i64) = x.to_parts();
    if power.abs() > 1 << 16 {
        let wide: BigFloat = x.rounded(x.bits + GUARD);
        let twos: BigFloat =
            ln(&wide.constant(2.0)).times(&BigFloat::from_word(power.unsigned_abs(), 1));
        return (ln(&wide.times_two_to(-power)) + if power < 0 { -twos } else { twos })
            .rounded(x.bits);
    }
    let ln_1p = |small: &BigFloat| -> BigFloat {
        series(small, &-small.clone(), |_: u64| 1, |k: u64| k + 1)
    };
    let excess: BigFloat = x.rounded(x.bits + GUARD).offset(-1.0);
    let cancelled: u32 = (-exponent(&excess)).max(0) as u32;
    if excess.class == Class::Zero || cancelled > (x.bits / 8).max(32) {
        return ln_1p(&excess).rounded(x.bits);
    }
    let guess: BigFloat = if x.bits > REFINE_ABOVE {
        ln(&x.rounded(x.bits / 8))
    } else {
        x.constant(significand.ln() + power as f64 * LN_2)
    }
    .rounded(x.bits + GUARD + cancelled);
    (ln_1p(&x.times(&exp(&-guess.clone())).offset(-1.0)) + guess).rounded(x.bits)
}

/// π by the arithmetic-geometric mean, remembered by each thread.
fn pi(bits: u32) -> BigFloat {
    thread_local!(static KNOWN: RefCell<BigFloat> = RefCell::new(BigFloat::special(Class::Zero, false, 0)));
    KNOWN.with_borrow_mut(|known: &mut BigFloat| {
        if known.bits < bits {
            let mut mean: BigFloat = BigFloat::from_word(1, bits + bits / 4 + GUARD);
            let (mut geometric, mut rest): (BigFloat, BigFloat) =
                (mean.scale(0.5).sqrt(), mean.scale(0.25));
            for round in 0..i64::from(mean.bits.ilog2()) {
                let next: BigFloat = mean.plus(&geometric).scale(0.5);
                geometric = mean.times(&geometric).sqrt();
                rest = rest - mean.minus(&next).sqr().times_two_to(round);
                mean = next;
            }
            *known = (mean.sqr() / rest).rounded(bits + bits / 4);
        }
        known.rounded(bits)
    })
}

/// sin(`x` + `quarter_turns`·π/2).
pub(super) fn sine(x: &BigFloat, quarter_turns: u64) -> BigFloat {
    if !x.is_finite() || exponent(x) > MAX_ANGLE_EXPONENT {
        return x.constant(f64::NAN);
    }
    let (angle, turns): (BigFloat, u64) = reduced(x);
    let quadrant: u64 = turns.wrapping_add(quarter_turns);
    let value: BigFloat = if exponent(&angle) < -i64::from(angle.bits) {
        if quadrant & 1 == 0 {
            angle
        } else {
            angle.constant(1.0)
        }
    } else {
        let versine: BigFloat = versine(&angle);
        if quadrant & 1 == 0 {
            let size: BigFloat = (versine.plus(&versine) - versine.sqr()).sqrt();
            if angle.negative { -size } else { size }
        } else {
            -versine.offset(-1.0)
        }
    };
    if quadrant & 2 == 0 { value } else { -value }.rounded(x.bits)
}

/// `x` less its nearest multiple of π/2, and the low bits of that multiple.
fn reduced(x: &BigFloat) -> (BigFloat, u64) {
    let Ok(whole_bits) = u32::try_from(exponent(x)) else {
        return (x.rounded(x.bits + GUARD), 0);
    };
    let rough: u32 = whole_bits + 64;
    let turns: BigFloat = (x.rounded(rough) / pi(rough).scale(0.5)).rounded_at(0, rough);
    // `x` may agree with a multiple of π/2 in every word that it holds.
    let angle: BigFloat = x.minus(&turns.times(&pi(2 * x.bits + rough + 192).scale(0.5)));
    let low: u64 = if turns.exponent == 0 {
        turns.words().first().copied().unwrap_or(0)
    } else {
        0
    };
    (
        angle.rounded(x.bits + GUARD),
        if turns.negative {
            low.wrapping_neg()
        } else {
            low
        },
    )
}

/// 1 − cos `x`, which keeps the bits of a small angle.
fn versine(x: &BigFloat) -> BigFloat {
    let halvings: i64 = halvings(x) / 2;
    let square: BigFloat = x.sqr().times_two_to(-2 * halvings);
    // The chord's square, 2·versine, doubles its angle by u → 4u − u².
    let mut chord: BigFloat = series(
        &square,
        &-square.clone(),
        |k: u64| (2 * k + 1) * (2 * k + 2),
        |_: u64| 1,
    );
    for _ in 0..halvings {
        chord = chord.scale(4.0) - chord.sqr();
    }
    chord.scale(0.5)
}

pub(super) fn atan2(y: &BigFloat, x: &BigFloat) -> BigFloat {
    let bits: u32 = x.bits.max(y.bits);
    let ((up, y_power), (across, x_power)): ((f64, i64), (f64, i64)) = (y.to_parts(), x.to_parts());
    if x.class == Class::Nan || y.class == Class::Nan {
        return BigFloat::special(Class::Nan, false, bits);
    }
    if x.class != Class::Normal || y.class != Class::Normal {
        let eighths: f64 = (up.atan2(across) / std::f64::consts::FRAC_PI_4).round();
        return pi(bits).scale(eighths / 4.0);
    }
    let guess: BigFloat = if bits > REFINE_ABOVE {
        atan2(&y.rounded(bits / 8), &x.rounded(bits / 8))
    } else {
        x.constant((up * 2_f64.powi((y_power - x_power).clamp(-2000, 2000) as i32)).atan2(across))
    }
    .rounded(bits + GUARD);
    let (sin, cos): (BigFloat, BigFloat) = (sine(&guess, 0), sine(&guess, 1));
    let scale: i64 = -x_power.max(y_power);
    let (x, y): (BigFloat, BigFloat) = (
        x.rounded(guess.bits).times_two_to(scale),
        y.rounded(guess.bits).times_two_to(scale),
    );
    let tangent: BigFloat = (y.times(&cos) - x.times(&sin)) / (x.times(&cos) + y.times(&sin));
    (series(&tangent, &-tangent.sqr(), |_: u64| 1, |k: u64| 2 * k + 1) + guess).rounded(bits)
}
