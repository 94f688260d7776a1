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
        let Self(shape, mut catch) = self;
        let zeros: Lanes<V, 4> = Lanes([zero; 4]);
        for pack in 0..E::ROW / (4 * V::LEN) {
            let lane: usize = pack * 4 * V::LEN;
            let best: Lanes<V, 4> = zeros.load(&catch.best[2], lane);
            if Lanes::<V, 4>::bits(&best.at_most(&zeros)).count_ones() as usize == 4 * V::LEN {
                continue;
            }
            // Few blocks bring a nearer point, so first find out whether this one does.
            let mut least: Lanes<V, 4> = best;
            for k in catch.points.clone() {
                let z: Cx<Lanes<V, 4>> = zeros.load_complex(&catch.trail[k * catch.stride..], lane);
                least = least.min(&shape.gauge(&z));
            }
            let mut nearer: u128 =
                !Lanes::<V, 4>::bits(&best.at_most(&least.max(&zeros))) & ((1 << (4 * V::LEN)) - 1);
            while nearer != 0 {
                let first: usize = nearer.trailing_zeros() as usize / V::LEN * V::LEN;
                catch.improve(shape, Lanes([zero]), lane + first);
                nearer &= u128::MAX << (first + V::LEN);
            }
        }
    }
}

impl<E: Element> Catch<'_, E> {
    /// Updates the best points of the vector that begins at `lane`.
    #[inline(always)]
    fn improve<V: Vector<Element = E>>(
        &mut self,
        shape: &impl Shape,
        zero: Lanes<V, 1>,
        lane: usize,
    ) {
        let (last, one): (Lanes<V, 1>, Lanes<V, 1>) =
            (zero.load(self.last, lane), zero.constant(1.0));
        let mut least: Lanes<V, 1> = zero.load(&self.best[2], lane);
        let mut best: Cx<Lanes<V, 1>> = zero.load_complex(self.best, lane);
        let mut number: Lanes<V, 1> = zero.constant(self.points.start as f64);
        for k in self.points.clone() {
            let z: Cx<Lanes<V, 1>> = zero.load_complex(&self.trail[k * self.stride..], lane);
            // All points inside rank alike, so that no later one replaces the first.
            let gauge: Lanes<V, 1> = shape
                .gauge(&z)
                .max(&zero)
                .or_else(&number.at_most(&last), &zero.constant(f64::INFINITY));
            let better: [V::Mask; 1] = [gauge.0[0].below(least.0[0])];
            (least, number) = (least.min(&gauge), number + one);
            best = Cx::new(
                z.re.or_else(&better, &best.re),
                z.im.or_else(&better, &best.im),
            );
        }
        Lanes::store_complex(&best, self.best, lane);
        least.store(&mut self.best[2], lane);
    }
}
