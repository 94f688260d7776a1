//! A colouring chosen at run time.

mod choices;

use std::fmt;
use std::sync::Arc;

use fractal_core::{Channels, Color, Colorer, Sample, Samples, Trap};

pub use self::choices::{Inside, Outside, TrapColoring};
use crate::colorers::{
    Angle, Binary, Decades, Distance, Fates, Glow, Histogram, Indexed, Lookup, Period, Smooth,
    Solid, Split, TrapLayer,
};
use crate::{Combine, Error, Image, Palette, Pixel, Spread, TrapShape};

/// A colouring as plain data, for a command line or a file to choose. Its parts parse from text.
///
/// ```
/// use fractal_color::{Image, Picture, Style};
/// use fractal_core::{Render, formulas::Mandelbrot};
///
/// let style: Style = Style::default().with_palette("fire".parse()?).with_inside("period".parse()?);
/// let image: Image = Render::new(Mandelbrot).size(96, 64).image(style.colorer()?)?;
/// # Ok::<(), fractal_color::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Style {
    palette: Palette,
    outside: Outside,
    inside: Inside,
    trap: Option<TrapShape>,
    trap_coloring: TrapColoring,
    cycle: Option<f64>,
    offset: f64,
    image: Option<Arc<Image<[u8; 4]>>>,
    spread: Option<Spread>,
}

impl Style {
    /// Sets the palette.
    pub fn with_palette(self, palette: Palette) -> Self {
        Self { palette, ..self }
    }

    /// Sets the colouring of points that escape.
    pub fn with_outside(self, outside: Outside) -> Self {
        Self { outside, ..self }
    }

    /// Sets the colouring of points that do not escape.
    pub fn with_inside(self, inside: Inside) -> Self {
        Self { inside, ..self }
    }

    /// Lays a trap over both.
    pub fn with_trap(self, trap: TrapShape) -> Self {
        Self {
            trap: Some(trap),
            ..self
        }
    }

    /// Sets how the trap is coloured.
    pub fn with_trap_coloring(self, trap_coloring: TrapColoring) -> Self {
        Self {
            trap_coloring,
            ..self
        }
    }

    /// Makes smooth colouring repeat the palette every `steps` iterations instead of fitting it.
    pub fn with_cycle(self, steps: f64) -> Self {
        Self {
            cycle: Some(steps),
            ..self
        }
    }

    /// Shifts the palette by `turns`. Going from 0 to 1 cycles it once.
    pub fn with_offset(self, turns: f64) -> Self {
        Self {
            offset: turns,
            ..self
        }
    }

    /// Sets the source image of look-ups and of a trap coloured by landing.
    pub fn with_image<P: Pixel>(self, image: Image<P>) -> Self {
        Self {
            image: Some(Arc::new(image.convert())),
            ..self
        }
    }

    /// Keeps to `spread` instead of fitting each picture.
    pub fn with_spread(self, spread: Spread) -> Self {
        Self {
            spread: Some(spread),
            ..self
        }
    }

    /// The palette.
    pub fn palette(&self) -> &Palette {
        &self.palette
    }

    /// The colouring of points that escape.
    pub fn outside(&self) -> Outside {
        self.outside
    }

    /// The colouring of points that do not escape.
    pub fn inside(&self) -> Inside {
        self.inside
    }

    /// The trap's shape.
    pub fn trap(&self) -> Option<TrapShape> {
        self.trap
    }

    /// How the trap is coloured.
    pub fn trap_coloring(&self) -> TrapColoring {
        self.trap_coloring
    }

    /// The iterations in one turn of the palette, if they are fixed.
    pub fn cycle(&self) -> Option<f64> {
        self.cycle
    }

    /// The palette's shift in turns.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// The source image.
    pub fn image(&self) -> Option<&Image<[u8; 4]>> {
        self.image.as_deref()
    }

    /// The spread, if it is fixed.
    pub fn spread(&self) -> Option<&Spread> {
        self.spread.as_ref()
    }

    /// The colourer that this describes.
    pub fn colorer(&self) -> Result<Styled, Error> {
        if let Some(steps) = self
            .cycle
            .filter(|steps: &f64| !(steps.is_normal() && *steps > 0.0))
        {
            return Err(Error::Invalid(format!(
                "the palette's cycle must be a positive number of steps, not {steps}"
            )));
        }
        if !self.offset.is_finite() {
            return Err(Error::Invalid(format!(
                "the palette's offset must be finite, not {}",
                self.offset
            )));
        }
        let outside: Outside = match self.outside {
            Outside::Auto if self.palette.is_indexed() && self.cycle.is_none() => Outside::Indexed,
            Outside::Auto => Outside::Smooth,
            chosen => chosen,
        };
        if (outside, self.inside, self.trap) == (Outside::Smooth, Inside::Auto, None) {
            return Ok(Styled(Box::new(self.smooth())));
        }
        let base: Split<Box<dyn Colorer>, Box<dyn Colorer>> = self
            .outside_colorer(outside)?
            .with_inside(self.inside_colorer()?);
        Ok(Styled(match self.trap {
            Some(shape) => Box::new(base.with_trap(self.layer(shape))),
            None => Box::new(base),
        }))
    }

    fn fixed<C>(&self, colorer: C, with_spread: fn(C, Spread) -> C) -> C {
        match &self.spread {
            Some(spread) => with_spread(colorer, spread.clone()),
            None => colorer,
        }
    }

    fn smooth(&self) -> Smooth {
        let smooth: Smooth = self.fixed(
            Smooth::new(self.palette.clone()).with_offset(self.offset),
            Smooth::with_spread,
        );
        match self.cycle {
            Some(steps) => smooth.with_cycle(steps),
            None => smooth,
        }
    }

    fn lookup(&self) -> Result<Lookup, Error> {
        self.image().map(Lookup::new).ok_or_else(|| {
            Error::Invalid("the colouring \"image\" needs a source image".to_owned())
        })
    }

    fn outside_colorer(&self, outside: Outside) -> Result<Box<dyn Colorer>, Error> {
        let palette: Palette = self.palette.clone();
        Ok(match outside {
            Outside::Auto | Outside::Smooth => Box::new(self.smooth()),
            Outside::Indexed => Box::new(Indexed::new(palette).with_offset(self.offset)),
            Outside::Histogram => Box::new(self.fixed(
                Histogram::new(palette).with_offset(self.offset),
                Histogram::with_spread,
            )),
            Outside::Glow => Box::new(self.fixed(Glow::default(), Glow::with_spread)),
            Outside::Decades => Box::new(Decades),
            Outside::Fates => Box::new(Fates::default()),
            Outside::Distance => Box::new(Distance::outside()),
            Outside::Angle => Box::new(Angle::new(palette).with_offset(self.offset)),
            Outside::Binary => Box::new(Binary::default()),
            Outside::Image => Box::new(self.lookup()?),
        })
    }

    fn inside_colorer(&self) -> Result<Box<dyn Colorer>, Error> {
        Ok(match self.inside {
            Inside::Auto if self.outside != Outside::Fates => {
                Box::new(Solid::new(self.palette.inside()))
            }
            Inside::Auto | Inside::Fates => Box::new(Fates::default()),
            Inside::Solid(color) => Box::new(Solid::new(color)),
            Inside::Period => Box::new(Period),
            Inside::Distance => Box::new(Distance::inside()),
            Inside::Angle => Box::new(Angle::new(self.palette.clone()).with_offset(self.offset)),
            Inside::Image => Box::new(self.lookup()?),
        })
    }

    fn layer(&self, shape: TrapShape) -> TrapLayer {
        let lands: bool = self.trap_coloring == TrapColoring::Landing && shape.has_inside();
        let layer: TrapLayer = match self.image() {
            _ if !lands => TrapLayer::nearest(shape),
            Some(image) => TrapLayer::landing(shape, shape.bounds()).with_image(image),
            None => TrapLayer::landing(shape, shape.bounds()),
        };
        layer
            .with_palette(self.palette.clone())
            .with_offset(self.offset)
    }
}

/// The colourer of a [`Style`].
pub struct Styled(Box<dyn Colorer>);

impl Colorer for Styled {
    #[inline]
    fn color(&self, sample: &Sample) -> Color {
        self.0.color(sample)
    }

    fn paint_srgb8(
        &self,
        samples: &Samples,
        pixels: &mut [[u8; 3]],
    ) -> Result<(), fractal_core::Error> {
        self.0.paint_srgb8(samples, pixels)
    }

    fn channels(&self) -> Channels {
        self.0.channels()
    }

    fn trap(&self) -> Option<Trap> {
        self.0.trap()
    }

    fn needs_fit(&self) -> bool {
        self.0.needs_fit()
    }

    fn fit(&mut self, survey: &Samples) {
        self.0.fit(survey);
    }
}

impl fmt::Debug for Styled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Styled")
            .field("channels", &self.channels())
            .finish_non_exhaustive()
    }
}
