//! The formula trait, and formulas chosen at run time.

pub(crate) mod analysis;
mod any;
pub(crate) mod growth;
mod macros;
mod polynomial;
mod registry;
pub(crate) mod stepper;

use std::cell::Cell;

use num_complex::Complex;

pub use any::AnyFormula;
pub use registry::Registry;

use crate::{Cx, Real, View};

/// An iteration z → step(z, c), written once for every number type and both planes.
///
/// Only [`step`](Self::step) is required. Write it inside [`formula!`](crate::formula!), which keeps
/// it on the SIMD path. The other methods are hooks with defaults that are derived from the step.
///
/// A value of `T` may hold many points, so a formula cannot branch on it with `if`: use
/// [`Real::if_negative`]. It may branch on its own fields and on [`Step::phase`].
///
/// ```
/// use fractal_core::{Complex, Cx, Formula, Real, Render, Step, formula};
///
/// struct Logistic;
///
/// formula! {
///     impl Formula for Logistic {
///         fn step<T: Real>(&self, z: &Cx<T>, c: &Cx<T>, _: &Step<T>) -> Cx<T> {
///             c * z * (1.0 - z)
///         }
///         fn start<T: Real>(&self, c: &Cx<T>) -> Cx<T> {
///             c.constant(0.5)
///         }
///     }
/// }
///
/// assert_eq!(Render::new(Logistic).point(Complex::new(3.2, 0.0))?.period(), Some(2));
/// # Ok::<(), fractal_core::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a formula",
    note = "a closure cannot be generic over the number type; write `formula!(struct Mine = |z, c| z * z + c);` and pass `Mine`"
)]
pub trait Formula: Send + Sync + Sized + 'static {
    /// The next z. `at` has the previous z and the step's number, for formulas that need them.
    fn step<T: Real>(&self, z: &Cx<T>, c: &Cx<T>, at: &Step<T>) -> Cx<T>;

    /// z₀ in the parameter plane: 0, unless the formula has another critical point.
    #[inline(always)]
    fn start<T: Real>(&self, c: &Cx<T>) -> Cx<T> {
        c.constant(0.0)
    }

    /// The formula's own escape test: z has escaped where this is above 0. An escape radius then
    /// applies only if the render sets one.
    #[inline(always)]
    fn escape<T: Real>(&self, _z: &Cx<T>, _c: &Cx<T>) -> Option<T> {
        None
    }

    /// A test that z has reached a fixed point: it has where this is above 0. The orbit stops there
    /// as a prisoner of period 1.
    #[inline(always)]
    fn converged<T: Real>(&self, _z: &Cx<T>, _c: &Cx<T>) -> Option<T> {
        None
    }

    /// A closed-form inside test: the least period of the orbit of [`start`](Self::start) where it
    /// is certain, and 0 elsewhere. It saves time in the parameter plane.
    #[inline(always)]
    fn known_period<T: Real>(&self, _c: &Cx<T>) -> Option<T> {
        None
    }

    /// The d with |step(z)| ≈ |z|ᵈ for large z, for smooth counts. By default it is measured.
    fn degree(&self) -> Option<f64> {
        None
    }

    /// A radius past which every orbit escapes when |c| ≤ `c_modulus`. By default it is derived.
    fn escape_radius(&self, _c_modulus: f64) -> Option<f64> {
        None
    }

    /// Whether conjugating z and c conjugates the step and the start. A whole picture that is
    /// centred on the real axis is then half worked out and half mirrored.
    fn is_mirror_symmetric(&self) -> bool {
        false
    }

    /// The view of the parameter plane that a render starts with.
    fn home(&self) -> View {
        View::known(Complex::new(0.0, 0.0), 1.5)
    }

    /// What plans and messages call it. By default, the name of the type.
    fn name(&self) -> String {
        let path: &str = std::any::type_name::<Self>();
        path.split('<')
            .next()
            .and_then(|path: &str| path.rsplit("::").next())
            .unwrap_or(path)
            .to_owned()
    }

    /// Erases the type. A formula that many crates render can override this with a call to
    /// [`AnyFormula::new`] in its own crate, so that its kernels are compiled there, once.
    fn into_any(self) -> AnyFormula {
        AnyFormula::new(self)
    }
}

/// What a step can know besides z and c.
#[derive(Debug)]
pub struct Step<'a, T> {
    index: u64,
    previous: &'a Cx<T>,
    /// While recording, the least common multiple of the lengths given to `phase`.
    cycle: Option<&'a Cell<usize>>,
}

impl<'a, T> Step<'a, T> {
    /// The step from zₙ to zₙ₊₁, where n is `index` and `previous` is zₙ₋₁.
    #[inline(always)]
    pub fn new(index: u64, previous: &'a Cx<T>) -> Self {
        Self {
            index,
            previous,
            cycle: None,
        }
    }

    /// The z before this one; 0 at the first step.
    #[inline(always)]
    pub fn previous(&self) -> &'a Cx<T> {
        self.previous
    }

    /// The number of this step, from 0, modulo `len`: an index into a list that repeats. A formula
    /// may take up to 100,000 steps to repeat.
    #[inline(always)]
    pub fn phase(&self, len: usize) -> usize {
        let len: usize = len.max(1);
        if let Some(cycle) = self.cycle {
            cycle.set(least_common_multiple(cycle.get(), len));
        }
        (self.index % len as u64) as usize
    }
}

pub(crate) fn least_common_multiple(a: usize, b: usize) -> usize {
    let (mut divisor, mut rest): (usize, usize) = (a, b);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    (a / divisor).saturating_mul(b)
}
