//! Automatic differentiation.

use std::ops::Neg;

use crate::{Cx, Decimal, Real};

/// A value with its derivative along one direction. Pushing these through a formula differentiates
/// it, and the values are the same bits as without the slopes.
#[derive(Clone, Copy, Debug)]
pub struct Dual<T> {
    /// The value.
    pub value: T,
    /// Its derivative.
    pub slope: T,
}

impl<T: Real> Dual<T> {
    /// A value and its derivative.
    #[inline(always)]
    pub fn new(value: T, slope: T) -> Self {
        Self { value, slope }
    }

    /// A value that does not vary.
    #[inline(always)]
    pub fn fixed(value: T) -> Self {
        let slope: T = value.constant(0.0);
        Self { value, slope }
    }

    /// Pairs a complex value with its derivative.
    #[inline(always)]
    pub fn join(value: &Cx<T>, slope: &Cx<T>) -> Cx<Self> {
        Cx::new(
            Self::new(value.re(), slope.re()),
            Self::new(value.im(), slope.im()),
        )
    }

    /// The reverse of [`join`](Self::join).
    #[inline(always)]
    pub fn split(z: Cx<Self>) -> (Cx<T>, Cx<T>) {
        (
            Cx::new(z.re.value, z.im.value),
            Cx::new(z.re.slope, z.im.slope),
        )
    }
}

crate::operators_by_reference!([T: Real] Dual<T>);

impl<T: Real> Neg for Dual<T> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.value, -self.slope)
    }
}

impl<T: Real> Real for Dual<T> {
    const IS_LIGHT: bool = T::IS_LIGHT;

    #[inline(always)]
    fn constant(&self, value: f64) -> Self {
        Self::fixed(self.value.constant(value))
    }
    #[inline(always)]
    fn decimal(&self, value: &Decimal) -> Self {
        Self::fixed(self.value.decimal(value))
    }
    #[inline(always)]
    fn to_f64(&self) -> f64 {
        self.value.to_f64()
    }
    fn precision(&self) -> u32 {
        self.value.precision()
    }
    #[inline(always)]
    fn if_negative(&self, negative: &Self, otherwise: &Self) -> Self {
        Self::new(
            self.value.if_negative(&negative.value, &otherwise.value),
            self.value.if_negative(&negative.slope, &otherwise.slope),
        )
    }
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        Self::new(self.value.plus(&other.value), self.slope.plus(&other.slope))
    }
    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        Self::new(
            self.value.minus(&other.value),
            self.slope.minus(&other.slope),
        )
    }
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self::new(
            self.value.times(&other.value),
            self.value
                .mul_add(&other.slope, &self.slope.times(&other.value)),
        )
    }
    #[inline(always)]
    fn over(&self, other: &Self) -> Self {
        let quotient: T = self.value.over(&other.value);
        let slope: T = (-quotient.clone())
            .mul_add(&other.slope, &self.slope)
            .over(&other.value);
        Self::new(quotient, slope)
    }
    #[inline(always)]
    fn mul_add(&self, factor: &Self, addend: &Self) -> Self {
        Self::new(
            self.value.mul_add(&factor.value, &addend.value),
            self.value.mul_add(
                &factor.slope,
                &self.slope.mul_add(&factor.value, &addend.slope),
            ),
        )
    }
    #[inline(always)]
    fn complex_sqr_add(z: &Cx<Self>, addend: &Cx<Self>) -> Cx<Self> {
        let (value, slope): (Cx<T>, Cx<T>) = Self::split(Cx::new(z.re(), z.im()));
        let (c, c_slope): (Cx<T>, Cx<T>) = Self::split(Cx::new(addend.re(), addend.im()));
        let slope: Cx<T> = (&value + &value).mul_add(&slope, &c_slope);
        Self::join(&value.sqr_add(&c), &slope)
    }
    #[inline(always)]
    fn abs(&self) -> Self {
        Self::new(
            self.value.abs(),
            self.value.if_negative(&-self.slope.clone(), &self.slope),
        )
    }
    #[inline(always)]
    fn sqrt(&self) -> Self {
        let root: T = self.value.sqrt();
        // A modulus at 0, where most orbits start, must not poison the slope with 0/0.
        let slope: T =
            (-root.clone()).if_negative(&self.slope.over(&root.plus(&root)), &root.constant(0.0));
        Self::new(root, slope)
    }
    #[inline(always)]
    fn exp(&self) -> Self {
        let power: T = self.value.exp();
        let slope: T = power.times(&self.slope);
        Self::new(power, slope)
    }
    #[inline(always)]
    fn ln(&self) -> Self {
        Self::new(self.value.ln(), self.slope.over(&self.value))
    }
    #[inline(always)]
    fn sin(&self) -> Self {
        Self::new(self.value.sin(), self.value.cos().times(&self.slope))
    }
    #[inline(always)]
    fn cos(&self) -> Self {
        Self::new(self.value.cos(), -self.value.sin().times(&self.slope))
    }
    #[inline(always)]
    fn atan2(&self, x: &Self) -> Self {
        let turn: T = x.value.times(&self.slope) - self.value.times(&x.slope);
        Self::new(
            self.value.atan2(&x.value),
            turn / (x.value.sqr() + self.value.sqr()),
        )
    }
}
