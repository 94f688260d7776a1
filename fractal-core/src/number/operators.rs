//! The operators that [`Real`](crate::Real) requires, written once for our own number types.

/// Implements `+ - * /` by the type's own `plus`, `minus`, `times` and `over`.
#[doc(hidden)]
#[macro_export]
macro_rules! operators_by_reference {
    ($generics:tt $type:ty) => {
        $crate::operators_by_reference!($generics $type, Add add plus);
        $crate::operators_by_reference!($generics $type, Sub sub minus);
        $crate::operators_by_reference!($generics $type, Mul mul times);
        $crate::operators_by_reference!($generics $type, Div div over);
    };
    ([$($generics:tt)*] $type:ty, $op:ident $method:ident $by_reference:ident) => {
        impl<$($generics)*> ::std::ops::$op for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                $crate::Real::$by_reference(&self, &other)
            }
        }
    };
}
