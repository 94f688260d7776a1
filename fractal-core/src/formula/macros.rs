//! The way to write a formula.

/// Defines a [`Formula`](crate::Formula), and marks its methods `#[inline(always)]`.
///
/// SIMD is chosen at run time, and only code that is inlined into a kernel can use it; code that is
/// not runs several times slower. This macro makes sure of it.
///
/// The short form declares a unit struct. Add a third name for the [`Step`](crate::Step):
///
/// ```
/// fractal_core::formula!(struct Quartic = |z, c| z.powi(4) + c);
/// fractal_core::formula!(pub struct Phoenix = |z, c, at| z * z + c - 0.5 * at.previous());
/// ```
///
/// The long form takes structs, `impl` blocks and helper functions as they are, for formulas with
/// parameters or hooks and for a trap's [`Shape`](crate::Shape):
///
/// ```
/// use fractal_core::{Cx, Formula, Real, Step, formula};
///
/// formula! {
///     struct Bent {
///         bend: f64,
///     }
///
///     fn cube<T: Real>(z: &Cx<T>) -> Cx<T> {
///         z.sqr() * z
///     }
///
///     impl Formula for Bent {
///         fn step<T: Real>(&self, z: &Cx<T>, c: &Cx<T>, _: &Step<T>) -> Cx<T> {
///             cube(z) + self.bend * z.conj() + c
///         }
///     }
/// }
/// ```
#[macro_export]
macro_rules! formula {
    () => {};
    ($(#[$meta:meta])* $vis:vis struct $name:ident = |$z:pat_param, $c:pat_param| $body:expr $(; $($rest:tt)*)?) => {
        $crate::formula!($(#[$meta])* $vis struct $name = |$z, $c, _| $body $(; $($rest)*)?);
    };
    ($(#[$meta:meta])* $vis:vis struct $name:ident = |$z:pat_param, $c:pat_param, $at:pat_param| $body:expr $(; $($rest:tt)*)?) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default)]
        $vis struct $name;

        impl $crate::Formula for $name {
            #[inline(always)]
            fn step<T: $crate::Real>(&self, $z: &$crate::Cx<T>, $c: &$crate::Cx<T>, $at: &$crate::Step<T>) -> $crate::Cx<T> {
                $body
            }
        }
        $crate::formula!($($($rest)*)?);
    };
    ($(#[$meta:meta])* $vis:vis struct $name:ident $fields:tt = $($rest:tt)*) => {
        compile_error!("the short form has no fields; declare the struct, and put `impl Formula for ...` in `formula!`");
    };
    ($(#[$meta:meta])* $vis:vis struct $name:ident { $($field:tt)* } $($rest:tt)*) => {
        $(#[$meta])* $vis struct $name { $($field)* }
        $crate::formula!($($rest)*);
    };
    ($(#[$meta:meta])* $vis:vis struct $name:ident $(($($field:tt)*))?; $($rest:tt)*) => {
        $(#[$meta])* $vis struct $name $(($($field)*))?;
        $crate::formula!($($rest)*);
    };
    ($(#[$meta:meta])* impl<$(const $parameter:ident: $kind:ty),+> $($trait:ident)::+ for $type:ty { $($method:item)* } $($rest:tt)*) => {
        $(#[$meta])* impl<$(const $parameter: $kind),+> $($trait)::+ for $type { $(#[inline(always)] $method)* }
        $crate::formula!($($rest)*);
    };
    ($(#[$meta:meta])* impl<$($parameter:ident: $bound:path),+> $($trait:ident)::+ for $type:ty { $($method:item)* } $($rest:tt)*) => {
        $(#[$meta])* impl<$($parameter: $bound),+> $($trait)::+ for $type { $(#[inline(always)] $method)* }
        $crate::formula!($($rest)*);
    };
    ($(#[$meta:meta])* impl $($name:ident)::+ $(for $type:ty)? { $($method:item)* } $($rest:tt)*) => {
        $(#[$meta])* impl $($name)::+ $(for $type)? { $(#[inline(always)] $method)* }
        $crate::formula!($($rest)*);
    };
    ($function:item $($rest:tt)*) => {
        #[inline(always)]
        $function
        $crate::formula!($($rest)*);
    };
}
