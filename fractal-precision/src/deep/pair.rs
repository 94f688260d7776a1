//! The number type that turns a formula into its perturbation.

use std::ops::Neg;

use fractal_core::{Cx, Decimal, Real};

/// `base + offset`, with every operation arranged so that a tiny offset keeps all its digits.
#[derive(Clone, Debug)]
pub(super) struct Pair<T> {
    pub(super) base: T,
    pub(super) offset: T,
}

impl<T: Real> Pair<T> {
    pub(super) fn new(base: T, offset: T) -> Self {
        Self { base, offset }
    }

    pub(super) fn join(base: &Cx<T>, offset: &Cx<T>) -> Cx<Self> {
        Cx::new(
            Self::new(base.re(), offset.re()),
            Self::new(base.im(), offset.im()),
        )
    }

    fn whole(&self) -> T {
        self.base.plus(&self.offset)
    }

    fn fixed(base: T) -> Self {
        Self {
            offset: base.constant(0.0),
            base,
        }
    }
}

/// `x` times a polynomial in `x` where |x| is small, and `otherwise` elsewhere.
fn near_zero<T: Real>(x: &T, terms: [f64; 8], otherwise: &T) -> T {
    let series: T = terms
        .iter()
        .rev()
        .fold(x.constant(0.0), |sum: T, &term: &f64| {
            sum.mul_add(x, &x.constant(term))
        });
    x.abs()
        .offset(-0.01)
        .if_negative(&series.times(x), otherwise)
}

fractal_core::operators_by_reference!([T: Real] Pair<T>);

impl<T: Real> Neg for Pair<T> {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(-self.base, -self.offset)
    }
}

impl<T: Real> Real for Pair<T> {
    fn constant(&self, value: f64) -> Self {
        Self::fixed(self.base.constant(value))
    }
    fn decimal(&self, value: &Decimal) -> Self {
        Self::fixed(self.base.decimal(value))
    }
    fn to_f64(&self) -> f64 {
        self.whole().to_f64()
    }
    fn precision(&self) -> u32 {
        self.base.precision()
    }
    fn plus(&self, other: &Self) -> Self {
        Self::new(self.base.plus(&other.base), self.offset.plus(&other.offset))
    }
    fn minus(&self, other: &Self) -> Self {
        Self::new(
            self.base.minus(&other.base),
            self.offset.minus(&other.offset),
        )
    }
    fn times(&self, other: &Self) -> Self {
        self.mul_add(other, &self.constant(0.0))
    }
    fn mul_add(&self, factor: &Self, addend: &Self) -> Self {
        let offset: T = self.offset.mul_add(
            &factor.whole(),
            &self.base.mul_add(&factor.offset, &addend.offset),
        );
        Self::new(self.base.mul_add(&factor.base, &addend.base), offset)
    }
    fn sqr(&self) -> Self {
        Self::new(
            self.base.sqr(),
            self.offset.times(&self.base.plus(&self.whole())),
        )
    }
    fn over(&self, other: &Self) -> Self {
        let base: T = self.base.over(&other.base);
        Self::new(
            base.clone(),
            (-base)
                .mul_add(&other.offset, &self.offset)
                .over(&other.whole()),
        )
    }
    fn abs(&self) -> Self {
        let (whole, across): (T, T) = (self.whole(), self.base.plus(&self.whole()));
        let from_below: T = whole.if_negative(&-self.offset.clone(), &across);
        let from_above: T = whole.if_negative(&-across, &self.offset);
        Self::new(
            self.base.abs(),
            self.base.if_negative(&from_below, &from_above),
        )
    }
    fn if_negative(&self, negative: &Self, otherwise: &Self) -> Self {
        let base: T = self.base.if_negative(&negative.base, &otherwise.base);
        let offset_to = |chosen: &Self| -> T { chosen.base.minus(&base).plus(&chosen.offset) };
        let offset: T = self
            .whole()
            .if_negative(&offset_to(negative), &offset_to(otherwise));
        Self::new(base, offset)
    }
    fn sqrt(&self) -> Self {
        let base: T = self.base.sqrt();
        let sum: T = base.plus(&self.whole().sqrt());
        // Both roots are 0 where an orbit starts.
        Self::new(
            base,
            (-sum.clone()).if_negative(&self.offset.over(&sum), &sum),
        )
    }
    fn exp(&self) -> Self {
        let base: T = self.base.exp();
        let terms: [f64; 8] = [1.0, 2.0, 6.0, 24.0, 120.0, 720.0, 5040.0, 40320.0].map(f64::recip);
        let slight: T = base.times(&near_zero(
            &self.offset,
            terms,
            &self.offset.exp().offset(-1.0),
        ));
        // A base that underflows has no digits for a large offset to scale.
        let offset: T = self
            .offset
            .offset(-1.0)
            .if_negative(&slight, &self.whole().exp().minus(&base));
        Self::new(base, offset)
    }
    fn ln(&self) -> Self {
        let ratio: T = self.offset.over(&self.base);
        let terms: [f64; 8] = [1.0, -2.0, 3.0, -4.0, 5.0, -6.0, 7.0, -8.0].map(f64::recip);
        Self::new(
            self.base.ln(),
            near_zero(&ratio, terms, &ratio.offset(1.0).ln()),
        )
    }
    fn sin(&self) -> Self {
        let half: T = self.offset.scale(0.5);
        Self::new(
            self.base.sin(),
            self.base.plus(&half).cos() * half.sin().scale(2.0),
        )
    }
    fn cos(&self) -> Self {
        let half: T = self.offset.scale(0.5);
        Self::new(
            self.base.cos(),
            -self.base.plus(&half).sin() * half.sin().scale(2.0),
        )
    }
    fn atan2(&self, x: &Self) -> Self {
        let base: T = self.base.atan2(&x.base);
        let cross: T = x.base.times(&self.offset) - self.base.times(&x.offset);
        let turn: T = cross.atan2(&x.base.mul_add(&x.whole(), &self.base.times(&self.whole())));
        // Across the cut the angle jumps by a whole turn, and then the plain difference is accurate.
        let jump: T = self.whole().atan2(&x.whole()).minus(&base);
        Self::new(
            base,
            jump.minus(&turn)
                .abs()
                .offset(-1.0)
                .if_negative(&turn, &jump),
        )
    }
}
