//! The number trait, and the types that are pushed through a formula.

mod cx;
mod cx_ops;
mod decimal;
pub(crate) mod dual;
pub(crate) mod elementary;
mod operators;
#[cfg(feature = "typed")]
pub(crate) mod outlined;
mod primitive;
pub(crate) mod real;
#[cfg(feature = "wide")]
mod wide_vectors;

pub use cx::Cx;
pub use decimal::Decimal;
pub use real::Real;
