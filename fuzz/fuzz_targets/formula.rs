//! A typed formula, with its start on a second line: it reads back as the same step, and renders.
#![no_main]

use fractal_core::{AnyFormula, Complex, Cx, Expression, Formula, Registry, Render, Step};
use fractal_fuzz::{accepted, use_one_thread};

/// `None` where the step is not finite.
fn step(formula: &Expression) -> Option<Complex<f64>> {
    let (z, c): (Cx<f64>, Cx<f64>) = (Cx::new(0.31, -0.57), Cx::new(-0.43, 0.29));
    Some(formula.step(&z, &c, &Step::new(0, &z)).to_f64())
        .filter(|next: &Complex<f64>| next.is_finite())
}

libfuzzer_sys::fuzz_target!(init: use_one_thread(), |text: &str| {
    accepted(Expression::constant(text));
    let (text, start): (&str, &str) = text.split_once('\n').unwrap_or((text, "0"));
    let Some(formula) = accepted(text.parse::<Expression>()) else {
        accepted(Registry::new().resolve(text));
        return;
    };
    let again: Expression = formula.to_string().parse().expect("it reads its own text");
    assert_eq!(step(&formula), step(&again));
    if let Some(formula) = accepted(formula.with_start(start)) {
        let formula: AnyFormula = formula.into_any();
        accepted(Render::new(formula).size(2, 2).max_iter(5).samples());
    }
});
