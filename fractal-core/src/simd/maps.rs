//! Elementary functions over slices. They stay out of line, so that a formula's kernel stays small.

use super::vector::{Element, Vector, VectorJob};
use crate::number::elementary::{self, SMALL_ANGLE};

#[derive(Clone, Copy)]
pub enum Function {
    Exp,
    Ln,
    /// For smooth counts.
    QuickLn,
    /// The sine after this many quarter turns.
    Sine(u64),
}

pub(super) struct Map<'a, E>(pub(super) Function, pub(super) &'a mut [E]);

impl<E: Element> VectorJob<E> for Map<'_, E> {
    type Output = ();
    #[inline(always)]
    fn run<V: Vector<Element = E>>(self, _: V) {
        macro_rules! each {
            ($function:path $(, $turns:ident)?) => {
                for value in self.1 {
                    *value = E::from_f64($function(value.to_f64() $(, $turns)?));
                }
            };
        }
        match self.0 {
            Function::Exp => each!(elementary::exp),
            Function::Ln => each!(elementary::ln),
            Function::QuickLn => each!(elementary::quick_ln),
            Function::Sine(turns) => {
                let mut large: bool = false;
                for value in self.1.iter() {
                    large |= value.to_f64().abs() > SMALL_ANGLE;
                }
                if large {
                    each!(elementary::sine, turns)
                } else {
                    each!(elementary::small_sine, turns)
                }
            }
        }
    }
}
