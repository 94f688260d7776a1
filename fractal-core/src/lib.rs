//! Escape-time fractals: write a [`Formula`] once, and a [`Render`] runs it on every core and the
//! widest SIMD of this CPU, with smooth counts, distance estimates and period detection.
//!
//! ```
//! use fractal_core::{Complex, Fate, Render, formula};
//!
//! formula!(struct Quartic = |z, c| z.powi(4) + c);
//!
//! let render: Render = Render::new(Quartic).size(120, 80);
//! assert_eq!(render.point(Complex::new(1.0, 0.0))?.fate(), Fate::Escaped { count: 3 });
//! assert!(render.samples()?.iter().any(|sample| sample.period() == Some(2)));
//! # Ok::<(), fractal_core::Error>(())
//! ```
//!
//! `fractal-color` turns samples into pictures, and `fractal-precision` zooms past `f64`.
//!
//! The feature `typed` adds `Expression`, a formula read from text, and `wide` implements [`Real`]
//! for that crate's vectors.

mod color;
mod error;
#[cfg(feature = "typed")]
mod expression;
mod formula;
pub mod formulas;
pub mod julia;
mod kernel;
mod number;
mod orbit;
mod parallel;
pub mod plain;
pub mod presets;
mod render;
mod sample;
mod samples;
mod simd;
mod tape;
mod text;
mod trap;
mod view;

pub use color::{Color, Colorer};
pub use error::Error;
#[cfg(feature = "typed")]
pub use expression::Expression;
pub use formula::{AnyFormula, Formula, Registry, Step};
pub use num_complex::Complex;
pub use number::{Cx, Decimal, Real};
pub use orbit::{Orbit, Summary};
pub use render::{Cancel, Method, NumberType, Plan, Progress, Render, Renderer, Stage};
pub use sample::{Channels, Fate, Sample};
pub use samples::Samples;
pub use simd::{Isa, LaneJob};
pub use trap::{Shape, Trap};
pub use view::View;

/// Shared among this project's crates, which pin each other's exact version. Not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::error::quoted;
    pub use crate::formula::analysis::Analysis;
    pub use crate::formula::stepper::{State, Stepper};
    pub use crate::kernel::table::{Table, set_bits, state_in};
    pub use crate::number::dual::Dual;
    pub use crate::number::real::less;
    pub use crate::orbit::cycle::{Cycle, CycleFinder};
    pub use crate::orbit::exit::{Exit, Finisher};
    pub use crate::parallel::{lock, try_chunks, try_each};
    pub use crate::render::job::{Backend, Engine, Job};
    pub use crate::render::pointwise::Pointwise;
    pub use crate::render::{Grid, check_size};
    pub use crate::simd::lanes::Lanes;
    pub use crate::simd::vector::{Element, Row, Vector, VectorJob, dispatch, with_fma};
    pub use crate::tape::{Machine, Node, Op, Symbol, Tape};
    pub use crate::text::decode_text;
}
