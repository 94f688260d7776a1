//! exp, ln, sin and cos without branches, so that loops over them vectorise and every instruction
//! set gets the same bits. They use no fused multiply-add, which older CPUs would have to emulate.

use std::f64::consts::{FRAC_2_PI, LOG2_E, SQRT_2};

/// Adding this rounds a small value to an integer, left in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
/// ln 2 in two parts; the first has trailing zeros, so its product with an exponent is exact.
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
/// π/2 in three parts; the first two have 33 bits.
const HALF_PI: [f64; 3] = [
    1.570_796_326_734_125_6,
    6.077_100_506_303_966e-11,
    2.022_266_248_795_950_6e-21,
];
/// Past this the quadrant no longer multiplies [`HALF_PI`] exactly.
pub(crate) const SMALL_ANGLE: f64 = 1e6;

/// ±1/k! for k = `first`, `first + stride`, …, with each sign `sign` times the one before.
const fn taylor<const N: usize>(first: usize, stride: usize, sign: f64) -> [f64; N] {
    let mut terms: [f64; N] = [0.0; N];
    let (mut signed_factorial, mut k, mut index): (f64, usize, usize) = (1.0, 1, 0);
    while index < N {
        while k <= first + index * stride {
            signed_factorial *= k as f64;
            k += 1;
        }
        terms[index] = 1.0 / signed_factorial;
        signed_factorial *= sign;
        index += 1;
    }
    terms
}

#[inline(always)]
fn polynomial<const N: usize>(terms: &[f64; N], x: f64) -> f64 {
    let mut sum: f64 = terms[N - 1];
    for index in (0..N - 1).rev() {
        sum = sum * x + terms[index];
    }
    sum
}

/// 2 to the power of the integer that was added to [`ROUNDER`].
#[inline(always)]
fn power_of_two(rounded: f64) -> f64 {
    f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52)
}

#[inline(always)]
pub(crate) fn exp(x: f64) -> f64 {
    const TERMS: [f64; 12] = taylor(2, 1, 1.0);
    let x: f64 = x.clamp(-750.0, 750.0);
    let k: f64 = (x * LOG2_E + ROUNDER) - ROUNDER;
    let r: f64 = (x - k * LN_2[0]) - k * LN_2[1];
    let reduced: f64 = 1.0 + (r + r * r * polynomial(&TERMS, r));
    // Two factors, so that overflow and gradual underflow come out by themselves.
    let half: f64 = k * 0.5 + ROUNDER;
    reduced * power_of_two(half) * power_of_two(k - (half - ROUNDER) + ROUNDER)
}

#[inline(always)]
pub(crate) fn ln(x: f64) -> f64 {
    const TERMS: [f64; 10] = {
        let (mut terms, mut index): ([f64; 10], usize) = ([0.0; 10], 0);
        while index < 10 {
            terms[index] = 2.0 / (2 * index + 3) as f64;
            index += 1;
        }
        terms
    };
    const TWO_52: f64 = 4_503_599_627_370_496.0;
    let subnormal: bool = x < f64::MIN_POSITIVE;
    let bits: u64 = (x * if subnormal { TWO_52 } else { 1.0 }).to_bits();
    let biased: f64 = f64::from_bits(TWO_52.to_bits() | (bits >> 52)) - TWO_52;
    let significand: f64 = f64::from_bits(1f64.to_bits() | (bits & ((1 << 52) - 1)));
    let high: bool = significand > SQRT_2;
    let k: f64 = biased - if subnormal { 1075.0 } else { 1023.0 } + if high { 1.0 } else { 0.0 };
    let f: f64 = significand * if high { 0.5 } else { 1.0 } - 1.0;
    let s: f64 = f / (2.0 + f);
    let reduced: f64 = f - s * (f - s * s * polynomial(&TERMS, s * s));
    let finite: f64 = k * LN_2[0] + (reduced + k * LN_2[1]);
    let not_positive: f64 = if x == 0.0 {
        f64::NEG_INFINITY
    } else {
        f64::NAN
    };
    let positive: f64 = if x == f64::INFINITY { x } else { finite };
    if x > 0.0 { positive } else { not_positive }
}

/// ln x to within 1e-9 for a normal x above 0. Zero, infinity and NaN give more than 700 in size.
#[inline(always)]
pub(crate) fn quick_ln(x: f64) -> f64 {
    const TWO_52: f64 = 4_503_599_627_370_496.0;
    const LEAST: u64 = (0.5 * SQRT_2).to_bits();
    let bits: u64 = x.to_bits().wrapping_add(1f64.to_bits() - LEAST);
    let k: f64 = f64::from_bits(TWO_52.to_bits() | (bits >> 52)) - (TWO_52 + 1023.0);
    let significand: f64 = f64::from_bits((bits & ((1 << 52) - 1)) + LEAST);
    let s: f64 = (significand - 1.0) / (significand + 1.0);
    let terms: [f64; 5] = [2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0, 2.0 / 9.0];
    k * std::f64::consts::LN_2 + s * polynomial(&terms, s * s)
}

/// sin(x + `quarter_turns`·π/2) for |x| up to [`SMALL_ANGLE`].
#[inline(always)]
pub(crate) fn small_sine(x: f64, quarter_turns: u64) -> f64 {
    const SINE: [f64; 8] = taylor(3, 2, -1.0);
    const COSINE: [f64; 8] = taylor(2, 2, -1.0);
    let rounded: f64 = x * FRAC_2_PI + ROUNDER;
    let k: f64 = rounded - ROUNDER;
    let r: f64 = ((x - k * HALF_PI[0]) - k * HALF_PI[1]) - k * HALF_PI[2];
    let quadrant: u64 = rounded.to_bits().wrapping_add(quarter_turns);
    let sine: f64 = r - r * (r * r) * polynomial(&SINE, r * r);
    let cosine: f64 = 1.0 - r * r * polynomial(&COSINE, r * r);
    let value: f64 = if quadrant & 1 == 0 { sine } else { cosine };
    f64::from_bits(value.to_bits() ^ ((quadrant & 2) << 62))
}

/// sin(x + `quarter_turns`·π/2), for 0 or 1 quarter turns.
#[inline]
pub(crate) fn sine(x: f64, quarter_turns: u64) -> f64 {
    match (x.abs() > SMALL_ANGLE, quarter_turns) {
        (false, _) => small_sine(x, quarter_turns),
        (true, 0) => x.sin(),
        (true, _) => x.cos(),
    }
}
