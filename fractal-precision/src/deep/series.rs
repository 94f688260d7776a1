//! The number type that carries every pixel of a view at once.

use std::ops::Neg;

use fractal_core::{Decimal, Real};

use super::Wide;

/// Terms kept, from the constant one up.
pub(super) const TERMS: usize = 33;
/// Terms this far below the largest are dropped, which keeps early series short and clear of subnormals.
const NEGLIGIBLE: f64 = 1e-60;

/// `scale` × Σ termₖ·tᵏ for real |t| ≤ 1. For an analytic formula the series of the real and the
/// imaginary part together hold for complex t too. Only `+ - * /` are supported.
#[derive(Clone, Copy, Debug)]
pub(super) struct Series {
    pub(super) terms: [f64; TERMS],
    pub(super) len: usize,
    pub(super) scale: Wide,
    /// A bound on what was cut off, in units of the scale.
    pub(super) lost: f64,
}

impl Series {
    const ZERO: Self = Self {
        terms: [0.0; TERMS],
        len: 0,
        scale: Wide::ZERO,
        lost: 0.0,
    };

    /// `value`·t^`power`.
    pub(super) fn monomial(value: Wide, power: usize) -> Self {
        let mut terms: [f64; TERMS] = [0.0; TERMS];
        terms[power] = 1.0;
        if value.mantissa == 0.0 {
            Self::ZERO
        } else {
            Self {
                terms,
                len: power + 1,
                scale: value,
                lost: 0.0,
            }
        }
    }

    fn absolute_sum(&self) -> f64 {
        self.terms[..self.len]
            .iter()
            .map(|term: &f64| term.abs())
            .sum()
    }

    /// A bound on the value.
    pub(super) fn size(&self) -> Wide {
        self.scale.abs().scale(self.absolute_sum())
    }

    /// Brings the largest term back near 1, and drops those that no longer matter.
    pub(super) fn tidied(mut self) -> Self {
        let size: f64 = self.absolute_sum() + self.lost;
        if size == 0.0 {
            return Self::ZERO;
        }
        let inverse: f64 = 1.0 / size;
        for term in &mut self.terms[..self.len] {
            *term = if term.abs() * inverse < NEGLIGIBLE {
                0.0
            } else {
                *term * inverse
            };
        }
        self.len = self.terms[..self.len]
            .iter()
            .rposition(|&term: &f64| term != 0.0)
            .map_or(0, |last: usize| last + 1);
        Self {
            scale: self.scale.scale(size),
            lost: self.lost * inverse,
            ..self
        }
    }

    /// A bound on the terms of a product that are past the last one kept.
    fn overflow(&self, other: &Self) -> f64 {
        let (mut tail, mut lost): (f64, f64) = (0.0, 0.0);
        if self.len + other.len > TERMS + 1 {
            for k in 1..self.len {
                tail += other.terms[TERMS - k].abs();
                lost += self.terms[k].abs() * tail;
            }
        }
        lost
    }

    fn unsupported(&self) -> Self {
        Self {
            lost: f64::INFINITY,
            ..Self::monomial(Wide::of(1.0), 0)
        }
    }
}

fractal_core::operators_by_reference!([] Series);

impl Neg for Series {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            scale: -self.scale,
            ..self
        }
    }
}

macro_rules! unsupported {
    ($($name:ident($($argument:ident),*)),*) => {$(
        fn $name(&self, $($argument: &Self),*) -> Self {
            self.unsupported()
        }
    )*};
}

impl Real for Series {
    unsupported!(
        sqrt(),
        exp(),
        ln(),
        sin(),
        cos(),
        atan2(_x),
        if_negative(_negative, _otherwise)
    );

    fn constant(&self, value: f64) -> Self {
        Self::monomial(Wide::of(value), 0)
    }
    fn decimal(&self, value: &Decimal) -> Self {
        Self::monomial(Wide::ZERO.decimal(value), 0)
    }
    fn to_f64(&self) -> f64 {
        self.scale.scale(self.terms[0]).to_f64()
    }
    fn precision(&self) -> u32 {
        f64::MANTISSA_DIGITS
    }
    fn plus(&self, other: &Self) -> Self {
        let (large, small): (&Self, &Self) = if self.scale.log2() >= other.scale.log2() {
            (self, other)
        } else {
            (other, self)
        };
        if small.scale.log2() <= large.scale.log2() - 200.0 {
            return *large;
        }
        let ratio: f64 = (small.scale / large.scale).flushed();
        let mut sum: Self = Self {
            len: large.len.max(small.len),
            lost: large.lost + ratio.abs() * small.lost,
            ..*large
        };
        sum.terms
            .iter_mut()
            .zip(&small.terms[..small.len])
            .for_each(|(term, added): (&mut f64, &f64)| *term += ratio * added);
        if sum.len <= 1 && sum.lost == 0.0 {
            Self::monomial(sum.scale.scale(sum.terms[0]), 0)
        } else {
            sum
        }
    }
    fn minus(&self, other: &Self) -> Self {
        self.plus(&-*other)
    }
    fn times(&self, other: &Self) -> Self {
        let (short, long): (&Self, &Self) = if self.len <= other.len {
            (self, other)
        } else {
            (other, self)
        };
        if short.len <= 1 && short.lost == 0.0 {
            return if short.len == 0 {
                Self::ZERO
            } else {
                Self {
                    scale: (long.scale * short.scale).scale(short.terms[0]),
                    ..*long
                }
            };
        }
        let mut terms: [f64; TERMS] = [0.0; TERMS];
        for (shift, factor) in short.terms[..short.len].iter().enumerate() {
            terms[shift..]
                .iter_mut()
                .zip(&long.terms[..long.len])
                .for_each(|(term, other): (&mut f64, &f64)| *term += factor * other);
        }
        let lost: f64 = self.overflow(other)
            + self.lost * (other.absolute_sum() + other.lost)
            + other.lost * self.absolute_sum();
        Self {
            terms,
            len: (self.len + other.len).saturating_sub(1).min(TERMS),
            scale: self.scale * other.scale,
            lost,
        }
        .tidied()
    }
    fn over(&self, other: &Self) -> Self {
        let least: f64 = 2.0 * other.terms[0].abs() - other.absolute_sum() - other.lost;
        if least <= 0.0 {
            return self.unsupported();
        }
        let mut quotient: Self = Self {
            len: if other.len > 1 { TERMS } else { self.len },
            scale: self.scale / other.scale,
            ..Self::ZERO
        };
        for k in 0..quotient.len {
            let known: f64 = (1..other.len.min(k + 1))
                .map(|j: usize| other.terms[j] * quotient.terms[k - j])
                .sum();
            let term: f64 = (self.terms[k] - known) / other.terms[0];
            quotient.terms[k] = if term.abs() < NEGLIGIBLE * NEGLIGIBLE {
                0.0
            } else {
                term
            };
        }
        quotient.lost =
            (quotient.overflow(other) + self.lost + other.lost * quotient.absolute_sum()) / least;
        quotient.tidied()
    }
}
