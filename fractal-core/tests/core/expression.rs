//! Typed formulas: their grammar, values and mistakes.

use fractal_core::Complex;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use fractal_core::internal::{Symbol, Tape};
use fractal_core::{Cx, Decimal, Expression, Formula, Registry, Step};

type Value = Complex<f64>;

const Z: Value = Complex::new(0.37, -0.81);
const C: Value = Complex::new(-0.59, 0.23);
const I: Value = Complex::I;

fn value_at(formula: &Expression, z: Value, c: Value) -> Value {
    formula
        .step(&z.into(), &c.into(), &Step::new(0, &z.into()))
        .into()
}

fn value(text: &str) -> Value {
    value_at(
        &text
            .parse()
            .unwrap_or_else(|error: fractal_core::Error| panic!("{error}")),
        Z,
        C,
    )
}

fn mistake(text: &str) -> String {
    text.parse::<Expression>().expect_err(text).to_string()
}

/// Fully bracketed text, with its value by `num_complex` unless that is ill-conditioned.
fn formulas() -> impl Strategy<Value = (String, Option<Value>)> {
    let leaves: Vec<(&str, Value)> = vec![
        ("z", Z),
        ("z", Z),
        ("c", C),
        ("i", I),
        ("re(z)", Z.re.into()),
        ("im(z)", Z.im.into()),
        ("im(c)", C.im.into()),
        ("(z^2)", Z * Z),
        ("0", 0.0.into()),
        ("1", 1.0.into()),
        ("3", 3.0.into()),
        ("0.4", 0.4.into()),
    ];
    let leaf = prop::sample::select(leaves)
        .prop_map(|(text, value): (&str, Value)| (text.to_owned(), Some(value)));
    leaf.prop_recursive(7, 64, 2, |inner: BoxedStrategy<(String, Option<Value>)>| {
        (0_u32..28, inner.clone(), inner).prop_map(combine)
    })
}

type Sample = (String, Option<Value>);

fn combine((choice, (a, x), (b, y)): (u32, Sample, Sample)) -> Sample {
    let both = |operation: fn(Value, Value) -> Value| -> Option<Value> { Some(operation(x?, y?)) };
    let large = |value: &Value| -> bool { value.norm() > 1e-2 };
    let off_cut: Option<Value> =
        x.filter(|x: &Value| large(x) && (x.re > 0.0 || x.im.abs() > 1e-6));
    let (text, value): Sample = match choice {
        0..=3 => (format!("({a}+{b})"), both(|x: Value, y: Value| x + y)),
        4..=6 => (format!("({a}-{b})"), both(|x: Value, y: Value| x - y)),
        7..=10 => (format!("({a}*{b})"), both(|x: Value, y: Value| x * y)),
        11 => (
            format!("({a}/{b})"),
            y.filter(large).and(both(|x: Value, y: Value| x / y)),
        ),
        12 => (format!("({a}^{b})"), off_cut.and(both(Value::powc))),
        13 => (format!("({a}^2)"), x.map(|x: Value| x * x)),
        14 => (
            format!("({a}^-3)"),
            x.filter(large).map(|x: Value| x.powi(-3)),
        ),
        15 => (format!("(-{a})"), x.map(|x: Value| -x)),
        16 => (format!("re({a})"), x.map(|x: Value| x.re.into())),
        17 => (format!("im({a})"), x.map(|x: Value| x.im.into())),
        18 => (format!("abs({a})"), x.map(|x: Value| x.norm().into())),
        19 => (format!("conj({a})"), x.map(|x: Value| x.conj())),
        20 => (format!("sqrt({a})"), off_cut.map(Value::sqrt)),
        21 => (format!("ln({a})"), off_cut.map(Value::ln)),
        22 => (format!("exp({a})"), x.map(Value::exp)),
        23 => (format!("sin({a})"), x.map(Value::sin)),
        24 => (format!("cos({a})"), x.map(Value::cos)),
        25 => (
            format!("(abs(re({a}))-i*abs(im({a})))"),
            x.map(|x: Value| Value::new(x.re.abs(), -x.im.abs())),
        ),
        26 => (
            format!("(re({a})+i*im({b}))"),
            both(|x: Value, y: Value| Value::new(x.re, y.im)),
        ),
        _ => (
            format!("({a}*{b}+{a})"),
            both(|x: Value, y: Value| x * y + x),
        ),
    };
    (text, value.filter(|value: &Value| value.norm() < 100.0))
}

proptest! {
    #![proptest_config(Config { cases: 5000, rng_seed: RngSeed::Fixed(1918), failure_persistence: None, ..Config::default() })]

    #[test]
    fn random_formulas_match_num_complex((text, want) in formulas()) {
        if let Some(want) = want.filter(|_: &Value| text.len() < 1000) {
            let formula: Expression = text.parse().unwrap();
            let got: Value = value_at(&formula, Z, C);
            prop_assert!((got - want).norm() < 1e-7, "{text} gives {got}, not {want}");
            prop_assert!(!formula.is_mirror_symmetric() || value_at(&formula, Z.conj(), C.conj()) == got.conj(), "{text}");
        }
    }
}

#[test]
fn reads_what_people_mean() {
    for (text, want) in [
        ("-z^2", -(Z * Z)),
        ("z^-2", Z.powi(-2)),
        ("z^2^3", Z.powi(8)),
        (" Z ** 2\n+ C ", Z * Z + C),
        ("z² − c", Z * Z - C),
        ("z⁻¹² + 2c", Z.powi(-12) + 2.0 * C),
        ("2z^2c", 2.0 * Z * Z * C),
        ("2iz", 2.0 * I * Z),
        ("cz(1-z)", C * Z * (1.0 - Z)),
        ("[z+1]{z-1}", Z * Z - 1.0),
        ("c·SIN z", C * Z.sin()),
        ("ccos(z)", C * Z.cos()),
        ("sin 2z cos z", (2.0 * Z).sin() * Z.cos()),
        ("sin(z)^2", Z.sin().powi(2)),
        ("2exp(z) + 2e-1z + .5E1", 2.0 * Z.exp() + 0.2 * Z + 5.0),
        ("z/2/c*z", Z / 2.0 / C * Z),
        ("z - -c - z", C),
        ("z^(6/3) + z^0", Z * Z + 1.0),
        ("z^2.5 + 2^z", Z.powf(2.5) + Value::from(2.0).powc(Z)),
        ("sqrt(-4) + ln(-1)", I * (2.0 + std::f64::consts::PI)),
        (
            "z/3 + 1/3 + c/(1+2i)",
            Z / 3.0 + 1.0 / 3.0 + C / (1.0 + 2.0 * I),
        ),
    ] {
        assert!(
            (value(text) - want).norm() < 1e-13,
            "{text} gives {}, not {want}",
            value(text)
        );
    }
}

#[test]
fn any_positive_power_of_zero_is_zero() {
    for text in [
        "z^2.5+c",
        "z^(2+0.1i)+c",
        "z^z+c",
        "abs(z)^1.5+c",
        "sqrt(z)+c",
    ] {
        assert_eq!(
            value_at(&text.parse().unwrap(), Value::ZERO, C),
            C,
            "{text}"
        );
    }
}

#[test]
fn mistakes_are_shown_with_their_position() {
    assert_eq!(
        mistake("z+i=c"),
        "at position 4: unexpected '='; write only the next z, as in z^2 + c\n  z+i=c\n     ^"
    );
    for (text, position, cause) in [
        ("", 1, "ends"),
        ("z² +", 5, "ends"),
        ("z + cosh(z)", 5, "unknown name \"cosh\""),
        ("(z + c", 1, "never closed"),
        ("(z + c]", 7, "expected ')'"),
        ("z + c)", 6, "closes no bracket"),
        ("z2 + c", 2, "operator"),
        ("z + * c", 5, "expected a value"),
        ("c + 1/2z", 8, "two ways"),
        ("z/(1-1)", 2, "zero"),
        ("1.2.3z", 1, "not a finite decimal"),
        ("z^1025", 3, "limit"),
        ("z^2^2^2^2", 3, "limit"),
        ("z+1e9999999", 3, "limit"),
        ("z\u{1b}[2J", 2, "\\u{1b}"),
    ] {
        let message: String = mistake(text);
        assert!(
            message.starts_with(&format!("at position {position}:")) && message.contains(cause),
            "{message}"
        );
        assert!(!message.contains('\u{1b}'));
    }
}

#[test]
fn limits_are_refused_in_a_short_message() {
    for text in [
        "(".repeat(900),
        "-".repeat(900),
        "sin ".repeat(900),
        "z^".repeat(400),
        "z+".repeat(9000),
        "1".repeat(200_000),
    ] {
        let message: String = mistake(&text);
        assert!(
            message.contains("limit") && message.len() < 300,
            "{message}"
        );
    }
}

#[test]
fn long_formulas_within_the_limits_work() {
    assert!((value(&("z+".repeat(499) + "c")) - (499.0 * Z + C)).norm() < 1e-10);
    let horner: String = (0..60).fold("z".to_owned(), |inner: String, _: u32| {
        format!("c+sin(z)*({inner})")
    });
    assert!(
        (value(&horner) - (0..60).fold(Z, |inner: Value, _: u32| C + Z.sin() * inner)).norm()
            < 1e-10
    );
    // More repeated parts than there are slots.
    let terms = |sign: &str| -> String {
        (1..40)
            .map(|k: i32| format!("sin(z+{k})"))
            .collect::<Vec<String>>()
            .join(sign)
    };
    let sines = (1..40).map(|k: i32| (Z + f64::from(k)).sin());
    let want: Value = sines.clone().sum::<Value>() * sines.product::<Value>();
    assert!((value(&format!("({})*({})", terms("+"), terms("*"))) / want - 1.0).norm() < 1e-10);
    assert!(!value("((((9^999)^999)^999)^999)^999 z").is_finite());
}

#[test]
fn constants_stay_exact() {
    let formula: Expression = "z + 0.1*3 + 1e-400".parse().unwrap();
    let tape: Tape = Tape::record(2, true, |inputs: &[Symbol]| {
        let z: Cx<Symbol> = Cx::new(inputs[0].clone(), inputs[1].clone());
        vec![formula.step(&z, &z, &Step::new(0, &z)).re()]
    });
    assert_eq!(
        tape.decimals
            .iter()
            .map(Decimal::to_string)
            .collect::<Vec<String>>(),
        ["0.3", "1e-400"]
    );
    for (text, want) in [
        ("0.5", "0.5 0"),
        ("-0.1,0.65", "-0.1 0.65"),
        ("−0.1 + .65i", "-0.1 0.65"),
        ("(1+i)^3/8", "-0.25 0.25"),
        ("1/i", "0 -1"),
    ] {
        let constant: Complex<Decimal> = Expression::constant(text).unwrap();
        assert_eq!(format!("{} {}", constant.re, constant.im), want);
    }
    for text in ["1/3", "c", "1,", "sin(1)"] {
        assert!(Expression::constant(text).is_err(), "{text}");
    }
}

#[test]
fn the_start_may_use_c() {
    let formula: Expression = "z^3 + c z^2".parse().unwrap();
    let start: Value = formula
        .clone()
        .with_start("-2c/3")
        .unwrap()
        .start(&C.into())
        .into();
    assert!((start + 2.0 * C / 3.0).norm() < 1e-15);
    assert!(
        formula.is_mirror_symmetric()
            && !formula
                .clone()
                .with_start("i")
                .unwrap()
                .is_mirror_symmetric()
    );
    assert!(formula.with_start("z").is_err());
}

#[test]
fn the_registry_falls_back_to_an_expression() {
    let registry: Registry = Registry::new();
    assert_eq!(
        registry.resolve("Burning Ship").unwrap().name(),
        "burning-ship"
    );
    assert_eq!(registry.resolve("z^3  + c").unwrap().name(), "z^3 + c");
    for (text, advice) in [
        ("mandlebrot", "did you mean mandelbrot?"),
        ("ship", "did you mean burning-ship?"),
        ("multibrott", "did you mean multibrot:N?"),
        ("multibrot:1", "from 2 to"),
        ("lyapunov", "there are"),
        ("tan z", "position 1"),
        ("z^2+k", "position 5"),
    ] {
        let message: String = registry.resolve(text).unwrap_err().to_string();
        assert!(message.contains(advice), "{message}");
    }
}
