//! Puts points in a strip, at their first step.

use std::ops::Range;

use num_complex::Complex;

use super::engine::{LaneEngine, Picked};
use super::strip::{C, CATCH, INDEX, Strip};
use crate::Cx;
use crate::formula::stepper::Stepper;
use crate::number::dual::Dual;
use crate::render::job::Job;
use crate::simd::vector::Row;

impl<E: Picked> Strip<E> {
    pub(super) fn seed(
        &mut self,
        engine: &LaneEngine<E>,
        points: Range<usize>,
        write: &dyn Fn(usize, &mut [E], &mut [E]),
    ) {
        let job: &Job = &engine.job;
        (self.len, self.n, self.base, self.saved_at) = (points.len(), 0, points.start, None);
        self.fixed.reserve(points.len());
        self.state.reserve(points.len());
        let fill = |rows: &mut [Row<E>], value: Complex<f64>| {
            rows[0].fill(E::from_f64(value.re));
            rows[1].fill(E::from_f64(value.im));
        };
        let start: Option<Complex<f64>> = job.fixed_start();
        for (group, live) in self.groups() {
            let (fixed, state): (&mut [Row<E>], &mut [Row<E>]) =
                (self.fixed.group_mut(group), self.state.group_mut(group));
            state[2..].fill(E::EMPTY_ROW);
            for (slot, index) in fixed[INDEX].iter_mut().zip((group * E::ROW) as i32..) {
                *slot = E::from_f64(f64::from(index));
            }
            if job.trap.is_some() {
                fill(&mut fixed[CATCH..], crate::sample::UNKNOWN);
                fixed[CATCH + 2].fill(E::from_f64(f64::INFINITY));
            }
            let (varied, constant): (&mut [Row<E>], &mut [Row<E>]) = if job.julia.is_some() {
                (state, fixed)
            } else {
                (fixed, state)
            };
            let (re, im): (&mut [Row<E>], &mut [Row<E>]) = varied.split_at_mut(1);
            write(
                points.start + group * E::ROW,
                &mut re[0][..live],
                &mut im[0][..live],
            );
            fill(constant, job.julia_f64().or(start).unwrap_or_default());
            if job.julia.is_some() {
                for tangent in 0..engine.tangents {
                    fill(
                        &mut varied[engine.width * (1 + tangent)..],
                        job.direction(tangent),
                    );
                }
            }
        }
        if job.julia.is_none() && start.is_none() {
            self.seed_from_c(engine);
        }
    }

    /// For a start that depends on c.
    fn seed_from_c(&mut self, engine: &LaneEngine<E>) {
        let stepper: Stepper<Dual<f64>> = Stepper::new(engine.job.analysis());
        for point in 0..self.len {
            for tangent in 0..engine.tangents.max(1) {
                let c: Cx<Dual<f64>> = Dual::join(
                    &self.fixed.complex(C, point).into(),
                    &engine.job.direction(tangent).into(),
                );
                let (start, slope): (Cx<f64>, Cx<f64>) = Dual::split(stepper.start(&c));
                self.state.set_complex(0, point, start.into());
                if engine.tangents > 0 {
                    self.state
                        .set_complex(engine.width * (1 + tangent), point, slope.into());
                }
            }
        }
    }
}
