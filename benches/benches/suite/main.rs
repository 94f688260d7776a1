//! The benchmark suite. Each benchmark checks its answer before it is timed.

mod deep;
mod pictures;
mod shallow;

use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{Bencher, BenchmarkGroup, Criterion, Throughput};
use fractal_core::formulas::{BurningShip, Cubic, Julia1918, Mandelbrot, Multibrot, Tricorn};
use fractal_core::{Channels, NumberType, Render, Sample, Samples, formula};
use fractal_precision::DeepZoom;
use fractal_precision::bench::Matrix;
use rayon::{ThreadPool, ThreadPoolBuilder};

type Group<'a> = BenchmarkGroup<'a, WallTime>;

formula!(struct UsersSquare = |z, c| z * z + c);
formula!(struct UsersCube = |z, c| z * z * z + c);

/// The side of a picture. The pixels of a 3 × 3 picture of the same view are among its own.
const SIDE: usize = 243;

fn pool(threads: usize) -> ThreadPool {
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap()
}

/// Times `run` in `threads` threads. `check` runs first, unless a filter leaves the benchmark out.
fn checked<T: Send>(
    group: &mut Group,
    name: &str,
    threads: usize,
    run: impl Fn() -> T + Sync,
    check: impl FnOnce(T),
) {
    let pool: ThreadPool = pool(threads);
    let mut check: Option<_> = Some(check);
    group.bench_function(name, |bencher: &mut Bencher| {
        check
            .take()
            .into_iter()
            .for_each(|check| check(pool.install(&run)));
        bencher.iter(|| pool.install(&run));
    });
}

fn samples(group: &mut Group, name: &str, threads: usize, render: Render) {
    samples_of(group, name, threads, &|| render.clone());
}

/// Times the samples of a square picture in pixels a second, and holds nine of them to big floats.
fn samples_of(group: &mut Group, name: &str, threads: usize, render: &(dyn Fn() -> Render + Sync)) {
    group.throughput(Throughput::Elements((SIDE * SIDE) as u64));
    checked(
        group,
        name,
        threads,
        || render().size(SIDE, SIDE).samples().unwrap(),
        |samples: Samples| {
            let exact: Render = render()
                .deep()
                .size(3, 3)
                .number(NumberType::BigFloat)
                .channels(Channels::DISTANCE)
                .shortcuts(true);
            for (index, want) in exact.samples().unwrap().iter().enumerate() {
                // This near the boundary, rounding decides the count.
                if want.distance().is_some_and(|pixels: f64| pixels < 1e-6) {
                    continue;
                }
                let place = |third: usize| -> usize { third * SIDE / 3 + SIDE / 6 };
                let got: Sample = samples.get(place(index % 3), place(index / 3)).unwrap();
                assert_eq!(got.count(), want.count(), "{name}, pixel {index} of nine");
            }
        },
    );
}

fn formulas(criterion: &mut Criterion) {
    Matrix::new(Mandelbrot).bench(criterion);
    Matrix::new(Cubic).bench(criterion);
    Matrix::new(Multibrot::new(7).unwrap()).bench(criterion);
    Matrix::new(Tricorn).bench(criterion);
    Matrix::new(BurningShip).bench(criterion);
    Matrix::new(Julia1918).bench(criterion);
}

criterion::criterion_group! {
    name = suite;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    targets = formulas, shallow::kernel, shallow::spelling, shallow::threads, shallow::channels,
        shallow::periods, deep::zoom, pictures::colourers, pictures::encoding
}
criterion::criterion_main!(suite);
