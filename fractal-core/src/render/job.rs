//! A checked render, and the engines that carry one out.
#![allow(
    missing_docs,
    reason = "internal; the fields are the settings of `Render`"
)]

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use num_complex::Complex;

use super::Grid;
use crate::formula::analysis::Analysis;
use crate::formula::stepper::Stepper;
use crate::{
    AnyFormula, Cancel, Channels, Cx, Decimal, Error, Formula, Isa, Method, NumberType, Plan,
    Progress, Real, Samples, Stage, Trap, View,
};

pub(crate) type Reporter = Arc<dyn Fn(Progress) + Send + Sync>;

/// Every setting of a render, checked and with its defaults worked out.
#[derive(Clone)]
pub struct Job {
    pub formula: AnyFormula,
    pub view: View,
    /// The samples: the picture's size times the supersampling.
    pub grid: Grid,
    pub supersampling: usize,
    /// The side of a pixel of the picture, before the view's transform.
    pub pixel: Decimal,
    pub julia: Option<Complex<Decimal>>,
    pub start: Option<Complex<Decimal>>,
    pub max_iter: u64,
    pub escape_radius: f64,
    pub channels: Channels,
    pub trap: Option<Trap>,
    pub shortcuts: bool,
    pub isa: Isa,
    pub(crate) cancel: Cancel,
    pub(crate) reporter: Option<Reporter>,
    /// Whether the radius is at least the safe one, so that it does not cut prisoners short.
    pub(crate) radius_is_safe: bool,
    /// The steps after an escape that nearly always reach a far point; 0 if none is needed.
    pub(crate) steps_to_far: usize,
    pub(crate) inner_radius: OnceLock<Result<f64, Error>>,
}

pub(crate) fn rounded(value: &Complex<Decimal>) -> Complex<f64> {
    Complex::new(value.re.to_f64(), value.im.to_f64())
}

impl Job {
    #[inline]
    pub fn analysis(&self) -> &Analysis {
        self.formula.analysis()
    }

    #[inline]
    pub fn check_cancelled(&self) -> Result<(), Error> {
        if self.cancel.is_cancelled() {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }

    pub fn report(&self, stage: Stage, done: u64, total: u64) {
        if let Some(reporter) = &self.reporter {
            reporter(Progress { stage, done, total });
        }
    }

    pub fn plan(&self, number: NumberType, precision: u32, method: Method) -> Plan {
        let isa: Isa = if method == Method::Pointwise {
            Isa::Scalar
        } else {
            self.isa
        };
        Plan {
            formula: self.formula.name(),
            number,
            precision,
            isa,
            method,
            escape_radius: self.escape_radius,
            degree: self.analysis().mean_degree(),
            max_iter: self.max_iter,
            shortcuts: self.shortcuts,
        }
    }

    /// The same render for other channels and no trap.
    pub(crate) fn with_channels(&self, channels: Channels) -> Self {
        Self {
            channels,
            trap: None,
            steps_to_far: 0,
            inner_radius: OnceLock::new(),
            ..self.clone()
        }
    }

    pub fn julia_f64(&self) -> Option<Complex<f64>> {
        self.julia.as_ref().map(rounded)
    }

    /// z₀ of the parameter plane at `c`, which in a Julia plane is the critical point.
    pub fn start_at<T: Real>(&self, c: &Cx<T>) -> Cx<T> {
        self.start.as_ref().map_or_else(
            || Stepper::new(self.analysis()).start(c),
            |start: &Complex<Decimal>| c.decimal(start),
        )
    }

    pub(crate) fn start_for(&self, c: Complex<f64>) -> Complex<f64> {
        self.start_at(&c.into()).into()
    }

    /// z₀ of the parameter plane, if it is the same for every c.
    pub fn fixed_start(&self) -> Option<Complex<f64>> {
        let start: &crate::tape::Tape = &self.analysis().start;
        (self.start.is_some() || !(start.reads(0) || start.reads(1)))
            .then(|| self.start_for(Complex::ZERO))
    }

    /// z₀ and c for a point of the plane.
    pub fn start_and_c<T: Real>(&self, point: &Cx<T>) -> (Cx<T>, Cx<T>) {
        match &self.julia {
            Some(c) => (point.clone(), point.decimal(c)),
            None => (self.start_at(point), point.clone()),
        }
    }

    /// A pixel's length along the real axis for tangent 0, and the imaginary one for tangent 1.
    #[inline]
    pub fn direction(&self, tangent: usize) -> Complex<f64> {
        (if tangent == 0 {
            Complex::ONE
        } else {
            Complex::I
        }) * self.pixel.to_f64()
    }

    /// The longest side of a pixel, after the view's transform.
    pub(crate) fn pixel_in_plane(&self) -> f64 {
        self.pixel.to_f64() * self.grid.stretch()
    }

    /// Whether a point that stops needs nothing but the step at which it did.
    #[inline]
    pub fn wants_only_count(&self) -> bool {
        let others: bool = [Channels::SMOOTH, Channels::DISTANCE, Channels::FINAL_Z]
            .into_iter()
            .any(|channel: Channels| self.channels.contains(channel));
        !others && self.trap.is_none() && self.analysis().converged.is_none()
    }

    pub(crate) fn may_use_known_periods(&self) -> bool {
        self.analysis().known_period.is_some()
            && self.julia.is_none()
            && self.start.is_none()
            && self.radius_is_safe
    }
}

/// Works out samples. The same point must get the same sample whatever rows are asked for.
pub trait Engine: Send + Sync {
    /// Strips should start at multiples of this many rows, or work is done twice.
    fn band(&self) -> usize {
        1
    }

    /// Fills `out`, which is undecided and has the right shape, with `rows` of `grid`: the job's own
    /// grid, or a coarser one of the same view.
    fn fill(&self, grid: &Grid, rows: Range<usize>, out: &mut Samples) -> Result<(), Error>;

    /// Fills the one row of `out` with `points`.
    fn fill_points(&self, points: &[Complex<f64>], out: &mut Samples) -> Result<(), Error>;
}

/// Supplies the engines that `fractal-core` lacks.
pub trait Backend: Send + Sync {
    /// The engine for `number`, which is `Auto` only for a view that `f64` cannot render exactly.
    fn engine(&self, job: Arc<Job>, number: NumberType) -> Result<(Plan, Box<dyn Engine>), Error>;
}
