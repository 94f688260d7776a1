//! PNG, still and animated.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fractal_core::{Color, Colorer, Samples};

use super::{Compression, Format, Output};
use crate::{Error, Image};

/// Where the encoder writes, to be drained into the file. The encoder writes its last bytes as it
/// is dropped and cannot report a failure then, so it must not be the one to meet a full disk.
#[derive(Clone, Default)]
pub(super) struct Spool(Arc<Mutex<Vec<u8>>>);

impl Spool {
    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn drain(&self, file: &mut impl Write) -> io::Result<()> {
        let mut bytes: MutexGuard<'_, Vec<u8>> = self.bytes();
        file.write_all(&bytes)?;
        bytes.clear();
        Ok(())
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) fn encoder(
    output: &Output,
    width: usize,
    height: usize,
    spool: &Spool,
) -> io::Result<png::Encoder<'static, Spool>> {
    let mut encoder: png::Encoder<'static, Spool> =
        png::Encoder::new(spool.clone(), width as u32, height as u32);
    encoder.set_color(if output.format.has_alpha() {
        png::ColorType::Rgba
    } else {
        png::ColorType::Rgb
    });
    encoder.set_depth(if output.format.is_16_bit() {
        png::BitDepth::Sixteen
    } else {
        png::BitDepth::Eight
    });
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder.set_compression(match output.compression {
        Compression::None => png::Compression::NoCompression,
        Compression::Fast => png::Compression::Fastest,
        Compression::Best => png::Compression::High,
    });
    for (keyword, text) in &output.texts {
        encoder.add_itxt_chunk(keyword.clone(), text.clone())?;
    }
    Ok(encoder)
}

pub(super) fn pixel_bytes(format: Format) -> usize {
    (3 + usize::from(format.has_alpha())) << usize::from(format.is_16_bit())
}

pub(super) fn encode(
    format: Format,
    samples: &Samples,
    colorer: &impl Colorer,
) -> Result<Vec<u8>, Error> {
    fn paint<const N: usize>(
        samples: &Samples,
        colorer: &impl Colorer,
        pixel: impl Fn(Color) -> [u8; N] + Sync,
    ) -> Result<Vec<u8>, Error> {
        let mut bytes: Vec<u8> =
            vec![0; samples.width() * samples.height() / samples.supersampling().pow(2) * N];
        samples.paint(colorer, bytes.as_chunks_mut::<N>().0, pixel)?;
        Ok(bytes)
    }
    fn wide<const N: usize>(color: Color) -> [u8; N] {
        let parts: [[u8; 2]; 4] = color
            .to_srgb()
            .map(|part: f32| ((part * 65535.0 + 0.5) as u16).to_be_bytes());
        std::array::from_fn(|byte: usize| parts[byte / 2][byte % 2])
    }
    match (format.is_16_bit(), format.has_alpha()) {
        (false, false) => {
            Image::<[u8; 3]>::paint_as_fitted(samples, colorer).map(Image::into_bytes)
        }
        (false, true) => paint(samples, colorer, Color::to_srgba8),
        (true, false) => paint(samples, colorer, wide::<6>),
        (true, true) => paint(samples, colorer, wide::<8>),
    }
}

/// Bytes of `format` for 8-bit pixels.
pub(super) fn from_pixels<P: crate::Pixel>(format: Format, pixels: &[P]) -> Vec<u8> {
    let parts: usize = 3 + usize::from(format.has_alpha());
    if !format.is_16_bit() && parts == size_of::<P>() {
        return P::flatten(pixels).to_vec();
    }
    let bytes = pixels
        .iter()
        .flat_map(|pixel: &P| pixel.to_rgba().into_iter().take(parts));
    if format.is_16_bit() {
        bytes.flat_map(|byte: u8| [byte; 2]).collect()
    } else {
        bytes.collect()
    }
}
