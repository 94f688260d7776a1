//! Deep views about minibrots that the solver finds.

use criterion::Criterion;
use fractal_core::formulas::{BurningShip, Mandelbrot};
use fractal_core::{AnyFormula, Channels, Formula, Render, View};
use fractal_precision::{DeepZoom, Minibrot, Solver};

use crate::{Group, UsersCube, UsersSquare, samples_of};

pub fn zoom(criterion: &mut Criterion) {
    let mut group: Group = criterion.benchmark_group("deep");
    let cases: [(&str, AnyFormula, [&str; 3]); 6] = [
        (
            "seahorse-e15",
            Mandelbrot.into_any(),
            ["-0.743643887037151", "0.131825904205330", "1e-9"],
        ),
        ("dendrite-e100", Mandelbrot.into_any(), ["0", "1", "1e-50"]),
        (
            "dendrite-e100/user",
            UsersSquare.into_any(),
            ["0", "1", "1e-50"],
        ),
        (
            "dendrite-e1000",
            Mandelbrot.into_any(),
            ["0", "1", "1e-500"],
        ),
        (
            "cube/user",
            UsersCube.into_any(),
            [
                "0.0186944320719918765842",
                "-1.1194726574466225629932",
                "1e-9",
            ],
        ),
        ("ship", BurningShip.into_any(), ["-2", "0", "1e-20"]),
    ];
    for (name, formula, [re, im, radius]) in cases {
        let near: View = View::parse(re, im, radius).unwrap();
        let found: Minibrot = Solver::new(formula.clone()).minibrot(&near).unwrap();
        let render: Render = Render::new(formula)
            .view(found.view().unwrap().panned(0.03, 0.02).unwrap())
            .max_iter(30 * found.period())
            .channels(Channels::SMOOTH);
        // `deep` is called each time, so that the reference orbit is timed too.
        samples_of(&mut group, name, 1, &|| render.clone().deep());
    }
}
