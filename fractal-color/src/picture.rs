//! From a render to a picture in one call.

use std::path::Path;

use fractal_core::{Colorer, Formula, Render, Renderer, Samples};

use crate::colorers::Smooth;
use crate::image::reserve;
use crate::{Error, Image, Output, Pixel};

/// Draws a formula's home view with the default colours, to a `.png`, `.npy` or `.exr`.
///
/// ```no_run
/// fractal_color::save(fractal_core::formulas::BurningShip, "ship.png")?;
/// # Ok::<(), fractal_color::Error>(())
/// ```
pub fn save(formula: impl Formula, path: impl AsRef<Path>) -> Result<(), Error> {
    Render::new(formula).save(path)
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for fractal_core::Render {}
}

/// Gives a [`Render`] methods that end in a picture. Pass a colourer as `&mut` to keep it.
pub trait Picture: sealed::Sealed {
    /// The picture in RGB.
    fn image(&self, colorer: impl Colorer) -> Result<Image, Error>;

    /// The picture in RGBA.
    fn image_rgba(&self, colorer: impl Colorer) -> Result<Image<[u8; 4]>, Error>;

    /// Streams the picture to a `.png`, `.npy` or `.exr`. [`Output`] has the options.
    fn save_with(&self, path: impl AsRef<Path>, colorer: impl Colorer) -> Result<(), Error>;

    /// [`save_with`](Self::save_with) the default colourer, [`Smooth`].
    fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.save_with(path, Smooth::default())
    }
}

impl Picture for Render {
    fn image(&self, colorer: impl Colorer) -> Result<Image, Error> {
        paint(self, colorer)
    }

    fn image_rgba(&self, colorer: impl Colorer) -> Result<Image<[u8; 4]>, Error> {
        paint(self, colorer)
    }

    fn save_with(&self, path: impl AsRef<Path>, colorer: impl Colorer) -> Result<(), Error> {
        Output::new(path)?.save(self, colorer)
    }
}

fn paint<P: Pixel>(render: &Render, mut colorer: impl Colorer) -> Result<Image<P>, Error> {
    let renderer: Renderer = render.prepare_for(&mut colorer)?;
    let (width, height): (usize, usize) = (renderer.width(), renderer.height());
    let mut pixels: Vec<P> = reserve(width, height)?;
    renderer.stream(
        0..height,
        |samples: &Samples| Image::paint_as_fitted(samples, &colorer),
        |strip: Image<P>| {
            pixels.extend_from_slice(strip.pixels());
            Ok(())
        },
    )?;
    Image::from_pixels(width, height, pixels)
}
