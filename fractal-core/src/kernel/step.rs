//! The kernels that are compiled for each formula.

use num_complex::Complex;

use crate::number::dual::Dual;
use crate::plain::squared_radius;
use crate::simd::lanes::Lanes;
use crate::simd::vector::{Element, Row, Vector, VectorJob, dispatch};
use crate::{Cx, Formula, Isa, Real, Step};

/// Vectors in flight for a formula of unknown size: more would spill registers.
type Pack<V> = Lanes<V, 4>;

/// Some steps for one group of points.
#[derive(Clone, Copy)]
pub(crate) struct Block {
    /// The number of the first step.
    pub(super) first: u64,
    pub(super) steps: usize,
    /// How many lanes of the group hold a point.
    pub(super) live: usize,
    pub(super) radius: f64,
    /// Test at every step, and not only at the end.
    pub(super) watch: bool,
    /// While watching, the steps to go on for after every lane has stopped.
    pub(super) overrun: usize,
    pub(super) has_memory: bool,
}

/// A block with its data. A state is z, the previous z if there is memory, and each tangent's
/// derivatives of the same.
pub(crate) struct Pass<'a, E: Element> {
    pub(super) block: Block,
    /// The first row of the tangent to carry along, and the derivative of c.
    pub(super) tangent: Option<(usize, Complex<f64>)>,
    pub(super) c: &'a [Row<E>],
    pub(super) from: &'a [Row<E>],
    pub(super) to: &'a mut [Row<E>],
    /// While watching, gets how many of the block's points came before the first that stopped.
    pub(super) survived: &'a mut Row<E>,
    /// Unless empty, gets the state at the start and after each step.
    pub(super) trail: &'a mut [Row<E>],
}

/// One formula's kernels for one element type.
pub(crate) trait KernelsOf<E: Element> {
    /// Returns a bit for each lane that has not stopped.
    fn advance(&self, isa: Isa, pass: &mut Pass<E>) -> u128;
    fn known_periods(&self, isa: Isa, c: &[Row<E>], periods: &mut Row<E>);
}

pub(crate) trait Kernels: KernelsOf<f32> + KernelsOf<f64> + Send + Sync {}

impl<F: Formula> Kernels for F {}

impl<F: Formula, E: Element> KernelsOf<E> for F {
    fn advance(&self, isa: Isa, pass: &mut Pass<E>) -> u128 {
        match pass.tangent {
            None => dispatch(isa, Advance::<F, E, false>(self, pass)),
            Some(_) => dispatch(isa, Advance::<F, E, true>(self, pass)),
        }
    }
    fn known_periods(&self, isa: Isa, c: &[Row<E>], periods: &mut Row<E>) {
        dispatch(isa, KnownPeriods(self, c, periods));
    }
}

/// What a kernel iterates: plain lanes, or lanes with a slope.
trait Carried<V: Vector>: Real + Copy {
    fn load(zero: &Pack<V>, rows: &[Row<V::Element>], slope_row: usize, lane: usize) -> Cx<Self>;
    fn store(z: &Cx<Self>, rows: &mut [Row<V::Element>], slope_row: usize, lane: usize);
    fn lift(c: &Cx<Pack<V>>, slope: Complex<f64>) -> Cx<Self>;
    fn value(z: &Cx<Self>) -> Cx<Pack<V>>;
}

impl<V: Vector> Carried<V> for Pack<V> {
    #[inline(always)]
    fn load(zero: &Self, rows: &[Row<V::Element>], _: usize, lane: usize) -> Cx<Self> {
        zero.load_complex(rows, lane)
    }
    #[inline(always)]
    fn store(z: &Cx<Self>, rows: &mut [Row<V::Element>], _: usize, lane: usize) {
        Self::store_complex(z, rows, lane);
    }
    #[inline(always)]
    fn lift(c: &Cx<Self>, _: Complex<f64>) -> Cx<Self> {
        *c
    }
    #[inline(always)]
    fn value(z: &Cx<Self>) -> Cx<Self> {
        *z
    }
}

impl<V: Vector> Carried<V> for Dual<Pack<V>> {
    #[inline(always)]
    fn load(zero: &Pack<V>, rows: &[Row<V::Element>], slope_row: usize, lane: usize) -> Cx<Self> {
        Dual::join(
            &zero.load_complex(rows, lane),
            &zero.load_complex(&rows[slope_row..], lane),
        )
    }
    #[inline(always)]
    fn store(z: &Cx<Self>, rows: &mut [Row<V::Element>], slope_row: usize, lane: usize) {
        let (value, slope): (Cx<Pack<V>>, Cx<Pack<V>>) = Dual::split(*z);
        Pack::store_complex(&value, rows, lane);
        Pack::store_complex(&slope, &mut rows[slope_row..], lane);
    }
    #[inline(always)]
    fn lift(c: &Cx<Pack<V>>, slope: Complex<f64>) -> Cx<Self> {
        Dual::join(c, &c.constant(slope))
    }
    #[inline(always)]
    fn value(z: &Cx<Self>) -> Cx<Pack<V>> {
        Dual::split(*z).0
    }
}

struct Advance<'a, 'b, F, E: Element, const SLOPES: bool>(&'a F, &'a mut Pass<'b, E>);

impl<F: Formula, E: Element> VectorJob<E> for Advance<'_, '_, F, E, false> {
    type Output = u128;
    #[inline(always)]
    fn run<V: Vector<Element = E>>(self, zero: V) -> u128 {
        advance::<F, V, Pack<V>>(self.0, Lanes([zero; 4]), self.1)
    }
}

impl<F: Formula, E: Element> VectorJob<E> for Advance<'_, '_, F, E, true> {
    type Output = u128;
    #[inline(always)]
    fn run<V: Vector<Element = E>>(self, zero: V) -> u128 {
        advance::<F, V, Dual<Pack<V>>>(self.0, Lanes([zero; 4]), self.1)
    }
}

#[inline(always)]
fn advance<F: Formula, V: Vector, T: Carried<V>>(
    formula: &F,
    zero: Pack<V>,
    pass: &mut Pass<V::Element>,
) -> u128 {
    let block: Block = pass.block;
    let (slope_row, c_slope): (usize, Complex<f64>) = pass.tangent.unwrap_or_default();
    let (one, limit): (Pack<V>, Pack<V>) =
        (zero.constant(1.0), squared_radius(&zero, block.radius));
    let (stride, recording): (usize, bool) = (pass.from.len(), !pass.trail.is_empty());
    let mut all_running: u128 = 0;
    let mut lane: usize = 0;
    while lane < block.live {
        let plain_c: Cx<Pack<V>> = zero.load_complex(pass.c, lane);
        let c: Cx<T> = T::lift(&plain_c, c_slope);
        let mut z: Cx<T> = T::load(&zero, pass.from, slope_row, lane);
        // The previous z lives in memory, where it costs a formula that ignores it no registers.
        if block.has_memory {
            T::store(
                &T::load(&zero, &pass.from[2..], slope_row, lane),
                &mut pass.to[2..],
                slope_row,
                lane,
            );
        }
        let mut running: [V::Mask; 4] = zero.at_most(&zero);
        let mut survived: Pack<V> = zero;
        let (mut k, mut last): (usize, usize) = (0, block.steps);
        loop {
            let previous: Cx<T> = if block.has_memory {
                T::load(&zero, &pass.to[2..], slope_row, lane)
            } else {
                z
            };
            if recording {
                T::store(&z, &mut pass.trail[k * stride..], slope_row, lane);
                if block.has_memory {
                    T::store(
                        &previous,
                        &mut pass.trail[k * stride + 2..],
                        slope_row,
                        lane,
                    );
                }
            }
            if block.watch || k == last {
                let value: Cx<Pack<V>> = T::value(&z);
                value.norm_sqr().require_at_most(&limit, &mut running);
                if let Some(margin) = formula.escape(&value, &plain_c) {
                    margin.require_at_most(&zero, &mut running);
                }
                if let Some(margin) = formula.converged(&value, &plain_c) {
                    margin.require_at_most(&zero, &mut running);
                }
                survived = survived.plus(&one).or_else(&running, &survived);
                if k % 4 == 3 && Pack::<V>::bits(&running) == 0 {
                    last = last.min(k + block.overrun);
                }
                if k == last {
                    break;
                }
            }
            if block.has_memory {
                T::store(&z, &mut pass.to[2..], slope_row, lane);
            }
            z = formula.step(&z, &c, &Step::new(block.first + k as u64, &previous));
            k += 1;
        }
        T::store(&z, pass.to, slope_row, lane);
        survived.store(pass.survived, lane);
        all_running |= Pack::<V>::bits(&running) << lane;
        lane += Pack::<V>::LANES;
    }
    all_running
}

struct KnownPeriods<'a, F, E: Element>(&'a F, &'a [Row<E>], &'a mut Row<E>);

impl<F: Formula, E: Element> VectorJob<E> for KnownPeriods<'_, F, E> {
    type Output = ();
    #[inline(always)]
    fn run<V: Vector<Element = E>>(self, zero: V) {
        let zero: Lanes<V, 1> = Lanes([zero]);
        for vector in 0..E::ROW / V::LEN {
            if let Some(periods) = self
                .0
                .known_period(&zero.load_complex(self.1, vector * V::LEN))
            {
                periods.store(self.2, vector * V::LEN);
            }
        }
    }
}
