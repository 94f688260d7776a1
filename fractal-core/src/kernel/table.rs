//! Values of many points, laid out for SIMD.

use num_complex::Complex;

use crate::Cx;
use crate::formula::stepper::State;
use crate::simd::vector::{Element, Row};

/// `stride` values for each point, in groups of [`Element::ROW`] points.
#[derive(Clone)]
pub struct Table<E: Element> {
    rows: Vec<Row<E>>,
    stride: usize,
}

impl<E: Element> Table<E> {
    /// An empty table.
    pub fn new(stride: usize) -> Self {
        Self {
            rows: Vec::new(),
            stride,
        }
    }

    /// Makes room for `points`, keeping what is there.
    #[inline]
    pub fn reserve(&mut self, points: usize) {
        let rows: usize = points.div_ceil(E::ROW) * self.stride;
        if self.rows.len() < rows {
            self.rows.resize(rows, E::EMPTY_ROW);
        }
    }

    /// The rows of one group.
    #[inline(always)]
    pub fn group(&self, group: usize) -> &[Row<E>] {
        &self.rows[group * self.stride..][..self.stride]
    }

    /// The rows of one group.
    #[inline(always)]
    pub fn group_mut(&mut self, group: usize) -> &mut [Row<E>] {
        &mut self.rows[group * self.stride..][..self.stride]
    }

    /// One value of one point.
    #[inline(always)]
    pub fn get(&self, row: usize, point: usize) -> f64 {
        self.rows[point / E::ROW * self.stride + row][point % E::ROW].to_f64()
    }

    /// Sets one value of one point.
    #[inline(always)]
    pub fn set(&mut self, row: usize, point: usize, value: f64) {
        self.rows[point / E::ROW * self.stride + row][point % E::ROW] = E::from_f64(value);
    }

    /// The values in `row` and the next.
    #[inline(always)]
    pub fn complex(&self, row: usize, point: usize) -> Complex<f64> {
        Complex::new(self.get(row, point), self.get(row + 1, point))
    }

    /// Sets the values in `row` and the next.
    #[inline(always)]
    pub fn set_complex(&mut self, row: usize, point: usize, value: Complex<f64>) {
        self.set(row, point, value.re);
        self.set(row + 1, point, value.im);
    }

    /// Removes `points`, in rising order, from the first `len` by moving the last ones into their places.
    pub fn remove(&mut self, points: &[u32], mut len: usize) {
        for &point in points.iter().rev() {
            len -= 1;
            let (from, to): (usize, usize) = (
                len / E::ROW * self.stride,
                point as usize / E::ROW * self.stride,
            );
            for row in 0..self.stride {
                self.rows[to + row][point as usize % E::ROW] = self.rows[from + row][len % E::ROW];
            }
        }
    }
}

/// One lane of the first two of `rows`.
#[inline(always)]
pub(super) fn complex_in<E: Element>(rows: &[Row<E>], lane: usize) -> Complex<f64> {
    Complex::new(rows[0][lane].to_f64(), rows[1][lane].to_f64())
}

/// One lane of a state that has two rows, or four with memory.
#[inline(always)]
pub fn state_in<E: Element>(rows: &[Row<E>], lane: usize) -> State<f64> {
    let previous: Cx<f64> = if rows.len() > 2 {
        complex_in(&rows[2..], lane).into()
    } else {
        Cx::new(0.0, 0.0)
    };
    State {
        z: complex_in(rows, lane).into(),
        previous,
    }
}

/// The positions of the set bits among the lowest `live`.
#[inline(always)]
pub fn set_bits(bits: u128, live: usize, mut visit: impl FnMut(usize)) {
    let bits: u128 = bits & (u128::MAX >> (128 - live));
    for (first, mut word) in [(0, bits as u64), (64, (bits >> 64) as u64)] {
        while word != 0 {
            visit(first + word.trailing_zeros() as usize);
            word &= word - 1;
        }
    }
}
