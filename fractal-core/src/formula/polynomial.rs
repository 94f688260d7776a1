//! Expands a step into a polynomial in z, z̄, c and c̄, to bound it and to recognise z² + c.

use num_complex::Complex;

use crate::tape::{Op, Tape};

/// A coefficient, by the powers of z, z̄, c and c̄.
type Term = ([u32; 4], Complex<f64>);
/// Terms that are not zero, in the order of their powers.
type Polynomial = Vec<Term>;

// Past these the expansion gives up, and the kernels test for escape at every step instead.
const MAX_PRODUCTS: usize = 20_000;
const MAX_FOLDS: usize = 6;
const MAX_POWER: u32 = 1 << 20;

/// `total` + `factor`·`polynomial`.
#[inline(never)]
fn add(mut total: Polynomial, factor: Term, polynomial: &[Term]) -> Polynomial {
    for (powers, coefficient) in polynomial {
        let powers: [u32; 4] = std::array::from_fn(|k: usize| factor.0[k] + powers[k]);
        match total.binary_search_by(|term: &Term| term.0.cmp(&powers)) {
            Ok(place) => total[place].1 += factor.1 * coefficient,
            Err(place) => total.insert(place, (powers, factor.1 * coefficient)),
        }
    }
    total.retain(|term: &Term| term.1 != Complex::ZERO);
    total
}

fn number(value: impl Into<Complex<f64>>) -> Term {
    ([0; 4], value.into())
}

fn scaled(polynomial: &[Term], factor: impl Into<Complex<f64>>) -> Polynomial {
    add(Vec::new(), number(factor), polynomial)
}

fn product(a: &[Term], b: &[Term], budget: &mut usize) -> Option<Polynomial> {
    *budget = budget.checked_sub(a.len() * b.len())?;
    let result: Polynomial = a
        .iter()
        .fold(Vec::new(), |total: Polynomial, &factor: &Term| {
            add(total, factor, b)
        });
    let modest = |term: &Term| -> bool { term.0.iter().all(|&power: &u32| power <= MAX_POWER) };
    result.iter().all(modest).then_some(result)
}

/// The step as a polynomial, where bit k of `signs` says whether its k-th fold negates.
fn expand(tape: &Tape, mut signs: u32) -> Option<Polynomial> {
    let constant = |value: f64| -> Polynomial { scaled(&[number(1.0)], value) };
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
                vec![(only(index | 1), half.conj()), (only(index & 2), half)]
            }
            Op::Input(index) if !tape.reads(index) => Polynomial::new(),
            Op::Constant(bits) => constant(f64::from_bits(bits)),
            Op::Decimal(index) => constant(tape.decimals[index].to_f64()),
            Op::Neg(a) => scaled(&values[a], -1.0),
            Op::Abs(a) => {
                let sign: f64 = if signs & 1 == 1 { -1.0 } else { 1.0 };
                signs >>= 1;
                scaled(&values[a], sign)
            }
            Op::Add(a, b) => add(values[a].clone(), number(1.0), &values[b]),
            Op::Sub(a, b) => add(values[a].clone(), number(-1.0), &values[b]),
            Op::Mul(a, b) => product(&values[a], &values[b], &mut budget)?,
            Op::MulAdd(a, b, c) => add(
                product(&values[a], &values[b], &mut budget)?,
                number(1.0),
                &values[c],
            ),
            Op::Div(a, b) => match values[b][..] {
                [([0, 0, 0, 0], divisor)] => scaled(&values[a], divisor.inv()),
                _ => return None,
            },
            _ => return None,
        });
    }
    Some(add(
        values[tape.outputs[0]].clone(),
        number(Complex::I),
        &values[tape.outputs[1]],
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
            == Some(vec![
                ([0, 0, 1, 0], Complex::ONE),
                ([2, 0, 0, 0], Complex::ONE),
            ])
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
        let mut others: Vec<(i32, i32, f64)> = polynomial
            .iter()
            .map(|(p, value): &Term| ((p[0] + p[1]) as i32, (p[2] + p[3]) as i32, value.norm()))
            .collect();
        let rank = |index: usize| -> (i32, i32, u64) {
            (others[index].0, -others[index].1, others[index].2.to_bits())
        };
        let leading: usize = (0..others.len()).max_by_key(|&index: &usize| rank(index))?;
        let (degree, power_of_c, lead): (i32, i32, f64) = others.swap_remove(leading);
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
