//! Colours, and the trait that picks one for a sample.

use std::sync::LazyLock;

use crate::{Channels, Error, Sample, Samples, Trap};

/// A colour in linear light with sRGB primaries, and an opacity that is not premultiplied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color([f32; 4]);

const TABLE_STEPS: usize = 1 << 13;

/// Linear light to sRGB bytes. The steps are fine enough that every byte comes back as itself.
static SRGB_BYTES: LazyLock<[u8; TABLE_STEPS + 1]> = LazyLock::new(|| {
    std::array::from_fn(|step: usize| {
        (to_gamma(step as f32 / TABLE_STEPS as f32) * 255.0 + 0.5) as u8
    })
});

fn to_gamma(linear: f32) -> f32 {
    if linear <= 0.003_130_8 {
        linear * 12.92
    } else {
        1.055 * linear.powf(1.0 / 2.4) - 0.055
    }
}

fn to_light(gamma: f32) -> f32 {
    if gamma <= 0.040_45 {
        gamma / 12.92
    } else {
        ((gamma + 0.055) / 1.055).powf(2.4)
    }
}

impl Color {
    /// Opaque black.
    pub const BLACK: Self = Self::linear(0.0, 0.0, 0.0);
    /// Opaque white.
    pub const WHITE: Self = Self::linear(1.0, 1.0, 1.0);

    /// An opaque colour from linear light, each part from 0 to 1.
    #[inline]
    pub const fn linear(red: f32, green: f32, blue: f32) -> Self {
        Self([red, green, blue, 1.0])
    }

    /// An opaque colour from sRGB parts, each from 0 to 1.
    pub fn srgb(red: f32, green: f32, blue: f32) -> Self {
        Self::linear(to_light(red), to_light(green), to_light(blue))
    }

    /// An opaque colour from sRGB bytes.
    pub fn srgb8(red: u8, green: u8, blue: u8) -> Self {
        Self::srgb(
            f32::from(red) / 255.0,
            f32::from(green) / 255.0,
            f32::from(blue) / 255.0,
        )
    }

    /// The same colour with an opacity from 0 to 1.
    #[inline]
    pub const fn with_alpha(self, alpha: f32) -> Self {
        Self([self.0[0], self.0[1], self.0[2], alpha])
    }

    /// Linear red, green and blue, and alpha.
    #[inline]
    pub const fn to_linear(self) -> [f32; 4] {
        self.0
    }

    /// sRGB red, green and blue, and alpha, each clamped to 0..=1.
    pub fn to_srgb(self) -> [f32; 4] {
        let [red, green, blue, alpha]: [f32; 4] = self.0.map(|part: f32| part.clamp(0.0, 1.0));
        [to_gamma(red), to_gamma(green), to_gamma(blue), alpha]
    }

    /// sRGB bytes.
    #[inline]
    pub fn to_srgb8(self) -> [u8; 3] {
        let table: &[u8; TABLE_STEPS + 1] = &SRGB_BYTES;
        // Adding 2²³ leaves the nearest integer in the low bits, faster than a saturating cast.
        let byte = |part: f32| -> u8 {
            let rounded: f32 =
                if part > 0.0 { part } else { 0.0 } * TABLE_STEPS as f32 + 8_388_608.0;
            table[(rounded.to_bits().wrapping_sub(0x4B00_0000) as usize).min(TABLE_STEPS)]
        };
        [byte(self.0[0]), byte(self.0[1]), byte(self.0[2])]
    }

    /// sRGB bytes and alpha.
    #[inline]
    pub fn to_srgba8(self) -> [u8; 4] {
        let [red, green, blue]: [u8; 3] = self.to_srgb8();
        [red, green, blue, (self.0[3] * 255.0 + 0.5) as u8]
    }

    /// The blend in linear light that is `self` at 0 and `other` at 1.
    #[inline]
    pub fn mix(self, other: Self, share: f32) -> Self {
        Self(std::array::from_fn(|part: usize| {
            self.0[part] + (other.0[part] - self.0[part]) * share
        }))
    }

    /// The average, with each colour weighted by its opacity.
    #[inline]
    pub(crate) fn mean(colors: impl ExactSizeIterator<Item = Self>) -> Self {
        let count: f32 = colors.len() as f32;
        let mut sum: [f32; 4] = [0.0; 4];
        for Self([red, green, blue, alpha]) in colors {
            sum = [
                sum[0] + red * alpha,
                sum[1] + green * alpha,
                sum[2] + blue * alpha,
                sum[3] + alpha,
            ];
        }
        let weight: f32 = sum[3].max(f32::MIN_POSITIVE);
        Self([
            sum[0] / weight,
            sum[1] / weight,
            sum[2] / weight,
            sum[3] / count,
        ])
    }
}

/// Turns a sample into a colour. A render works out only the channels that its colourer asks for.
///
/// ```
/// use fractal_core::{Channels, Color, Colorer, Render, Sample, formulas::Mandelbrot};
///
/// struct Stripes;
/// impl Colorer for Stripes {
///     fn channels(&self) -> Channels {
///         Channels::SMOOTH
///     }
///     fn color(&self, sample: &Sample) -> Color {
///         let light: f32 = sample.smooth().map_or(0.0, |n| n.sin().abs() as f32);
///         Color::linear(light, light, light)
///     }
/// }
///
/// let mut pixels: Vec<[u8; 3]> = vec![[0u8; 3]; 64 * 48];
/// Render::new(Mandelbrot).size(64, 48).paint(&mut Stripes, &mut pixels, Color::to_srgb8)?;
/// assert_eq!(pixels[24 * 64 + 36], [0, 0, 0]);
/// # Ok::<(), fractal_core::Error>(())
/// ```
pub trait Colorer: Send + Sync {
    /// The colour of one sample.
    fn color(&self, sample: &Sample) -> Color;

    /// Colours samples as sRGB bytes. A colourer with a faster way than one [`color`](Self::color)
    /// at a time overrides this; a byte may then differ by 1.
    fn paint_srgb8(&self, samples: &Samples, pixels: &mut [[u8; 3]]) -> Result<(), Error> {
        samples.paint(self, pixels, Color::to_srgb8)
    }

    /// The channels that [`color`](Self::color) reads besides the count. The default is the smooth count.
    fn channels(&self) -> Channels {
        Channels::SMOOTH
    }

    /// The trap whose catch [`color`](Self::color) reads from [`Sample::trap`].
    fn trap(&self) -> Option<Trap> {
        None
    }

    /// Whether [`fit`](Self::fit) should be called before a picture is coloured.
    fn needs_fit(&self) -> bool {
        false
    }

    /// Adapts to a picture, given a coarse survey of it that is the same for every strip and shard.
    fn fit(&mut self, _survey: &Samples) {}
}

macro_rules! colorer_through_pointer {
    ($($pointer:ty),*) => {$(
        impl<C: Colorer + ?Sized> Colorer for $pointer {
            #[inline]
            fn color(&self, sample: &Sample) -> Color {
                (**self).color(sample)
            }
            fn channels(&self) -> Channels {
                (**self).channels()
            }
            fn paint_srgb8(&self, samples: &Samples, pixels: &mut [[u8; 3]]) -> Result<(), Error> {
                (**self).paint_srgb8(samples, pixels)
            }
            fn trap(&self) -> Option<Trap> {
                (**self).trap()
            }
            fn needs_fit(&self) -> bool {
                (**self).needs_fit()
            }
            fn fit(&mut self, survey: &Samples) {
                (**self).fit(survey);
            }
        }
    )*};
}
colorer_through_pointer!(Box<C>, &mut C);
