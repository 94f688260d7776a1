//! Floats with an exponent of practically any size.

use std::ops::Neg;

use fractal_core::{Decimal, Real};

/// The significand of `T` with an exponent that reaches far past 1e-308 and 1e308.
///
/// It is written without branches, so `T` may be SIMD lanes.
///
/// ```
/// use fractal_core::Real;
/// use fractal_precision::WideFloat;
///
/// let tiny: WideFloat = WideFloat::new(1e-200).sqr().sqr();
/// assert!((tiny.ln().to_f64() / 10f64.ln() + 800.0).abs() < 1e-9);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WideFloat<T = f64> {
    /// Within half a unit of 1, so that a product cannot overflow and one step renormalises it.
    pub(crate) mantissa: T,
    /// A whole number of units; [`ZERO_EXPONENT`] for zero.
    pub(crate) exponent: T,
}

const ZERO_EXPONENT: f64 = -1e15;

/// The bits in one unit of the exponent.
#[inline(always)]
fn unit<T: Real>(like: &T) -> i32 {
    if like.precision() < 53 { 64 } else { 256 }
}

#[inline(always)]
fn two_to(power: i32) -> f64 {
    f64::from_bits(((1023 + power) as u64) << 52)
}

#[inline(always)]
fn nearest_whole<T: Real>(value: &T) -> T {
    let rounder: f64 = 1.5 * two_to(value.precision() as i32 - 1);
    value.offset(rounder).offset(-rounder)
}

impl<T: Real> WideFloat<T> {
    /// `value`, with room to grow and shrink.
    #[inline(always)]
    pub fn new(value: T) -> Self {
        let mut result: Self = Self {
            exponent: value.constant(0.0),
            mantissa: value,
        };
        for _ in 0..4 {
            result = Self::normalized(result.mantissa, result.exponent);
        }
        result
    }

    /// The value as a `T`, which is 0 or infinite outside its range.
    #[inline(always)]
    pub fn narrow(&self) -> T {
        let (up, down): (T, T) = (
            self.mantissa.constant(two_to(unit(&self.mantissa))),
            self.mantissa.constant(two_to(-unit(&self.mantissa))),
        );
        let one: T = up.constant(1.0);
        // Far too small is zeroed first, as passing through the subnormals is slow.
        let mut value: T = self
            .exponent
            .offset(4.5)
            .if_negative(&self.mantissa.scale(0.0), &self.mantissa);
        for step in 0..5 {
            let edge: f64 = 0.5 + f64::from(step);
            value = value
                * self
                    .exponent
                    .offset(edge)
                    .if_negative(&down, &self.exponent.offset(-edge).if_negative(&one, &up));
        }
        value
    }

    #[inline(always)]
    pub(crate) fn normalized(mantissa: T, exponent: T) -> Self {
        let bits: i32 = unit(&mantissa);
        let size: T = mantissa.abs();
        let (below_top, below_bottom): (T, T) = (
            size.offset(-two_to(bits / 2)),
            size.offset(-two_to(-bits / 2)),
        );
        let factor: T = below_bottom.if_negative(
            &size.constant(two_to(bits)),
            &below_top.if_negative(&size.constant(1.0), &size.constant(two_to(-bits))),
        );
        let shift: T = below_bottom.if_negative(
            &size.constant(-1.0),
            &below_top.if_negative(&size.constant(0.0), &size.constant(1.0)),
        );
        // NaN goes the way of zero, and survives any sum because 0·NaN is NaN.
        let exponent: T = (-size).if_negative(&(exponent + shift), &factor.constant(ZERO_EXPONENT));
        Self {
            mantissa: mantissa * factor,
            exponent,
        }
    }

    /// The mantissa for an `exponent` that is no smaller than its own.
    #[inline(always)]
    fn aligned(&self, exponent: &T) -> T {
        let gap: T = self.exponent.minus(exponent);
        let lower: T = gap
            .offset(1.5)
            .if_negative(&gap.constant(0.0), &gap.constant(two_to(-unit(&gap))));
        self.mantissa
            .times(&gap.if_negative(&lower, &gap.constant(1.0)))
    }

    #[inline(always)]
    fn splat(&self, value: f64, mut exponent: f64) -> Self {
        let bits: i32 = unit(&self.mantissa);
        let mut mantissa: f64 = value;
        while mantissa.is_finite() && mantissa.abs() >= two_to(bits / 2) {
            (mantissa, exponent) = (mantissa * two_to(-bits), exponent + 1.0);
        }
        while mantissa != 0.0 && mantissa.abs() < two_to(-bits / 2) {
            (mantissa, exponent) = (mantissa * two_to(bits), exponent - 1.0);
        }
        let exponent: f64 = if mantissa == 0.0 {
            ZERO_EXPONENT
        } else {
            exponent
        };
        Self {
            mantissa: self.mantissa.constant(mantissa),
            exponent: self.mantissa.constant(exponent),
        }
    }

    /// `significand` × 2^`power` in every lane.
    #[inline(always)]
    fn with_parts(&self, significand: f64, power: i64) -> Self {
        let bits: i64 = i64::from(unit(&self.mantissa));
        self.splat(
            significand * two_to(power.rem_euclid(bits) as i32),
            power.div_euclid(bits) as f64,
        )
    }
}

impl WideFloat {
    pub(crate) const ZERO: Self = Self {
        mantissa: 0.0,
        exponent: ZERO_EXPONENT,
    };

    /// Like [`new`](Self::new), and faster for one number.
    #[inline]
    pub(crate) fn of(value: f64) -> Self {
        if (two_to(-128)..two_to(128)).contains(&value.abs()) {
            return Self {
                mantissa: value,
                exponent: 0.0,
            };
        }
        Self::ZERO.splat(value, 0.0)
    }

    pub(crate) fn from_parts((significand, power): (f64, i64)) -> Self {
        Self::ZERO.with_parts(significand, power)
    }

    /// The value as an `f64` and a power of two.
    pub(crate) fn to_parts(self) -> (f64, i64) {
        (
            self.mantissa,
            if self.mantissa == 0.0 || !self.mantissa.is_finite() {
                0
            } else {
                (self.exponent as i64).saturating_mul(256)
            },
        )
    }

    /// The nearest `f64`, or 0 near and below the subnormals, which are slow.
    #[inline]
    pub(crate) fn flushed(self) -> f64 {
        if self.exponent == 0.0 {
            return self.mantissa;
        }
        let value: f64 = match self.exponent {
            -3.0..=3.0 => self.mantissa * two_to(256 * self.exponent as i32),
            ..-4.5 => self.mantissa * 0.0,
            _ => self.narrow(),
        };
        if value.abs() < 1e-300 { 0.0 } else { value }
    }

    /// log₂ of the absolute value, to within 0.1; −∞ for zero, and ∞ for NaN.
    #[inline]
    pub(crate) fn log2(self) -> f64 {
        match self.mantissa.abs() {
            0.0 => f64::NEG_INFINITY,
            size if size.is_finite() => {
                size.to_bits() as i64 as f64 / two_to(52) - 1022.96 + 256.0 * self.exponent
            }
            _ => f64::INFINITY,
        }
    }
}

fractal_core::operators_by_reference!([T: Real] WideFloat<T>);

impl<T: Real> Neg for WideFloat<T> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self {
            mantissa: -self.mantissa,
            exponent: self.exponent,
        }
    }
}

/// `value` as an `f64` and a power of two. Out of line, since it needs big floats.
#[inline(never)]
fn decimal_parts(value: &Decimal) -> (f64, i64) {
    crate::BigFloat::zero(96).decimal(value).to_parts()
}

impl<T: Real> Real for WideFloat<T> {
    const LANES: usize = T::LANES;

    #[inline(always)]
    fn constant(&self, value: f64) -> Self {
        self.splat(value, 0.0)
    }
    #[inline(always)]
    fn decimal(&self, value: &Decimal) -> Self {
        let (significand, power): (f64, i64) = if value.is_zero() || value.to_f64().is_normal() {
            (value.to_f64(), 0)
        } else {
            decimal_parts(value)
        };
        self.with_parts(significand, power)
    }
    #[inline(always)]
    fn to_f64(&self) -> f64 {
        self.lane(0)
    }
    #[inline(always)]
    fn lane(&self, index: usize) -> f64 {
        let (mantissa, exponent): (f64, f64) =
            (self.mantissa.lane(index), self.exponent.lane(index));
        if exponent == 0.0 {
            mantissa
        } else {
            WideFloat::ZERO
                .with_parts(mantissa, exponent as i64 * i64::from(unit(&self.mantissa)))
                .narrow()
        }
    }
    #[inline(always)]
    fn with_lanes(&self, values: &[f64]) -> Self {
        Self::new(self.mantissa.with_lanes(values))
    }
    #[inline(always)]
    fn precision(&self) -> u32 {
        self.mantissa.precision()
    }
    #[inline(always)]
    fn if_negative(&self, negative: &Self, otherwise: &Self) -> Self {
        Self {
            mantissa: self
                .mantissa
                .if_negative(&negative.mantissa, &otherwise.mantissa),
            exponent: self
                .mantissa
                .if_negative(&negative.exponent, &otherwise.exponent),
        }
    }
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let exponent: T = self.exponent.max(&other.exponent);
        Self::normalized(self.aligned(&exponent) + other.aligned(&exponent), exponent)
    }
    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&-other.clone())
    }
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self::normalized(
            self.mantissa.times(&other.mantissa),
            self.exponent.plus(&other.exponent),
        )
    }
    #[inline(always)]
    fn over(&self, other: &Self) -> Self {
        Self::normalized(
            self.mantissa.over(&other.mantissa),
            self.exponent.minus(&other.exponent),
        )
    }
    #[inline(always)]
    fn abs(&self) -> Self {
        Self {
            mantissa: self.mantissa.abs(),
            exponent: self.exponent.clone(),
        }
    }
    #[inline(always)]
    fn sqrt(&self) -> Self {
        let half: T = nearest_whole(&self.exponent.scale(0.5).offset(-0.25));
        let odd: T = half.plus(&half).minus(&self.exponent);
        let factor: T = odd.if_negative(&odd.constant(two_to(unit(&odd) / 2)), &odd.constant(1.0));
        Self::normalized(self.mantissa.sqrt() * factor, half)
    }
    #[inline(always)]
    fn exp(&self) -> Self {
        let ln_unit: f64 = f64::from(unit(&self.mantissa)) * std::f64::consts::LN_2;
        let power: T = self.narrow();
        let most: T = power.constant(two_to(power.precision() as i32 - 8));
        let units: T = nearest_whole(&power.scale(1.0 / ln_unit));
        // Past what the exponent can count, the plain function overflows or vanishes as it should.
        let units: T = units
            .abs()
            .minus(&most)
            .if_negative(&units, &most.constant(0.0));
        Self::normalized(
            units.mul_add(&units.constant(-ln_unit), &power).exp(),
            units,
        )
    }
    #[inline(always)]
    fn ln(&self) -> Self {
        Self::new(
            self.mantissa.ln()
                + self
                    .exponent
                    .scale(f64::from(unit(&self.mantissa)) * std::f64::consts::LN_2),
        )
    }
    #[inline(always)]
    fn sin(&self) -> Self {
        Self {
            mantissa: self.exponent.clone(),
            exponent: self.exponent.clone(),
        }
        .if_negative(self, &Self::new(self.narrow().sin()))
    }
    #[inline(always)]
    fn cos(&self) -> Self {
        Self::new(self.narrow().cos())
    }
    #[inline(always)]
    fn atan2(&self, x: &Self) -> Self {
        let exponent: T = self.exponent.max(&x.exponent);
        let (up, across): (T, T) = (self.aligned(&exponent), x.aligned(&exponent));
        // A vanishing y keeps its side of the negative axis, and is the angle itself on the positive one.
        let side: T = self
            .mantissa
            .if_negative(&up.constant(-1.0), &up.constant(1.0));
        let angle: Self = Self::new(up.abs().atan2(&across) * side);
        let slope: Self = self.over(x);
        let slight: Self = Self {
            mantissa: slope.exponent.clone(),
            exponent,
        }
        .if_negative(&slope, &angle);
        (-x.clone()).if_negative(&slight, &angle)
    }
}
