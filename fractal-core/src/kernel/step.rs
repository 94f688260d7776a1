//! The kernels that are compiled for each formula.

use num_complex::Complex;

use crate::number::dual::Dual;
use crate::plain::squared_radius;
use crate::simd::lanes::Lanes;
use crate::simd::vector::{Element, Row, Vector, VectorJob, dispatch};
use crate::{Cx, Formula, Isa, Real, Step};

/// Some steps for one group of points.
#[derive(Clone, Copy)]
pub(crate) struct Block {
    /// The number of the first step.
    pub(super) first: u64,
    pub(super) steps: usize,
    /// The steps from one state in the trail to the next.
    pub(super) mark: usize,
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
    pub(super) state: &'a mut [Row<E>],
    /// While watching, gets how many of the block's points came before the first that stopped.
    pub(super) passed: &'a mut Row<E>,
    /// Unless empty, gets the state at the start and at each mark.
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
trait Carried<V: Vector, const N: usize>: Real + Copy {
    fn load(
        zero: &Lanes<V, N>,
        rows: &[Row<V::Element>],
        slope_row: usize,
        lane: usize,
    ) -> Cx<Self>;
    fn store(z: &Cx<Self>, rows: &mut [Row<V::Element>], slope_row: usize, lane: usize);
    fn lift(c: &Cx<Lanes<V, N>>, slope: Complex<f64>) -> Cx<Self>;
    fn value(z: &Cx<Self>) -> Cx<Lanes<V, N>>;
}

impl<V: Vector, const N: usize> Carried<V, N> for Lanes<V, N> {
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

impl<V: Vector, const N: usize> Carried<V, N> for Dual<Lanes<V, N>> {
    #[inline(always)]
    fn load(
        zero: &Lanes<V, N>,
        rows: &[Row<V::Element>],
        slope_row: usize,
        lane: usize,
    ) -> Cx<Self> {
        Dual::join(
            &zero.load_complex(rows, lane),
            &zero.load_complex(&rows[slope_row..], lane),
        )
    }
    #[inline(always)]
    fn store(z: &Cx<Self>, rows: &mut [Row<V::Element>], slope_row: usize, lane: usize) {
        let (value, slope): (Cx<Lanes<V, N>>, Cx<Lanes<V, N>>) = Dual::split(*z);
        Lanes::store_complex(&value, rows, lane);
        Lanes::store_complex(&slope, &mut rows[slope_row..], lane);
    }
    #[inline(always)]
    fn lift(c: &Cx<Lanes<V, N>>, slope: Complex<f64>) -> Cx<Self> {
        Dual::join(c, &c.constant(slope))
    }
    #[inline(always)]
    fn value(z: &Cx<Self>) -> Cx<Lanes<V, N>> {
        Dual::split(*z).0
    }
}

struct Advance<'a, 'b, F, E: Element, const SLOPES: bool>(&'a F, &'a mut Pass<'b, E>);

impl<F: Formula, E: Element> VectorJob<E> for Advance<'_, '_, F, E, false> {
    type Output = u128;
    #[inline(always)]
    fn run<V: Vector<Element = E>>(self, zero: V) -> u128 {
        // More than four vectors of a formula of unknown size would spill registers.
        if const { V::INTERLEAVES } {
            advance::<F, V, 4, Lanes<V, 4>>(self.0, Lanes([zero; 4]), self.1)
        } else {
            advance::<F, V, 1, Lanes<V, 1>>(self.0, Lanes([zero]), self.1)
        }
    }
}

impl<F: Formula, E: Element> VectorJob<E> for Advance<'_, '_, F, E, true> {
    type Output = u128;
    #[inline(always)]
    fn run<V: Vector<Element = E>>(self, zero: V) -> u128 {
        // Slopes fill the gaps that interleaving would, and take as many registers again.
        if const { size_of::<V>() == 64 } {
            advance::<F, V, 4, Dual<Lanes<V, 4>>>(self.0, Lanes([zero; 4]), self.1)
        } else if const { size_of::<V>() == 32 || cfg!(target_arch = "aarch64") } {
            advance::<F, V, 2, Dual<Lanes<V, 2>>>(self.0, Lanes([zero; 2]), self.1)
        } else {
            advance::<F, V, 1, Dual<Lanes<V, 1>>>(self.0, Lanes([zero]), self.1)
        }
    }
}

#[inline(always)]
fn advance<F: Formula, V: Vector, const N: usize, T: Carried<V, N>>(
    formula: &F,
    zero: Lanes<V, N>,
    pass: &mut Pass<V::Element>,
) -> u128 {
    let block: Block = pass.block;
    let (slope_row, c_slope): (usize, Complex<f64>) = pass.tangent.unwrap_or_default();
    let (one, limit): (Lanes<V, N>, Lanes<V, N>) =
        (zero.constant(1.0), squared_radius(&zero, block.radius));
    let (state, trail): (&mut [Row<V::Element>], &mut [Row<V::Element>]) = (pass.state, pass.trail);
    let first_mark: usize = if trail.is_empty() { usize::MAX } else { 0 };
    let mut all_running: u128 = 0;
    let mut lane: usize = 0;
    while lane < block.live {
        let plain_c: Cx<Lanes<V, N>> = zero.load_complex(pass.c, lane);
        let c: Cx<T> = T::lift(&plain_c, c_slope);
        let mut z: Cx<T> = T::load(&zero, state, slope_row, lane);
        // A lane is running while it has passed every test.
        let (mut tests, mut passed): (Lanes<V, N>, Lanes<V, N>) = (zero, zero);
        let (mut k, mut last): (usize, usize) = (0, block.steps);
        let (mut next_mark, mut trail_row): (usize, usize) = (first_mark, 0);
        loop {
            if k == next_mark {
                T::store(&z, &mut trail[trail_row..], slope_row, lane);
                if block.has_memory {
                    let previous: Cx<T> = T::load(&zero, &state[2..], slope_row, lane);
                    T::store(&previous, &mut trail[trail_row + 2..], slope_row, lane);
                }
                (next_mark, trail_row) = (k + block.mark, trail_row + state.len());
            }
            if block.watch || k == last {
                let value: Cx<Lanes<V, N>> = T::value(&z);
                let mut running: [V::Mask; N] = tests.at_most(&passed);
                value.norm_sqr().require_at_most(&limit, &mut running);
                if let Some(margin) = formula.escape(&value, &plain_c) {
                    margin.require_at_most(&zero, &mut running);
                }
                if let Some(margin) = formula.converged(&value, &plain_c) {
                    margin.require_at_most(&zero, &mut running);
                }
                tests = Lanes([tests.0[0].add(one.0[0]); N]);
                passed = tests.or_else(&running, &passed);
                if k % 4 == 3 && k + block.overrun < last && passed.is_all_below(&tests) {
                    last = k + block.overrun;
                }
                if k == last {
                    break;
                }
            }
            // The previous z lives in memory, where it costs a formula that ignores it no registers.
            let mut previous: Cx<T> = z;
            let mut pause: usize = if block.watch {
                k + 1
            } else {
                last.min(next_mark)
            };
            if block.has_memory {
                previous = T::load(&zero, &state[2..], slope_row, lane);
                T::store(&z, &mut state[2..], slope_row, lane);
                pause = k + 1;
            }
            loop {
                z = formula.step(&z, &c, &Step::new(block.first + k as u64, &previous));
                k += 1;
                if k >= pause {
                    break;
                }
            }
        }
        T::store(&z, state, slope_row, lane);
        passed.store(pass.passed, lane);
        all_running |= Lanes::<V, N>::bits(&tests.at_most(&passed)) << lane;
        lane += Lanes::<V, N>::LANES;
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
