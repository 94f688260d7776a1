//! The traits of `num-traits` that give `Complex<DoubleDouble>` its arithmetic.

use std::ops::Rem;

use fractal_core::{Decimal, Error, Real};
use num_traits::{Num, One, Zero};

use super::DoubleDouble;

impl Zero for DoubleDouble {
    fn zero() -> Self {
        Self::from(0.0)
    }
    fn is_zero(&self) -> bool {
        self.high == 0.0
    }
}

impl One for DoubleDouble {
    fn one() -> Self {
        Self::from(1.0)
    }
}

/// As for `f64`, the remainder has the sign of the dividend.
impl Rem for DoubleDouble {
    type Output = Self;
    fn rem(self, divisor: Self) -> Self {
        let Self { high, low }: Self = self.abs() / divisor.abs();
        let whole: Self = Self::new(
            high.floor(),
            if high.fract() == 0.0 {
                low.floor()
            } else {
                0.0
            },
        );
        (self.abs() - whole * divisor.abs()).scale(self.high.signum())
    }
}

impl Num for DoubleDouble {
    type FromStrRadixErr = Error;
    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Error> {
        if radix != 10 {
            return Err(Error::Unsupported(format!(
                "a double-double is read in base 10, not {radix}"
            )));
        }
        Ok(Self::zero().decimal(&text.parse::<Decimal>()?))
    }
}

#[cfg(test)]
mod tests {
    use fractal_core::Complex;

    use super::*;

    #[test]
    fn complex_numbers_of_them_keep_the_digits() {
        let read = |text: &str| -> DoubleDouble { DoubleDouble::from_str_radix(text, 10).unwrap() };
        let z: Complex<DoubleDouble> = Complex::new(read("1.00000000000000000001"), read("1"));
        assert!(((z * z).re.to_f64() / 2e-20 - 1.0).abs() < 1e-10);
        assert_eq!((read("-100000000000000000007") % read("10")).to_f64(), -7.0);
        assert!(DoubleDouble::from_str_radix("ff", 16).is_err());
    }
}
