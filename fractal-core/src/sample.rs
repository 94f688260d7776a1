//! What is known about one point.

use std::ops::BitOr;

use num_complex::Complex;

/// What an orbit does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fate {
    /// It left the escape radius, overflowed or met a pole.
    Escaped {
        /// The smallest n with zₙ escaped.
        count: u64,
    },
    /// It is caught by a cycle.
    Prisoner {
        /// The cycle's least period.
        period: u64,
    },
    /// The limit came first, or nobody asked for [`Channels::PERIOD`].
    Undecided,
}

impl Fate {
    /// The count, if the orbit escaped.
    #[inline]
    pub fn count(self) -> Option<u64> {
        if let Self::Escaped { count } = self {
            Some(count)
        } else {
            None
        }
    }

    /// The least period, if the orbit is a prisoner.
    #[inline]
    pub fn period(self) -> Option<u64> {
        if let Self::Prisoner { period } = self {
            Some(period)
        } else {
            None
        }
    }
}

/// What to work out for each point besides its count. Combine them with `|`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Channels(u8);

impl Channels {
    /// The count alone. Points that do not escape may read as [`Fate::Undecided`].
    pub const COUNT: Self = Self(0);
    /// [`Sample::smooth`].
    pub const SMOOTH: Self = Self(1);
    /// Tell prisoners from undecided points, and give their periods.
    pub const PERIOD: Self = Self(2);
    /// [`Sample::distance`] of points that escape.
    pub const DISTANCE: Self = Self(4);
    /// [`Sample::distance`] of prisoners. It includes [`PERIOD`](Self::PERIOD).
    pub const INSIDE_DISTANCE: Self = Self(8 | 2);
    /// [`Sample::final_z`] and [`Sample::steps`].
    pub const FINAL_Z: Self = Self(16);

    /// Whether every channel of `other` is in `self`.
    #[inline]
    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

impl BitOr for Channels {
    type Output = Self;
    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// One point's fate, with the channels that were asked for. The others read as `None`.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub(crate) fate: Fate,
    pub(crate) smooth: f64,
    pub(crate) distance: Complex<f64>,
    pub(crate) final_z: Complex<f64>,
    pub(crate) steps: u64,
    pub(crate) trap: Complex<f64>,
}

pub(crate) const UNKNOWN: Complex<f64> = Complex::new(f64::NAN, f64::NAN);

#[inline(always)]
fn known(value: Complex<f64>) -> Option<Complex<f64>> {
    (!value.re.is_nan()).then_some(value)
}

impl Sample {
    /// A sample with only a fate. The `with_` methods add channels, to test a colourer or to load
    /// stored samples.
    #[inline]
    pub fn new(fate: Fate) -> Self {
        let steps: u64 = fate.count().unwrap_or(0);
        Self {
            fate,
            smooth: f64::NAN,
            distance: UNKNOWN,
            final_z: UNKNOWN,
            steps,
            trap: UNKNOWN,
        }
    }

    /// Sets [`smooth`](Self::smooth).
    #[inline]
    pub fn with_smooth(self, smooth: f64) -> Self {
        Self { smooth, ..self }
    }

    /// Sets [`distance_vector`](Self::distance_vector).
    #[inline]
    pub fn with_distance(self, distance: Complex<f64>) -> Self {
        Self { distance, ..self }
    }

    /// Sets [`final_z`](Self::final_z) and [`steps`](Self::steps).
    #[inline]
    pub fn with_final_z(self, final_z: Complex<f64>, steps: u64) -> Self {
        Self {
            final_z,
            steps,
            ..self
        }
    }

    /// Sets [`trap`](Self::trap).
    #[inline]
    pub fn with_trap(self, trap: Complex<f64>) -> Self {
        Self { trap, ..self }
    }

    /// Escaped, prisoner or undecided.
    #[inline]
    pub fn fate(&self) -> Fate {
        self.fate
    }

    /// The escape count.
    #[inline]
    pub fn count(&self) -> Option<u64> {
        self.fate.count()
    }

    /// A prisoner's least period.
    #[inline]
    pub fn period(&self) -> Option<u64> {
        self.fate.period()
    }

    /// The continuous count n − log_d(ln|zₙ|) of a point that escaped, taken at a large zₙ. It is
    /// always finite. For a formula with no degree above 1, or its own escape test, it is the count.
    #[inline]
    pub fn smooth(&self) -> Option<f64> {
        (!self.smooth.is_nan()).then_some(self.smooth)
    }

    /// The estimated distance to the boundary, in pixels. For z² + c the true distance is between
    /// half and twice this, outside and inside.
    #[inline]
    pub fn distance(&self) -> Option<f64> {
        known(self.distance).map(|vector: Complex<f64>| vector.norm_sqr().sqrt())
    }

    /// [`distance`](Self::distance) as a vector (right, up) in the picture. Outside it points away
    /// from the set; inside only its length has a meaning.
    #[inline]
    pub fn distance_vector(&self) -> Option<Complex<f64>> {
        known(self.distance)
    }

    /// The first z that escaped (the last finite one after an overflow), or where the orbit was
    /// when its iteration stopped.
    #[inline]
    pub fn final_z(&self) -> Option<Complex<f64>> {
        known(self.final_z)
    }

    /// The count of a point that escaped; else, with [`Channels::FINAL_Z`], the steps it was followed.
    #[inline]
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The first point of the orbit inside the render's [`Trap`](crate::Trap), or else the nearest.
    #[inline]
    pub fn trap(&self) -> Option<Complex<f64>> {
        known(self.trap)
    }
}
