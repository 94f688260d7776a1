//! The one number trait.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::{Cx, Decimal};

/// A real number, or several on SIMD lanes, that a [`Formula`](crate::Formula) can run on.
///
/// It need not be `Copy`. New values come from an existing one ([`constant`](Self::constant)), so a
/// type can carry its precision or its proof of a CPU feature. No operation may panic: overflow, a
/// pole or a domain error gives an infinity or NaN, which the renderer takes as an escape.
///
/// `examples/own_number.rs` implements it for a new type.
pub trait Real:
    Clone
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// How many numbers one value holds.
    const LANES: usize = 1;
    /// Not a stable interface: whether an operation is a few instructions, worth inlining anywhere.
    #[doc(hidden)]
    const IS_LIGHT: bool = false;

    /// `value` in every lane, at the precision of `self`.
    fn constant(&self, value: f64) -> Self;
    /// The nearest `f64` to the first lane.
    fn to_f64(&self) -> f64;
    /// The bits of significand: 53 for `f64`.
    fn precision(&self) -> u32;
    /// Lane by lane, `negative` where `self < 0`, else (NaN and −0 included) `otherwise`.
    fn if_negative(&self, negative: &Self, otherwise: &Self) -> Self;
    /// The square root.
    fn sqrt(&self) -> Self;
    /// e to this power.
    fn exp(&self) -> Self;
    /// The natural logarithm.
    fn ln(&self) -> Self;
    /// The sine of radians.
    fn sin(&self) -> Self;
    /// The cosine of radians.
    fn cos(&self) -> Self;
    /// The angle of the point (`x`, `self`), above −π and up to π; −0 counts as 0.
    fn atan2(&self, x: &Self) -> Self;

    /// `value` in every lane. A type that holds more than an `f64` overrides this to keep the digits.
    #[inline(always)]
    fn decimal(&self, value: &Decimal) -> Self {
        self.constant(value.to_f64())
    }
    /// The nearest `f64` to one lane. A type with several lanes overrides this.
    #[inline(always)]
    fn lane(&self, _index: usize) -> f64 {
        self.to_f64()
    }
    /// One of the [`LANES`](Self::LANES) `values` in each lane. A type with several overrides this.
    #[inline(always)]
    fn with_lanes(&self, values: &[f64]) -> Self {
        self.constant(values[0])
    }
    /// `self + other` without giving up either. Override it where a clone is costly.
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self.clone() + other.clone()
    }
    /// `self - other` without giving up either.
    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.clone() - other.clone()
    }
    /// `self * other` without giving up either.
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self.clone() * other.clone()
    }
    /// `self / other` without giving up either.
    #[inline(always)]
    fn over(&self, other: &Self) -> Self {
        self.clone() / other.clone()
    }
    /// `self * factor + addend`, rounded once where the type can.
    #[inline(always)]
    fn mul_add(&self, factor: &Self, addend: &Self) -> Self {
        self.times(factor).plus(addend)
    }
    /// The square.
    #[inline(always)]
    fn sqr(&self) -> Self {
        self.times(self)
    }
    /// `self` times a constant.
    #[inline(always)]
    fn scale(&self, factor: f64) -> Self {
        self.times(&self.constant(factor))
    }
    /// `self` plus a constant.
    #[inline(always)]
    fn offset(&self, addend: f64) -> Self {
        self.plus(&self.constant(addend))
    }
    /// The absolute value.
    #[inline(always)]
    fn abs(&self) -> Self {
        self.if_negative(&-self.clone(), self)
    }
    /// The smaller of the two; unspecified if one is NaN.
    #[inline(always)]
    fn min(&self, other: &Self) -> Self {
        other.minus(self).if_negative(other, self)
    }
    /// The larger of the two; unspecified if one is NaN.
    #[inline(always)]
    fn max(&self, other: &Self) -> Self {
        self.minus(other).if_negative(other, self)
    }
    /// Not a stable interface: [`Cx::sqr_add`], which derivatives can do in fewer operations.
    #[doc(hidden)]
    #[inline(always)]
    fn complex_sqr_add(z: &Cx<Self>, addend: &Cx<Self>) -> Cx<Self> {
        // In this order each part is overwritten in its own register.
        let rest: Self = (-z.im()).mul_add(&z.im, &addend.re);
        let im: Self = z.re.plus(&z.re).mul_add(&z.im, &addend.im);
        Cx::new(z.re.mul_add(&z.re, &rest), im)
    }
}

/// Whether `a < b` in the first lane, also where both are too small for an `f64`.
pub fn less<T: Real>(a: &T, b: &T) -> bool {
    a.minus(b)
        .if_negative(&a.constant(1.0), &a.constant(0.0))
        .to_f64()
        == 1.0
}

/// 2 to the power of −`bits`.
pub(crate) fn half_to_the<T: Real>(like: &T, bits: u32) -> T {
    (0..u32::BITS - bits.leading_zeros())
        .rev()
        .fold(like.constant(1.0), |power: T, bit: u32| {
            power
                .sqr()
                .scale(if bits >> bit & 1 == 1 { 0.5 } else { 1.0 })
        })
}
