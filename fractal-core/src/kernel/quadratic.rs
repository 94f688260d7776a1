//! z² + c with up to eight vectors in flight, and in seven operations for two steps.
//!
//! A step is three multiply-adds and a doubling. Every other step here leaves the imaginary part
//! halved, which saves its doubling; scaling by two is exact, so the bits are those of `sqr_add`.

use std::hint::black_box;
use std::ops::Range;

use super::step::{Block, Pass};
use crate::plain::squared_radius;
use crate::simd::lanes::Lanes;
use crate::simd::vector::{Element, Row, Vector, VectorJob, dispatch};
use crate::{Cx, Isa, Real};

/// An unwatched pass with a trail and no tangent. `HALVES` needs steps and a mark that divide by 4.
struct Quadratic<'a, 'b, E: Element, const HALVES: bool>(&'a mut Pass<'b, E>);

pub(super) fn advance<E: Element>(isa: Isa, pass: &mut Pass<E>) -> u128 {
    if (pass.block.steps | pass.block.mark).is_multiple_of(4) && !has_separate_adders() {
        dispatch(isa, Quadratic::<E, true>(pass))
    } else {
        dispatch(isa, Quadratic::<E, false>(pass))
    }
}

/// Whether a doubling leaves the multiply-add units free, so that halving would only add work. It
/// does on AMD's cores, which alone have SSE4a.
fn has_separate_adders() -> bool {
    #[cfg(target_arch = "x86_64")]
    return std::arch::is_x86_feature_detected!("sse4a");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

impl<E: Element, const HALVES: bool> VectorJob<E> for Quadratic<'_, '_, E, HALVES> {
    type Output = u128;
    #[inline(always)]
    fn run<V: Vector<Element = E>>(mut self, zero: V) -> u128 {
        let live: usize = self.0.block.live;
        // Four vectors leave a quarter of the cycles idle. Eight need the 32 registers of AVX-512.
        if const { size_of::<V>() == 64 } && live > 4 * V::LEN {
            self.advance(Lanes([zero; 8]), 0..live)
        } else if const { size_of::<V>() == 32 && !HALVES } && live > 12 * V::LEN {
            self.advance(Lanes([zero; 5]), 0..10 * V::LEN)
                | self.advance(Lanes([zero; 6]), 10 * V::LEN..live)
        } else if const { V::INTERLEAVES } {
            self.advance(Lanes([zero; 4]), 0..live)
        } else {
            self.advance(Lanes([zero]), 0..live)
        }
    }
}

impl<E: Element, const HALVES: bool> Quadratic<'_, '_, E, HALVES> {
    #[inline(always)]
    fn advance<V: Vector<Element = E>, const N: usize>(
        &mut self,
        zero: Lanes<V, N>,
        lanes: Range<usize>,
    ) -> u128 {
        let pass: &mut Pass<E> = self.0;
        let (block, trail): (Block, &mut [Row<E>]) = (pass.block, pass.trail);
        let four: V = zero.constant(4.0).0[0];
        let mut running: u128 = 0;
        let mut lane: usize = lanes.start;
        while lane < lanes.end {
            let c: Cx<Lanes<V, N>> = zero.load_complex(pass.c, lane);
            let half_im: Lanes<V, N> = c.im.scale(0.5);
            let mut z: Cx<Lanes<V, N>> = zero.load_complex(pass.state, lane);
            let (mut left, mut trail_row): (usize, usize) = (block.steps, 0);
            while trail_row < trail.len() {
                Lanes::store_complex(&z, &mut trail[trail_row..], lane);
                let steps: usize = left.min(block.mark);
                (left, trail_row) = (left - steps, trail_row + 2);
                if const { HALVES } {
                    // Two pairs a turn let the parts come back to their own registers.
                    for _ in 0..steps / 4 {
                        two_steps(&mut z, &c, &half_im, four);
                        two_steps(&mut z, &c, &half_im, four);
                    }
                } else if const { !N.is_power_of_two() } {
                    // `black_box` keeps c in memory, or the compiler would spill z to make room for it.
                    for _ in 0..steps / 2 {
                        one_step(&mut z, black_box(&c));
                        one_step(&mut z, black_box(&c));
                    }
                    if steps % 2 == 1 {
                        one_step(&mut z, &c);
                    }
                } else {
                    for _ in 0..steps {
                        one_step(&mut z, &c);
                    }
                }
            }
            Lanes::store_complex(&z, pass.state, lane);
            let limit: Lanes<V, N> = squared_radius(&zero, block.radius);
            running |= Lanes::<V, N>::bits(&z.norm_sqr().at_most(&limit)) << lane;
            lane += Lanes::<V, N>::LANES;
        }
        running
    }
}

/// `sqr_add`, a whole vector at a time, which needs fewer registers.
#[inline(always)]
fn one_step<V: Vector, const N: usize>(z: &mut Cx<Lanes<V, N>>, c: &Cx<Lanes<V, N>>) {
    for k in 0..N {
        let (x, y): (V, V) = (z.re.0[k], z.im.0[k]);
        let rest: V = y.neg().mul_add(y, c.re.0[k]);
        z.im.0[k] = x.add(x).mul_add(y, c.im.0[k]);
        z.re.0[k] = x.mul_add(x, rest);
    }
}

#[inline(always)]
fn two_steps<V: Vector, const N: usize>(
    z: &mut Cx<Lanes<V, N>>,
    c: &Cx<Lanes<V, N>>,
    half_im: &Lanes<V, N>,
    four: V,
) {
    for k in 0..N {
        let (x, y): (V, V) = (z.re.0[k], z.im.0[k]);
        let rest: V = y.neg().mul_add(y, c.re.0[k]);
        let half: V = x.mul_add(y, half_im.0[k]);
        let (x, double): (V, V) = (x.mul_add(x, rest), half.mul(four));
        let rest: V = half.neg().mul_add(double, c.re.0[k]);
        z.im.0[k] = x.mul_add(double, c.im.0[k]);
        z.re.0[k] = x.mul_add(x, rest);
    }
}
