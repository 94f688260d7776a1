//! One step of a pixel, with its tests, derived from the formula and recorded on a tape.

use fractal_core::internal::{Dual, Job, State, Stepper, Symbol, Tape};
use fractal_core::{Cx, Real};

use super::Wide;
use super::cohort::{Layout, OFFSET, PLACE, STATUS, Status, TAKEN};
use super::pair::Pair;
use super::reference::Setup;
use super::track::Chunk;

// The inputs that are the same for every pixel. After them come the cohort's rows from `PLACE` on,
// and the outputs are its rows from `STATUS` on.
const Z: usize = 0;
const PREVIOUS: usize = 2;
const C: usize = 4;
const PAST_ORIGIN: usize = 6;
/// A pixel is rebased where the square of its distance from the origin is below this.
const REBASE_WITHIN: usize = 8;
const MARGINS: usize = 9;
const C_RADIUS: usize = 12;
const C_PIXEL: usize = 13;
pub(super) const SHARED: usize = 14;

/// Rounding at 2⁻⁵³ of an offset this many pixels long moves the pixel by under 1e-8.
const MOST_STRAIN: f64 = (1 << 26) as f64;
/// Strain does no harm while the error that it has grown into is below this many roundings of 1.
const MOST_ERROR: f64 = (1 << 23) as f64;

/// The sizes of a view that steps need.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scales {
    pub(super) radius: Wide,
    pub(super) pixel: Wide,
    /// The same, but 0 in a Julia plane, where c does not vary.
    pub(super) c_radius: Wide,
    pub(super) c_pixel: Wide,
    /// The square of how much nearer to the origin than the reference a pixel may come. Its
    /// derivative then shrinks by at most 2⁶ beside its offset.
    pub(super) rebase_ratio: f64,
}

impl Scales {
    pub(super) fn new(job: &Job, setup: &Setup) -> Self {
        let (radius, pixel): (Wide, Wide) = (
            Wide::ZERO.decimal(job.view.radius()),
            Wide::ZERO.decimal(&job.pixel),
        );
        let (c_radius, c_pixel): (Wide, Wide) = if job.julia.is_some() {
            (Wide::ZERO, Wide::ZERO)
        } else {
            (radius, pixel)
        };
        let ratio: f64 = (-12.0 / (job.analysis().highest_degree().max(2.0) - 1.0)).exp2();
        Self {
            radius,
            pixel,
            c_radius,
            c_pixel,
            rebase_ratio: if setup.rebases_near_origin() {
                ratio
            } else {
                0.0
            },
        }
    }

    /// The shared inputs at one point of an orbit.
    pub(super) fn shared(&self, setup: &Setup, chunk: &Chunk, index: usize) -> [Wide; SHARED] {
        let (z, past): (Cx<Wide>, Cx<Wide>) = (chunk.points[index].z(), chunk.past_origin(index));
        let previous: Cx<Wide> = if setup.analysis().has_memory {
            chunk.previous(index)
        } else {
            z
        };
        let within: Wide = if chunk.points[index].last {
            Wide::of(f64::MAX)
        } else {
            past.norm_sqr().scale(self.rebase_ratio)
        };
        let ([radius, escape, converged], c): ([Wide; 3], Cx<Wide>) =
            (chunk.margins(index), setup.wide_c);
        [
            z.re(),
            z.im(),
            previous.re(),
            previous.im(),
            c.re(),
            c.im(),
            past.re(),
            past.im(),
            within,
            radius,
            escape,
            converged,
            self.c_radius,
            self.c_pixel,
        ]
    }
}

fn size(value: &Cx<Symbol>) -> Symbol {
    value.re().abs() + value.im().abs()
}

/// The tape for one phase of the formula.
pub(super) fn record(
    job: &Job,
    setup: &Setup,
    layout: &Layout,
    phase: usize,
    watching: bool,
) -> Tape {
    Tape::record(SHARED + layout.rows - PLACE, true, |inputs: &[Symbol]| {
        let rows: &[Symbol] = &inputs[SHARED - PLACE..];
        let complex = |from: &[Symbol], first: usize| -> Cx<Symbol> {
            Cx::new(from[first].clone(), from[first + 1].clone())
        };
        let constant = |value: f64| -> Symbol { inputs[0].constant(value) };
        let state = |first: usize| -> State<Symbol> {
            State::from_parts(std::array::from_fn(|k: usize| {
                if k < layout.width {
                    rows[first + k].clone()
                } else {
                    constant(0.0)
                }
            }))
        };
        let (offset, c_offset): (State<Symbol>, Cx<Symbol>) =
            (state(OFFSET), complex(rows, PLACE).scale(&inputs[C_RADIUS]));
        let mut paired: State<Pair<Symbol>> = State {
            z: Pair::join(&complex(inputs, Z), &offset.z),
            previous: Pair::join(&complex(inputs, PREVIOUS), &offset.previous),
        };
        let c: Cx<Pair<Symbol>> = Pair::join(&complex(inputs, C), &c_offset);
        let whole: State<Symbol> = State {
            z: complex(inputs, Z) + &offset.z,
            previous: complex(inputs, PREVIOUS) + &offset.previous,
        };
        let mut next: Vec<Symbol> = rows.to_vec();

        // Later tests take precedence.
        let from_origin: Symbol = (complex(inputs, PAST_ORIGIN) + &offset.z).norm_sqr();
        let mut status: Symbol = from_origin
            .minus(&inputs[REBASE_WITHIN])
            .if_negative(&constant(Status::REBASE), &constant(Status::RUNNING));
        for (test, stopped) in [
            (2, Status::CONVERGED),
            (1, Status::ESCAPED),
            (0, Status::ESCAPED),
        ] {
            if let Some(tape) = &setup.tests[test] {
                let margin: Symbol = inputs[MARGINS + test]
                    .plus(&tape.eval(&[paired.z.re(), paired.z.im(), c.re(), c.im()])[0].offset);
                // The inner test catches NaN.
                status = (-margin.clone()).if_negative(
                    &constant(stopped),
                    &margin.offset(-1.0).if_negative(&status, &constant(stopped)),
                );
            }
        }
        let slope: Symbol = layout
            .tangents
            .iter()
            .fold(constant(0.0), |sum: Symbol, &row: &usize| {
                sum + size(&state(row).z) + size(&state(row).previous)
            });
        if let Some(row) = layout.strain {
            // The floor keeps a slope that has underflowed from dividing by zero.
            let slope: Symbol = slope.plus(&size(&offset.z).scale(1e-200));
            let strain: Symbol = size(&offset.z).over(&slope);
            next[row] = rows[row].minus(&strain).if_negative(&strain, &rows[row]);
            let harmful: Symbol = (constant(MOST_ERROR) - next[row].times(&slope))
                .if_negative(&constant(Status::DOUBTED), &status);
            status = (constant(MOST_STRAIN) - next[row].clone()).if_negative(&harmful, &status);
        }
        if let Some(row) = layout.steepest {
            next[row] = rows[row].max(&slope);
        }
        if let (Some(row), Some(trap)) = (layout.catch, &job.trap) {
            let gauge: Symbol = trap.tape().eval(&[whole.z.re(), whole.z.im()]).remove(0);
            let nearer: Symbol =
                (-rows[row + 2].clone()).if_negative(&gauge.minus(&rows[row + 2]), &constant(0.0));
            for (k, value) in [whole.z.re(), whole.z.im(), gauge].iter().enumerate() {
                next[row + k] = nearer.if_negative(value, &rows[row + k]);
            }
        }
        for row in layout
            .strain
            .into_iter()
            .chain(layout.steepest)
            .chain(layout.catch.into_iter().flat_map(|row: usize| row..row + 3))
        {
            next[row] = rows[STATUS].if_negative(&next[row], &rows[row]);
        }
        next[STATUS] = rows[STATUS].if_negative(&status, &rows[STATUS]);

        // A pixel that has stopped keeps its state.
        let running: Symbol = next[STATUS].clone();
        next[TAKEN] = running.if_negative(&rows[TAKEN].offset(1.0), &rows[TAKEN]);
        let mut advance = |first: usize, to: State<Symbol>| {
            (0..layout.width).for_each(|k: usize| {
                next[first + k] = running.if_negative(to.parts()[k], &rows[first + k])
            });
        };
        Stepper::new(job.analysis()).step(&mut paired, &c, phase as u64);
        advance(
            OFFSET,
            paired.map(|part: &Pair<Symbol>| part.offset.clone()),
        );
        let pixel_slopes = [
            Cx::new(inputs[C_PIXEL].clone(), constant(0.0)),
            Cx::new(constant(0.0), inputs[C_PIXEL].clone()),
        ];
        let probes = layout
            .probes
            .iter()
            .filter(|_: &&usize| watching)
            .map(|row: &usize| (row, c_offset.constant(0.0)));
        for (&row, c_slope) in layout.tangents.iter().zip(pixel_slopes).chain(probes) {
            let mut sloped: State<Dual<Symbol>> = whole.with_slope(&state(row));
            Stepper::new(job.analysis()).step(
                &mut sloped,
                &Dual::join(&(complex(inputs, C) + &c_offset), &c_slope),
                phase as u64,
            );
            advance(row, sloped.split().1);
        }
        next.split_off(STATUS)
    })
}
