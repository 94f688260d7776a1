//! Steps one orbit of an erased formula in any number type.

use super::analysis::Analysis;
use crate::number::dual::Dual;
use crate::number::real::less;
use crate::tape::{Machine, Tape};
use crate::{Cx, Real};

/// All that the next step depends on, besides c and its number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct State<T> {
    /// zₙ.
    pub z: Cx<T>,
    /// zₙ₋₁, or 0 if the formula does not read it.
    pub previous: Cx<T>,
}

impl<T: Real> State<T> {
    /// The state before the first step.
    pub fn at(z: Cx<T>) -> Self {
        Self {
            previous: z.constant(0.0),
            z,
        }
    }

    /// The parts of z, then those of the previous z.
    pub fn parts(&self) -> [&T; 4] {
        [&self.z.re, &self.z.im, &self.previous.re, &self.previous.im]
    }

    /// The reverse of [`parts`](Self::parts).
    #[inline(always)]
    pub fn from_parts([x, y, u, v]: [T; 4]) -> Self {
        Self {
            z: Cx::new(x, y),
            previous: Cx::new(u, v),
        }
    }

    /// Applies `map` to each part.
    pub fn map<U: Real>(&self, map: impl FnMut(&T) -> U) -> State<U> {
        State::from_parts(self.parts().map(map))
    }

    /// The sum of the parts' absolute differences.
    pub fn gap(&self, other: &Self) -> T {
        let (z, previous): (Cx<T>, Cx<T>) = (&self.z - &other.z, &self.previous - &other.previous);
        z.re.abs() + z.im.abs() + previous.re.abs() + previous.im.abs()
    }

    /// Pairs the state with its derivative.
    pub fn with_slope(&self, slope: &Self) -> State<Dual<T>> {
        State {
            z: Dual::join(&self.z, &slope.z),
            previous: Dual::join(&self.previous, &slope.previous),
        }
    }
}

impl<T: Real> State<Dual<T>> {
    /// The state and its derivative.
    pub fn split(&self) -> (State<T>, State<T>) {
        (
            self.map(|part: &Dual<T>| part.value.clone()),
            self.map(|part: &Dual<T>| part.slope.clone()),
        )
    }
}

/// Runs a formula's tapes, keeping their constants from one step to the next.
#[derive(Clone, Debug)]
pub struct Stepper<'a, T> {
    analysis: &'a Analysis,
    machines: Vec<Option<Machine<T>>>,
}

impl<'a, T: Real> Stepper<'a, T> {
    /// A stepper for one precision, which it takes from the first values it is given.
    pub fn new(analysis: &'a Analysis) -> Self {
        Self {
            analysis,
            machines: Vec::new(),
        }
    }

    /// z₀ of the parameter plane.
    pub fn start(&self, c: &Cx<T>) -> Cx<T> {
        let parts: Vec<T> = self.analysis.start.eval(&[c.re(), c.im()]);
        Cx::new(parts[0].clone(), parts[1].clone())
    }

    /// Takes the step that leaves zₙ.
    pub fn step(&mut self, state: &mut State<T>, c: &Cx<T>, n: u64) {
        if self.analysis.quadratic {
            state.z = state.z.sqr_add(c);
            return;
        }
        let steps: &[Tape] = &self.analysis.steps;
        let phase: usize = if steps.len() == 1 {
            0
        } else {
            (n % steps.len() as u64) as usize
        };
        if self.machines.len() <= phase {
            self.machines.resize(phase + 1, None);
        }
        let tape: &Tape = &steps[phase];
        let machine: &mut Machine<T> =
            self.machines[phase].get_or_insert_with(|| Machine::new(tape, &c.re));
        for (input, part) in machine
            .values
            .iter_mut()
            .zip([&state.z.re, &state.z.im, &c.re, &c.im])
        {
            input.clone_from(part);
        }
        if self.analysis.has_memory {
            (machine.values[4], machine.values[5]) = (state.previous.re(), state.previous.im());
            state.previous = state.z.clone();
        }
        machine.run(tape);
        state.z = Cx::new(
            machine.values[tape.outputs[0]].clone(),
            machine.values[tape.outputs[1]].clone(),
        );
    }

    /// Whether z is past `radius`, fails the formula's own escape test or is not a number.
    pub fn has_escaped(&self, z: &Cx<T>, c: &Cx<T>, radius: f64) -> bool {
        // Big numbers are multiplied only when f64 cannot tell.
        let (rough, limit): (f64, f64) = (z.to_f64().norm_sqr(), radius * radius);
        let outside: bool = if (rough - limit).abs() <= 1e-5 * limit {
            less(&z.re.constant(radius).sqr(), &z.norm_sqr())
        } else {
            rough.is_nan() || rough > limit
        };
        outside || passes(&self.analysis.escape, z, c)
    }

    /// Whether z passes the formula's test of convergence.
    pub fn has_converged(&self, z: &Cx<T>, c: &Cx<T>) -> bool {
        passes(&self.analysis.converged, z, c)
    }
}

fn passes<T: Real>(test: &Option<Tape>, z: &Cx<T>, c: &Cx<T>) -> bool {
    test.as_ref().is_some_and(|test: &Tape| {
        let margin: &T = &test.eval(&[z.re(), z.im(), c.re(), c.im()])[0];
        less(&margin.constant(0.0), margin) || margin.to_f64().is_nan()
    })
}
