//! Pixels that are at the same step of the same orbit.

use fractal_core::internal::{Element, Job, State, Table};
use fractal_core::{Channels, Cx};

use super::Wide;
use super::reference::Setup;

// Rows that are always plain `f64`.
/// The pixel's number in its tile.
pub(super) const INDEX: usize = 0;
/// The pixel's own step number less that of the orbit.
pub(super) const LAG: usize = 1;
/// Two rows: the pixel less the reference point, in radii of the view.
pub(super) const PLACE: usize = 2;
// Rows that steps change, and that have exponents while the cohort is wide.
/// One of the [`Status`] values.
pub(super) const STATUS: usize = 4;
/// The steps that the pixel took in the last block.
pub(super) const TAKEN: usize = 5;
/// The state's offset from the reference; the rest is in [`Layout`].
pub(super) const OFFSET: usize = 6;

/// Whether and why a pixel has stopped. Only a running one is negative.
pub(super) struct Status;

impl Status {
    pub(super) const RUNNING: f64 = -1.0;
    pub(super) const REBASE: f64 = 1.0;
    pub(super) const ESCAPED: f64 = 2.0;
    pub(super) const CONVERGED: f64 = 3.0;
    pub(super) const DOUBTED: f64 = 4.0;
}

/// The rows that a render needs after [`OFFSET`].
#[derive(Clone, Debug)]
pub(super) struct Layout {
    /// Rows in a state.
    pub(super) width: usize,
    /// The first row of each derivative of the state by the pixel.
    pub(super) tangents: Vec<usize>,
    /// The first row of each derivative by an earlier state, kept while watching for cycles.
    pub(super) probes: Vec<usize>,
    /// The largest |offset| / |tangent| so far: how many pixels a relative rounding error is worth.
    pub(super) strain: Option<usize>,
    /// The largest |tangent| so far.
    pub(super) steepest: Option<usize>,
    /// The trap's catch and its gauge.
    pub(super) catch: Option<usize>,
    pub(super) rows: usize,
}

impl Layout {
    pub(super) fn new(job: &Job, setup: &Setup) -> Self {
        let width: usize = setup.width();
        // Rebasing alone keeps zᵈ + c accurate, since 0 is its only critical point.
        let doubts: bool = !(job.analysis().is_power_plus_c() && setup.rebases_near_origin());
        let inside: bool = job.channels.contains(Channels::INSIDE_DISTANCE);
        let sloped: bool = doubts || inside || job.channels.contains(Channels::DISTANCE);
        let mut rows: usize = OFFSET + width;
        let mut take = |count: usize| -> usize {
            rows += count;
            rows - count
        };
        let directions = |wanted: bool| 0..if wanted { job.analysis().tangents() } else { 0 };
        Self {
            width,
            tangents: directions(sloped).map(|_: usize| take(width)).collect(),
            probes: directions(setup.rebases_near_origin())
                .map(|_: usize| take(width))
                .collect(),
            strain: doubts.then(|| take(1)),
            steepest: (inside && job.julia.is_some()).then(|| take(1)),
            catch: job.trap.as_ref().map(|_: &fractal_core::Trap| take(3)),
            rows,
        }
    }
}

/// log₂ of the smallest offset that plain `f64` carries with room to spare.
pub(super) const LOG_NARROWEST: f64 = -830.0;

pub(super) struct Cohort {
    pub(super) len: usize,
    rows: usize,
    pub(super) values: Table<f64>,
    /// While the cohort is wide, each value's exponent.
    pub(super) exponents: Option<Table<f64>>,
}

impl Cohort {
    pub(super) fn new(layout: &Layout) -> Self {
        Self {
            len: 0,
            rows: layout.rows,
            values: Table::new(layout.rows),
            exponents: None,
        }
    }

    /// Each group's number, and how many of its lanes hold a pixel.
    pub(super) fn groups(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let len: usize = self.len;
        (0..len.div_ceil(f64::ROW))
            .map(move |group: usize| (group, f64::ROW.min(len - group * f64::ROW)))
    }

    /// Adds a running pixel whose other rows are zero, and returns its position.
    pub(super) fn push(&mut self, index: usize, lag: u64, place: [f64; 2]) -> usize {
        let point: usize = self.len;
        self.len += 1;
        self.values.reserve(self.len);
        self.exponents
            .iter_mut()
            .for_each(|exponents: &mut Table<f64>| exponents.reserve(point + 1));
        for (row, value) in [index as f64, lag as f64, place[0], place[1]]
            .into_iter()
            .enumerate()
        {
            self.values.set(row, point, value);
        }
        self.set(STATUS, point, Wide::of(Status::RUNNING));
        (TAKEN..self.rows).for_each(|row: usize| self.set(row, point, Wide::ZERO));
        point
    }

    pub(super) fn index(&self, point: usize) -> usize {
        self.values.get(INDEX, point) as usize
    }

    pub(super) fn lag(&self, point: usize) -> u64 {
        self.values.get(LAG, point) as u64
    }

    pub(super) fn place(&self, point: usize) -> [f64; 2] {
        [
            self.values.get(PLACE, point),
            self.values.get(PLACE + 1, point),
        ]
    }

    #[inline]
    pub(super) fn get(&self, row: usize, point: usize) -> Wide {
        let mantissa: f64 = self.values.get(row, point);
        self.exponents.as_ref().map_or_else(
            || Wide::of(mantissa),
            |exponents: &Table<f64>| Wide {
                mantissa,
                exponent: exponents.get(row, point),
            },
        )
    }

    #[inline]
    pub(super) fn get_f64(&self, row: usize, point: usize) -> f64 {
        if self.exponents.is_some() {
            self.get(row, point).flushed()
        } else {
            self.values.get(row, point)
        }
    }

    /// Sets a value, and widens the cohort if that is needed to hold it.
    #[inline]
    pub(super) fn set(&mut self, row: usize, point: usize, value: Wide) {
        if value.exponent <= -4.0 && value.mantissa != 0.0 {
            self.widen();
        }
        match &mut self.exponents {
            Some(exponents) => {
                exponents.set(row, point, value.exponent);
                self.values.set(row, point, value.mantissa);
            }
            None => self.values.set(row, point, value.flushed()),
        }
    }

    pub(super) fn complex(&self, row: usize, point: usize) -> Cx<Wide> {
        Cx::new(self.get(row, point), self.get(row + 1, point))
    }

    pub(super) fn set_complex(&mut self, row: usize, point: usize, value: Cx<Wide>) {
        self.set(row, point, value.re());
        self.set(row + 1, point, value.im());
    }

    pub(super) fn state(&self, row: usize, width: usize, point: usize) -> State<Wide> {
        State::from_parts(std::array::from_fn(|k: usize| {
            if k < width {
                self.get(row + k, point)
            } else {
                Wide::ZERO
            }
        }))
    }

    pub(super) fn set_state(
        &mut self,
        row: usize,
        width: usize,
        point: usize,
        state: &State<Wide>,
    ) {
        state.parts()[..width]
            .iter()
            .enumerate()
            .for_each(|(k, part): (usize, &&Wide)| self.set(row + k, point, **part));
    }

    /// Removes `points`, which are in rising order.
    pub(super) fn remove(&mut self, points: &[u32]) {
        self.values.remove(points, self.len);
        self.exponents
            .iter_mut()
            .for_each(|exponents: &mut Table<f64>| exponents.remove(points, self.len));
        self.len -= points.len();
    }

    /// Calls `convert` with each value that steps change, and its exponent.
    fn convert(&mut self, exponents: &mut Table<f64>, convert: impl Fn(&mut f64, &mut f64)) {
        for (group, _) in self.groups() {
            for (values, exponents) in self
                .values
                .group_mut(group)
                .iter_mut()
                .zip(exponents.group_mut(group))
                .skip(STATUS)
            {
                values
                    .iter_mut()
                    .zip(exponents.iter_mut())
                    .for_each(|(value, exponent): (&mut f64, &mut f64)| convert(value, exponent));
            }
        }
    }

    pub(super) fn widen(&mut self) {
        if self.exponents.is_none() {
            let mut exponents: Table<f64> = Table::new(self.rows);
            exponents.reserve(self.len);
            self.convert(&mut exponents, |value: &mut f64, exponent: &mut f64| {
                Wide {
                    mantissa: *value,
                    exponent: *exponent,
                } = Wide::of(*value)
            });
            self.exponents = Some(exponents);
        }
    }

    pub(super) fn narrow(&mut self) {
        if let Some(mut exponents) = self.exponents.take() {
            self.convert(&mut exponents, |value: &mut f64, exponent: &mut f64| {
                *value = Wide {
                    mantissa: *value,
                    exponent: *exponent,
                }
                .flushed()
            });
        }
    }
}
