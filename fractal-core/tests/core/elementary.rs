//! Our elementary functions against those of the standard library.

use fractal_core::Real;

fn assert_close(name: &str, x: f64, got: f64, want: f64) {
    let same: bool = got == want || (got.is_nan() && want.is_nan());
    assert!(
        same || (got - want).abs() <= 5e-16 * want.abs() + 1e-323,
        "{name}({x}) = {got}, not {want}"
    );
}

#[test]
fn match_the_standard_library() {
    let special: [f64; 9] = [
        0.0,
        1.0,
        5e-324,
        1e-310,
        709.7,
        710.0,
        744.0,
        f64::INFINITY,
        f64::NAN,
    ];
    let sweep = (-4000..4000).map(|k: i32| 1.0137_f64.powi(k));
    for x in sweep.chain(special).flat_map(|x: f64| [x, -x]) {
        assert_close("exp", x, Real::exp(&x), x.exp());
        assert_close("ln", x, Real::ln(&x), x.ln());
        assert_close("sin", x, Real::sin(&x), x.sin());
        assert_close("cos", x, Real::cos(&x), x.cos());
    }
}
