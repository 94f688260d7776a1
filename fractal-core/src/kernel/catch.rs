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
            if Lanes::<V, 4>::bits(&least.at_most(&zero)).count_ones() as usize == 4 * V::LEN {
                continue;
            }
            let last: Lanes<V, 4> = zero.load(catch.last, lane);
            let cut_short: bool =
                !(-last).is_all_below(&zero.constant(1.5 - catch.points.end as f64));
            let mut best: Cx<Lanes<V, 4>> = zero.load_complex(catch.best, lane);
            for k in catch.points.clone() {
                let z: Cx<Lanes<V, 4>> = zero.load_complex(&catch.trail[k * catch.stride..], lane);
                // All points inside rank alike, so that no later one replaces the first.
                let mut gauge: Lanes<V, 4> = shape.gauge(&z).max(&zero);
                if cut_short {
                    gauge = gauge.or_else(&zero.constant(k as f64).at_most(&last), &least);
                }
                let mut better: [V::Mask; 4] = zero.at_most(&zero);
                for (v, mask) in better.iter_mut().enumerate() {
                    *mask = gauge.0[v].below(least.0[v]);
                }
                least = least.min(&gauge);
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
