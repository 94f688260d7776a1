//! Keeps a number type's operations out of line, where a long program would inline each many times.

use std::ops::Neg;

use crate::{Cx, Decimal, Real};

#[derive(Clone)]
pub(crate) struct Outlined<T>(T);

impl<T: Real> Outlined<T> {
    pub(crate) fn wrap(z: &Cx<T>) -> Cx<Self> {
        Cx::new(Self(z.re()), Self(z.im()))
    }

    pub(crate) fn unwrap(z: Cx<Self>) -> Cx<T> {
        Cx::new(z.re.0, z.im.0)
    }
}

crate::operators_by_reference!([T: Real] Outlined<T>);

impl<T: Real> Neg for Outlined<T> {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

macro_rules! outlined {
    ($($name:ident($($argument:ident),*)),*) => {$(
        #[inline(never)]
        fn $name(&self, $($argument: &Self),*) -> Self {
            Self(self.0.$name($(&$argument.0),*))
        }
    )*};
}

impl<T: Real> Real for Outlined<T> {
    outlined!(
        plus(other),
        minus(other),
        times(other),
        over(other),
        mul_add(factor, addend)
    );
    outlined!(
        sqr(),
        abs(),
        sqrt(),
        exp(),
        ln(),
        sin(),
        cos(),
        atan2(x),
        if_negative(negative, otherwise)
    );

    #[inline(never)]
    fn constant(&self, value: f64) -> Self {
        Self(self.0.constant(value))
    }
    #[inline(never)]
    fn decimal(&self, value: &Decimal) -> Self {
        Self(self.0.decimal(value))
    }
    fn to_f64(&self) -> f64 {
        self.0.to_f64()
    }
    fn precision(&self) -> u32 {
        self.0.precision()
    }
}
