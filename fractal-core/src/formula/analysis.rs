//! A formula's recording, and what follows from it.

use std::cell::Cell;

use num_complex::Complex;

use super::growth::Growth;
use super::polynomial::{self, Bound};
use crate::number::dual::Dual;
use crate::tape::{Op, Symbol, Tape};
use crate::{Cx, Error, Formula, Step};

const MAX_PHASES: usize = 100_000;

/// Everything the renderers know about a formula besides its kernels.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// One tape for each phase, from the parts of z, c and the previous z to those of the next z.
    pub steps: Vec<Tape>,
    /// From c to z₀.
    pub start: Tape,
    /// From z and c to the margin of [`Formula::escape`].
    pub escape: Option<Tape>,
    /// From z and c to the margin of [`Formula::converged`].
    pub converged: Option<Tape>,
    /// From c to [`Formula::known_period`].
    pub known_period: Option<Tape>,
    /// Whether the step reads the previous z.
    pub has_memory: bool,
    /// Whether the step and the start are complex-differentiable, so one derivative stands for all.
    pub analytic: bool,
    /// Whether the step expands to z² + c and there is no stopping hook.
    pub quadratic: bool,
    pub(crate) growth: Growth,
    /// For a polynomial, a lower bound on the step's size in each phase and on each side of each fold.
    bounds: Option<Vec<Bound>>,
    fault: Option<String>,
}

fn pair(symbols: &[Symbol], index: usize) -> Cx<Symbol> {
    Cx::new(symbols[2 * index].clone(), symbols[2 * index + 1].clone())
}

fn record(inputs: usize, hook: &dyn Fn(&[Symbol]) -> Option<Symbol>) -> Option<Tape> {
    let tape: Tape = Tape::record(inputs, true, |symbols: &[Symbol]| {
        hook(symbols).into_iter().collect()
    });
    (!tape.outputs.is_empty()).then_some(tape)
}

fn record_complex(inputs: usize, hook: &dyn Fn(&[Symbol]) -> Cx<Symbol>) -> Tape {
    Tape::record(inputs, true, |symbols: &[Symbol]| {
        let result: Cx<Symbol> = hook(symbols);
        vec![result.re, result.im]
    })
}

impl Analysis {
    pub(crate) fn of<F: Formula>(formula: &F) -> Self {
        let cycle: Cell<usize> = Cell::new(1);
        let mut steps: Vec<Tape> = Vec::new();
        while steps.len() < cycle.get() && cycle.get() <= MAX_PHASES {
            let index: u64 = steps.len() as u64;
            steps.push(record_complex(6, &|s: &[Symbol]| {
                formula.step(
                    &pair(s, 0),
                    &pair(s, 1),
                    &Step {
                        index,
                        previous: &pair(s, 2),
                        cycle: Some(&cycle),
                    },
                )
            }));
        }
        let hooks: [Option<Tape>; 3] = [
            record(4, &|s: &[Symbol]| formula.escape(&pair(s, 0), &pair(s, 1))),
            record(4, &|s: &[Symbol]| {
                formula.converged(&pair(s, 0), &pair(s, 1))
            }),
            record(2, &|s: &[Symbol]| formula.known_period(&pair(s, 0))),
        ];
        let start: Tape = record_complex(2, &|s: &[Symbol]| formula.start(&pair(s, 0)));
        Self::study(steps, start, hooks, formula.degree(), cycle.get())
    }

    fn study(
        mut steps: Vec<Tape>,
        start: Tape,
        hooks: [Option<Tape>; 3],
        degree: Option<f64>,
        cycle: usize,
    ) -> Self {
        let fault: Option<String> = if cycle > MAX_PHASES {
            Some(format!(
                "repeats only after {cycle} steps, past the limit of {MAX_PHASES}"
            ))
        } else if steps
            .iter()
            .chain([&start])
            .chain(hooks.iter().flatten())
            .any(|tape: &Tape| tape.peeked)
        {
            Some("reads a number with `to_f64` or `lane`, which sees one point of many; choose with `if_negative`".to_owned())
        } else {
            degree
                .filter(|degree: &f64| !degree.is_finite())
                .map(|degree: f64| format!("states the degree {degree}"))
        };
        let repeats = |len: &usize| -> bool {
            steps.len().is_multiple_of(*len) && steps[*len..] == steps[..steps.len() - len]
        };
        steps.truncate((1..steps.len()).find(repeats).unwrap_or(steps.len()));
        let [escape, converged, known_period]: [Option<Tape>; 3] = hooks;
        let stops_itself: bool = escape.is_some() || converged.is_some();
        let bounds: Option<Vec<Bound>> = steps
            .iter()
            .map(polynomial::bounds)
            .collect::<Option<Vec<Vec<Bound>>>>()
            .map(|all: Vec<Vec<Bound>>| all.concat());
        Self {
            has_memory: steps
                .iter()
                .any(|tape: &Tape| tape.reads(4) || tape.reads(5)),
            analytic: steps.iter().all(is_analytic) && is_analytic(&start),
            quadratic: !stops_itself && steps.iter().all(polynomial::is_quadratic),
            growth: if escape.is_some() {
                Growth::unknown()
            } else {
                Growth::measure(&steps, degree)
            },
            bounds: bounds.filter(|_: &Vec<Bound>| !stops_itself),
            steps,
            start,
            escape,
            converged,
            known_period,
            fault,
        }
    }

    /// Takes the step of the built-in z² + c, so that every path rounds alike.
    pub(crate) fn adopt(&mut self, mandelbrot: Self) {
        self.known_period = mandelbrot
            .known_period
            .filter(|_: &Tape| self.starts_at_zero());
        self.steps = mandelbrot.steps;
    }

    pub(crate) fn check(&self, name: &str) -> Result<(), Error> {
        self.fault.as_ref().map_or(Ok(()), |fault: &String| {
            Err(Error::Unsupported(format!("the formula {name} {fault}")))
        })
    }

    /// Whether z₀ is 0 for every c.
    pub fn starts_at_zero(&self) -> bool {
        self.start
            .outputs
            .iter()
            .all(|&node: &usize| self.start.ops[node] == Op::Constant(0))
    }

    /// Whether it is z² + c from 0.
    pub fn is_mandelbrot(&self) -> bool {
        self.quadratic && self.starts_at_zero()
    }

    /// The geometric mean of the phases' degrees, if the formula grows like a power above 1.
    pub fn mean_degree(&self) -> Option<f64> {
        self.growth.mean_degree()
    }

    /// The largest degree of any phase, or 0 if there is none.
    pub fn highest_degree(&self) -> f64 {
        self.growth.degrees.iter().copied().fold(0.0, f64::max)
    }

    /// How many directions a derivative needs.
    pub fn tangents(&self) -> usize {
        if self.analytic { 1 } else { 2 }
    }

    /// Whether it is proved that an orbit past `radius` stays past it while |c| ≤ `c_modulus`.
    pub(crate) fn escape_is_final(&self, radius: f64, c_modulus: f64) -> bool {
        self.bounds.as_ref().is_some_and(|bounds: &Vec<Bound>| {
            bounds
                .iter()
                .all(|bound: &Bound| bound.grows(radius, c_modulus))
        })
    }

    /// Whether each step has the size of zᵈ + c. From 0, such an orbit escapes once it passes 2.
    pub fn is_power_plus_c(&self) -> bool {
        self.bounds
            .as_ref()
            .is_some_and(|bounds: &Vec<Bound>| bounds.iter().all(Bound::is_power_plus_c))
    }
}

/// Tests the Cauchy–Riemann equations of each input at scattered points. That is decisive for
/// smooth operations; a fold is linear on each side and could hide from it, so a fold says no.
fn is_analytic(tape: &Tape) -> bool {
    let has =
        |wanted: fn(&Op) -> bool| -> bool { tape.ops[tape.first_varying..].iter().any(wanted) };
    if has(|op: &Op| matches!(op, Op::Abs(_) | Op::IfNegative(..))) {
        return false;
    }
    let mut tested: usize = 0;
    for trial in 0..6 {
        let point = |index: usize| -> f64 {
            (1.0 + 2.4 * index as f64 + 1.7 * f64::from(trial)).sin() * 0.3 * f64::from(trial + 1)
        };
        let slope = |varied: usize| -> Complex<f64> {
            let inputs: Vec<Dual<f64>> = (0..tape.inputs)
                .map(|index: usize| Dual::new(point(index), f64::from(index == varied)))
                .collect();
            let outputs: Vec<Dual<f64>> = tape.eval(&inputs);
            Complex::new(outputs[0].slope, outputs[1].slope)
        };
        for re in (0..tape.inputs)
            .step_by(2)
            .filter(|&re: &usize| tape.reads(re) || tape.reads(re + 1))
        {
            let (along, across): (Complex<f64>, Complex<f64>) = (slope(re), slope(re + 1));
            if (across - along * Complex::i()).l1_norm() > 1e-12 * along.l1_norm() {
                return false;
            }
            tested += usize::from(along.is_finite());
        }
    }
    tested > 0 || tape.first_varying == tape.ops.len()
}
