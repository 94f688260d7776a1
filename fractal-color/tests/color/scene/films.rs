use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fractal_color::scene::{Film, Job, JuliaPath, Scene, Shard, merge};
use fractal_color::{Image, Spread};
use fractal_core::{Cancel, Complex, Decimal};
use tempfile::{TempDir, tempdir};

use super::{difference, load, names, point, small};
use crate::assert_refused;

fn frame(folder: &Path, number: usize) -> PathBuf {
    folder.join(format!("frame-{number:05}.png"))
}

fn scenes(scene: Scene, film: &Film) -> Vec<Scene> {
    let folder: TempDir = tempdir().unwrap();
    Job::new(scene).save_film(film, folder.path()).unwrap();
    names(folder.path())
        .iter()
        .map(|name: &String| Scene::load(folder.path().join(name)).unwrap())
        .collect()
}

fn zoom() -> (Job, Film) {
    let scene: Scene = small()
        .with_center(point("0", "1"))
        .with_radius("1e-30".parse().unwrap());
    (
        Job::new(scene),
        Film::new(7).with_zoom_from("1".parse().unwrap()),
    )
}

/// The job, and the number of frames that it has drawn.
fn counted(job: &Job) -> (Job, Arc<AtomicUsize>) {
    let drawn: Arc<AtomicUsize> = Arc::default();
    let shared: Arc<AtomicUsize> = Arc::clone(&drawn);
    (
        job.clone()
            .with_frame_progress(move |done: usize, _: usize| {
                shared.store(done, Ordering::Relaxed)
            }),
        drawn,
    )
}

#[test]
fn c_follows_its_path() {
    let course = |path: JuliaPath, frames: usize| -> Vec<String> {
        let text = |c: &Complex<Decimal>| -> String {
            format!("{:.9},{:.9}", c.re.to_f64() + 1e-12, c.im.to_f64() + 1e-12)
                .replace("00000000", "")
        };
        scenes(small(), &Film::new(frames).with_julia_path(path))
            .iter()
            .map(|scene: &Scene| text(scene.julia().unwrap()))
            .collect()
    };
    assert_eq!(
        course(JuliaPath::circle(point("-0.5", "0")), 4),
        ["0.0,0.0", "-0.5,0.5", "-1.0,0.0", "-0.5,-0.5"]
    );
    assert_eq!(
        course(JuliaPath::line(point("0", "1"), point("1", "0")), 3),
        ["0.0,1.0", "0.5,0.5", "1.0,0.0"]
    );
    let corner: JuliaPath =
        JuliaPath::keyframes(vec![point("0", "0"), point("1", "0"), point("1", "1")]).unwrap();
    assert_eq!(
        course(corner, 5),
        ["0.0,0.0", "0.5,0.0", "1.0,0.0", "1.0,0.5", "1.0,1.0"]
    );
    assert_refused(JuliaPath::keyframes(vec![point("0", "0")]), "at least 2");
}

#[test]
fn a_zoom_is_steady_at_any_depth() {
    let scene: Scene = Scene::default()
        .with_size(8, 6)
        .with_center(point("0", "1"))
        .with_radius("2e-400".parse().unwrap());
    let frames: Vec<Scene> = scenes(scene, &Film::new(5).with_zoom_from("2".parse().unwrap()));
    let radii: Vec<String> = frames
        .iter()
        .map(|scene: &Scene| Job::new(scene.clone()).view().unwrap().radius().to_string())
        .collect();
    assert_eq!(radii, ["2", "2e-100", "2e-200", "2e-300", "2e-400"]);
}

#[test]
fn a_frame_draws_again_from_its_own_scene() {
    let folder: TempDir = tempdir().unwrap();
    let again: PathBuf = folder.path().join("again.png");
    for (name, film) in [
        ("zoom", Film::new(4).with_zoom_from("30".parse().unwrap())),
        ("cycle", Film::new(4).with_palette_turns(1.0)),
    ] {
        let frames: PathBuf = folder.path().join(name);
        Job::new(small()).save_film(&film, &frames).unwrap();
        Job::new(Scene::load(frame(&frames, 2)).unwrap())
            .save(&again)
            .unwrap();
        assert_eq!(load(&again), load(frame(&frames, 2)));
        assert!(difference(&load(frame(&frames, 0)), &load(frame(&frames, 2))) > 10.0);
    }
}

#[test]
fn colours_do_not_flicker() {
    let moving: Vec<Scene> = scenes(
        small(),
        &Film::new(12).with_julia_path(JuliaPath::circle(point("-0.4", "0.2"))),
    );
    let spreads: Vec<&Spread> = moving
        .iter()
        .map(|scene: &Scene| scene.style().spread().unwrap())
        .collect();
    assert!(spreads.iter().all(|spread: &&Spread| *spread == spreads[0]));

    // The middle pixel is the same point throughout, so any change in it is the palette's doing.
    let folder: TempDir = tempdir().unwrap();
    let scene: Scene = small()
        .with_center(point("-0.7435", "0.1314"))
        .with_radius("1e-4".parse().unwrap())
        .with_max_iter(2000);
    Job::new(scene)
        .save_film(
            &Film::new(120).with_zoom_from("0.1".parse().unwrap()),
            folder.path(),
        )
        .unwrap();
    let middle = |number: usize| -> Image {
        Image::from_pixels(
            1,
            1,
            vec![load(frame(folder.path(), number)).pixels()[14 * 41 + 20]],
        )
        .unwrap()
    };
    assert_ne!(middle(60).pixels(), [[0; 3]]);
    let largest: f64 = (1..120)
        .map(|number: usize| difference(&middle(number - 1), &middle(number)))
        .fold(0.0, f64::max);
    assert!(largest < 12.0, "a point's colour jumps by {largest}");
}

#[test]
fn a_second_run_draws_only_what_is_missing() {
    let folder: TempDir = tempdir().unwrap();
    let (job, film): (Job, Film) = zoom();
    let (job, drawn): (Job, Arc<AtomicUsize>) = counted(&job);
    let contents = || -> Vec<Vec<u8>> {
        (0..7)
            .map(|number: usize| fs::read(frame(folder.path(), number)).unwrap())
            .collect()
    };
    job.save_film(&film, folder.path()).unwrap();
    let first: Vec<Vec<u8>> = contents();
    fs::remove_file(frame(folder.path(), 5)).unwrap();
    fs::write(frame(folder.path(), 3), &first[3][..first[3].len() - 20]).unwrap();
    job.save_film(&film, folder.path()).unwrap();
    assert_eq!(drawn.load(Ordering::Relaxed), 2);
    assert!(contents() == first);

    assert_refused(
        job.save_film(&film.clone().with_palette_turns(1.0), folder.path()),
        "another film",
    );
    assert_refused(
        job.save_film(&Film::new(9), folder.path()),
        "one of 7 frames",
    );
    assert!(contents() == first);
    job.save(frame(folder.path(), 2)).unwrap();
    assert_refused(
        job.save_film(&film, folder.path()),
        "frame-00002.png is foreign",
    );
}

#[test]
fn an_interrupted_animated_png_goes_on_where_it_stopped() {
    let folder: TempDir = tempdir().unwrap();
    let out: PathBuf = folder.path().join("film.png");
    fs::write(&out, "old").unwrap();
    let (job, film): (Job, Film) = zoom();
    let cancel: Cancel = Cancel::new();
    let stopping: Job =
        job.clone()
            .with_cancel(&cancel)
            .with_frame_progress(move |done: usize, _: usize| {
                if done == 4 {
                    cancel.cancel();
                }
            });
    assert_refused(stopping.save_film(&film, &out), "cancelled");
    assert_eq!(fs::read(&out).unwrap(), b"old");
    let (job, drawn): (Job, Arc<AtomicUsize>) = counted(&job);
    job.save_film(&film, &out).unwrap();
    assert_eq!(
        (drawn.load(Ordering::Relaxed), names(folder.path())),
        (3, vec!["film.png".to_owned()])
    );
    let reader: png::Reader<std::io::Cursor<Vec<u8>>> =
        png::Decoder::new(std::io::Cursor::new(fs::read(&out).unwrap()))
            .read_info()
            .unwrap();
    assert_eq!(reader.info().animation_control.unwrap().num_frames, 7);
}

#[test]
fn merged_shards_are_the_film_of_one_run() {
    let folder: TempDir = tempdir().unwrap();
    let at = |name: &str| -> PathBuf { folder.path().join(name) };
    let (job, film): (Job, Film) = zoom();
    let parts: [PathBuf; 3] = ["a", "b", "c"].map(at);
    for (index, part) in parts.iter().enumerate() {
        job.clone()
            .with_shard(Shard::new(index, 3).unwrap())
            .save_film(&film, part)
            .unwrap();
    }
    assert_eq!(names(&parts[1]), ["frame-00001.png", "frame-00004.png"]);
    job.save_film(&film, at("one.png")).unwrap();
    merge(&parts, at("frames"), &Cancel::new()).unwrap();
    merge(&[at("frames")], at("merged.png"), &Cancel::new()).unwrap();
    assert!(fs::read(at("one.png")).unwrap() == fs::read(at("merged.png")).unwrap());

    assert_refused(
        merge(&parts[..2], at("x.png"), &Cancel::new()),
        "missing 2 of 7 frames: 2, 5",
    );
    assert_refused(
        merge(&[at("frames"), at("b")], at("x.png"), &Cancel::new()),
        "frame 1 is repeated",
    );
    assert_refused(
        job.clone()
            .with_shard(Shard::new(0, 2).unwrap())
            .save_film(&film, at("x.png")),
        "folder of frames",
    );
}

#[test]
fn bad_films_are_refused_before_anything_is_written() {
    let folder: TempDir = tempdir().unwrap();
    let save = |film: Film, name: &str| -> Result<(), fractal_color::Error> {
        Job::new(small()).save_film(&film, folder.path().join(name))
    };
    assert_refused(save(Film::new(0), "a"), "from 1 to");
    assert_refused(save(Film::new(2).with_fps(0.0), "a"), "a second");
    assert_refused(
        save(Film::new(2).with_zoom_from("-1".parse().unwrap()), "a"),
        "positive",
    );
    assert_refused(
        save(Film::new(2).with_zoom_from("1e200".parse().unwrap()), "a"),
        "limit",
    );
    assert_refused(
        save(Film::new(2).with_palette_turns(f64::NAN), "a"),
        "turns",
    );
    assert_refused(save(Film::new(2), "a.bmp"), "must end in");
    assert_refused(save(Film::new(2), "no/a.png"), "a.png");
    assert_eq!(names(folder.path()), [""; 0]);
}
