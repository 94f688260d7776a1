//! The built-in formulas. They use nothing that a formula in another crate cannot.

use num_complex::Complex;

use crate::{AnyFormula, Cx, Error, Formula, Real, Step, View, formula};

/// Implements [`Formula`] with its kernels compiled here, and not again in each crate that renders it.
macro_rules! built_in {
    ($type:ident, $name:expr, mirror: $mirror:literal, { $($method:item)* }) => {
        impl Formula for $type {
            $(#[inline(always)] $method)*

            fn name(&self) -> String {
                ($name)(self)
            }
            fn is_mirror_symmetric(&self) -> bool {
                $mirror
            }
            #[inline(never)]
            fn into_any(self) -> AnyFormula {
                AnyFormula::new(self)
            }
        }
    };
}

/// z² + c.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mandelbrot;

built_in!(Mandelbrot, |_: &Self| "mandelbrot".to_owned(), mirror: true, {
    fn step<T: Real>(&self, z: &Cx<T>, c: &Cx<T>, _: &Step<T>) -> Cx<T> {
        z.sqr_add(c)
    }
    fn known_period<T: Real>(&self, c: &Cx<T>) -> Option<T> {
        Some(cardioid_or_disc(c))
    }
    fn home(&self) -> View {
        View::known(Complex::new(-0.75, 0.0), 1.25)
    }
});

formula! {
    /// 1 in the main cardioid, 2 in the disc to its left, else 0.
    fn cardioid_or_disc<T: Real>(c: &Cx<T>) -> T {
        // Rounding could carry an orbit out from nearer the edge than this.
        let margin: f64 = if c.re().precision() < 53 { 1e-4 } else { 1e-12 };
        let from_cusp: Cx<T> = c - 0.25;
        let size: T = from_cusp.norm_sqr();
        let cardioid: T = size.mul_add(&size.plus(&from_cusp.re()), &c.im().sqr().scale(-0.25)).offset(margin);
        let disc: T = (c + 1.0).norm_sqr().offset(margin - 0.0625);
        cardioid.if_negative(&size.constant(1.0), &disc.if_negative(&size.constant(2.0), &size.constant(0.0)))
    }
}

/// z³ + c.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cubic;

built_in!(Cubic, |_: &Self| "cubic".to_owned(), mirror: true, {
    fn step<T: Real>(&self, z: &Cx<T>, c: &Cx<T>, _: &Step<T>) -> Cx<T> {
        let ((x, y), (a, b)): ((&T, &T), (&T, &T)) = (z.parts(), c.parts());
        let (xx, yy, three): (T, T, T) = (x.sqr(), y.sqr(), x.constant(3.0));
        Cx::new(x.mul_add(&(-three.clone()).mul_add(&yy, &xx), a), y.mul_add(&three.mul_add(&xx, &-yy), b))
    }
});

/// zⁿ + c.
#[derive(Clone, Copy, Debug)]
pub struct Multibrot {
    power: i32,
}

impl Multibrot {
    /// The largest power.
    pub const MAX_POWER: u32 = 1024;

    /// zⁿ + c for a `power` from 2 to [`MAX_POWER`](Self::MAX_POWER).
    pub fn new(power: u32) -> Result<Self, Error> {
        if (2..=Self::MAX_POWER).contains(&power) {
            Ok(Self {
                power: power as i32,
            })
        } else {
            Err(Self::bad_power(&power.to_string()))
        }
    }

    pub(crate) fn bad_power(power: &str) -> Error {
        Error::Invalid(format!(
            "the power of a multibrot is a whole number from 2 to {}, not {power}",
            Self::MAX_POWER
        ))
    }
}

built_in!(Multibrot, |formula: &Self| format!("multibrot:{}", formula.power), mirror: true, {
    fn step<T: Real>(&self, z: &Cx<T>, c: &Cx<T>, _: &Step<T>) -> Cx<T> {
        let half: Cx<T> = z.powi(self.power / 2);
        if self.power % 2 == 0 { half.sqr_add(c) } else { half.sqr().mul_add(z, c) }
    }
});

/// z̄² + c, also called the Mandelbar.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tricorn;

built_in!(Tricorn, |_: &Self| "tricorn".to_owned(), mirror: true, {
    fn step<T: Real>(&self, z: &Cx<T>, c: &Cx<T>, _: &Step<T>) -> Cx<T> {
        z.conj().sqr_add(c)
    }
    fn home(&self) -> View {
        View::known(Complex::new(-0.3, 0.0), 1.85)
    }
});

/// (|re z| + i·|im z|)² + c. With the imaginary axis up, the ship is upside down.
#[derive(Clone, Copy, Debug, Default)]
pub struct BurningShip;

built_in!(BurningShip, |_: &Self| "burning-ship".to_owned(), mirror: false, {
    fn step<T: Real>(&self, z: &Cx<T>, c: &Cx<T>, _: &Step<T>) -> Cx<T> {
        z.abs_parts().sqr_add(c)
    }
    fn home(&self) -> View {
        View::known(Complex::new(-0.45, -0.55), 1.35)
    }
});

/// Gaston Julia's rational map of 1918, z⁴ + z³/(z − 1) + z²/(z³ + 4z² + 5) + c.
#[derive(Clone, Copy, Debug, Default)]
pub struct Julia1918;

built_in!(Julia1918, |_: &Self| "julia-1918".to_owned(), mirror: true, {
    fn step<T: Real>(&self, z: &Cx<T>, c: &Cx<T>, _: &Step<T>) -> Cx<T> {
        let square: &Cx<T> = &z.sqr();
        square.mul_add(&(square + z / (z - 1.0) + (square * (z + 4.0) + 5.0).recip()), c)
    }
});
