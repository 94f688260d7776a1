//! SIMD chosen at run time.

pub(crate) mod lanes;
pub(crate) mod maps;
pub(crate) mod vector;

use std::fmt;
use std::str::FromStr;

use fearless_simd::Level;

use crate::error::quoted;
use crate::{Error, Real};
use lanes::Lanes;
use vector::{Element, Vector, VectorJob, dispatch};

/// An instruction set. All give the same results except [`Sse2`](Self::Sse2), which has no fused
/// multiply-add and so rounds differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Isa {
    /// One number at a time, on any CPU.
    Scalar,
    /// 128-bit vectors on any x86-64.
    Sse2,
    /// 256-bit vectors with fused multiply-add.
    Avx2,
    /// 512-bit vectors, from Ice Lake and Zen 4 on.
    Avx512,
    /// 128-bit vectors on 64-bit Arm.
    Neon,
}

/// Widest last.
const NAMES: [(Isa, &str); 5] = [
    (Isa::Scalar, "scalar"),
    (Isa::Sse2, "sse2"),
    (Isa::Neon, "neon"),
    (Isa::Avx2, "avx2"),
    (Isa::Avx512, "avx512"),
];

/// Work to do on SIMD lanes that are chosen at run time; see [`Isa::run`].
pub trait LaneJob {
    /// What the work gives.
    type Output;

    /// Does the work in the number type of `zero`, which holds [`Real::LANES`] numbers. Mark it and
    /// all that it calls `#[inline(always)]`, or they are compiled without the instruction set.
    fn run<T: Real>(self, zero: T) -> Self::Output;
}

impl Isa {
    /// Those that this CPU has, the widest last.
    pub fn available() -> Vec<Self> {
        NAMES
            .iter()
            .map(|entry: &(Self, &str)| entry.0)
            .filter(|isa: &Self| isa.is_available())
            .collect()
    }

    /// The widest that this CPU has.
    pub fn best() -> Self {
        Self::available().pop().unwrap_or(Self::Scalar)
    }

    /// Whether this CPU has it.
    pub fn is_available(self) -> bool {
        let _level: Level = Level::new();
        match self {
            Self::Scalar => true,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse2 => _level.as_sse2().is_some(),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2 => _level.as_avx2().is_some(),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx512 => _level.as_avx512().is_some(),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => _level.as_neon().is_some(),
            _ => false,
        }
    }

    pub(crate) fn check(self) -> Result<(), Error> {
        if self.is_available() {
            return Ok(());
        }
        Err(Error::Unsupported(format!(
            "this CPU has no {self}; the widest it has is {}",
            Self::best()
        )))
    }

    /// Runs `job` on lanes of `f64` in this instruction set, if the CPU has it.
    pub fn run<J: LaneJob>(self, job: J) -> Result<J::Output, Error> {
        self.check()
            .map(|()| dispatch::<f64, OnLanes<J>>(self, OnLanes(job)))
    }

    /// Like [`run`](Self::run), on lanes of `f32`.
    pub fn run_f32<J: LaneJob>(self, job: J) -> Result<J::Output, Error> {
        self.check()
            .map(|()| dispatch::<f32, OnLanes<J>>(self, OnLanes(job)))
    }
}

struct OnLanes<J>(J);

impl<E: Element, J: LaneJob> VectorJob<E> for OnLanes<J> {
    type Output = J::Output;
    #[inline(always)]
    fn run<V: Vector<Element = E>>(self, zero: V) -> J::Output {
        if const { V::INTERLEAVES } {
            self.0.run(Lanes([zero; 4]))
        } else {
            self.0.run(Lanes([zero]))
        }
    }
}

impl fmt::Display for Isa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(name_of(&NAMES, self))
    }
}

impl FromStr for Isa {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self, Error> {
        by_name(&NAMES, text, "instruction set")
    }
}

pub(crate) fn name_of<T: PartialEq>(names: &[(T, &'static str)], value: &T) -> &'static str {
    names
        .iter()
        .find(|entry: &&(T, &str)| entry.0 == *value)
        .map_or("custom", |entry: &(T, &'static str)| entry.1)
}

pub(crate) fn by_name<T: Copy>(names: &[(T, &str)], text: &str, kind: &str) -> Result<T, Error> {
    let bare = |name: &str| -> String { name.trim().to_lowercase().replace(['-', '_'], "") };
    names
        .iter()
        .find(|entry: &&(T, &str)| bare(entry.1) == bare(text))
        .map(|entry: &(T, &str)| entry.0)
        .ok_or_else(|| {
            let all: Vec<&str> = names.iter().map(|entry: &(T, &str)| entry.1).collect();
            Error::Invalid(format!(
                "no {kind} is called {}; there are {}",
                quoted(text),
                all.join(", ")
            ))
        })
}
