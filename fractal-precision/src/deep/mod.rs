//! Deep zoom by perturbation, derived from the formula.
//!
//! One orbit is worked out in big floats ([`reference`]). Each pixel is an offset from it, and its
//! step is the formula's own, pushed through [`pair`] numbers ([`program`]). The pixels of a tile
//! step together ([`march`]), so the reference is one number for all lanes. They skip steps by a
//! series at first ([`head_start`]) and wherever the steps are linear ([`linear`]).

mod bounds;
mod cohort;
mod engine;
mod exact;
mod head_start;
mod kernels;
mod linear;
mod march;
mod memory;
mod pair;
mod program;
mod quadratic;
mod reference;
mod routine;
mod series;
mod track;
mod watch;

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use fractal_core::internal::{Backend, Engine, Job, Pointwise};
use fractal_core::{Complex, Cx, Decimal, Error, NumberType, Plan, Real, Render, View};

use crate::{DoubleDouble, Fastest, WideFloat};
use engine::Perturbation;
use memory::Budget;
use reference::Reference;

type Wide = WideFloat<f64>;

/// Bits that a reference orbit keeps beyond those that tell pixels apart.
const GUARD_BITS: f64 = 64.0;

/// Lets a [`Render`] go past `f64`.
///
/// ```
/// use fractal_core::{NumberType, Render, View, formula};
/// use fractal_precision::DeepZoom;
///
/// formula!(struct Quartic = |z, c| z.powi(4) + c);
///
/// let render: Render = Render::new(Quartic).view(View::parse("-1", "0", "1e-1000")?).size(32, 32).deep();
/// assert_eq!(render.plan()?.number(), NumberType::Perturbation);
/// assert!(render.samples()?.iter().all(|sample| sample.period() == Some(2)));
/// # Ok::<(), fractal_core::Error>(())
/// ```
pub trait DeepZoom: sealed::Sealed + Sized {
    /// Makes [`NumberType::Auto`] move to perturbation where the view needs it, and enables the
    /// other number types of this crate.
    fn deep(self) -> Self {
        self.deep_with(&Deep::new())
    }

    /// Like [`deep`](Self::deep), with the settings and the reference orbit of `deep`.
    fn deep_with(self, deep: &Deep) -> Self;
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for fractal_core::Render {}
}

impl DeepZoom for Render {
    fn deep_with(self, deep: &Deep) -> Self {
        self.with_backend(Arc::new(deep.clone()))
    }
}

/// Settings for deep renders, and the last reference orbit, which clones share. A render reuses the
/// orbit if it has the same formula, centre and precision; its pixels are the same either way.
#[derive(Clone, Default)]
pub struct Deep {
    deepest: Option<View>,
    memory_limit: Option<u64>,
    last: Arc<Mutex<Option<Arc<Reference>>>>,
}

impl Deep {
    /// The defaults: the precision follows from each view.
    pub fn new() -> Self {
        Self::default()
    }

    /// For the frames of a zoom: all use the precision of `deepest`, so one orbit serves them.
    pub fn for_zoom_to(deepest: &View) -> Self {
        Self {
            deepest: Some(deepest.clone()),
            ..Self::default()
        }
    }

    /// The most bytes that reference orbits may take, at up to 200 a step. The default is three
    /// quarters of the memory that is free, or 8 GiB where that is unknown.
    pub fn with_memory_limit(self, bytes: u64) -> Self {
        Self {
            memory_limit: Some(bytes),
            ..self
        }
    }

    /// The precision for `job`, in whole words, so that nearby depths share an orbit.
    fn bits(&self, job: &Job) -> u32 {
        // The deepest frame is taken at the largest size and with room for rotation, whatever this one's.
        let film: f64 = self.deepest.as_ref().map_or(0.0, |view: &View| {
            32.0 - view.radius().log10() * std::f64::consts::LOG2_10
        });
        let mut bits: f64 = job.depth().max(film).max(0.0);
        if let Some(c) = &job.julia {
            // Near a critical point a Julia view shrinks to a power of itself, and c's last digits can show.
            let digits: f64 = [&c.re, &c.im]
                .map(|part: &Decimal| -part.exponent() as f64)
                .into_iter()
                .fold(0.0, f64::max);
            bits = (bits * job.analysis().mean_degree().unwrap_or(2.0).clamp(2.0, 8.0))
                .max((digits * std::f64::consts::LOG2_10).min(16.0 * bits));
        }
        ((bits + GUARD_BITS) as u32).next_multiple_of(64)
    }

    fn reference(&self, job: &Job, like: &Fastest) -> Arc<Reference> {
        let center: &Complex<Decimal> = job.view.center();
        let last: &mut Option<Arc<Reference>> =
            &mut self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let point: Cx<Fastest> = Cx::from_real(like.clone()).decimal(center);
        if !last
            .as_ref()
            .is_some_and(|reference: &Arc<Reference>| reference.serves(job, &point))
        {
            *last = None;
        }
        Arc::clone(last.get_or_insert_with(|| {
            Arc::new(Reference::new(
                job,
                &point,
                Arc::new(Budget::new(self.memory_limit)),
            ))
        }))
    }
}

impl Backend for Deep {
    fn engine(&self, job: Arc<Job>, number: NumberType) -> Result<(Plan, Box<dyn Engine>), Error> {
        let like: Fastest = Fastest::zero(self.bits(&job));
        match number {
            NumberType::DoubleDouble => Pointwise::planned(job, number, DoubleDouble::from(0.0)),
            NumberType::BigFloat => Pointwise::planned(job, number, like),
            _ => {
                let engine: Perturbation =
                    Perturbation::new(Arc::clone(&job), self.reference(&job, &like), &like);
                Ok((
                    job.plan(NumberType::Perturbation, like.precision(), engine.method()),
                    Box::new(engine),
                ))
            }
        }
    }
}

impl fmt::Debug for Deep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deep")
            .field("memory_limit", &self.memory_limit)
            .finish_non_exhaustive()
    }
}

fn to_wide(value: &Fastest) -> Wide {
    Wide::from_parts(value.to_parts())
}

fn to_big(value: Wide, like: &Fastest) -> Fastest {
    let (significand, power): (f64, i64) = value.to_parts();
    like.constant(significand).times_two_to(power)
}

fn map_parts<T, U>(value: &Cx<T>, map: impl Fn(&T) -> U) -> Cx<U> {
    Cx::new(map(value.parts().0), map(value.parts().1))
}

/// log₂ of the modulus, to within 0.6.
fn log_size(value: &Cx<Wide>) -> f64 {
    value.re().log2().max(value.im().log2()) + 0.25
}
