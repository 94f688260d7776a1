//! z² + c in seven operations for two steps.
//!
//! A step is three multiply-adds and a doubling. Every other step here leaves the imaginary part
//! halved, which saves its doubling; scaling by two is exact, so the bits are those of `sqr_add`.

use super::step::Pass;
use crate::plain::squared_radius;
use crate::simd::lanes::Lanes;
use crate::simd::vector::{Element, Vector, VectorJob};
use crate::{Cx, Real};

/// An unwatched, unrecorded pass with an even number of steps and no tangent.
pub(super) struct Quadratic<'a, 'b, E: Element>(pub(super) &'a mut Pass<'b, E>);

impl<E: Element> VectorJob<E> for Quadratic<'_, '_, E> {
    type Output = u128;
    #[inline(always)]
    fn run<V: Vector<Element = E>>(self, zero: V) -> u128 {
        // Eight vectors hide all latency, but need the 32 registers of AVX-512.
        if size_of::<V>() == 64 && self.0.block.live > E::ROW / 2 {
            advance(Lanes([zero; 8]), self.0)
        } else {
            advance(Lanes([zero; 4]), self.0)
        }
    }
}

#[inline(always)]
fn advance<V: Vector, const N: usize>(zero: Lanes<V, N>, pass: &mut Pass<V::Element>) -> u128 {
    let limit: Lanes<V, N> = squared_radius(&zero, pass.block.radius);
    let four: V = zero.constant(4.0).0[0];
    let mut running: u128 = 0;
    let mut lane: usize = 0;
    while lane < pass.block.live {
        let c: Cx<Lanes<V, N>> = zero.load_complex(pass.c, lane);
        let half_im: Lanes<V, N> = c.im.scale(0.5);
        let mut z: Cx<Lanes<V, N>> = zero.load_complex(pass.from, lane);
        for _ in 0..pass.block.steps / 2 {
            for k in 0..N {
                let (x, y): (V, V) = (z.re.0[k], z.im.0[k]);
                z.re.0[k] = x.mul_add(x, y.neg().mul_add(y, c.re.0[k]));
                z.im.0[k] = x.mul_add(y, half_im.0[k]);
            }
            for k in 0..N {
                let (x, half): (V, V) = (z.re.0[k], z.im.0[k]);
                let double: V = half.mul(four);
                z.re.0[k] = x.mul_add(x, half.neg().mul_add(double, c.re.0[k]));
                z.im.0[k] = x.mul_add(double, c.im.0[k]);
            }
        }
        Lanes::store_complex(&z, pass.to, lane);
        running |= Lanes::<V, N>::bits(&z.norm_sqr().at_most(&limit)) << lane;
        lane += Lanes::<V, N>::LANES;
    }
    running
}
