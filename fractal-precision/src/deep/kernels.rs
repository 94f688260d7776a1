//! What is done to a whole cohort on SIMD lanes, in plain or in wide floats.

use fractal_core::internal::{Element, Lanes, Machine, Row, Tape, Vector, VectorJob, dispatch};
use fractal_core::{Isa, Real};

use super::Wide;
use super::cohort::{Cohort, Layout, OFFSET, PLACE, STATUS, TAKEN};
use super::linear::Linear;
use super::program::{SHARED, Scales};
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
    fn run<T: Stored>(self, zero: T, cohort: &mut Cohort);
}

struct OnCohort<'a, W>(W, &'a mut Cohort);

impl<W: Work> VectorJob<f64> for OnCohort<'_, W> {
    type Output = ();
    #[inline(always)]
    fn run<V: Vector<Element = f64>>(self, zero: V) {
        if const { V::INTERLEAVES && size_of::<V>() >= 32 } {
            self.run_on(Lanes([zero; 8]), Lanes([zero; 2]));
        } else {
            self.run_on(Lanes([zero; 4]), Lanes([zero]));
        }
    }
}

impl<W: Work> OnCohort<'_, W> {
    #[inline(always)]
    fn run_on<V: Vector<Element = f64>, const N: usize, const M: usize>(
        self,
        plain: Lanes<V, N>,
        half: Lanes<V, M>,
    ) {
        if self.1.exponents.is_some() {
            let wide: WideFloat<Lanes<V, M>> = WideFloat {
                mantissa: half,
                exponent: half,
            };
            self.0.run(wide, self.1);
        } else {
            self.0.run(plain, self.1);
        }
    }
}

/// Steps, each with the tape of its phase and its shared inputs.
struct Steps<'a>(&'a [(&'a Tape, [Wide; SHARED])]);

impl Work for Steps<'_> {
    #[inline(always)]
    fn run<T: Stored>(self, zero: T, cohort: &mut Cohort) {
        let mut machines: Vec<(&Tape, Machine<T>)> = Vec::new();
        let mut machine_of: Vec<usize> = Vec::new();
        for &(tape, _) in self.0 {
            let known: Option<usize> = machines
                .iter()
                .position(|entry: &(&Tape, Machine<T>)| std::ptr::eq(entry.0, tape));
            machine_of.push(known.unwrap_or(machines.len()));
            if known.is_none() {
                let mut values: Vec<T> = vec![zero; tape.ops.len()];
                let constants: Vec<Wide> = Machine::new(tape, &Wide::ZERO).values;
                for node in tape.inputs..tape.first_varying {
                    values[node] = zero.splat(constants[node]);
                }
                machines.push((tape, Machine { values }));
            }
        }
        let mut rows: Vec<T> = vec![zero; self.0[0].0.inputs - SHARED];
        for (group, live) in cohort.groups() {
            for lane in (0..live).step_by(T::LANES) {
                for (row, value) in (PLACE..).zip(&mut rows) {
                    *value = if row == TAKEN {
                        zero.splat(Wide::ZERO)
                    } else {
                        zero.load(cohort, group, row, lane)
                    };
                }
                for ((_, shared), &which) in self.0.iter().zip(&machine_of) {
                    let (tape, machine): &mut (&Tape, Machine<T>) = &mut machines[which];
                    for (input, &value) in machine.values.iter_mut().zip(shared) {
                        *input = zero.splat(value);
                    }
                    for (input, value) in machine.values[SHARED..].iter_mut().zip(&rows) {
                        *input = *value;
                    }
                    machine.run_inline(tape);
                    for (value, &node) in rows[STATUS - PLACE..].iter_mut().zip(&tape.outputs) {
                        *value = machine.values[node];
                    }
                }
                for (row, value) in (STATUS..).zip(&rows[STATUS - PLACE..]) {
                    value.store(cohort, group, row, lane);
                }
            }
        }
    }
}

/// Runs recorded steps. Pixels that stop keep the state that they stopped in.
pub(super) fn take_steps(isa: Isa, cohort: &mut Cohort, steps: &[(&Tape, [Wide; SHARED])]) {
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
