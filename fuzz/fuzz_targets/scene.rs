//! Scenes, as text or inside a picture: each round-trips, and draws a few pixels or says why not.
#![no_main]

use fractal_color::Picture;
use fractal_color::scene::{Job, Scene};
use fractal_core::{Complex, Decimal, Render};
use fractal_fuzz::{accepted, assert_round_trip, is_modest, is_modest_view, use_one_thread};

fn draw(scene: Scene) -> Option<()> {
    let points_are_modest: bool = [scene.julia(), scene.start()]
        .into_iter()
        .flatten()
        .all(|point: &Complex<Decimal>| is_modest(&point.re) && is_modest(&point.im));
    let job: Job = Job::new(
        scene
            .clone()
            .with_size(2, 1)
            .with_supersampling(1)
            .with_max_iter(4),
    );
    if !(points_are_modest && is_modest_view(&accepted(job.view())?)) {
        return None;
    }
    accepted(scene.to_location());
    let render: Render = accepted(job.render())?;
    // A style with no spread would first survey thousands of points.
    let spread: fractal_color::Spread = scene.style().spread().cloned().unwrap_or_default();
    accepted(render.image(accepted(
        scene.style().clone().with_spread(spread).colorer(),
    )?))
    .map(drop)
}

libfuzzer_sys::fuzz_target!(init: use_one_thread(), |bytes: &[u8]| {
    if let Some(scene) = accepted(Scene::from_bytes(bytes)) {
        assert_round_trip(&scene);
        draw(scene);
    }
});
