//! Reads a PNG into memory.

use std::fs::File;
use std::io::{BufRead, BufReader, Seek};
use std::path::Path;

use super::{Image, Pixel};
use crate::Error;

impl<P: Pixel> Image<P> {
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
}
