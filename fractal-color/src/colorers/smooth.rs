//! Colourers of the smooth count.

use fractal_core::internal::try_chunks;
use fractal_core::{Color, Colorer, Error, Sample, Samples};

use crate::palette::{Pace, SHADES, Shades};
use crate::spread::Curve;
use crate::{Palette, Spread};

/// A spread that follows each picture, until the user sets one.
#[derive(Clone, Debug)]
struct Fit {
    spread: Spread,
    curve: Curve,
    is_fixed: bool,
}

impl Fit {
    fn new(spread: Spread, is_fixed: bool) -> Self {
        Self {
            curve: Curve::fitted(&spread),
            spread,
            is_fixed,
        }
    }

    fn follow(&mut self, survey: &Samples) {
        if !self.is_fixed {
            *self = Self::new(Spread::of(survey).unwrap_or_default(), false);
        }
    }
}

impl Default for Fit {
    fn default() -> Self {
        Self::new(Spread::default(), false)
    }
}

macro_rules! spread_methods {
    () => {
        /// Keeps to `spread` instead of fitting each picture.
        pub fn with_spread(self, spread: Spread) -> Self {
            Self {
                fit: Fit::new(spread, true),
                ..self
            }
        }

        /// The spread that was set or last fitted.
        pub fn spread(&self) -> &Spread {
            &self.fit.spread
        }
    };
}

#[derive(Clone, Copy, Debug, Default)]
enum Layout {
    #[default]
    Fitted,
    TurnsPerStep(f64),
    FromFile(Pace),
}

/// The default colourer: a palette laid over the smooth count, fitted to the picture so that it
/// spreads well at any depth. A `.kfp` palette is laid out as its file says.
#[derive(Clone, Debug, Default)]
pub struct Smooth {
    palette: Palette,
    layout: Layout,
    offset: f64,
    fit: Fit,
}

impl Smooth {
    /// With another palette than the default.
    pub fn new(palette: Palette) -> Self {
        let layout: Layout = palette.pace().map_or(Layout::Fitted, Layout::FromFile);
        Self {
            palette,
            layout,
            offset: 0.0,
            fit: Fit::default(),
        }
    }

    /// Repeats the palette every `steps` iterations, whatever the picture.
    pub fn with_cycle(self, steps: f64) -> Self {
        Self {
            layout: Layout::TurnsPerStep(1.0 / steps),
            ..self
        }
    }

    /// Shifts the palette by `turns`. Going from 0 to 1 cycles it once.
    pub fn with_offset(self, turns: f64) -> Self {
        Self {
            offset: turns.rem_euclid(1.0),
            ..self
        }
    }

    spread_methods!();
}

/// The nearest of a palette's shades to a position in turns. Adding 1.5 × 2⁵² leaves an integer in
/// the low bits, and unlike a cast it runs on SIMD lanes.
#[inline(always)]
fn shade_at(position: f64) -> u32 {
    (position * SHADES as f64 + (3u64 << 51) as f64).to_bits() as u32 % SHADES as u32
}

/// [`shade_at`] for up to 256 turns, on twice as many lanes.
#[inline(always)]
fn near_shade_at(position: f32) -> u32 {
    (position * SHADES as f32 + (3u32 << 22) as f32).to_bits() % SHADES as u32
}

impl Smooth {
    /// The shade of each count, or `SHADES` for NaN.
    #[inline(always)]
    fn find_shades(&self, counts: &[f64], shades: &mut [u32]) {
        #[inline(always)]
        fn each(counts: &[f64], shades: &mut [u32], shade_of: impl Fn(f64) -> u32) {
            for (shade, &count) in shades.iter_mut().zip(counts) {
                let outside: u32 = shade_of(count);
                *shade = if (count as f32).is_nan() {
                    SHADES as u32
                } else {
                    outside
                };
            }
        }
        let (fit, offset): (&Fit, f64) = (&self.fit, self.offset);
        match self.layout {
            Layout::Fitted => each(counts, shades, |count: f64| {
                near_shade_at(fit.curve.position(count) + offset as f32)
            }),
            Layout::TurnsPerStep(turns) => each(counts, shades, |count: f64| {
                shade_at(count * turns + offset)
            }),
            Layout::FromFile(pace) => each(counts, shades, |count: f64| {
                shade_at(pace.position(count, fit.spread.range()) + offset)
            }),
        }
    }

    fn look_up(&self, counts: &[f64], pixels: &mut [[u8; 3]]) {
        const BATCH: usize = 256;
        let table: &Shades = self.palette.shades();
        let mut shades: [u32; BATCH] = [0; BATCH];
        for (counts, pixels) in counts.chunks(BATCH).zip(pixels.chunks_mut(BATCH)) {
            self.find_shades(counts, &mut shades);
            for (pixel, &shade) in pixels.iter_mut().zip(&shades) {
                *pixel = table[shade as usize];
            }
        }
    }
}

impl Colorer for Smooth {
    #[inline]
    fn color(&self, sample: &Sample) -> Color {
        sample
            .smooth()
            .map_or(self.palette.inside(), |smooth: f64| {
                let mut shade: [u32; 1] = [0];
                self.find_shades(&[smooth], &mut shade);
                self.palette.shade(shade[0])
            })
    }

    fn paint_srgb8(&self, samples: &Samples, pixels: &mut [[u8; 3]]) -> Result<(), Error> {
        const TASK: usize = 1 << 17;
        let counts: &[f64] = samples.smooth_counts();
        if samples.supersampling() > 1 || counts.is_empty() || counts.len() != pixels.len() {
            return samples.paint(self, pixels, Color::to_srgb8);
        }
        try_chunks(pixels, TASK, |task: usize, pixels: &mut [[u8; 3]]| {
            self.look_up(&counts[task * TASK..][..pixels.len()], pixels);
            Ok(())
        })
    }

    fn needs_fit(&self) -> bool {
        match self.layout {
            Layout::Fitted => !self.fit.is_fixed,
            Layout::TurnsPerStep(_) => false,
            Layout::FromFile(pace) => pace.needs_range() && !self.fit.is_fixed,
        }
    }

    fn fit(&mut self, survey: &Samples) {
        self.fit.follow(survey);
    }
}

/// Histogram equalisation: each part of the palette covers the same area of the picture.
#[derive(Clone, Debug, Default)]
pub struct Histogram {
    palette: Palette,
    offset: f64,
    fit: Fit,
}

impl Histogram {
    /// With another palette than the default.
    pub fn new(palette: Palette) -> Self {
        Self {
            palette,
            offset: 0.0,
            fit: Fit::default(),
        }
    }

    /// Shifts the palette by `turns`.
    pub fn with_offset(self, turns: f64) -> Self {
        Self {
            offset: turns.rem_euclid(1.0),
            ..self
        }
    }

    spread_methods!();
}

impl Colorer for Histogram {
    #[inline]
    fn color(&self, sample: &Sample) -> Color {
        // Short of a whole turn, where a palette whose ends differ would jump back to its start.
        let position =
            |smooth: f64| -> f64 { self.fit.spread.rank(smooth).min(0.9999) + self.offset };
        sample
            .smooth()
            .map_or(self.palette.inside(), |smooth: f64| {
                self.palette.at(position(smooth))
            })
    }

    fn needs_fit(&self) -> bool {
        !self.fit.is_fixed
    }

    fn fit(&mut self, survey: &Samples) {
        self.fit.follow(survey);
    }
}

/// The slower a point escapes, the brighter it is: from black through a tint to white.
#[derive(Clone, Debug)]
pub struct Glow {
    tint: Color,
    fit: Fit,
}

impl Glow {
    /// With another tint than the default blue.
    pub fn new(tint: Color) -> Self {
        Self {
            tint,
            fit: Fit::default(),
        }
    }

    spread_methods!();
}

impl Default for Glow {
    fn default() -> Self {
        Self::new(Color::srgb8(60, 150, 255))
    }
}

impl Colorer for Glow {
    #[inline]
    fn color(&self, sample: &Sample) -> Color {
        let Some(smooth) = sample.smooth() else {
            return Color::BLACK;
        };
        let least: f64 = self.fit.spread.range()[0];
        let exposure: f32 = 2.0 * self.fit.curve.position(smooth.max(least)).powi(3);
        // Like film, each primary saturates, the tint's strongest first.
        let [red, green, blue, _]: [f32; 4] = self.tint.to_linear().map(|part: f32| {
            let light: f32 = exposure * (part + 0.06 * exposure);
            light / (1.0 + light)
        });
        Color::linear(red, green, blue)
    }

    fn needs_fit(&self) -> bool {
        !self.fit.is_fixed
    }

    fn fit(&mut self, survey: &Samples) {
        self.fit.follow(survey);
    }
}
