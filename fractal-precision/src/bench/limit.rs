//! The most that one core can do.

use std::hint::black_box;
use std::time::{Duration, Instant};

use fractal_core::{Error, Isa, LaneJob, Real};

const ROUNDS: u32 = 100_000;

/// Three values of four vectors each: twelve chains hide the latency of two multiply-add units.
struct Chains;

impl LaneJob for Chains {
    /// The time for all the rounds, shared among the lanes.
    type Output = Duration;

    #[inline(always)]
    fn run<T: Real>(self, zero: T) -> Duration {
        let seeds: Vec<f64> = black_box((0..3 * T::LANES).map(|lane: usize| lane as f64).collect());
        let factor: T = zero.constant(black_box(0.999));
        let [mut a, mut b, mut c]: [T; 3] = [
            zero.with_lanes(&seeds),
            zero.with_lanes(&seeds[T::LANES..]),
            zero.with_lanes(&seeds[2 * T::LANES..]),
        ];
        let start: Instant = Instant::now();
        for _ in 0..black_box(ROUNDS) {
            (a, b, c) = (
                a.mul_add(&factor, &factor),
                b.mul_add(&factor, &factor),
                c.mul_add(&factor, &factor),
            );
        }
        black_box(a + b + c);
        start.elapsed() / T::LANES as u32
    }
}

/// Steps of z² + c a second, if the core did nothing but each step's three `f64` multiply-adds.
pub(super) fn multiply_add_limit(budget: Duration) -> Result<f64, Error> {
    Ok(f64::from(ROUNDS) / super::fastest(budget, || Isa::best().run(Chains))?)
}
