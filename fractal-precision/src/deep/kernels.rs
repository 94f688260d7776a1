//! What is done to a whole cohort on SIMD lanes, in plain or in wide floats.

use fractal_core::internal::{Element, Lanes, Row, Vector, VectorJob, dispatch};
use fractal_core::{Isa, Real};

use super::Wide;
use super::cohort::{Cohort, Layout, OFFSET, PLACE, STATUS, TAKEN};
use super::linear::Linear;
use super::program::{SHARED, Scales};
use super::routine::Routine;
use crate::WideFloat;

/// Lanes that can be read from and written to a cohort.
trait Stored: Real + Copy {
    fn splat(&self, value: Wide) -> Self;
    fn load(&self, cohort: &Cohort, group: usize, row: usize, lane: usize) -> Self;
    fn store(&self, cohort: &mut Cohort, group: usize, row: usize, lane: usize);
}

impl<V: Vector<Element = f64>, const N: usize> Stored for Lanes<V, N> {
    #[inline(always)]
    fn splat(&self, value: Wide) -> Self {
        self.constant(value.flushed())
    }
    #[inline(always)]
    fn load(&self, cohort: &Cohort, group: usize, row: usize, lane: usize) -> Self {
        Lanes::load(self, &cohort.values.group(group)[row], lane)
    }
    #[inline(always)]
    fn store(&self, cohort: &mut Cohort, group: usize, row: usize, lane: usize) {
        Lanes::store(self, &mut cohort.values.group_mut(group)[row], lane);
    }
}

impl<V: Vector<Element = f64>, const N: usize> Stored for WideFloat<Lanes<V, N>> {
    #[inline(always)]
    fn splat(&self, value: Wide) -> Self {
        Self {
            mantissa: self.mantissa.constant(value.mantissa),
            exponent: self.mantissa.constant(value.exponent),
        }
    }
    #[inline(always)]
    fn load(&self, cohort: &Cohort, group: usize, row: usize, lane: usize) -> Self {
        let mantissa: Lanes<V, N> = self.mantissa.load(&cohort.values.group(group)[row], lane);
        match &cohort.exponents {
            Some(exponents) if row >= STATUS => Self {
                mantissa,
                exponent: mantissa.load(&exponents.group(group)[row], lane),
            },
            _ => Self::normalized(mantissa, mantissa.constant(0.0)),
        }
    }
    #[inline(always)]
    fn store(&self, cohort: &mut Cohort, group: usize, row: usize, lane: usize) {
        self.mantissa
            .store(&mut cohort.values.group_mut(group)[row], lane);
        if let Some(exponents) = &mut cohort.exponents {
            self.exponent
                .store(&mut exponents.group_mut(group)[row], lane);
        }
    }
}

/// Work that is the same in plain and in wide floats.
trait Work {
    /// Whether each operation has an overhead that many lanes would share.
    const IS_INTERPRETED: bool = false;

    fn run<T: Stored>(self, zero: T, cohort: &mut Cohort);
}

struct OnCohort<'a, W>(W, &'a mut Cohort);

impl<W: Work> VectorJob<f64> for OnCohort<'_, W> {
    type Output = ();
    #[inline(always)]
    fn run<V: Vector<Element = f64>>(self, zero: V) {
        let Self(work, cohort) = self;
        let two: Lanes<V, 2> = Lanes([zero; 2]);
        if cohort.exponents.is_some() {
            let wide: WideFloat<Lanes<V, 2>> = WideFloat {
                mantissa: two,
                exponent: two,
            };
            return work.run(wide, cohort);
        }
        if const { W::IS_INTERPRETED && size_of::<V>() >= 32 } && cohort.len > 4 * V::LEN {
            return work.run(Lanes([zero; 8]), cohort);
        }
        work.run(two, cohort);
    }
}

/// Steps, each with the routine of its phase and its shared inputs.
struct Steps<'a>(&'a [(&'a Routine, [Wide; SHARED])]);

impl Work for Steps<'_> {
    const IS_INTERPRETED: bool = true;

    #[inline(always)]
    fn run<T: Stored>(self, zero: T, cohort: &mut Cohort) {
        let inputs: usize = self.0[0].0.reads.len();
        let mut slots: Vec<T> = Vec::new();
        let mut results: Vec<T> = vec![zero; self.0[0].0.outputs.len()];
        let mut loaded: Option<&Routine> = None;
        for &(routine, _) in self.0 {
            slots.resize(slots.len().max(routine.slots), zero);
        }
        for (group, live) in cohort.groups() {
            for lane in (0..live).step_by(T::LANES) {
                for (row, value) in (PLACE..).zip(&mut slots[SHARED..inputs]) {
                    *value = if row == TAKEN {
                        zero.splat(Wide::ZERO)
                    } else {
                        zero.load(cohort, group, row, lane)
                    };
                }
                for &(routine, ref shared) in self.0 {
                    if !loaded
                        .replace(routine)
                        .is_some_and(|last: &Routine| std::ptr::eq(last, routine))
                    {
                        for &(slot, value) in &routine.constants {
                            slots[slot] = zero.splat(value);
                        }
                    }
                    for input in 0..SHARED {
                        if routine.reads[input] {
                            slots[input] = zero.splat(shared[input]);
                        }
                    }
                    routine.run(&mut slots);
                    // In two passes, since a result may be another row's input.
                    for (result, &slot) in results.iter_mut().zip(&routine.outputs) {
                        *result = slots[slot];
                    }
                    for (input, result) in slots[SHARED + STATUS - PLACE..].iter_mut().zip(&results)
                    {
                        *input = *result;
                    }
                }
                for (row, value) in (STATUS..).zip(&results) {
                    value.store(cohort, group, row, lane);
                }
            }
        }
    }
}

/// Runs recorded steps. Pixels that stop keep the state that they stopped in.
pub(super) fn take_steps(isa: Isa, cohort: &mut Cohort, steps: &[(&Routine, [Wide; SHARED])]) {
    dispatch(isa, OnCohort(Steps(steps), cohort));
}

/// δ → Aδ + B·δc for the state that begins at `first`, where δc is `c_slope` or else the pixel's own.
struct Jump {
    a: [[Wide; 4]; 4],
    b: [[Wide; 2]; 4],
    first: usize,
    width: usize,
    c_slope: Option<[f64; 2]>,
}

impl Work for Jump {
    #[inline(always)]
    #[allow(
        clippy::needless_range_loop,
        reason = "indexed loops unroll; iterator adaptors may not inline"
    )]
    fn run<T: Stored>(self, zero: T, cohort: &mut Cohort) {
        let (mut a, mut b, mut c): ([[T; 4]; 4], [[T; 2]; 4], [T; 2]) =
            ([[zero; 4]; 4], [[zero; 2]; 4], [zero; 2]);
        for row in 0..self.width {
            for col in 0..self.width {
                a[row][col] = zero.splat(self.a[row][col]);
            }
            b[row] = [zero.splat(self.b[row][0]), zero.splat(self.b[row][1])];
        }
        let mut state: [T; 4] = [zero; 4];
        for (group, live) in cohort.groups() {
            for lane in (0..live).step_by(T::LANES) {
                for k in 0..2 {
                    c[k] = match self.c_slope {
                        Some(slope) => zero.constant(slope[k]),
                        None => zero.load(cohort, group, PLACE + k, lane),
                    };
                }
                for row in 0..self.width {
                    state[row] = zero.load(cohort, group, self.first + row, lane);
                }
                for row in 0..self.width {
                    Linear::row(&a[row], &state[..self.width], &b[row], &c).store(
                        cohort,
                        group,
                        self.first + row,
                        lane,
                    );
                }
            }
        }
    }
}

/// Takes merged linear steps.
pub(super) fn jump(
    isa: Isa,
    cohort: &mut Cohort,
    layout: &Layout,
    scales: &Scales,
    linear: &Linear,
    watching: bool,
) {
    let a: [[Wide; 4]; 4] =
        std::array::from_fn(|row: usize| std::array::from_fn(|col: usize| linear.a.get(row, col)));
    let mut apply = |first: usize, c_scale: Wide, c_slope: Option<[f64; 2]>| {
        let b: [[Wide; 2]; 4] = std::array::from_fn(|row: usize| {
            [0, 1].map(|col: usize| linear.b.get(row, col) * c_scale)
        });
        dispatch(
            isa,
            OnCohort(
                Jump {
                    a,
                    b,
                    first,
                    width: layout.width,
                    c_slope,
                },
                cohort,
            ),
        );
    };
    apply(OFFSET, scales.c_radius, None);
    for (&row, direction) in layout.tangents.iter().zip([[1.0, 0.0], [0.0, 1.0]]) {
        apply(row, scales.c_pixel, Some(direction));
    }
    for &row in layout.probes.iter().filter(|_: &&usize| watching) {
        apply(row, Wide::ZERO, Some([0.0; 2]));
    }
}

/// log₂ of the smallest offset that is not zero, and of a bound on the largest.
struct Extent<'a>(&'a Cohort, usize);

impl VectorJob<f64> for Extent<'_> {
    type Output = [f64; 2];
    #[inline(always)]
    fn run<V: Vector<Element = f64>>(self, _: V) -> [f64; 2] {
        const NO_SIZE: i64 = i64::MIN / 2;
        // Sizes are whole powers of two, read from the bits, so the loops vectorise.
        let (mut least, mut most): (i64, i64) = (i64::MAX, NO_SIZE);
        let Self(cohort, width) = self;
        for (group, live) in cohort.groups() {
            let mut sizes: [i64; f64::ROW] = [NO_SIZE; f64::ROW];
            for row in OFFSET..OFFSET + width {
                let values: &Row<f64> = &cohort.values.group(group)[row];
                let exponents: &Row<f64> = cohort.exponents.as_ref().map_or(
                    &f64::EMPTY_ROW,
                    |exponents: &fractal_core::internal::Table<f64>| &exponents.group(group)[row],
                );
                for lane in 0..f64::ROW {
                    let units: i64 =
                        i64::from((exponents[lane] + 6_755_399_441_055_744.0).to_bits() as i32);
                    let size: i64 =
                        (values[lane].to_bits() >> 52 & 0x7ff) as i64 - 1023 + 256 * units;
                    sizes[lane] = sizes[lane].max(if values[lane] == 0.0 { NO_SIZE } else { size });
                }
            }
            for &size in &sizes[..live] {
                least = least.min(if size == NO_SIZE { i64::MAX } else { size });
                most = most.max(size);
            }
        }
        [
            if least == i64::MAX {
                f64::INFINITY
            } else {
                least as f64
            },
            if most == NO_SIZE {
                f64::NEG_INFINITY
            } else {
                most as f64 + 1.0 + 0.25 * width as f64
            },
        ]
    }
}

pub(super) fn extent(isa: Isa, cohort: &Cohort, layout: &Layout) -> [f64; 2] {
    dispatch(isa, Extent(cohort, layout.width))
}
