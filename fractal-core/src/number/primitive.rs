//! [`Real`] for `f32` and `f64`.

use super::elementary;
use crate::Real;

macro_rules! real_for_float {
    ($($float:ident),*) => {$(
        impl Real for $float {
            const IS_LIGHT: bool = true;

            #[inline(always)]
            fn constant(&self, value: f64) -> Self {
                value as $float
            }
            #[inline(always)]
            fn to_f64(&self) -> f64 {
                f64::from(*self)
            }
            #[inline(always)]
            fn precision(&self) -> u32 {
                $float::MANTISSA_DIGITS
            }
            #[inline(always)]
            fn if_negative(&self, negative: &Self, otherwise: &Self) -> Self {
                if *self < 0.0 { *negative } else { *otherwise }
            }
            #[inline(always)]
            fn mul_add(&self, factor: &Self, addend: &Self) -> Self {
                $float::mul_add(*self, *factor, *addend)
            }
            #[inline(always)]
            fn abs(&self) -> Self {
                $float::abs(*self)
            }
            #[inline(always)]
            fn sqrt(&self) -> Self {
                $float::sqrt(*self)
            }
            #[inline]
            fn exp(&self) -> Self {
                elementary::exp(f64::from(*self)) as $float
            }
            #[inline]
            fn ln(&self) -> Self {
                elementary::ln(f64::from(*self)) as $float
            }
            #[inline]
            fn sin(&self) -> Self {
                elementary::sine(f64::from(*self), 0) as $float
            }
            #[inline]
            fn cos(&self) -> Self {
                elementary::sine(f64::from(*self), 1) as $float
            }
            #[inline]
            fn atan2(&self, x: &Self) -> Self {
                f64::atan2(f64::from(*self) + 0.0, f64::from(*x)) as $float
            }
        }
    )*};
}
real_for_float!(f32, f64);
