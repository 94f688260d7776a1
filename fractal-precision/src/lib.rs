//! Any precision for `fractal-core`: big floats, double-doubles, solvers and deep zoom.

mod big_float;
mod double_double;
#[cfg(feature = "rug")]
mod rug_float;

pub use big_float::BigFloat;
pub use double_double::DoubleDouble;
#[cfg(feature = "rug")]
pub use rug_float::RugFloat;

/// The fastest big float in this build.
#[cfg(feature = "rug")]
#[allow(dead_code)]
pub(crate) type Fastest = RugFloat;
#[cfg(not(feature = "rug"))]
#[allow(dead_code)]
pub(crate) type Fastest = BigFloat;
