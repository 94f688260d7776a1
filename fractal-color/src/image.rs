//! Pictures in memory.

use std::fmt;
use std::fs::File;
use std::io::{BufRead, BufReader, Seek};
use std::path::Path;
use std::sync::{Arc, LazyLock};

use fractal_core::internal::check_size;
use fractal_core::{Color, Colorer, Samples};

use crate::{Error, Format, Output};

mod sealed {
    use fractal_core::{Color, Colorer, Error, Samples};

    pub trait Sealed: Copy + PartialEq + Send + Sync + 'static {
        const HAS_ALPHA: bool;
        fn from_color(color: Color) -> Self;
        fn paint(
            samples: &Samples,
            colorer: &impl Colorer,
            pixels: &mut [Self],
        ) -> Result<(), Error>;
        fn from_rgba(rgba: [u8; 4]) -> Self;
        fn to_rgba(self) -> [u8; 4];
        fn flatten(pixels: &[Self]) -> &[u8];
        fn into_flat(pixels: Vec<Self>) -> Vec<u8>;
    }
}

/// A pixel of sRGB bytes: `[u8; 3]`, or `[u8; 4]` with alpha last.
pub trait Pixel: sealed::Sealed {}

macro_rules! pixel {
    ($parts:literal, $from_color:path, $paint:path) => {
        impl Pixel for [u8; $parts] {}

        impl sealed::Sealed for [u8; $parts] {
            const HAS_ALPHA: bool = $parts == 4;
            #[inline]
            fn from_color(color: Color) -> Self {
                $from_color(color)
            }
            #[inline]
            fn from_rgba(rgba: [u8; 4]) -> Self {
                std::array::from_fn(|part: usize| rgba[part])
            }
            #[inline]
            fn to_rgba(self) -> [u8; 4] {
                std::array::from_fn(|part: usize| self.get(part).copied().unwrap_or(255))
            }
            fn paint(
                samples: &Samples,
                colorer: &impl Colorer,
                pixels: &mut [Self],
            ) -> Result<(), fractal_core::Error> {
                $paint(colorer, samples, pixels)
            }
            fn flatten(pixels: &[Self]) -> &[u8] {
                pixels.as_flattened()
            }
            fn into_flat(pixels: Vec<Self>) -> Vec<u8> {
                pixels.into_flattened()
            }
        }
    };
}
pixel!(3, Color::to_srgb8, Colorer::paint_srgb8);
pixel!(4, Color::to_srgba8, paint_srgba8);

fn paint_srgba8(
    colorer: &impl Colorer,
    samples: &Samples,
    pixels: &mut [[u8; 4]],
) -> Result<(), fractal_core::Error> {
    samples.paint(colorer, pixels, Color::to_srgba8)
}

/// A picture as a plain buffer of sRGB pixels, row by row from the top.
///
/// With the feature `image` it converts to and from that crate's `RgbImage` and `RgbaImage`.
#[derive(Clone, PartialEq, Eq)]
pub struct Image<P = [u8; 3]> {
    width: usize,
    height: usize,
    pixels: Vec<P>,
}

impl<P: Pixel> Image<P> {
    /// A picture of one colour.
    pub fn new(width: usize, height: usize, color: Color) -> Result<Self, Error> {
        check_size(width, height)?;
        let mut pixels: Vec<P> = reserve(width, height)?;
        pixels.resize(width * height, P::from_color(color));
        Ok(Self {
            width,
            height,
            pixels,
        })
    }

    /// Wraps `width` × `height` pixels.
    pub fn from_pixels(width: usize, height: usize, pixels: Vec<P>) -> Result<Self, Error> {
        check_size(width, height)?;
        if pixels.len() != width * height {
            return Err(Error::Invalid(format!(
                "{} pixels do not make a picture of {width}x{height}",
                pixels.len()
            )));
        }
        Ok(Self {
            width,
            height,
            pixels,
        })
    }

    /// Colours samples without iterating, after fitting the colourer to them if it wants that.
    pub fn paint(samples: &Samples, mut colorer: impl Colorer) -> Result<Self, Error> {
        if colorer.needs_fit() {
            colorer.fit(samples);
        }
        Self::paint_as_fitted(samples, &colorer)
    }

    pub(crate) fn paint_as_fitted(
        samples: &Samples,
        colorer: &impl Colorer,
    ) -> Result<Self, Error> {
        let side: usize = samples.supersampling();
        let mut image: Self = Self::new(
            samples.width() / side,
            samples.height() / side,
            Color::BLACK,
        )?;
        P::paint(samples, colorer, &mut image.pixels)?;
        Ok(image)
    }

    /// Reads a PNG of up to 2²⁸ pixels.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path: &Path = path.as_ref();
        let file: File =
            File::open(path).map_err(|source: std::io::Error| Error::io(path, source))?;
        Self::read_png(BufReader::new(file)).map_err(|error: Error| error.within(path.display()))
    }

    fn read_png<R: BufRead + Seek>(source: R) -> Result<Self, Error> {
        const MOST_PIXELS: u64 = 1 << 28;
        let unreadable = |error: png::DecodingError| -> Error {
            Error::Invalid(format!("not a whole PNG image ({error})"))
        };
        let mut decoder: png::Decoder<R> = png::Decoder::new(source);
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        decoder.set_ignore_text_chunk(true);
        let mut reader: png::Reader<R> = decoder.read_info().map_err(unreadable)?;
        let (width, height): (u32, u32) = reader.info().size();
        if u64::from(width) * u64::from(height) > MOST_PIXELS {
            return Err(Error::Invalid(format!(
                "{width}x{height} is past the limit of {MOST_PIXELS} pixels for an image in memory"
            )));
        }
        let mut bytes: Vec<u8> = vec![0; reader.output_buffer_size().unwrap_or(0)];
        let frame: png::OutputInfo = reader.next_frame(&mut bytes).map_err(unreadable)?;
        let pixel = |parts: &[u8]| -> P {
            P::from_rgba(match *parts {
                [red, green, blue, alpha] => [red, green, blue, alpha],
                [red, green, blue] => [red, green, blue, 255],
                [grey, alpha] => [grey, grey, grey, alpha],
                _ => [parts[0], parts[0], parts[0], 255],
            })
        };
        let pixels: Vec<P> = bytes[..frame.buffer_size()]
            .chunks_exact(frame.color_type.samples())
            .map(pixel)
            .collect();
        Self::from_pixels(frame.width as usize, frame.height as usize, pixels)
    }

    /// Writes a PNG, with alpha if the pixels have it. [`Output`] has the options.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let output: Output = Output::new(path)?;
        if P::HAS_ALPHA && output.format() == Format::Png {
            output.with_format(Format::PngAlpha)
        } else {
            output
        }
        .save_image(self)
    }

    /// Pixels in a row.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Rows.
    pub fn height(&self) -> usize {
        self.height
    }

    /// Every pixel: (col, row) is at `row * width + col`.
    pub fn pixels(&self) -> &[P] {
        &self.pixels
    }

    /// Every pixel, to change.
    pub fn pixels_mut(&mut self) -> &mut [P] {
        &mut self.pixels
    }

    /// The pixels as bytes.
    pub fn as_bytes(&self) -> &[u8] {
        P::flatten(&self.pixels)
    }

    /// The pixels as bytes, without a copy.
    pub fn into_bytes(self) -> Vec<u8> {
        P::into_flat(self.pixels)
    }

    pub(crate) fn convert<Q: Pixel>(&self) -> Image<Q> {
        let pixels: Vec<Q> = self
            .pixels
            .iter()
            .map(|pixel: &P| Q::from_rgba(pixel.to_rgba()))
            .collect();
        Image {
            width: self.width,
            height: self.height,
            pixels,
        }
    }
}

/// Room for a value for each pixel, or an error instead of an abort.
pub(crate) fn reserve<T>(width: usize, height: usize) -> Result<Vec<T>, Error> {
    let mut values: Vec<T> = Vec::new();
    values
        .try_reserve_exact(width.saturating_mul(height))
        .map_err(|_: std::collections::TryReserveError| {
            fractal_core::Error::OutOfMemory(format!(
                "a picture of {width}x{height} does not fit in memory"
            ))
        })?;
    Ok(values)
}

impl<P> fmt::Debug for Image<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Image({}x{})", self.width, self.height)
    }
}

#[cfg(feature = "image")]
macro_rules! image_crate_conversions {
    ($parts:literal, $theirs:ty) => {
        impl From<Image<[u8; $parts]>> for $theirs {
            fn from(image: Image<[u8; $parts]>) -> Self {
                Self::from_raw(image.width as u32, image.height as u32, image.into_bytes())
                    .expect("the sizes agree")
            }
        }

        impl TryFrom<&$theirs> for Image<[u8; $parts]> {
            type Error = Error;
            fn try_from(image: &$theirs) -> Result<Self, Error> {
                let pixels: Vec<[u8; $parts]> = image.pixels().map(|pixel: &_| pixel.0).collect();
                Self::from_pixels(image.width() as usize, image.height() as usize, pixels)
            }
        }
    };
}
#[cfg(feature = "image")]
image_crate_conversions!(3, ::image::RgbImage);
#[cfg(feature = "image")]
image_crate_conversions!(4, ::image::RgbaImage);

/// A pixel in linear light.
#[inline]
pub(crate) fn to_color<P: Pixel>(pixel: P) -> Color {
    static LIGHT: LazyLock<[f32; 256]> = LazyLock::new(|| {
        std::array::from_fn(|byte: usize| Color::srgb8(byte as u8, 0, 0).to_linear()[0])
    });
    let [red, green, blue, alpha]: [u8; 4] = pixel.to_rgba();
    let light: &[f32; 256] = &LIGHT;
    Color::linear(
        light[usize::from(red)],
        light[usize::from(green)],
        light[usize::from(blue)],
    )
    .with_alpha(f32::from(alpha) / 255.0)
}

/// An image to look colours up in.
#[derive(Clone, Debug)]
pub(crate) struct Texture(Arc<Image<[u8; 4]>>);

impl Texture {
    pub(crate) fn new<P: Pixel>(image: &Image<P>) -> Self {
        Self(Arc::new(image.convert()))
    }

    pub(crate) fn aspect(&self) -> f64 {
        self.0.width as f64 / self.0.height as f64
    }

    /// The colour at (`right`, `down`), each from 0 to 1, blended from the four nearest pixels.
    #[inline]
    pub(crate) fn at(&self, right: f64, down: f64) -> Color {
        let neighbors = |share: f64, len: usize| -> (usize, usize, f32) {
            let at: f64 = (share * len as f64 - 0.5).max(0.0).min((len - 1) as f64);
            (
                at as usize,
                (at as usize + 1).min(len - 1),
                (at - (at as usize) as f64) as f32,
            )
        };
        let (left, right, across): (usize, usize, f32) = neighbors(right, self.0.width);
        let (top, bottom, down): (usize, usize, f32) = neighbors(down, self.0.height);
        let in_row = |row: usize| -> Color {
            let pixels: &[[u8; 4]] = &self.0.pixels[row * self.0.width..];
            to_color(pixels[left]).mix(to_color(pixels[right]), across)
        };
        in_row(top).mix(in_row(bottom), down)
    }
}
