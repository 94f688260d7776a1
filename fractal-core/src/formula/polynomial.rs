//! Expands a step into a polynomial in z, z̄, c and c̄, to bound it and to recognise z² + c.

use std::collections::BTreeMap;

use num_complex::Complex;

use crate::tape::{Op, Tape};

/// Coefficients by the powers of z, z̄, c and c̄.
type Polynomial = BTreeMap<[u32; 4], Complex<f64>>;

// Past these the expansion gives up, and the kernels test for escape at every step instead.
const MAX_PRODUCTS: usize = 20_000;
const MAX_FOLDS: usize = 6;
const MAX_POWER: u32 = 1 << 20;

fn sum(terms: impl Iterator<Item = ([u32; 4], Complex<f64>)>) -> Polynomial {
    let mut total: Polynomial = Polynomial::new();
    for (powers, coefficient) in terms {
        *total.entry(powers).or_default() += coefficient;
    }
    total.retain(|_: &[u32; 4], coefficient: &mut Complex<f64>| *coefficient != Complex::ZERO);
    total
}

fn scaled(
    polynomial: &Polynomial,
    factor: impl Into<Complex<f64>>,
) -> impl Iterator<Item = ([u32; 4], Complex<f64>)> {
    let factor: Complex<f64> = factor.into();
    polynomial
        .iter()
        .map(move |(powers, coefficient): (&[u32; 4], &Complex<f64>)| {
            (*powers, coefficient * factor)
        })
}

fn product(a: &Polynomial, b: &Polynomial, budget: &mut usize) -> Option<Polynomial> {
    *budget = budget.checked_sub(a.len() * b.len())?;
    let result: Polynomial = sum(scaled(a, 1.0).flat_map(
        |(left, factor): ([u32; 4], Complex<f64>)| {
            scaled(b, factor).map(move |(right, value): ([u32; 4], Complex<f64>)| {
                (std::array::from_fn(|k: usize| left[k] + right[k]), value)
            })
        },
    ));
    result
        .keys()
        .flatten()
        .all(|&power: &u32| power <= MAX_POWER)
        .then_some(result)
}

/// The step as a polynomial, where bit k of `signs` says whether its k-th fold negates.
fn expand(tape: &Tape, mut signs: u32) -> Option<Polynomial> {
    let constant = |value: f64| -> Polynomial { sum([([0; 4], value.into())].into_iter()) };
    let mut budget: usize = MAX_PRODUCTS;
    let mut values: Vec<Polynomial> = Vec::with_capacity(tape.ops.len());
    for &op in &tape.ops {
        values.push(match op {
            Op::Input(index @ 0..4) => {
                let half: Complex<f64> = if index % 2 == 0 {
                    Complex::new(0.5, 0.0)
                } else {
                    Complex::new(0.0, -0.5)
                };
                let only = |variable: usize| -> [u32; 4] {
                    std::array::from_fn(|k: usize| u32::from(k == variable))
                };
                Polynomial::from([(only(index & 2), half), (only(index | 1), half.conj())])
            }
            Op::Input(index) if !tape.reads(index) => Polynomial::new(),
            Op::Constant(bits) => constant(f64::from_bits(bits)),
            Op::Decimal(index) => constant(tape.decimals[index].to_f64()),
            Op::Neg(a) => sum(scaled(&values[a], -1.0)),
            Op::Abs(a) => {
                let sign: f64 = if signs & 1 == 1 { -1.0 } else { 1.0 };
                signs >>= 1;
                sum(scaled(&values[a], sign))
            }
            Op::Add(a, b) => sum(scaled(&values[a], 1.0).chain(scaled(&values[b], 1.0))),
            Op::Sub(a, b) => sum(scaled(&values[a], 1.0).chain(scaled(&values[b], -1.0))),
            Op::Mul(a, b) => product(&values[a], &values[b], &mut budget)?,
            Op::MulAdd(a, b, c) => sum(scaled(&product(&values[a], &values[b], &mut budget)?, 1.0)
                .chain(scaled(&values[c], 1.0))),
            Op::Div(a, b) if values[b].len() == 1 => {
                sum(scaled(&values[a], values[b].get(&[0; 4])?.inv()))
            }
            _ => return None,
        });
    }
    Some(sum(
        scaled(&values[tape.outputs[0]], 1.0).chain(scaled(&values[tape.outputs[1]], Complex::i()))
    ))
}

pub(super) fn is_quadratic(tape: &Tape) -> bool {
    // With other constants the expansion could round a small difference away, which depth would show.
    let expands_exactly = |op: &Op| -> bool {
        match *op {
            Op::Constant(bits) => [0.0, 0.5, 1.0, 2.0].contains(&f64::from_bits(bits).abs()),
            Op::Decimal(_) | Op::Abs(_) | Op::Div(..) => false,
            _ => true,
        }
    };
    tape.ops.len() <= 40
        && tape.ops.iter().all(expands_exactly)
        && expand(tape, 0)
            == Some(Polynomial::from([
                ([2, 0, 0, 0], Complex::ONE),
                ([0, 0, 1, 0], Complex::ONE),
            ]))
}

/// |step| ≥ `lead`·|z|^`degree` − Σ size·|z|ʲ·|c|ᵏ over the `others`, (j, k, size).
#[derive(Clone, Debug)]
pub(super) struct Bound {
    degree: i32,
    lead: f64,
    others: Vec<(i32, i32, f64)>,
}

impl Bound {
    fn of(polynomial: &Polynomial) -> Option<Self> {
        let mut others: Vec<(i32, i32, f64)> = scaled(polynomial, 1.0)
            .map(|(p, value): ([u32; 4], Complex<f64>)| {
                ((p[0] + p[1]) as i32, (p[2] + p[3]) as i32, value.norm())
            })
            .collect();
        others.sort_by(|a: &(i32, i32, f64), b: &(i32, i32, f64)| {
            (a.0, -a.1).cmp(&(b.0, -b.1)).then(a.2.total_cmp(&b.2))
        });
        let (degree, power_of_c, lead): (i32, i32, f64) = others.pop()?;
        (degree >= 2 && power_of_c == 0).then_some(Self {
            degree,
            lead,
            others,
        })
    }

    /// Whether |step| ≥ |z| at |z| = `radius`, and so at every larger |z|.
    pub(super) fn grows(&self, radius: f64, c_modulus: f64) -> bool {
        let term = |&(j, k, size): &(i32, i32, f64)| -> f64 {
            size * radius.powi(j - self.degree) * c_modulus.powi(k)
        };
        self.lead >= term(&(1, 0, 1.0)) + self.others.iter().map(term).sum::<f64>()
    }

    pub(super) fn is_power_plus_c(&self) -> bool {
        self.lead == 1.0 && self.others == [(0, 1, 1.0)]
    }
}

pub(super) fn bounds(tape: &Tape) -> Option<Vec<Bound>> {
    let folds: usize = tape
        .ops
        .iter()
        .filter(|op: &&Op| matches!(op, Op::Abs(_)))
        .count();
    if folds > MAX_FOLDS {
        return None;
    }
    (0..1 << folds)
        .map(|signs: u32| Bound::of(&expand(tape, signs)?))
        .collect()
}
