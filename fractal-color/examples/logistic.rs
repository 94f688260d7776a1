//! The logistic (Verhulst) map, which starts at ½: `cargo run --release --example logistic`.

use fractal_color::{Error, Picture};
use fractal_core::{Cx, Formula, Real, Render, Step, View, formula};

struct Logistic;

formula! {
    impl Formula for Logistic {
        fn step<T: Real>(&self, z: &Cx<T>, c: &Cx<T>, _: &Step<T>) -> Cx<T> {
            c * z * (1.0 - z)
        }
        fn start<T: Real>(&self, c: &Cx<T>) -> Cx<T> {
            c.constant(0.5)
        }
    }
}

fn main() -> Result<(), Error> {
    Render::new(Logistic)
        .view(View::parse("1", "0", "2.4")?)
        .save("logistic.png")
}

#[test]
fn the_period_doubles_and_the_orbit_escapes_past_four() {
    let fate =
        |c: f64| -> fractal_core::Fate { Render::new(Logistic).point(c.into()).unwrap().fate() };
    let periods: [Option<u64>; 5] = [2.5, 3.2, 3.5, 3.55, 3.83].map(|c: f64| fate(c).period());
    assert_eq!(periods, [1, 2, 4, 8, 3].map(Some));
    assert_eq!(fate(3.9).count(), None);
    assert!(fate(4.01).count().is_some());
}
