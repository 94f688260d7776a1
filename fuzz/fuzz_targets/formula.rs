//! A formula's name or text, and on a second line its start.
#![no_main]

use fractal_core::{Complex, Expression, Registry, Render};
use fractal_fuzz::{accepted, use_one_thread};

libfuzzer_sys::fuzz_target!(init: use_one_thread(), |text: &str| {
    let (step, start): (&str, &str) = text.split_once('\n').unwrap_or((text, "0"));
    accepted(Expression::constant(start));
    let Some(expression) = accepted(step.parse::<Expression>()) else {
        accepted(Registry::new().resolve(step));
        return;
    };
    assert!(expression.to_string().parse::<Expression>().is_ok());
    if let Some(expression) = accepted(expression.with_start(start)) {
        accepted(Render::new(expression).max_iter(3).point(Complex::new(0.3, 0.4)));
    }
});
