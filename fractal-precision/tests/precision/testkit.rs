//! The built-in formulas pass the test kit, and broken ones fail it.

use fractal_core::formulas::{BurningShip, Cubic, Julia1918, Mandelbrot, Multibrot, Tricorn};
use fractal_core::{AnyFormula, Complex, Cx, Expression, Formula, Real, Step, View, formula};
use fractal_precision::testkit::{self, Coverage, TestKit, strategies};
use proptest::prelude::*;

use crate::seeded;

/// Every check but the hooks must have had points to compare.
fn assert_thorough(coverage: &Coverage) {
    let idle = |(name, points): (&str, usize)| -> bool { points < 5 && !name.contains("hook") };
    assert!(!coverage.checks().any(idle), "{coverage}");
}

macro_rules! passes {
    ($($name:ident: $formula:expr;)*) => {$(
        #[test]
        fn $name() {
            assert_thorough(&testkit::check($formula));
        }
    )*};
}

passes! {
    mandelbrot_passes: Mandelbrot;
    cubic_passes: Cubic;
    multibrot_passes: Multibrot::new(7).unwrap();
    tricorn_passes: Tricorn;
    burning_ship_passes: BurningShip;
    julia_1918_passes: Julia1918;
    a_typed_formula_passes: "z^3 + c^2*z^2 + 0.1i + c".parse::<Expression>().unwrap();
    a_formula_with_memory_passes: Specimen::Phoenix;
    a_hybrid_passes: Specimen::Hybrid;
}

/// Many formulas in one type, so that the kernels are compiled once. From `TrueHooks` on they are z³ + c.
#[derive(Clone, Copy, PartialEq)]
enum Specimen {
    Phoenix,
    Hybrid,
    Newton,
    TrueHooks,
    WrongDegree,
    SmallRadius,
    WideInside,
    WrongPeriod,
    FalseConvergence,
    FalseSymmetry,
    DiffersOnLanes,
    DiffersInBigFloats,
    DiffersAtDepth,
}

formula! {
    impl Formula for Specimen {
        fn step<T: Real>(&self, z: &Cx<T>, c: &Cx<T>, at: &Step<T>) -> Cx<T> {
            let (square, bits): (Cx<T>, u32) = (z.sqr(), c.re().precision());
            let error: Complex<f64> = match self {
                Self::Phoenix => return square + c - 0.5 * at.previous(),
                Self::Hybrid if at.phase(2) == 0 => return square.conj() + c,
                Self::Newton => return (2.0 * z + square.recip()) / 3.0,
                Self::FalseSymmetry => Complex::new(0.0, 0.01),
                Self::DiffersOnLanes if T::LANES == 32 || T::LANES == 4 => 0.01.into(),
                Self::DiffersInBigFloats if bits > 128 => 0.01.into(),
                Self::DiffersAtDepth if bits > 128 => 1e-30.into(),
                _ => 0.0.into(),
            };
            square * z + c + error
        }
        fn degree(&self) -> Option<f64> {
            [(Self::TrueHooks, 3.0), (Self::WrongDegree, 2.0)].iter().find(|entry: &&(Self, f64)| entry.0 == *self).map(|entry: &(Self, f64)| entry.1)
        }
        fn escape_radius(&self, c_modulus: f64) -> Option<f64> {
            match self {
                Self::TrueHooks => Some(c_modulus.max(2.0)),
                Self::SmallRadius => Some(1.0),
                _ => None,
            }
        }
        fn known_period<T: Real>(&self, c: &Cx<T>) -> Option<T> {
            // The main component holds the disc of radius 2/√27 = 0.3849.
            let (radius, period): (f64, f64) = match self {
                Self::TrueHooks => (0.38, 1.0),
                Self::WideInside => (0.42, 1.0),
                Self::WrongPeriod => (0.38, 2.0),
                _ => return None,
            };
            let margin: T = c.norm_sqr().offset(-radius * radius);
            Some(margin.if_negative(&margin.constant(period), &margin.constant(0.0)))
        }
        fn converged<T: Real>(&self, z: &Cx<T>, _: &Cx<T>) -> Option<T> {
            matches!(self, Self::Newton | Self::FalseConvergence).then_some(-(z.sqr() * z - 1.0).norm_sqr().offset(if *self == Self::Newton { -1e-8 } else { -0.1 }))
        }
        fn is_mirror_symmetric(&self) -> bool {
            true
        }
    }
}

#[test]
fn true_hooks_are_checked_and_pass() {
    let checked = |formula: Specimen, hook: &str| -> bool {
        let coverage: Coverage = TestKit::new(formula).depth(0).run().unwrap();
        coverage
            .checks()
            .any(|(name, points): (&str, usize)| name.contains(hook) && points > 10)
    };
    for hook in ["degree", "escape_radius", "known_period", "symmetric"] {
        assert!(checked(Specimen::TrueHooks, hook), "{hook}");
    }
    assert!(checked(Specimen::Newton, "converged"));
}

#[test]
fn broken_formulas_fail_with_the_point_and_both_answers() {
    for (formula, check, answers) in [
        (
            Specimen::WrongDegree,
            "degree",
            "it says 2, and the step grows with degree 3.000",
        ),
        (
            Specimen::SmallRadius,
            "escape_radius",
            "all past 1 escape, and the plain loop gives no escape",
        ),
        (
            Specimen::WideInside,
            "known_period",
            "it says period 1, and the plain loop gives an escape at step",
        ),
        (
            Specimen::WrongPeriod,
            "known_period",
            "it says period 2, and the plain loop gives period 1",
        ),
        (
            Specimen::FalseConvergence,
            "converged",
            "the step takes it on to",
        ),
        (
            Specimen::FalseSymmetry,
            "is_mirror_symmetric",
            "at the mirror image",
        ),
        (Specimen::DiffersOnLanes, "f64x4", "and the plain loop"),
        (
            Specimen::DiffersInBigFloats,
            "BigFloat",
            "and the plain loop",
        ),
        (
            Specimen::DiffersAtDepth,
            "a zoom to 1e-40",
            "and the plain loop",
        ),
    ] {
        let message: String = TestKit::new(formula).run().expect_err(check).to_string();
        assert!(
            [check, "\" at ", answers]
                .iter()
                .all(|part: &&str| message.contains(part)),
            "{message}"
        );
    }
}

#[test]
fn a_formula_with_functions_passes() {
    let formula: AnyFormula = "sin(z)^2 + c".parse::<Expression>().unwrap().into_any();
    assert_thorough(&TestKit::new(formula).max_iter(50).depth(20).run().unwrap());
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn strategies_stay_in_their_view(point in strategies::points(&Mandelbrot.home()), view in strategies::views(&Mandelbrot.home(), 300..=400)) {
        let home: View = Mandelbrot.home();
        for point in [point, view.pixel(0, 0, 1, 1)] {
            let (col, row): (f64, f64) = home.locate(point, 10, 10);
            prop_assert!((-0.51..9.51).contains(&col) && (-0.51..9.51).contains(&row));
        }
        prop_assert!((-401.0..-299.0).contains(&view.radius().log10()));
    }
}
