//! c·sin z, which has its own escape test: `cargo run --release --example sine`.

use std::f64::consts::FRAC_PI_2;

use fractal_color::{Error, Picture};
use fractal_core::{Complex, Cx, Formula, Real, Render, Step, View, formula};

struct Sine;

formula! {
    impl Formula for Sine {
        fn step<T: Real>(&self, z: &Cx<T>, c: &Cx<T>, _: &Step<T>) -> Cx<T> {
            c * z.sin()
        }
        fn start<T: Real>(&self, c: &Cx<T>) -> Cx<T> {
            c.constant(FRAC_PI_2)
        }
        // The sine is periodic along the real axis, so only the imaginary part can run away.
        fn escape<T: Real>(&self, z: &Cx<T>, _: &Cx<T>) -> Option<T> {
            Some(z.im().abs().offset(-50.0))
        }
    }
}

fn render() -> Render {
    Render::new(Sine)
        .julia(Complex::new(1.0, 0.3))
        .max_iter(200)
}

fn main() -> Result<(), Error> {
    render().view(View::parse("0", "0", "4")?).save("sine.png")
}

#[test]
fn counts_are_those_of_a_loop_by_hand() {
    let render: Render = render().max_iter(12);
    for k in 0..100 {
        // Far along the real axis, where a radius would call every point escaped.
        let start: Complex<f64> = Complex::new(1000.0 + 0.37 * f64::from(k), 0.04 * f64::from(k));
        let orbit = std::iter::successors(Some(start), |z: &Complex<f64>| {
            Some(Complex::new(1.0, 0.3) * z.sin())
        });
        let count: Option<usize> = orbit.take(13).position(|z: Complex<f64>| z.im.abs() > 50.0);
        assert_eq!(
            render.point(start).unwrap().count(),
            count.map(|count: usize| count as u64),
            "{start}"
        );
    }
}
