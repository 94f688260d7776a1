//! Newton's method for z³ − 1, coloured by root: `cargo run --release --example newton`.

use std::f64::consts::TAU;

use fractal_color::{Error, Picture};
use fractal_core::{
    Channels, Color, Colorer, Complex, Cx, Formula, Real, Render, Sample, Step, formula,
};

struct Newton;

formula! {
    impl Formula for Newton {
        fn step<T: Real>(&self, z: &Cx<T>, _: &Cx<T>, _: &Step<T>) -> Cx<T> {
            z - (z.powi(3) - 1.0) / (3.0 * z.sqr())
        }
        // The pixel is the first guess.
        fn start<T: Real>(&self, c: &Cx<T>) -> Cx<T> {
            c.clone()
        }
        fn converged<T: Real>(&self, z: &Cx<T>, _: &Cx<T>) -> Option<T> {
            Some(-(z.powi(3) - 1.0).norm_sqr().offset(-1e-12))
        }
    }
}

/// Which root the orbit reached, counted anticlockwise from 1.
fn root(sample: &Sample) -> Option<usize> {
    let z: Complex<f64> = sample.period().and(sample.final_z())?;
    Some((3.0 * z.arg() / TAU).round().rem_euclid(3.0) as usize)
}

/// A colour for each root, darker where the method is slow.
struct ByRoot;

impl Colorer for ByRoot {
    fn channels(&self) -> Channels {
        Channels::FINAL_Z
    }

    fn color(&self, sample: &Sample) -> Color {
        const TINTS: [Color; 3] = [
            Color::linear(0.9, 0.2, 0.1),
            Color::linear(0.9, 0.7, 0.2),
            Color::linear(0.1, 0.4, 0.8),
        ];
        root(sample).map_or(Color::BLACK, |root: usize| {
            Color::BLACK.mix(
                TINTS[root],
                0.88_f32.powf(sample.steps() as f32 - 3.0).min(1.0),
            )
        })
    }
}

fn main() -> Result<(), Error> {
    Render::new(Newton)
        .supersample(2)
        .save_with("newton.png", ByRoot)
}

#[test]
fn each_guess_finds_its_root_and_the_pole_none() {
    let render: Render = Render::new(Newton).channels(ByRoot.channels());
    let sample = |re: f64, im: f64| -> Sample { render.point(Complex::new(re, im)).unwrap() };
    assert_eq!(root(&sample(2.0, 0.1)), Some(0));
    assert_eq!(root(&sample(-1.0, 1.5)), Some(1));
    assert_eq!(root(&sample(-1.0, -1.5)), Some(2));
    // This one is thrown a long way out first.
    assert_eq!(root(&sample(1e-4, 0.0)), Some(0));
    assert_eq!(
        (root(&sample(0.0, 0.0)), sample(1.0, 0.0).steps()),
        (None, 0)
    );
}
