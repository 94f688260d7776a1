//! Sums, products, quotients and square roots.

use dashu_int::UBig;
use dashu_int::ops::SquareRoot;

use super::{BigFloat, Class, limbs, words_for};

/// `a` plus the magnitude of `b` with the sign `b_negative`.
pub(super) fn sum(a: &BigFloat, b: &BigFloat, b_negative: bool) -> BigFloat {
    let bits: u32 = a.bits.max(b.bits);
    let subtract: bool = a.negative != b_negative;
    let (large, small, negative): (&BigFloat, &BigFloat, bool) = if a.compare_magnitude(b).is_ge() {
        (a, b, a.negative)
    } else {
        (b, a, b_negative)
    };
    if large.class != Class::Normal {
        let undefined: bool = subtract && small.class == Class::Infinite;
        return BigFloat::special(
            if undefined { Class::Nan } else { large.class },
            negative,
            bits,
        );
    }
    // One word more than is kept: operands close enough to cancel are then taken whole.
    let floor: i64 = large.top() - words_for(bits) as i64 - 1;
    if small.class == Class::Zero || small.top() <= floor {
        return BigFloat {
            negative,
            bits,
            ..large.clone()
        };
    }
    let small_from: i64 = small.exponent.max(floor);
    let term: &[u64] = &small.words()[(small_from - small.exponent) as usize..];
    let lowest: i64 = large.exponent.min(small_from);
    let len: usize = (large.top() - lowest) as usize;
    BigFloat::build(negative, lowest, bits, len + 1, |out: &mut [u64]| {
        out[(large.exponent - lowest) as usize..len].copy_from_slice(large.words());
        let overlap: &mut [u64] = &mut out[(small_from - lowest) as usize..];
        if subtract {
            limbs::accumulate::<true>(overlap, term)
        } else {
            limbs::accumulate::<false>(overlap, term)
        }
    })
}

/// `a * b` to a precision of `bits`, which may be lower than theirs.
pub(super) fn product(a: &BigFloat, b: &BigFloat, bits: u32) -> BigFloat {
    let negative: bool = a.negative != b.negative;
    let class: Class = match (a.class.min(b.class), a.class.max(b.class)) {
        (Class::Zero, Class::Infinite) => Class::Nan,
        (Class::Zero, Class::Normal) => Class::Zero,
        (_, larger) => larger,
    };
    if class != Class::Normal {
        return BigFloat::special(class, negative, bits);
    }
    let len: usize = (a.words().len() + b.words().len()).min(words_for(bits) + 2);
    BigFloat::build(
        negative,
        a.top() + b.top() - len as i64,
        bits,
        len,
        |out: &mut [u64]| {
            limbs::high_product(out, a.words(), b.words());
        },
    )
}

pub(super) fn quotient(a: &BigFloat, b: &BigFloat) -> BigFloat {
    let (negative, bits): (bool, u32) = (a.negative != b.negative, a.bits.max(b.bits));
    let class: Class = match (a.class, b.class) {
        (Class::Normal, Class::Normal) => Class::Normal,
        (Class::Nan, _)
        | (_, Class::Nan)
        | (Class::Zero, Class::Zero)
        | (Class::Infinite, Class::Infinite) => Class::Nan,
        (Class::Zero, _) | (_, Class::Infinite) => Class::Zero,
        (Class::Infinite, _) | (_, Class::Zero) => Class::Infinite,
    };
    if class != Class::Normal {
        return BigFloat::special(class, negative, bits);
    }
    let padding: usize = words_for(bits) + b.words().len() - a.words().len();
    let exponent: i64 = a.exponent - b.exponent - padding as i64;
    if let [divisor] = b.words() {
        return BigFloat::build(
            negative,
            exponent,
            bits,
            padding + a.words().len(),
            |out: &mut [u64]| {
                out[padding..].copy_from_slice(a.words());
                limbs::divide_by_word(out, *divisor);
            },
        );
    }
    let integer: UBig =
        (limbs::to_integer(a.words()) << (64 * padding)) / limbs::to_integer(b.words());
    BigFloat::from_integer(negative, &integer, exponent, bits)
}

pub(super) fn root(x: &BigFloat) -> BigFloat {
    if x.negative || x.class != Class::Normal {
        return BigFloat::special(if x.negative { Class::Nan } else { x.class }, false, x.bits);
    }
    let even_exponent: i64 = (x.top() - 2 * words_for(x.bits) as i64 + 1) & !1;
    let integer: UBig =
        limbs::to_integer(x.words()) << (64 * (x.exponent - even_exponent) as usize);
    BigFloat::from_integer(false, &integer.sqrt(), even_exponent / 2, x.bits)
}
