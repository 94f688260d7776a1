//! The kernel that is compiled for each trap shape.

use crate::simd::lanes::Lanes;
use crate::simd::vector::{Element, Row, Vector, VectorJob, dispatch};
use crate::{Cx, Isa, Real, Shape};

/// Looks through a group's trail for points nearer the shape than the best so far.
pub(crate) struct Catch<'a, E: Element> {
    pub(super) trail: &'a [Row<E>],
    pub(super) stride: usize,
    /// The trail's points to look at.
    pub(super) points: std::ops::Range<usize>,
    /// For each lane, the last point that counts.
    pub(super) last: &'a Row<E>,
    /// The parts of the best point, and its gauge.
    pub(super) best: &'a mut [Row<E>],
}

pub(crate) trait CatcherOf<E: Element> {
    fn catch(&self, isa: Isa, catch: Catch<E>);
}

pub(crate) trait Catcher: CatcherOf<f32> + CatcherOf<f64> + Send + Sync {
    fn gauge_f64(&self, z: &Cx<f64>) -> f64;
}

impl<S: Shape> Catcher for S {
    fn gauge_f64(&self, z: &Cx<f64>) -> f64 {
        self.gauge(z)
    }
}

impl<S: Shape, E: Element> CatcherOf<E> for S {
    fn catch(&self, isa: Isa, catch: Catch<E>) {
        dispatch(isa, Catching(self, catch));
    }
}

struct Catching<'a, S, E: Element>(&'a S, Catch<'a, E>);

impl<S: Shape, E: Element> VectorJob<E> for Catching<'_, S, E> {
    type Output = ();
    #[inline(always)]
    fn run<V: Vector<Element = E>>(self, zero: V) {
        let Self(shape, catch) = self;
        let zero: Lanes<V, 4> = Lanes([zero; 4]);
        for pack in 0..E::ROW / (4 * V::LEN) {
            let lane: usize = pack * 4 * V::LEN;
            let mut least: Lanes<V, 4> = zero.load(&catch.best[2], lane);
            // Late in an orbit a nearer point is rare, and looking for one costs less than keeping it.
            let open: u128 = !Lanes::<V, 4>::bits(&least.at_most(&zero)) & (u128::MAX >> (128 - 4 * V::LEN));
            if open == 0 {
                continue;
            }
            let mut unbeaten: [V::Mask; 4] = zero.at_most(&zero);
            for k in catch.points.clone() {
                let z: Cx<Lanes<V, 4>> = zero.load_complex(&catch.trail[k * catch.stride..], lane);
                least.require_at_most(&shape.gauge(&z), &mut unbeaten);
            }
            if open & !Lanes::<V, 4>::bits(&unbeaten) == 0 {
                continue;
            }
            let last: Lanes<V, 4> = zero.load(catch.last, lane);
            let mut best: Cx<Lanes<V, 4>> = zero.load_complex(catch.best, lane);
            for k in catch.points.clone() {
                let z: Cx<Lanes<V, 4>> = zero.load_complex(&catch.trail[k * catch.stride..], lane);
                let gauge: Lanes<V, 4> = shape.gauge(&z);
                let mut better: [V::Mask; 4] = zero.constant(k as f64).at_most(&last);
                for (v, mask) in better.iter_mut().enumerate() {
                    // Once a point is inside, no later one replaces it.
                    *mask = *mask & zero.0[v].below(least.0[v]) & gauge.0[v].below(least.0[v]);
                }
                least = gauge.or_else(&better, &least);
                best = Cx::new(
                    z.re.or_else(&better, &best.re),
                    z.im.or_else(&better, &best.im),
                );
            }
            Lanes::store_complex(&best, catch.best, lane);
            least.store(&mut catch.best[2], lane);
        }
    }
}
