//! Moves the chosen lanes of groups together, a vector at a time.

use super::table::Table;
use crate::Real;
use crate::simd::lanes::Lanes;
use crate::simd::vector::{Element, Row, Vector, VectorJob};

/// Fewer than two groups of points, which wait to fill one.
pub(super) struct Queue<E> {
    pub(super) len: usize,
    /// Each row has two groups and room for a last vector to spill over.
    values: Vec<E>,
}

impl<E: Element> Queue<E> {
    const SPAN: usize = 2 * E::ROW + 16;

    pub(super) fn new(rows: usize) -> Self {
        Self {
            len: 0,
            values: vec![E::ZERO; rows * Self::SPAN],
        }
    }

    /// Writes the `chosen` lanes of `value` in `row`, from place `at` on.
    #[inline(always)]
    fn write<V: Vector<Element = E>>(&mut self, row: usize, at: usize, value: V, chosen: u32) {
        value
            .compress(chosen)
            .store(&mut self.values[row * Self::SPAN + at..]);
    }

    /// Moves up to one group to `rows`, and returns how many points that is.
    #[inline(always)]
    pub(super) fn pop(&mut self, rows: &mut [Row<E>]) -> usize {
        for (row, values) in rows
            .iter_mut()
            .zip(self.values.chunks_exact_mut(Self::SPAN))
        {
            let (first, rest): (&mut [E], &mut [E]) = values.split_at_mut(E::ROW);
            row.copy_from_slice(first);
            first.copy_from_slice(&rest[..E::ROW]);
        }
        let popped: usize = self.len.min(E::ROW);
        self.len -= popped;
        popped
    }
}

/// The bits of the vector that begins at `lane`.
#[inline(always)]
pub(super) fn bits_at<V: Vector>(bits: u128, lane: usize) -> u32 {
    let word: u64 = if lane < 64 { bits } else { bits >> 64 } as u64;
    (word >> (lane % 64)) as u32 & ((1 << V::LEN) - 1)
}

/// Closes the gaps that the `leaving` bits of each group make in the first `len` points of a table.
pub(super) struct Compact<'a, E: Element> {
    pub(super) table: &'a mut Table<E>,
    pub(super) len: usize,
    pub(super) leaving: &'a [u128],
    pub(super) queue: &'a mut Queue<E>,
}

impl<E: Element> VectorJob<E> for Compact<'_, E> {
    type Output = ();
    #[inline(always)]
    fn run<V: Vector<Element = E>>(self, zero: V) {
        let Self {
            table,
            len,
            leaving,
            queue,
        } = self;
        let mut filled: usize = leaving
            .iter()
            .take_while(|&&bits: &&u128| bits == 0)
            .count();
        for (group, &leaving) in leaving.iter().enumerate().skip(filled) {
            let live: usize = E::ROW.min(len - group * E::ROW);
            let staying: u128 = !leaving & (u128::MAX >> (128 - live));
            if staying == 0 {
                continue;
            }
            let rows: &[Row<E>] = table.group(group);
            let mut at: usize = queue.len;
            for vector in 0..E::ROW / V::LEN {
                let chosen: u32 = bits_at::<V>(staying, vector * V::LEN);
                for (index, row) in rows.iter().enumerate() {
                    queue.write(index, at, zero.load(&row[vector * V::LEN..]), chosen);
                }
                at += chosen.count_ones() as usize;
            }
            queue.len = at;
            if queue.len >= E::ROW {
                queue.pop(table.group_mut(filled));
                filled += 1;
            }
        }
        if queue.len > 0 {
            queue.pop(table.group_mut(filled));
        }
    }
}

/// Where the laps of a block are in a group's trail.
#[derive(Clone, Copy)]
pub(super) struct Laps {
    pub(super) count: usize,
    pub(super) steps: usize,
    /// The rows of the trail from one to the next.
    pub(super) rows: usize,
    /// The tests that a lane passes in one.
    pub(super) tests: usize,
}

/// Queues the lanes that stopped: their fixed rows, the step at which their last lap began, and
/// their state there.
pub(super) struct Collect<'a, E: Element> {
    pub(super) stopped: u128,
    pub(super) passed: &'a Row<E>,
    pub(super) fixed: &'a [Row<E>],
    pub(super) trail: &'a [Row<E>],
    pub(super) stride: usize,
    pub(super) laps: Laps,
    pub(super) queue: &'a mut Queue<E>,
}

impl<E: Element> VectorJob<E> for Collect<'_, E> {
    type Output = ();
    #[inline(always)]
    fn run<V: Vector<Element = E>>(self, zero: V) {
        let (zero, laps): (Lanes<V, 1>, Laps) = (Lanes([zero]), self.laps);
        let (steps, tests): (Lanes<V, 1>, Lanes<V, 1>) = (
            zero.constant(laps.steps as f64),
            zero.constant(laps.tests as f64),
        );
        for vector in 0..E::ROW / V::LEN {
            let (lane, at): (usize, usize) = (vector * V::LEN, self.queue.len);
            let chosen: u32 = bits_at::<V>(self.stopped, lane);
            if chosen == 0 {
                continue;
            }
            for (index, row) in self.fixed.iter().enumerate() {
                self.queue
                    .write(index, at, zero.load(row, lane).0[0], chosen);
            }
            let passed: Lanes<V, 1> = zero.load(self.passed, lane);
            let mut start: Lanes<V, 1> = zero;
            for pair in 0..self.stride / 2 {
                let rows: &[Row<E>] = &self.trail[2 * pair..];
                let (mut re, mut im): (Lanes<V, 1>, Lanes<V, 1>) =
                    (zero.load(&rows[0], lane), zero.load(&rows[1], lane));
                let mut needed: Lanes<V, 1> = zero.constant(1.0);
                start = zero;
                for lap in 1..laps.count {
                    needed = needed + tests;
                    let reached: [V::Mask; 1] = needed.at_most(&passed);
                    im = zero
                        .load(&rows[lap * laps.rows + 1], lane)
                        .or_else(&reached, &im);
                    re = zero
                        .load(&rows[lap * laps.rows], lane)
                        .or_else(&reached, &re);
                    start = (start + steps).or_else(&reached, &start);
                }
                let row: usize = self.fixed.len() + 1 + 2 * pair;
                self.queue.write(row, at, re.0[0], chosen);
                self.queue.write(row + 1, at, im.0[0], chosen);
            }
            self.queue.write(self.fixed.len(), at, start.0[0], chosen);
            self.queue.len += chosen.count_ones() as usize;
        }
    }
}
