//! Orbits that land exactly on a cycle.
//!
//! Rounded orbits all repeat in the end, so a repeat proves nothing by itself. It does when no
//! operation on the way was rounded, as for c = i.

use num_complex::Complex;

use crate::render::job::Job;
use crate::tape::{Op, Tape};

/// An exact orbit soon runs out of bits unless it repeats.
const MOST_STEPS: usize = 256;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Landing {
    /// The number of the first point that is on the cycle.
    pub(crate) preperiod: u64,
    pub(crate) period: u64,
}

fn exact_sum(a: f64, b: f64) -> Option<f64> {
    let sum: f64 = a + b;
    (sum - a == b && sum - b == a).then_some(sum)
}

fn exact_product(a: f64, b: f64) -> Option<f64> {
    let product: f64 = a * b;
    // Near underflow the remainder itself would be lost.
    (a.mul_add(b, -product) == 0.0 && (product.abs() > 1e-250 || a == 0.0 || b == 0.0))
        .then_some(product)
}

/// The tape's two results, if nothing is rounded.
fn exact_run(tape: &Tape, inputs: &[f64]) -> Option<[f64; 2]> {
    let mut v: Vec<f64> = Vec::with_capacity(tape.ops.len());
    for &op in &tape.ops {
        v.push(match op {
            Op::Input(index) => inputs[index],
            Op::Constant(bits) => f64::from_bits(bits),
            Op::Neg(a) => -v[a],
            Op::Abs(a) => v[a].abs(),
            Op::Add(a, b) => exact_sum(v[a], v[b])?,
            Op::Sub(a, b) => exact_sum(v[a], -v[b])?,
            Op::Mul(a, b) => exact_product(v[a], v[b])?,
            Op::MulAdd(a, b, c) => exact_sum(exact_product(v[a], v[b])?, v[c])?,
            Op::Div(a, b) if exact_product(v[a] / v[b], v[b])? == v[a] => v[a] / v[b],
            Op::Sqrt(a) if exact_product(v[a].sqrt(), v[a].sqrt())? == v[a] => v[a].sqrt(),
            Op::IfNegative(test, a, b) => v[if v[test] < 0.0 { a } else { b }],
            Op::Exp(a) | Op::Cos(a) if v[a] == 0.0 => 1.0,
            Op::Sin(a) if v[a] == 0.0 => 0.0,
            Op::Ln(a) if v[a] == 1.0 => 0.0,
            _ => return None,
        });
    }
    Some([v[tape.outputs[0]], v[tape.outputs[1]]])
}

/// Where the orbit of `point`, in the plane of `job`, lands exactly.
pub(crate) fn exact_landing(job: &Job, point: Complex<f64>) -> Option<Landing> {
    let exact = |value: &Complex<crate::Decimal>| -> Option<[f64; 2]> {
        (value.re.is_exact_f64() && value.im.is_exact_f64())
            .then(|| [value.re.to_f64(), value.im.to_f64()])
    };
    let point: [f64; 2] = [point.re, point.im];
    let (z, c): ([f64; 2], [f64; 2]) = match (&job.julia, &job.start) {
        (Some(c), _) => (point, exact(c)?),
        (None, Some(start)) => (exact(start)?, point),
        (None, None) => (exact_run(&job.analysis().start, &point)?, point),
    };
    let steps: &[Tape] = &job.analysis().steps;
    let mut states: Vec<[f64; 6]> = vec![[z[0], z[1], c[0], c[1], 0.0, 0.0]];
    for n in 0..MOST_STEPS + steps.len() {
        let [x, y]: [f64; 2] = exact_run(&steps[n % steps.len()], &states[n])?;
        let previous: &[f64] = if job.analysis().has_memory {
            &states[n][..2]
        } else {
            &[0.0; 2]
        };
        let next: [f64; 6] = [x, y, c[0], c[1], previous[0], previous[1]];
        if let Some(first) = ((n + 1) % steps.len()..=n)
            .step_by(steps.len())
            .find(|&k: &usize| states[k] == next)
        {
            return Some(Landing {
                preperiod: first as u64,
                period: (n + 1 - first) as u64,
            });
        }
        states.push(next);
    }
    None
}
