//! Steps that are linear in the offsets, and so can be merged: δ → Aδ + B·δc.

use fractal_core::Real;

use super::Wide;

/// A step is taken as linear while its other terms are below 2 to this power of the linear ones.
pub(super) const LOG_TOLERANCE: f64 = -42.0;

/// A matrix of up to four rows, as entries near 1 times a wide scale.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scaled<const COLS: usize> {
    pub(super) entries: [[f64; COLS]; 4],
    pub(super) scale: Wide,
}

impl<const COLS: usize> Scaled<COLS> {
    pub(super) const ZERO: Self = Self {
        entries: [[0.0; COLS]; 4],
        scale: Wide::ZERO,
    };

    pub(super) fn from_wide(entries: [[Wide; COLS]; 4]) -> Self {
        let top: f64 = entries
            .as_flattened()
            .iter()
            .map(|entry: &Wide| entry.exponent)
            .fold(f64::MIN, f64::max);
        let lowered = |entry: Wide| -> f64 {
            Wide {
                exponent: entry.exponent - top,
                ..entry
            }
            .flushed()
        };
        Self::tidied(
            entries.map(|row: [Wide; COLS]| row.map(lowered)),
            Wide {
                mantissa: 1.0,
                exponent: top,
            },
        )
    }

    /// Moves a power of two into the scale, so that the largest entry is from 1 to 2.
    pub(super) fn tidied(mut entries: [[f64; COLS]; 4], scale: Wide) -> Self {
        let mut largest: u64 = 0;
        for entry in entries.as_flattened() {
            largest = largest.max(entry.to_bits() & (0x7ff << 52));
        }
        if largest == 0 {
            return Self::ZERO;
        }
        let inverse: f64 = 1.0 / f64::from_bits(largest);
        entries
            .as_flattened_mut()
            .iter_mut()
            .for_each(|entry: &mut f64| *entry *= inverse);
        Self {
            entries,
            scale: scale * Wide::of(f64::from_bits(largest)),
        }
    }

    pub(super) fn get(&self, row: usize, col: usize) -> Wide {
        Wide::of(self.entries[row][col]) * self.scale
    }

    /// log₂ of a bound on how much it lengthens a vector.
    pub(super) fn log_norm(&self) -> f64 {
        let squares: f64 = self
            .entries
            .as_flattened()
            .iter()
            .map(|entry: &f64| entry * entry)
            .sum();
        0.5 * Wide::of(squares).log2() + self.scale.log2()
    }

    fn after(&self, left: &Scaled<4>, size: usize) -> Self {
        let mut entries: [[f64; COLS]; 4] = [[0.0; COLS]; 4];
        for (row, weights) in entries[..size].iter_mut().zip(&left.entries) {
            for (weight, terms) in weights[..size].iter().zip(&self.entries) {
                row.iter_mut()
                    .zip(terms)
                    .for_each(|(entry, term): (&mut f64, &f64)| *entry += weight * term);
            }
        }
        Self::tidied(entries, left.scale * self.scale)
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
        Self::tidied(
            std::array::from_fn(|row: usize| {
                std::array::from_fn(|col: usize| {
                    large.entries[row][col] + ratio * small.entries[row][col]
                })
            }),
            large.scale,
        )
    }
}

/// Some steps as one. All sizes are log₂.
#[derive(Clone, Copy, Debug)]
pub(super) struct Linear {
    pub(super) a: Scaled<4>,
    pub(super) b: Scaled<2>,
    /// The largest |δ| and |δc| for which it holds and no pixel stops on the way; NaN if
    /// even the reference stops.
    pub(super) radius: f64,
    pub(super) c_radius: f64,
    /// The nearest that the reference comes to the origin at the start of any of the steps.
    pub(super) nearness: f64,
}

impl Linear {
    /// These steps and then `next`, for a state of `size` numbers.
    pub(super) fn then(&self, next: &Self, size: usize) -> Self {
        if self.radius.is_nan() || next.radius.is_nan() {
            return Self {
                radius: f64::NAN,
                ..*self
            };
        }
        // Half of the later radius goes to each term. `min` ignores the NaN of ∞ − ∞: a term that vanishes.
        Self {
            a: self.a.after(&next.a, size),
            b: self.b.after(&next.a, size).plus(&next.b),
            radius: self.radius.min(next.radius - 1.0 - self.a.log_norm()),
            c_radius: self
                .c_radius
                .min(next.c_radius)
                .min(next.radius - 1.0 - self.b.log_norm()),
            nearness: self.nearness.min(next.nearness),
        }
    }

    /// A bound on |δ| afterwards.
    pub(super) fn reach(&self, size: f64, c_size: f64) -> f64 {
        (self.a.log_norm() + size).max(self.b.log_norm() + c_size) + 1.0
    }

    /// A·`offset` + B·`c_offset` for one row, in any number type.
    #[inline(always)]
    pub(super) fn row<T: Real>(a: &[T], offset: &[T], b: &[T; 2], c_offset: &[T; 2]) -> T {
        let mut sum: T = b[0].mul_add(&c_offset[0], &b[1].times(&c_offset[1]));
        for col in 0..offset.len() {
            sum = a[col].mul_add(&offset[col], &sum);
        }
        sum
    }
}
