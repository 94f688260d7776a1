//! Steps an orbit in big floats.

use std::collections::HashMap;

use fractal_core::Cx;
use fractal_core::internal::{Machine, State, Tape};

use crate::Fastest;
use crate::deep::reference::Setup;

pub(in crate::deep) struct Walker<'a> {
    setup: &'a Setup,
    pub(in crate::deep) state: State<Fastest>,
    /// The step's number, as far as the formula's phase is concerned.
    pub(in crate::deep) n: u64,
    machines: HashMap<usize, Machine<Fastest>>,
}

impl<'a> Walker<'a> {
    pub(in crate::deep) fn new(setup: &'a Setup, state: State<Fastest>, n: u64) -> Self {
        Self {
            setup,
            state,
            n,
            machines: HashMap::new(),
        }
    }

    pub(super) fn phase(&self) -> usize {
        (self.n % self.setup.unfused.len() as u64) as usize
    }

    pub(in crate::deep) fn step(&mut self) {
        let (phase, c): (usize, &Cx<Fastest>) = (self.phase(), &self.setup.c);
        let (x, y): (&Fastest, &Fastest) = self.state.z.parts();
        let next: Cx<Fastest> = if self.setup.analysis().quadratic {
            self.state.z.sqr_add(c)
        } else {
            let tape: &Tape = &self.setup.unfused[phase];
            let machine: &mut Machine<Fastest> = self
                .machines
                .entry(phase)
                .or_insert_with(|| Machine::new(tape, x));
            let (u, v): (&Fastest, &Fastest) = self.state.previous.parts();
            for (input, value) in
                machine
                    .values
                    .iter_mut()
                    .zip([x, y, c.parts().0, c.parts().1, u, v])
            {
                input.clone_from(value);
            }
            machine.run(tape);
            Cx::new(
                machine.values[tape.outputs[0]].clone(),
                machine.values[tape.outputs[1]].clone(),
            )
        };
        let before: Cx<Fastest> = std::mem::replace(&mut self.state.z, next);
        if self.setup.analysis().has_memory {
            self.state.previous = before;
        }
        self.n += 1;
    }
}
