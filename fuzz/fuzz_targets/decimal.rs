//! Decimal text, one number a line: it round-trips, rounds as `f64` does, and its arithmetic is exact.
#![no_main]

use fractal_core::{Decimal, Real, View};
use fractal_fuzz::{accepted, assert_round_trip, is_modest};
use fractal_precision::{BigFloat, DoubleDouble};

fn read(text: &str) -> Option<Decimal> {
    let value: Decimal = accepted(text.parse::<Decimal>())?;
    assert_round_trip(&value);
    if let Ok(nearest) = text.parse::<f64>() {
        assert_eq!(value.to_f64(), nearest);
    }
    Some(value).filter(is_modest)
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let values: Vec<Decimal> = text.lines().take(3).filter_map(read).collect();
    for value in &values {
        let big: BigFloat = BigFloat::zero(4 * value.digits().len() as u32 + 64).decimal(value);
        let printed: Decimal = big.to_decimal().expect("it is within the limits");
        assert_eq!(printed.round_to(value.exponent()), *value);
        if (1e-290..1e300).contains(&value.to_f64().abs()) {
            let pair: DoubleDouble = DoubleDouble::from(0.0).decimal(value);
            let error: BigFloat = big
                .with_precision(200)
                .offset(-pair.parts().0)
                .offset(-pair.parts().1);
            assert!((error / big).to_f64().abs() < 1e-18, "{value} is {pair}");
        }
    }
    if let [a, b, ..] = &values[..] {
        assert_eq!(&(a + b) - b, *a);
        assert_eq!(&(a + b) * &(a - b), &(a * a) - &(b * b));
    }
    if let [re, im, radius] = text.lines().collect::<Vec<&str>>()[..]
        && values.len() == 3
        && let Some(view) = accepted(View::parse(re, im, radius))
    {
        accepted(
            view.zoomed(3.0)
                .and_then(|view: View| view.panned(0.3, -0.7)),
        );
    }
});
