//! Looks through the recorded states of a group, whatever the formula.

use super::queue::bits_at;
use crate::plain::squared_radius;
use crate::simd::lanes::Lanes;
use crate::simd::vector::{Element, Row, Vector, VectorJob};
use crate::{Cx, Real};

/// For the lanes that stopped in an unwatched block, counts the marks that they passed.
pub(super) struct Tally<'a, E: Element> {
    pub(super) trail: &'a [Row<E>],
    pub(super) stride: usize,
    pub(super) marks: usize,
    pub(super) radius: f64,
    pub(super) stopped: u128,
    /// Gets the count; `marks` for a lane that is running.
    pub(super) passed: &'a mut Row<E>,
}

impl<E: Element> VectorJob<E> for Tally<'_, E> {
    type Output = ();
    #[inline(always)]
    fn run<V: Vector<Element = E>>(self, zero: V) {
        let zero: Lanes<V, 1> = Lanes([zero]);
        let (one, limit): (Lanes<V, 1>, Lanes<V, 1>) =
            (zero.constant(1.0), squared_radius(&zero, self.radius));
        let all: Lanes<V, 1> = zero.constant(self.marks as f64);
        let trail: &[Row<E>] = &self.trail[..self.marks * self.stride];
        for vector in 0..E::ROW / V::LEN {
            let lane: usize = vector * V::LEN;
            let mut passed: Lanes<V, 1> = all;
            if bits_at::<V>(self.stopped, lane) != 0 {
                passed = zero;
                let mut row: usize = 0;
                while row + 1 < trail.len() {
                    let norm: Lanes<V, 1> = zero.load_complex(&trail[row..], lane).norm_sqr();
                    passed = (passed + one).or_else(&norm.at_most(&limit), &passed);
                    row += self.stride;
                }
            }
            passed.store(self.passed, lane);
        }
    }
}

/// Finds the lanes where some z of `trail` is within that lane's `reach` of `saved`.
pub(super) struct Returns<'a, E: Element> {
    pub(super) trail: &'a [Row<E>],
    pub(super) stride: usize,
    pub(super) saved: &'a [Row<E>],
    pub(super) reach: &'a Row<E>,
}

impl<E: Element> VectorJob<E> for Returns<'_, E> {
    type Output = u128;
    #[inline(always)]
    fn run<V: Vector<Element = E>>(self, zero: V) -> u128 {
        let zero: Lanes<V, 4> = Lanes([zero; 4]);
        let mut near: u128 = 0;
        for pack in 0..E::ROW / (4 * V::LEN) {
            let lane: usize = pack * 4 * V::LEN;
            let saved: Cx<Lanes<V, 4>> = zero.load_complex(self.saved, lane);
            let mut least: Lanes<V, 4> = zero.constant(f64::INFINITY);
            let mut row: usize = 0;
            while row + 1 < self.trail.len() {
                let gap: Cx<Lanes<V, 4>> =
                    (zero.load_complex(&self.trail[row..], lane) - saved).abs_parts();
                least = least.min(&(gap.re + gap.im));
                row += self.stride;
            }
            near |= Lanes::<V, 4>::bits(&least.at_most(&zero.load(self.reach, lane))) << lane;
        }
        near
    }
}
