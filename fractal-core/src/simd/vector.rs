//! The few vector operations that the kernels use, and the jump into an instruction set.
#![allow(
    missing_docs,
    reason = "internal; the operations are those of `Real`, lane by lane"
)]

use std::ops::{BitAnd, Deref, DerefMut};

use fearless_simd::prelude::*;
use fearless_simd::{Level, SimdFloatElement};

use super::maps::{Function, Map};
use crate::{Isa, Real};

/// `f32` or `f64`.
pub trait Element: Real + SimdFloatElement + Copy + PartialOrd + Send + Sync + 'static {
    /// Lanes in a [`Row`]: eight of the widest vectors.
    const ROW: usize;
    const ZERO: Self;
    const EMPTY_ROW: Row<Self>;
    type Array: Copy + AsRef<[Self]> + AsMut<[Self]> + Send + Sync;
    type Simd<S: Simd>: SimdFloat<S, Element = Self>;

    /// Replaces each value with the function of it.
    fn apply(isa: Isa, function: Function, values: &mut [Self]);

    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        Self::ZERO.constant(value)
    }
}

impl Element for f32 {
    const ROW: usize = 128;
    const ZERO: Self = 0.0;
    const EMPTY_ROW: Row<Self> = Row([0.0; 128]);
    type Array = [Self; 128];
    type Simd<S: Simd> = S::f32s;

    #[inline(never)]
    fn apply(isa: Isa, function: Function, values: &mut [Self]) {
        dispatch(isa, Map(function, values));
    }
}

impl Element for f64 {
    const ROW: usize = 64;
    const ZERO: Self = 0.0;
    const EMPTY_ROW: Row<Self> = Row([0.0; 64]);
    type Array = [Self; 64];
    type Simd<S: Simd> = S::f64s;

    #[inline(never)]
    fn apply(isa: Isa, function: Function, values: &mut [Self]) {
        dispatch(isa, Map(function, values));
    }
}

/// One value for each point of a group, aligned to a cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Row<E: Element>(E::Array);

impl<E: Element> Deref for Row<E> {
    type Target = [E];
    #[inline(always)]
    fn deref(&self) -> &[E] {
        self.0.as_ref()
    }
}

impl<E: Element> DerefMut for Row<E> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [E] {
        self.0.as_mut()
    }
}

/// One register of an instruction set. Holding one proves that the CPU has the set.
pub trait Vector: Copy {
    type Element: Element;
    type Mask: Copy + BitAnd<Output = Self::Mask>;
    const LEN: usize;
    /// False where interleaving gains too little for the time that it takes to compile.
    const INTERLEAVES: bool = true;

    fn isa(self) -> Isa;
    fn splat(self, value: Self::Element) -> Self;
    fn load(self, values: &[Self::Element]) -> Self;
    fn store(self, values: &mut [Self::Element]);
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn div(self, other: Self) -> Self;
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    fn neg(self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    /// False for NaN.
    fn below(self, other: Self) -> Self::Mask;
    /// False for NaN.
    fn at_most(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self;
    fn bits(mask: Self::Mask) -> u64;
    /// The lanes with a bit in `chosen`, moved to the front.
    fn compress(self, chosen: u32) -> Self;
}

#[derive(Clone, Copy)]
struct Native<S: Simd, E: Element>(E::Simd<S>);

macro_rules! operations {
    ($($name:ident($($argument:ident),*) = |$value:ident| $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(mut self, $($argument: Self),*) -> Self {
            let $value = self.0;
            self.0 = $body;
            self
        }
    )*};
}

impl<S: Simd, E: Element> Vector for Native<S, E> {
    type Element = E;
    type Mask = <E::Simd<S> as SimdBase<S>>::Mask;
    const LEN: usize = <E::Simd<S> as SimdBase<S>>::LEN;

    operations! {
        add(other) = |v| v + other.0;
        sub(other) = |v| v - other.0;
        mul(other) = |v| v * other.0;
        div(other) = |v| v / other.0;
        mul_add(factor, addend) = |v| v.mul_add(factor.0, addend.0);
        neg() = |v| -v;
        abs() = |v| v.abs();
        sqrt() = |v| v.sqrt();
    }
    #[inline(always)]
    fn isa(self) -> Isa {
        match size_of::<Self>() {
            64 => Isa::Avx512,
            32 => Isa::Avx2,
            _ if cfg!(target_arch = "aarch64") => Isa::Neon,
            _ => Isa::Sse2,
        }
    }
    #[inline(always)]
    fn splat(self, value: E) -> Self {
        Self(SimdBase::splat(self.0.token(), value))
    }
    #[inline(always)]
    fn load(self, values: &[E]) -> Self {
        Self(SimdBase::from_slice(self.0.token(), &values[..Self::LEN]))
    }
    #[inline(always)]
    fn store(self, values: &mut [E]) {
        self.0.store_slice(&mut values[..Self::LEN]);
    }
    #[inline(always)]
    fn below(self, other: Self) -> Self::Mask {
        self.0.simd_lt(other.0)
    }
    #[inline(always)]
    fn at_most(self, other: Self) -> Self::Mask {
        self.0.simd_le(other.0)
    }
    #[inline(always)]
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self {
        Self(mask.select(if_true.0, if_false.0))
    }
    #[inline(always)]
    fn bits(mask: Self::Mask) -> u64 {
        mask.to_bitmask()
    }
    #[inline(always)]
    fn compress(self, chosen: u32) -> Self {
        Self(
            self.0
                .compress(SimdMask::from_bitmask(self.0.token(), chosen.into())),
        )
    }
}

/// `FUSES` unless each fused multiply-add is a library call.
#[derive(Clone, Copy)]
struct Scalar<E, const FUSES: bool>(E);

impl<E: Element, const FUSES: bool> Vector for Scalar<E, FUSES> {
    type Element = E;
    type Mask = bool;
    const LEN: usize = 1;
    const INTERLEAVES: bool = FUSES;

    operations! {
        add(other) = |v| v + other.0;
        sub(other) = |v| v - other.0;
        mul(other) = |v| v * other.0;
        div(other) = |v| v / other.0;
        mul_add(factor, addend) = |v| Real::mul_add(&v, &factor.0, &addend.0);
        neg() = |v| -v;
        abs() = |v| Real::abs(&v);
        sqrt() = |v| Real::sqrt(&v);
    }
    #[inline(always)]
    fn isa(self) -> Isa {
        Isa::Scalar
    }
    #[inline(always)]
    fn splat(self, value: E) -> Self {
        Self(value)
    }
    #[inline(always)]
    fn load(self, values: &[E]) -> Self {
        Self(values[0])
    }
    #[inline(always)]
    fn store(self, values: &mut [E]) {
        values[0] = self.0;
    }
    #[inline(always)]
    fn below(self, other: Self) -> bool {
        self.0 < other.0
    }
    #[inline(always)]
    fn at_most(self, other: Self) -> bool {
        self.0 <= other.0
    }
    #[inline(always)]
    fn select(mask: bool, if_true: Self, if_false: Self) -> Self {
        if mask { if_true } else { if_false }
    }
    #[inline(always)]
    fn bits(mask: bool) -> u64 {
        u64::from(mask)
    }
    #[inline(always)]
    fn compress(self, _: u32) -> Self {
        self
    }
}

/// Work that is compiled once for each instruction set. `run` must be `#[inline(always)]`.
pub trait VectorJob<E: Element> {
    type Output;
    fn run<V: Vector<Element = E>>(self, zero: V) -> Self::Output;
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
fn run_native<S: Simd, E: Element, J: VectorJob<E>>(simd: S, job: J) -> J::Output {
    simd.vectorize(
        #[inline(always)]
        || {
            // Without an aligned local the frame is not aligned, and spilled vectors straddle cache lines.
            #[repr(align(64))]
            struct Aligned(#[allow(dead_code, reason = "a type with no size has no place")] u8);
            std::hint::black_box(&mut Aligned(0));
            job.run(Native::<S, E>(SimdBase::splat(simd, E::ZERO)))
        },
    )
}

/// Runs `work`, which must be `#[inline(always)]`, with fused multiply-add in place of a library call.
#[inline(always)]
pub fn with_fma<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(simd) = Level::new().as_avx2() {
        return simd.vectorize(work);
    }
    work()
}

/// Runs `job` in `isa`, or one number at a time if the CPU lacks it.
pub fn dispatch<E: Element, J: VectorJob<E>>(isa: Isa, job: J) -> J::Output {
    let _level: Level = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    match (isa, _level.as_avx512(), _level.as_avx2(), _level.as_sse2()) {
        (Isa::Avx512, Some(simd), _, _) => return run_native(simd, job),
        (Isa::Avx2, _, Some(simd), _) => return run_native(simd, job),
        (Isa::Sse2, _, _, Some(simd)) => return run_native(simd, job),
        (_, _, Some(simd), _) => {
            return simd.vectorize(
                #[inline(always)]
                || job.run(Scalar::<E, true>(E::ZERO)),
            );
        }
        _ => {}
    }
    #[cfg(target_arch = "aarch64")]
    if let (Isa::Neon, Some(simd)) = (isa, _level.as_neon()) {
        return run_native(simd, job);
    }
    job.run(Scalar::<E, { cfg!(target_arch = "aarch64") }>(E::ZERO))
}
