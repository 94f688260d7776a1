//! Formulas, a shape and a number type as another crate would write them.

use std::ops::{Add, Div, Mul, Neg, Sub};

use fractal_core::{Complex, Cx, Formula, Real, Shape, Step, formula};

/// Many formulas in one type, so that their kernels are compiled once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Specimen {
    Cubic,
    /// Its escape is final only past a larger radius.
    Lopsided,
    Phoenix,
    /// Five phases, which do not divide a lap.
    Hybrid,
    /// More phases than a block has steps.
    LongList,
    Sine,
    Newton,
    Pole,
}

impl Specimen {
    pub const ALL: [Self; 8] = [
        Self::Cubic,
        Self::Lopsided,
        Self::Phoenix,
        Self::Hybrid,
        Self::LongList,
        Self::Sine,
        Self::Newton,
        Self::Pole,
    ];
}

formula! {
    impl Formula for Specimen {
        fn step<T: Real>(&self, z: &Cx<T>, c: &Cx<T>, at: &Step<T>) -> Cx<T> {
            let square: Cx<T> = z * z;
            match self {
                Self::Cubic => square * z + c,
                Self::Lopsided => 0.25 * square + z.conj() * 0.5 + c,
                Self::Phoenix => square + c - 0.5 * at.previous(),
                Self::Hybrid if at.phase(5) < 2 => square.conj() + c,
                Self::Hybrid => square + c,
                Self::LongList => square + c + 1e-3 * at.phase(67) as f64,
                Self::Sine => c * z.sin(),
                Self::Newton => (2.0 * z + square.recip()) / 3.0,
                Self::Pole => square + c.recip(),
            }
        }
        fn start<T: Real>(&self, c: &Cx<T>) -> Cx<T> {
            match self {
                Self::Sine => c.constant(std::f64::consts::FRAC_PI_2),
                Self::Newton => c.clone(),
                _ => c.constant(0.0),
            }
        }
        fn escape<T: Real>(&self, z: &Cx<T>, _: &Cx<T>) -> Option<T> {
            (*self == Self::Sine).then_some(z.im().abs().offset(-20.0))
        }
        fn converged<T: Real>(&self, z: &Cx<T>, _: &Cx<T>) -> Option<T> {
            (*self == Self::Newton).then_some(-(z * z * z - 1.0).norm_sqr().offset(-1e-6))
        }
    }

    struct Square = |z, c| z * z + c;

    impl Shape for Disc {
        fn gauge<T: Real>(&self, z: &Cx<T>) -> T {
            (z - Complex::new(0.1, 0.2)).norm_sqr().offset(-self.0 * self.0)
        }
    }
}

/// z² + c as a user would write it.
pub fn square() -> impl Formula + Copy {
    Square
}

/// A disc of this radius about 0.1 + 0.2i.
pub struct Disc(pub f64);

/// A number that rounds the product in a multiply-add, as SSE2 does.
#[derive(Clone, Copy)]
pub struct Unfused<T>(pub T);

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<T: Real> $operator for Unfused<T> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<T: Real> Neg for Unfused<T> {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

macro_rules! functions {
    ($($name:ident($($argument:ident),*)),*) => {$(
        fn $name(&self, $($argument: &Self),*) -> Self {
            Self(self.0.$name($(&$argument.0),*))
        }
    )*};
}

impl<T: Real> Real for Unfused<T> {
    functions!(
        sqrt(),
        exp(),
        ln(),
        sin(),
        cos(),
        atan2(x),
        if_negative(negative, otherwise)
    );

    fn constant(&self, value: f64) -> Self {
        Self(self.0.constant(value))
    }
    fn to_f64(&self) -> f64 {
        self.0.to_f64()
    }
    fn precision(&self) -> u32 {
        self.0.precision()
    }
}
