//! Phoenix, which also needs the previous z: `cargo run --release --example phoenix`.

use fractal_color::{Error, Picture};
use fractal_core::{Complex, Render, View, formula};

formula!(struct Phoenix = |z, c, at| z * z + c - 0.5 * at.previous());

fn render() -> Render {
    Render::new(Phoenix).julia(Complex::new(0.5667, 0.0))
}

fn main() -> Result<(), Error> {
    render()
        .view(View::parse("0", "0", "1")?.rotated(-90.0)?)
        .save("phoenix.png")
}

#[test]
fn counts_are_those_of_a_loop_by_hand() {
    let render: Render = render().escape_radius(4.0).max_iter(60);
    for k in 0..100 {
        let start: Complex<f64> = Complex::from_polar(0.013 * f64::from(k), f64::from(k));
        let (mut z, mut previous): (Complex<f64>, Complex<f64>) = (start, Complex::ZERO);
        let count: Option<u64> = (0..=60).find(|_: &u64| {
            (z, previous) = (z * z + 0.5667 - 0.5 * previous, z);
            previous.norm() > 4.0
        });
        assert_eq!(render.point(start).unwrap().count(), count, "{start}");
    }
}
