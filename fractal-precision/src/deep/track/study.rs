//! Works out what pixels need to know about each step of an orbit.

use fractal_core::internal::{Dual, Machine, State, Stepper, Tape};
use fractal_core::{Cx, Real};

use super::{Chunk, Packed, Point, Walker};
use crate::Fastest;
use crate::deep::bounds::{Bounds, LOG_CANCELLATION, Limits, Size, limits};
use crate::deep::linear::{LOG_TOLERANCE, Scaled};
use crate::deep::reference::Setup;
use crate::deep::{Wide, log_size, map_parts, to_wide};

/// An orbit ends before it passes 2 to this power, so that offsets can still be squared.
const LOG_LARGEST: f64 = 330.0;

/// One step's slopes and limits.
struct Findings {
    a: Scaled<4>,
    b: Scaled<2>,
    /// log₂ of the bounds on the terms in δ², δ·δc and δc².
    curve: [f64; 3],
    unfolded: [f64; 2],
    delicate: bool,
    singular: bool,
}

/// Studies steps in one number type.
struct Desk<'a, T> {
    setup: &'a Setup,
    sloped: Stepper<'a, Dual<T>>,
    bounds: Vec<Bounds<T>>,
}

fn inputs<T: Real>(state: &State<T>, c: &Cx<T>) -> [T; 6] {
    [
        state.z.re(),
        state.z.im(),
        c.re(),
        c.im(),
        state.previous.re(),
        state.previous.im(),
    ]
}

/// The value of every node of `tape`.
fn node_values<T: Real>(tape: &Tape, inputs: &[T]) -> Vec<T> {
    let mut machine: Machine<T> = Machine::new(tape, &inputs[0]);
    machine.values[..tape.inputs].clone_from_slice(&inputs[..tape.inputs]);
    machine.run(tape);
    machine.values
}

/// The derivatives of a step by the state and by c.
fn slopes<T: Real>(
    setup: &Setup,
    stepper: &mut Stepper<Dual<T>>,
    state: &State<T>,
    c: &Cx<T>,
    n: u64,
    wide: impl Fn(&T) -> Wide,
) -> (Scaled<4>, Scaled<2>) {
    let mut columns: [[Wide; 4]; 6] = [[Wide::ZERO; 4]; 6];
    for col in (0..setup.width()).chain(4..6) {
        columns[col] = if col % 2 == 1 && setup.analysis().analytic {
            let [x, y, u, v]: [Wide; 4] = columns[col - 1];
            [-y, x, -v, u]
        } else {
            let axis = |k: usize| -> T { c.re().constant(f64::from(k == col)) };
            let mut moved: State<Dual<T>> =
                state.with_slope(&State::from_parts([0, 1, 2, 3].map(axis)));
            stepper.step(&mut moved, &Dual::join(c, &Cx::new(axis(4), axis(5))), n);
            moved.parts().map(|part: &Dual<T>| wide(&part.slope))
        };
    }
    (
        Scaled::from_wide(std::array::from_fn(|row: usize| {
            std::array::from_fn(|col: usize| columns[col][row])
        })),
        Scaled::from_wide(std::array::from_fn(|row: usize| {
            [columns[4][row], columns[5][row]]
        })),
    )
}

impl<'a, T: Size> Desk<'a, T> {
    fn new(setup: &'a Setup) -> Self {
        Self {
            setup,
            sloped: Stepper::new(setup.analysis()),
            bounds: Vec::new(),
        }
    }

    fn findings(&mut self, tape: &Tape, values: &[T], (a, b): (Scaled<4>, Scaled<2>)) -> Findings {
        let limits: Limits<T> = limits(tape, values, &mut self.bounds);
        let delicate: bool = limits.blurred
            || limits.singular
            || limits.result.slope_error.wide().log2() > a.log_norm() + LOG_CANCELLATION;
        Findings {
            a,
            b,
            curve: limits.result.curve.map(|bound: T| bound.wide().log2()),
            unfolded: limits.unfolded,
            singular: limits.singular,
            delicate,
        }
    }

    fn study(&mut self, state: &State<T>, c: &Cx<T>, walker: &Walker) -> Findings {
        let tape: &Tape = &self.setup.analysis().steps[walker.phase()];
        let slopes: (Scaled<4>, Scaled<2>) = slopes(
            self.setup,
            &mut self.sloped,
            state,
            c,
            walker.n,
            |slope: &T| slope.wide(),
        );
        self.findings(tape, &node_values(tape, &inputs(state, c)), slopes)
    }
}

pub(super) struct Student<'a> {
    setup: &'a Setup,
    narrow: Desk<'a, f64>,
    wide: Desk<'a, Wide>,
    exact: Stepper<'a, Dual<Fastest>>,
}

impl<'a> Student<'a> {
    pub(super) fn new(setup: &'a Setup) -> Self {
        Self {
            setup,
            narrow: Desk::new(setup),
            wide: Desk::new(setup),
            exact: Stepper::new(setup.analysis()),
        }
    }

    /// Adds the walker's point to `chunk`, and steps on.
    pub(super) fn record_step(&mut self, walker: &mut Walker, chunk: &mut Chunk) {
        let setup: &Setup = self.setup;
        let z: Cx<Wide> = map_parts(&walker.state.z, to_wide);
        let size: f64 = log_size(&z);
        let margin: Wide = self.radius_margin(&walker.state.z, &z);
        // Where (2|z| + |δ|)·|δ| is below the margin; none if the reference itself has escaped.
        let mut calm: f64 = if margin.mantissa < 0.0 {
            (margin.log2() - size - 2.5).min(0.5 * margin.log2() - 1.0)
        } else {
            f64::NEG_INFINITY
        };
        if chunk.hook_margins.capacity() > 0 {
            chunk.hook_margins.push(
                [1, 2].map(|test: usize| {
                    Packed::new(self.hook_margin(test, &walker.state, &mut calm))
                }),
            );
        }
        let mut nearness: f64 = if setup.rebases_near_origin() {
            size
        } else {
            f64::INFINITY
        };
        if chunk.from_origin.capacity() > 0 {
            let past: Cx<Wide> = map_parts(&(&walker.state.z - &setup.origin), to_wide);
            chunk
                .from_origin
                .push([past.re(), past.im()].map(Packed::new));
            nearness = log_size(&past);
        }
        let mut point: Point = Point {
            z: [z.re(), z.im()].map(Packed::new),
            margin: Packed::new(margin),
            radius: (size + 1.0 + LOG_TOLERANCE).min(calm) as f32,
            c_radius: f32::INFINITY,
            nearness: nearness as f32,
            calm: calm as f32,
            gain: (size + 1.0) as f32,
            delicate: false,
            singular: false,
            last: false,
        };
        if !setup.analysis().quadratic {
            Self::fill_in(&self.findings(walker), setup.width(), &mut point, chunk);
        }
        walker.step();
        // Going on well past the escape radius leaves only large offsets to rebase.
        let next: f64 = [walker.state.z.parts().0, walker.state.z.parts().1]
            .map(|part: &Fastest| to_wide(part).log2())
            .into_iter()
            .fold(f64::MIN, f64::max);
        point.last = size > Wide::of(setup.escape_radius).log2() + 1.5 || next > LOG_LARGEST;
        if point.last || calm == f64::NEG_INFINITY {
            (point.radius, point.c_radius) = (f32::NAN, f32::NAN);
        }
        chunk.points.push(point);
    }

    fn radius_margin(&self, exact: &Cx<Fastest>, z: &Cx<Wide>) -> Wide {
        let radius: f64 = self.setup.escape_radius;
        let rough: f64 = z.re().flushed().powi(2) + z.im().flushed().powi(2) - radius * radius;
        if rough.abs() > 1e-3 * radius * radius {
            Wide::of(rough)
        } else {
            to_wide(&(exact.norm_sqr() - exact.re().constant(radius).sqr()))
        }
    }

    /// The margin of one of the formula's own tests; `calm` is lowered to keep its sign.
    fn hook_margin(&mut self, test: usize, state: &State<Fastest>, calm: &mut f64) -> Wide {
        let Some(tape) = &self.setup.tests[test] else {
            return Wide::ZERO;
        };
        let values: Vec<Wide> = node_values(tape, &inputs(state, &self.setup.c))
            .iter()
            .map(to_wide)
            .collect();
        let margin: Wide = values[tape.outputs[0]];
        let limits: Limits<Wide> = limits(tape, &values, &mut self.wide.bounds);
        let curved = limits
            .result
            .curve
            .map(|bound: Wide| 0.5 * (margin.log2() - bound.log2()) - 2.0);
        let radius: f64 = limits
            .result
            .radii(margin)
            .into_iter()
            .chain(curved)
            .fold(-10.0, f64::min);
        *calm = if margin.mantissa < 0.0 {
            calm.min(radius)
        } else {
            f64::NEG_INFINITY
        };
        margin
    }

    fn findings(&mut self, walker: &Walker) -> Findings {
        let setup: &Setup = self.setup;
        let state: State<Wide> = walker.state.map(to_wide);
        let ordinary = |part: &Wide| -> bool { part.exponent == 0.0 || part.mantissa == 0.0 };
        let narrow: Option<Findings> =
            inputs(&state, &setup.wide_c).iter().all(ordinary).then(|| {
                self.narrow.study(
                    &state.map(|part: &Wide| part.mantissa),
                    &map_parts(&setup.wide_c, |part: &Wide| part.mantissa),
                    walker,
                )
            });
        let in_range = |findings: &Findings| -> bool { findings.a.log_norm().abs() < 300.0 };
        let findings: Findings = narrow
            .filter(in_range)
            .unwrap_or_else(|| self.wide.study(&state, &setup.wide_c, walker));
        if !findings.delicate {
            return findings;
        }
        let tape: &Tape = &setup.analysis().steps[walker.phase()];
        let values: Vec<Wide> = node_values(tape, &inputs(&walker.state, &setup.c))
            .iter()
            .map(to_wide)
            .collect();
        let slopes: (Scaled<4>, Scaled<2>) = slopes(
            setup,
            &mut self.exact,
            &walker.state,
            &setup.c,
            walker.n,
            to_wide,
        );
        Findings {
            delicate: true,
            ..self.wide.findings(tape, &values, slopes)
        }
    }

    fn fill_in(findings: &Findings, width: usize, point: &mut Point, chunk: &mut Chunk) {
        let Findings {
            a,
            b,
            curve,
            unfolded,
            delicate,
            singular,
        } = findings;
        let (gain, c_gain): (f64, f64) = (a.log_norm(), b.log_norm());
        let allowed = |linear: f64, curve: f64| -> f64 {
            if curve == f64::NEG_INFINITY {
                f64::INFINITY
            } else {
                LOG_TOLERANCE + linear - curve
            }
        };
        // At an inflection the second-order bound says nothing, and this keeps the third order small.
        let cap: f64 = 0.5 * (LOG_TOLERANCE + gain.min(0.0));
        let calm: f64 = point.calm.into();
        let least = |bounds: &[f64]| -> f32 {
            bounds.iter().fold(calm, |least: f64, &bound: &f64| {
                if bound.is_nan() {
                    f64::NEG_INFINITY
                } else {
                    least.min(bound)
                }
            }) as f32
        };
        point.radius = least(&[allowed(gain, curve[0]), unfolded[0], cap]);
        point.c_radius = least(&[
            allowed(gain, curve[1]),
            allowed(c_gain, curve[2]),
            unfolded[1],
            0.5 * LOG_TOLERANCE,
        ]);
        point.calm = least(unfolded);
        (point.gain, point.delicate, point.singular) = (gain as f32, *delicate, *singular);
        if *singular {
            (point.radius, point.c_radius) = (f32::NAN, f32::NAN);
        }
        for row in 0..2 {
            chunk
                .slopes
                .extend(a.entries[row][..width].iter().chain(&b.entries[row]));
        }
        chunk
            .slope_powers
            .push([a.scale, b.scale].map(|scale: Wide| scale.log2().round() as i32));
    }
}
