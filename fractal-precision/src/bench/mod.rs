//! Times one formula on every number type and instruction set.
//!
//! With the feature `criterion`, this is a whole `benches/` file:
//!
//! ```no_run
//! # #[cfg(feature = "criterion")] mod file {
//! # use fractal_core::formulas::Tricorn as Mine;
//! fn matrix(criterion: &mut criterion::Criterion) {
//!     fractal_precision::bench::Matrix::new(Mine).bench(criterion);
//! }
//! criterion::criterion_group!(benches, matrix);
//! criterion::criterion_main!(benches);
//! # }
//! ```
//!
//! Every case runs on one thread with no shortcuts, on the longest orbits of the formula's home
//! view, and is first checked against the plain loop.

mod limit;
mod report;
mod workload;

use std::fmt;
use std::hint::black_box;
use std::sync::Arc;
use std::time::{Duration, Instant};

use fractal_core::formulas::{BurningShip, Cubic, Julia1918, Mandelbrot, Multibrot, Tricorn};
use fractal_core::internal::{Lanes, Vector, VectorJob, dispatch, with_fma};
use fractal_core::{
    Channels, Complex, Error, Expression, Formula, Isa, NumberType, Real, Registry, Render, Sample,
    View, plain,
};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{BigFloat, DoubleDouble, WideFloat};
pub use report::{Measurement, Report};
use workload::Workload;

const PLAIN_LOOP: &str = "plain loop";
/// The precisions at which big floats are timed.
const BITS: [u32; 4] = [192, 512, 1280, 4096];

/// Measures the [`Matrix`] of a built-in or typed formula, as [`Registry::resolve`] reads `formula`.
pub fn measure(formula: &str, per_case: Duration) -> Result<Report, Error> {
    // The plain loops need the formula's own type: an erased step is many times slower.
    let name: String = Registry::new().resolve(formula)?.name();
    match (
        name.as_str(),
        name.strip_prefix("multibrot:")
            .and_then(|power: &str| power.parse().ok()),
    ) {
        (_, Some(power)) => Matrix::new(Multibrot::new(power)?).measure(per_case),
        ("mandelbrot", _) => Matrix::new(Mandelbrot).measure(per_case),
        ("cubic", _) => Matrix::new(Cubic).measure(per_case),
        ("tricorn", _) => Matrix::new(Tricorn).measure(per_case),
        ("burning-ship", _) => Matrix::new(BurningShip).measure(per_case),
        ("julia-1918", _) => Matrix::new(Julia1918).measure(per_case),
        _ => Matrix::of::<false>(formula.parse::<Expression>()?).measure(per_case),
    }
}

/// From points, an escape radius and a limit to counts.
type Counts =
    Box<dyn Fn(&[Complex<f64>], f64, u64) -> Result<Vec<Option<u64>>, Error> + Send + Sync>;

/// One way to iterate the formula.
struct Case {
    number: String,
    lanes: String,
    /// How many points and steps make one run: enough to hide its setup, and no more.
    size: (usize, u64),
    counts: Counts,
}

/// A formula with the number types to time it on: the renderer's kernels in `f32` and `f64` on each
/// instruction set, and the plain loop in `f32`, `f64`, `wide` vectors and this crate's types.
#[must_use]
pub struct Matrix<F> {
    formula: Arc<F>,
    view: View,
    cases: Vec<Case>,
}

impl<F: Formula + Clone> Matrix<F> {
    /// Every number type of this build and instruction set of this CPU.
    pub fn new(formula: F) -> Self {
        Self::of::<true>(formula)
    }

    /// A typed formula is not `INLINED` for double-doubles, and so cannot use their lanes.
    fn of<const INLINED: bool>(formula: F) -> Self {
        let mut matrix: Self = Self {
            view: formula.home(),
            cases: Vec::new(),
            formula: Arc::new(formula),
        };
        let render: Render = Render::new(F::clone(&matrix.formula));
        for number in [NumberType::F32, NumberType::F64] {
            matrix.cases.extend(
                Isa::available()
                    .into_iter()
                    .rev()
                    .map(|isa: Isa| Case::kernel(&render, number, isa)),
            );
        }
        matrix.add::<wide::f32x8, false>("f32", "wide f32x8", wide::f32x8::ZERO);
        matrix.add::<wide::f64x4, false>("f64", "wide f64x4", wide::f64x4::ZERO);
        matrix.add::<f32, true>("f32", PLAIN_LOOP, 0.0);
        matrix.add::<f64, true>("f64", PLAIN_LOOP, 0.0);
        if const { INLINED } {
            matrix.add_double_double_lanes(Isa::best());
        }
        matrix.add::<DoubleDouble, true>("double-double", PLAIN_LOOP, 0.0.into());
        matrix = matrix.number_like("wide-exponent", WideFloat::new(0.0));
        for bits in BITS {
            matrix = matrix.number_like(&format!("big-float {bits}"), BigFloat::zero(bits));
        }
        #[cfg(feature = "rug")]
        for bits in BITS {
            matrix = matrix.number_like(&format!("rug {bits}"), crate::RugFloat::zero(bits));
        }
        matrix
    }

    /// Takes the orbits from this view of the parameter plane.
    pub fn view(self, view: View) -> Self {
        Self { view, ..self }
    }

    /// Also times the plain loop in the type and precision of `like`, which may be your own.
    pub fn number_like<T: Real + Send + Sync + 'static>(mut self, name: &str, like: T) -> Self {
        self.add::<T, false>(name, PLAIN_LOOP, like);
        self
    }

    /// `FUSES` compiles the loop a second time, for a type whose multiply-add is else a library call.
    fn add<T: Real + Send + Sync + 'static, const FUSES: bool>(
        &mut self,
        number: &str,
        lanes: &str,
        like: T,
    ) {
        let formula: Arc<F> = Arc::clone(&self.formula);
        let size: (usize, u64) = if like.precision() > 128 {
            (2, 200)
        } else {
            (16 * T::LANES, 1000)
        };
        let counts: Counts =
            Box::new(move |points: &[Complex<f64>], radius: f64, max_iter: u64| {
                Ok(if const { FUSES } {
                    with_fma(
                        #[inline(always)]
                        || plain::counts(&*formula, &like, points, radius, max_iter),
                    )
                } else {
                    plain::counts(&*formula, &like, points, radius, max_iter)
                })
            });
        self.cases.push(Case {
            number: number.to_owned(),
            lanes: lanes.to_owned(),
            size,
            counts,
        });
    }

    fn add_double_double_lanes(&mut self, isa: Isa) {
        struct Job<'a, F>(&'a F, &'a [Complex<f64>], f64, u64);
        impl<F: Formula> VectorJob<f64> for Job<'_, F> {
            type Output = Vec<Option<u64>>;
            #[inline(always)]
            fn run<V: Vector<Element = f64>>(self, zero: V) -> Self::Output {
                // Narrower instruction sets would take long to compile, and are left out below.
                if const { size_of::<V>() >= 32 || (V::LEN > 1 && cfg!(target_arch = "aarch64")) } {
                    plain::counts(
                        self.0,
                        &DoubleDouble::from(Lanes([zero; 2])),
                        self.1,
                        self.2,
                        self.3,
                    )
                } else {
                    Vec::new()
                }
            }
        }
        if !matches!(isa, Isa::Avx512 | Isa::Avx2 | Isa::Neon) {
            return;
        }
        let formula: Arc<F> = Arc::clone(&self.formula);
        let counts: Counts =
            Box::new(move |points: &[Complex<f64>], radius: f64, max_iter: u64| {
                Ok(dispatch(isa, Job(&*formula, points, radius, max_iter)))
            });
        self.cases.push(Case {
            number: "double-double".to_owned(),
            lanes: isa.to_string(),
            size: (64, 1000),
            counts,
        });
    }

    /// Runs each case for about `per_case`, and keeps its fastest run. A wrong answer is an error.
    pub fn measure(&self, per_case: Duration) -> Result<Report, Error> {
        let workload: Workload = Workload::new(&*self.formula, &self.view)?;
        one_thread()?.install(|| {
            let measure = |case: &Case| -> Result<Measurement, Error> {
                Ok(Measurement {
                    number: case.number.clone(),
                    lanes: case.lanes.clone(),
                    steps_per_second: case.rate(&workload, per_case)?,
                })
            };
            let cells: Vec<Measurement> = self
                .cases
                .iter()
                .map(measure)
                .collect::<Result<_, Error>>()?;
            let quadratic: Case =
                Case::kernel(&Render::new(Mandelbrot), NumberType::F64, Isa::best());
            let (limit, quadratic): (f64, f64) = (
                limit::multiply_add_limit(per_case)?,
                quadratic.rate(&Workload::new(&Mandelbrot, &Mandelbrot.home())?, per_case)?,
            );
            Ok(Report {
                formula: self.formula.name(),
                limit,
                quadratic,
                cells,
            })
        })
    }

    /// Adds a group named after the formula, with a benchmark for each case, in steps a second.
    ///
    /// # Panics
    ///
    /// If a case gives a wrong answer, or the formula cannot be rendered.
    #[cfg(feature = "criterion")]
    pub fn bench(&self, criterion: &mut criterion::Criterion) {
        fn sure<T>(result: Result<T, Error>) -> T {
            result.unwrap_or_else(|error: Error| panic!("{error}"))
        }
        let (workload, pool): (Workload, ThreadPool) = (
            sure(Workload::new(&*self.formula, &self.view)),
            sure(one_thread()),
        );
        let mut group: criterion::BenchmarkGroup<'_, criterion::measurement::WallTime> =
            criterion.benchmark_group(self.formula.name());
        for case in &self.cases {
            let (points, steps): (Vec<Complex<f64>>, u64) = workload.longest(case.size);
            let mut checked: bool = false;
            group.throughput(criterion::Throughput::Elements(steps));
            group.bench_function(
                format!("{}/{}", case.number, case.lanes),
                |bencher: &mut criterion::Bencher<'_>| {
                    if !std::mem::replace(&mut checked, true) {
                        sure(workload.check(case));
                    }
                    bencher.iter_custom(|runs: u64| {
                        pool.install(|| {
                            (0..runs)
                                .map(|_: u64| sure(case.time(&workload, &points)))
                                .sum()
                        })
                    });
                },
            );
        }
        group.finish();
    }
}

impl<F: Formula> fmt::Debug for Matrix<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matrix")
            .field("formula", &self.formula.name())
            .field("cases", &self.cases.len())
            .finish_non_exhaustive()
    }
}

impl Case {
    fn kernel(render: &Render, number: NumberType, isa: Isa) -> Self {
        let render: Render = render
            .clone()
            .size(1, 1)
            .number(number)
            .isa(isa)
            .shortcuts(false)
            .channels(Channels::COUNT);
        let counts: Counts =
            Box::new(move |points: &[Complex<f64>], radius: f64, max_iter: u64| {
                Ok(render
                    .clone()
                    .escape_radius(radius)
                    .max_iter(max_iter)
                    .points(points)?
                    .iter()
                    .map(Sample::count)
                    .collect())
            });
        Self {
            number: number.to_string(),
            lanes: isa.to_string(),
            size: (1024, workload::MOST_STEPS),
            counts,
        }
    }

    fn time(&self, workload: &Workload, points: &[Complex<f64>]) -> Result<Duration, Error> {
        let start: Instant = Instant::now();
        black_box((self.counts)(
            black_box(points),
            workload.escape_radius,
            self.size.1,
        )?);
        Ok(start.elapsed())
    }

    fn rate(&self, workload: &Workload, budget: Duration) -> Result<f64, Error> {
        workload.check(self)?;
        let (points, steps): (Vec<Complex<f64>>, u64) = workload.longest(self.size);
        Ok(steps as f64 / fastest(budget, || self.time(workload, &points))?)
    }
}

/// The fewest seconds that `run` takes in about `budget`: other programs can only slow it down.
fn fastest(budget: Duration, run: impl Fn() -> Result<Duration, Error>) -> Result<f64, Error> {
    let start: Instant = Instant::now();
    let mut least: Duration = run()?;
    while start.elapsed() < budget {
        least = least.min(run()?);
    }
    Ok(least.as_secs_f64().max(1e-9))
}

fn one_thread() -> Result<ThreadPool, Error> {
    let refused = |error: rayon::ThreadPoolBuildError| -> Error {
        Error::Unsupported(format!("cannot start a thread: {error}"))
    };
    ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .map_err(refused)
}
