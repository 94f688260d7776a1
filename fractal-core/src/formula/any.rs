//! A formula whose type is erased.

use std::fmt;
use std::sync::Arc;

use super::analysis::Analysis;
use crate::formulas::Mandelbrot;
use crate::kernel::step::Kernels;
use crate::tape::Tape;
use crate::{Cx, Formula, Real, Step, View};

/// Any formula, chosen at run time and cheap to clone. It holds the formula's compiled kernels, so a
/// [`Render`](crate::Render) pays nothing per step for the choice.
///
/// Its own [`Formula::step`] replays a recording, which is right in every number type but slow.
#[derive(Clone)]
pub struct AnyFormula(Arc<Parts>);

struct Parts {
    analysis: Analysis,
    hooks: Arc<dyn Hooks>,
    kernels: Arc<dyn Kernels>,
}

/// The methods of [`Formula`] that are not generic.
trait Hooks: Send + Sync {
    fn stated_degree(&self) -> Option<f64>;
    fn stated_radius(&self, c_modulus: f64) -> Option<f64>;
    fn stated_symmetry(&self) -> bool;
    fn stated_home(&self) -> View;
    fn stated_name(&self) -> String;
}

impl<F: Formula> Hooks for F {
    fn stated_degree(&self) -> Option<f64> {
        self.degree()
    }
    fn stated_radius(&self, c_modulus: f64) -> Option<f64> {
        self.escape_radius(c_modulus)
    }
    fn stated_symmetry(&self) -> bool {
        self.is_mirror_symmetric()
    }
    fn stated_home(&self) -> View {
        self.home()
    }
    fn stated_name(&self) -> String {
        self.name()
    }
}

impl AnyFormula {
    /// Records and studies `formula`, and compiles its kernels in the calling crate.
    /// [`Formula::into_any`] does the same, but reuses kernels that are already compiled.
    pub fn new<F: Formula>(formula: F) -> Self {
        let analysis: Analysis = Analysis::of(&formula);
        let formula: Arc<F> = Arc::new(formula);
        Self::from_parts(Parts {
            analysis,
            hooks: formula.clone(),
            kernels: formula,
        })
    }

    fn from_parts(mut parts: Parts) -> Self {
        // However z² + c is spelt, it gets the tuned kernels and the closed-form inside test.
        if parts.analysis.quadratic {
            parts.analysis.adopt(Analysis::of(&Mandelbrot));
            parts.kernels = Arc::new(Mandelbrot);
        }
        Self(Arc::new(parts))
    }

    /// Not a stable interface.
    #[doc(hidden)]
    pub fn analysis(&self) -> &Analysis {
        &self.0.analysis
    }

    pub(crate) fn kernels(&self) -> &dyn Kernels {
        &*self.0.kernels
    }
}

fn replay<T: Real>(tape: &Tape, inputs: &[&Cx<T>]) -> Vec<T> {
    tape.eval(
        &inputs
            .iter()
            .flat_map(|input: &&Cx<T>| [input.re(), input.im()])
            .collect::<Vec<T>>(),
    )
}

fn complex<T: Real>(parts: Vec<T>) -> Cx<T> {
    Cx::new(parts[0].clone(), parts[1].clone())
}

impl Formula for AnyFormula {
    fn step<T: Real>(&self, z: &Cx<T>, c: &Cx<T>, at: &Step<T>) -> Cx<T> {
        let steps: &[Tape] = &self.analysis().steps;
        complex(replay(
            &steps[at.phase(steps.len())],
            &[z, c, at.previous()],
        ))
    }
    fn start<T: Real>(&self, c: &Cx<T>) -> Cx<T> {
        complex(replay(&self.analysis().start, &[c]))
    }
    fn escape<T: Real>(&self, z: &Cx<T>, c: &Cx<T>) -> Option<T> {
        replay(self.analysis().escape.as_ref()?, &[z, c]).pop()
    }
    fn converged<T: Real>(&self, z: &Cx<T>, c: &Cx<T>) -> Option<T> {
        replay(self.analysis().converged.as_ref()?, &[z, c]).pop()
    }
    fn known_period<T: Real>(&self, c: &Cx<T>) -> Option<T> {
        replay(self.analysis().known_period.as_ref()?, &[c]).pop()
    }
    fn degree(&self) -> Option<f64> {
        self.0.hooks.stated_degree()
    }
    fn escape_radius(&self, c_modulus: f64) -> Option<f64> {
        self.0.hooks.stated_radius(c_modulus)
    }
    fn is_mirror_symmetric(&self) -> bool {
        self.0.hooks.stated_symmetry() || self.analysis().is_mandelbrot()
    }
    fn home(&self) -> View {
        let stated: View = self.0.hooks.stated_home();
        let default: bool = stated == crate::formulas::Cubic.home();
        if default && self.analysis().is_mandelbrot() {
            Mandelbrot.home()
        } else {
            stated
        }
    }
    fn name(&self) -> String {
        self.0.hooks.stated_name()
    }
    fn into_any(self) -> AnyFormula {
        self
    }
}

impl fmt::Debug for AnyFormula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AnyFormula").field(&self.name()).finish()
    }
}
