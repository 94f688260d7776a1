//! Steps one orbit and its derivative in a formula's compiled kernel, which is many times faster
//! than its tape.

use super::engine::Picked;
use super::step::{Block, Pass};
use super::table::state_in;
use crate::formula::stepper::State;
use crate::number::dual::Dual;
use crate::render::job::Job;
use crate::simd::vector::{Element, Row};
use crate::{Cx, Isa};

/// A function that takes some steps from a state at a step, for one c.
pub(crate) type Run<'a, T> = Box<dyn FnMut(&mut State<Dual<T>>, &Cx<Dual<T>>, u64, usize) + 'a>;

pub(crate) fn single(job: &Job) -> Run<'_, f64> {
    let has_memory: bool = job.analysis().has_memory;
    let width: usize = if has_memory { 4 } else { 2 };
    let mut rows: Vec<Row<f64>> = Vec::new();
    Box::new(
        move |state: &mut State<Dual<f64>>, c: &Cx<Dual<f64>>, first: u64, steps: usize| {
            rows.resize(3 + 2 * width, f64::EMPTY_ROW);
            let (head, parts): (&mut [Row<f64>], &mut [Row<f64>]) = rows.split_at_mut(3);
            let (passed, plain_c): (&mut [Row<f64>], &mut [Row<f64>]) = head.split_at_mut(1);
            (plain_c[0][0], plain_c[1][0]) = (c.re.value, c.im.value);
            for (row, part) in state.parts()[..width].iter().enumerate() {
                (parts[row][0], parts[width + row][0]) = (part.value, part.slope);
            }
            let pass: &mut Pass<f64> = &mut Pass {
                block: Block {
                    first,
                    steps,
                    mark: 1,
                    live: 1,
                    radius: job.escape_radius,
                    watch: false,
                    overrun: 0,
                    has_memory,
                },
                tangent: Some((width, Dual::split(*c).1.into())),
                c: plain_c,
                state: parts,
                passed: &mut passed[0],
                trail: &mut [],
            };
            f64::kernels(job.formula.kernels()).advance(Isa::Scalar, pass);
            *state = state_in(&parts[..width], 0).with_slope(&state_in(&parts[width..], 0));
        },
    )
}
