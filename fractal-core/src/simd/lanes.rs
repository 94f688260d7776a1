//! The number type of the kernels.

use std::ops::Neg;

use super::maps::Function;
use super::vector::{Element, Row, Vector};
use crate::{Cx, Real};

/// `N` vectors that are worked on in turn, so that one's latency hides behind the others.
#[derive(Clone, Copy)]
pub struct Lanes<V, const N: usize>(pub [V; N]);

/// A loop over up to eight vectors. With real loops, compile time grows with the square of a formula's length.
macro_rules! unrolled {
    ($k:ident < $count:ident, $body:expr) => {
        unrolled!($k < $count, $body; 0 1 2 3 4 5 6 7)
    };
    ($k:ident < $count:ident, $body:expr; $($index:literal)*) => {$(
        if const { $count > $index } {
            let $k: usize = $index;
            $body;
        }
    )*};
}

macro_rules! each_vector {
    ($($name:ident($($argument:ident),*) = $operation:ident;)*) => {$(
        #[inline(always)]
        fn $name(&self, $($argument: &Self),*) -> Self {
            let mut result: Self = *self;
            unrolled!(k < N, result.0[k] = self.0[k].$operation($($argument.0[k]),*));
            result
        }
    )*};
}

impl<V: Vector, const N: usize> Lanes<V, N> {
    /// `first` in a form that needs no bounds check. Packs of 2ᵏ vectors begin at a multiple of their lanes.
    #[inline(always)]
    fn in_row(first: usize) -> usize {
        if const { N.is_power_of_two() } {
            first & (V::Element::ROW - Self::LANES)
        } else {
            first.min(V::Element::ROW - Self::LANES)
        }
    }

    /// The lanes of `row` from `first` on.
    #[inline(always)]
    pub fn load(&self, row: &Row<V::Element>, first: usize) -> Self {
        let values: &[V::Element] = &row[Self::in_row(first)..][..Self::LANES];
        let mut result: Self = *self;
        unrolled!(k < N, result.0[k] = self.0[k].load(&values[k * V::LEN..]));
        result
    }

    /// Writes the lanes of `row` from `first` on.
    #[inline(always)]
    pub fn store(&self, row: &mut Row<V::Element>, first: usize) {
        let values: &mut [V::Element] = &mut row[Self::in_row(first)..][..Self::LANES];
        unrolled!(k < N, self.0[k].store(&mut values[k * V::LEN..]));
    }

    /// Complex values from the first two of `rows`.
    #[inline(always)]
    pub fn load_complex(&self, rows: &[Row<V::Element>], first: usize) -> Cx<Self> {
        Cx::new(self.load(&rows[0], first), self.load(&rows[1], first))
    }

    /// Writes complex values to the first two of `rows`.
    #[inline(always)]
    pub fn store_complex(value: &Cx<Self>, rows: &mut [Row<V::Element>], first: usize) {
        value.re.store(&mut rows[0], first);
        value.im.store(&mut rows[1], first);
    }

    /// For each vector, where `self ≤ limit`.
    #[inline(always)]
    pub fn at_most(&self, limit: &Self) -> [V::Mask; N] {
        let mut masks: [V::Mask; N] = [self.0[0].at_most(limit.0[0]); N];
        unrolled!(k < N, masks[k] = self.0[k].at_most(limit.0[k]));
        masks
    }

    /// Clears `masks` where `self ≤ limit` does not hold. Masks that live from one turn of a loop to
    /// the next are compiled badly, so keep a count in lanes and compare it anew.
    #[inline(always)]
    pub fn require_at_most(&self, limit: &Self, masks: &mut [V::Mask; N]) {
        unrolled!(k < N, masks[k] = masks[k] & self.0[k].at_most(limit.0[k]));
    }

    /// `self` where `masks` are set, else `other`.
    #[inline(always)]
    pub fn or_else(&self, masks: &[V::Mask; N], other: &Self) -> Self {
        let mut result: Self = *self;
        unrolled!(
            k < N,
            result.0[k] = V::select(masks[k], self.0[k], other.0[k])
        );
        result
    }

    /// Whether every lane is below `limit`, whose own lanes are alike.
    #[inline(always)]
    pub fn is_all_below(&self, limit: &Self) -> bool {
        let mut most: V = self.0[0];
        unrolled!(
            k < N,
            most = V::select(most.below(self.0[k]), self.0[k], most)
        );
        V::bits(limit.0[0].at_most(most)) == 0
    }

    /// One bit for each lane.
    #[inline(always)]
    pub fn bits(masks: &[V::Mask; N]) -> u128 {
        let mut bits: u128 = 0;
        unrolled!(k < N, bits |= u128::from(V::bits(masks[k])) << (k * V::LEN));
        bits
    }

    #[inline(always)]
    fn to_row(self) -> Row<V::Element> {
        let mut row: Row<V::Element> = V::Element::EMPTY_ROW;
        self.store(&mut row, 0);
        row
    }

    #[inline(always)]
    fn map(&self, function: Function) -> Self {
        let mut row: Row<V::Element> = self.to_row();
        V::Element::apply(self.0[0].isa(), function, &mut row[..Self::LANES]);
        self.load(&row, 0)
    }
}

crate::operators_by_reference!([V: Vector, const N: usize] Lanes<V, N>);

impl<V: Vector, const N: usize> Neg for Lanes<V, N> {
    type Output = Self;
    #[inline(always)]
    fn neg(mut self) -> Self {
        unrolled!(k < N, self.0[k] = self.0[k].neg());
        self
    }
}

#[inline(never)]
fn angles<E: Element>(ys: &mut [E], xs: &[E]) {
    for (y, x) in ys.iter_mut().zip(xs) {
        *y = y.atan2(x);
    }
}

#[allow(
    clippy::needless_range_loop,
    reason = "indexed loops unroll; iterator adaptors may not inline"
)]
impl<V: Vector, const N: usize> Real for Lanes<V, N> {
    const LANES: usize = N * V::LEN;
    const IS_LIGHT: bool = true;

    each_vector! {
        plus(other) = add;
        minus(other) = sub;
        times(other) = mul;
        over(other) = div;
        mul_add(factor, addend) = mul_add;
        abs() = abs;
        sqrt() = sqrt;
    }
    #[inline(always)]
    fn constant(&self, value: f64) -> Self {
        Self([self.0[0].splat(V::Element::from_f64(value)); N])
    }
    #[inline(always)]
    fn to_f64(&self) -> f64 {
        self.lane(0)
    }
    #[inline(always)]
    fn lane(&self, index: usize) -> f64 {
        let mut values: [V::Element; 16] = [V::Element::ZERO; 16];
        self.0[index / V::LEN].store(&mut values);
        values[index % V::LEN].to_f64()
    }
    #[inline(always)]
    fn with_lanes(&self, values: &[f64]) -> Self {
        let mut row: Row<V::Element> = V::Element::EMPTY_ROW;
        for lane in 0..Self::LANES {
            row[lane] = V::Element::from_f64(values[lane]);
        }
        self.load(&row, 0)
    }
    #[inline(always)]
    fn precision(&self) -> u32 {
        V::Element::ZERO.precision()
    }
    #[inline(always)]
    fn if_negative(&self, negative: &Self, otherwise: &Self) -> Self {
        let zero: V = self.0[0].splat(V::Element::ZERO);
        let mut result: Self = *self;
        unrolled!(
            k < N,
            result.0[k] = V::select(self.0[k].below(zero), negative.0[k], otherwise.0[k])
        );
        result
    }
    #[inline(always)]
    fn min(&self, other: &Self) -> Self {
        let mut result: Self = *self;
        unrolled!(
            k < N,
            result.0[k] = V::select(other.0[k].below(self.0[k]), other.0[k], self.0[k])
        );
        result
    }
    #[inline(always)]
    fn max(&self, other: &Self) -> Self {
        let mut result: Self = *self;
        unrolled!(
            k < N,
            result.0[k] = V::select(self.0[k].below(other.0[k]), other.0[k], self.0[k])
        );
        result
    }
    #[inline(always)]
    fn exp(&self) -> Self {
        self.map(Function::Exp)
    }
    #[inline(always)]
    fn ln(&self) -> Self {
        self.map(Function::Ln)
    }
    #[inline(always)]
    fn sin(&self) -> Self {
        self.map(Function::Sine(0))
    }
    #[inline(always)]
    fn cos(&self) -> Self {
        self.map(Function::Sine(1))
    }
    #[inline(always)]
    fn atan2(&self, x: &Self) -> Self {
        let mut row: Row<V::Element> = self.to_row();
        angles(&mut row[..Self::LANES], &x.to_row());
        self.load(&row, 0)
    }
}
