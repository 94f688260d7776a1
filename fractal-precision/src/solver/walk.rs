//! An orbit that carries its Jacobian.

use fractal_core::internal::{Analysis, Dual, State, Stepper};
use fractal_core::{Cx, Real};

use crate::Fastest;

pub(super) type Point = Cx<Fastest>;
type Sloped = Dual<Fastest>;

/// log₂|x|, at any exponent.
pub(super) fn log2(x: &Fastest) -> f64 {
    let (significand, exponent): (f64, i64) = x.to_parts();
    significand.abs().log2() + exponent as f64
}

/// log₂|z|.
pub(super) fn log2_size(z: &Point) -> f64 {
    log2(&at_precision(z, 64).norm_sqr()) / 2.0
}

pub(super) fn at_precision(z: &Point, bits: u32) -> Point {
    Cx::new(
        z.parts().0.with_precision(bits),
        z.parts().1.with_precision(bits),
    )
}

/// A value with its derivative along the real axis and, unless that tells all, the imaginary one.
#[derive(Clone)]
pub(super) struct Jet(Vec<Cx<Sloped>>);

impl Jet {
    /// The variable itself.
    pub(super) fn variable(value: &Point, analysis: &Analysis) -> Self {
        let directions: [Point; 2] = [
            value.constant(1.0),
            value.constant(fractal_core::Complex::I),
        ];
        Self(
            directions[..analysis.tangents()]
                .iter()
                .map(|direction: &Point| Dual::join(value, direction))
                .collect(),
        )
    }

    /// A value that does not vary.
    pub(super) fn fixed(value: &Point, analysis: &Analysis) -> Self {
        Self(vec![
            Dual::join(value, &value.constant(0.0));
            analysis.tangents()
        ])
    }

    pub(super) fn value(&self) -> Point {
        let (re, im): (&Sloped, &Sloped) = self.0[0].parts();
        Cx::new(re.value.clone(), im.value.clone())
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        Self(
            self.0
                .iter()
                .zip(&other.0)
                .map(|(a, b): (&Cx<Sloped>, &Cx<Sloped>)| a - b)
                .collect(),
        )
    }

    pub(super) fn over(&self, other: &Self) -> Self {
        Self(
            self.0
                .iter()
                .zip(&other.0)
                .map(|(a, b): (&Cx<Sloped>, &Cx<Sloped>)| a / b)
                .collect(),
        )
    }

    fn columns(&self, bits: u32) -> (Point, Point) {
        let slope = |z: &Cx<Sloped>| -> Point {
            Cx::new(
                z.parts().0.slope.with_precision(bits),
                z.parts().1.slope.with_precision(bits),
            )
        };
        let along: Point = slope(&self.0[0]);
        let across: Point = self
            .0
            .get(1)
            .map_or_else(|| Cx::new(-along.im(), along.re()), slope);
        (along, across)
    }

    /// log₂ of how much it magnifies lengths, on average over directions.
    pub(super) fn log2_gain(&self) -> f64 {
        let (along, across): (Point, Point) = self.columns(self.0[0].parts().0.precision());
        log2(&cross(&along, &across)) / 2.0
    }

    /// What Newton's method takes from the variable to make this zero, to `bits` bits.
    pub(super) fn newton_step(&self, bits: u32) -> Point {
        let (value, (along, across)): (Point, (Point, Point)) =
            (at_precision(&self.value(), bits), self.columns(bits));
        let determinant: Fastest = cross(&along, &across);
        Cx::new(
            cross(&value, &across).over(&determinant),
            cross(&along, &value).over(&determinant),
        )
    }
}

fn cross(a: &Point, b: &Point) -> Fastest {
    a.parts().0.times(b.parts().1) - a.parts().1.times(b.parts().0)
}

pub(super) struct Walk<'a> {
    stepper: Stepper<'a, Sloped>,
    states: Vec<State<Sloped>>,
    c: Jet,
    /// The number of the current z.
    pub(super) n: u64,
}

impl<'a> Walk<'a> {
    /// The orbit of the formula's start, with derivatives by c.
    pub(super) fn by_parameter(analysis: &'a Analysis, c: &Point) -> Self {
        let (stepper, c): (Stepper<'a, Sloped>, Jet) =
            (Stepper::new(analysis), Jet::variable(c, analysis));
        let states: Vec<State<Sloped>> =
            c.0.iter()
                .map(|c: &Cx<Sloped>| State::at(stepper.start(c)))
                .collect();
        Self {
            stepper,
            states,
            c,
            n: 0,
        }
    }

    /// The orbit of zₙ, with derivatives by zₙ.
    pub(super) fn by_point(analysis: &'a Analysis, z: &Point, c: &Point, n: u64) -> Self {
        let states: Vec<State<Sloped>> = Jet::variable(z, analysis)
            .0
            .into_iter()
            .map(State::at)
            .collect();
        Self {
            stepper: Stepper::new(analysis),
            states,
            c: Jet::fixed(c, analysis),
            n,
        }
    }

    pub(super) fn step(&mut self) {
        for (state, c) in self.states.iter_mut().zip(&self.c.0) {
            self.stepper.step(state, c, self.n);
        }
        self.n += 1;
    }

    pub(super) fn z(&self) -> Jet {
        Jet(self
            .states
            .iter()
            .map(|state: &State<Sloped>| state.z.clone())
            .collect())
    }

    /// Whether z is past `radius` or not a number.
    pub(super) fn is_past(&self, radius: f64) -> bool {
        let size: f64 = self.states[0].z.to_f64().norm();
        size.is_nan() || size > radius
    }
}
