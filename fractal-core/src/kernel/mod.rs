//! The SIMD renderer for `f32` and `f64`.
//!
//! The points of a strip take their steps together, a block at a time, with the escape test only at
//! the block's end where that is proved safe. Points that stopped are taken out, so the lanes stay
//! full, and replayed step by step from their last mark for their exact counts.
//! Only [`step`] is compiled for each formula.

mod block;
pub(crate) mod catch;
mod engine;
mod inside;
mod prisoners;
mod quadratic;
mod queue;
mod replay;
mod scan;
mod seed;
pub(crate) mod single;
pub(crate) mod step;
mod strip;
pub(crate) mod table;

pub(crate) use engine::LaneEngine;
