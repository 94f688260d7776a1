//! Colourers. Each asks a render for only the channels that it reads, and any two
//! [combine](crate::Combine).
//!
//! ```
//! use fractal_color::colorers::{Glow, Period, Split, TrapLayer, Trapped};
//! use fractal_color::{Combine, Image, Picture, TrapShape};
//! use fractal_core::{Render, formulas::Mandelbrot};
//!
//! let cross: TrapShape = "cross".parse()?;
//! let colorer: Trapped<Split<Glow, Period>> =
//!     Glow::default().with_inside(Period).with_trap(TrapLayer::nearest(cross));
//! let image: Image = Render::new(Mandelbrot).size(96, 64).image(colorer)?;
//! # Ok::<(), fractal_color::Error>(())
//! ```

pub(crate) mod combine;
mod count;
mod distance;
mod fate;
mod final_z;
mod smooth;
mod trap;

pub use self::combine::{Split, Trapped};
pub use self::count::{Decades, Indexed};
pub use self::distance::Distance;
pub use self::fate::{Fates, Period, Solid};
pub use self::final_z::{Angle, Binary, Disc, Lookup};
pub use self::smooth::{Glow, Histogram, Smooth};
pub use self::trap::TrapLayer;
