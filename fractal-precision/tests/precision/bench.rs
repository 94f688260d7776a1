//! The benchmark matrix covers what it should, and refuses a wrong answer.

use std::time::Duration;

use fractal_core::{Expression, Isa};
use fractal_precision::bench::{self, Measurement, Report};

#[test]
fn the_matrix_has_every_number_type_and_instruction_set() {
    for (formula, name) in [
        ("Tricorn", "tricorn"),
        ("multibrot:5", "multibrot:5"),
        ("z² + 0.3z + c", "z² + 0.3z + c"),
    ] {
        let report: Report = bench::measure(formula, Duration::ZERO).unwrap();
        let has = |number: &str, lanes: &str| -> bool {
            report.cells().iter().any(|cell: &Measurement| {
                cell.number() == number && cell.lanes() == lanes && cell.steps_per_second() > 0.0
            })
        };
        assert!(
            Isa::available()
                .iter()
                .all(|isa: &Isa| has("f32", &isa.to_string()) && has("f64", &isa.to_string())),
            "{report}"
        );
        assert!(
            has("f64", "wide f64x4")
                && has("double-double", "plain loop")
                && has("big-float 4096", "plain loop"),
            "{report}"
        );
        assert_eq!(has("rug 512", "plain loop"), cfg!(feature = "rug"));
        assert!(
            report
                .to_json()
                .starts_with(&format!("{{\"formula\":\"{name}\",\"multiply_add_limit\":"))
        );
        assert!(report.share_of_limit() > 0.0);
    }
}

#[test]
fn a_wrong_answer_is_an_error() {
    // The first constant swallows c in f32, but not in f64.
    let formula: Expression = "z^3 + (c + 1e9) - 1e9".parse().unwrap();
    let message: String = bench::measure(&formula.to_string(), Duration::ZERO)
        .unwrap_err()
        .to_string();
    assert!(
        message.starts_with("f32") && message.contains("and the plain loop in f64 gives"),
        "{message}"
    );
}
