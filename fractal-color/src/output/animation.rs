//! Animated PNG.

use std::{fmt, io};

use fractal_core::internal::check_size;

use super::png::{self as codec, Spool};
use super::{AtomicFile, Output};
use crate::{Error, Image, Pixel};

/// An animated PNG that loops for ever, written a frame at a time. It comes from
/// [`Output::animation`]. Dropped before [`finish`](Self::finish), it leaves no file.
pub struct Animation {
    output: Output,
    file: AtomicFile,
    encoder: png::Writer<Spool>,
    spool: Spool,
    size: (usize, usize),
    frames_left: usize,
}

impl Animation {
    pub(super) fn start(
        output: &Output,
        width: usize,
        height: usize,
        frames: usize,
        fps: f64,
    ) -> Result<Self, Error> {
        check_size(width, height)?;
        output.check_is_png("an animation")?;
        if !(1..=1 << 24).contains(&frames) {
            return Err(Error::Invalid(format!(
                "an animated PNG has from 1 to {} frames, not {frames}",
                1 << 24
            )));
        }
        Self::check_fps(fps)?;
        // The delay is a fraction of two 16-bit numbers.
        let seconds: u16 = if fps.fract() == 0.0 {
            1
        } else if fps < 65.0 {
            1000
        } else {
            10
        };
        let file: AtomicFile = output.create()?;
        let spool: Spool = Spool::default();
        let start = || -> io::Result<png::Writer<Spool>> {
            let mut encoder: png::Encoder<'static, Spool> =
                codec::encoder(output, width, height, &spool)?;
            encoder.set_animated(frames as u32, 0)?;
            encoder.set_frame_delay(seconds, (fps * f64::from(seconds)).round() as u16)?;
            Ok(encoder.write_header()?)
        };
        let encoder: png::Writer<Spool> = output.checked(start())?;
        Ok(Self {
            output: output.clone(),
            file,
            encoder,
            spool,
            size: (width, height),
            frames_left: frames,
        })
    }

    pub(crate) fn check_fps(fps: f64) -> Result<(), Error> {
        if !(0.01..=1000.0).contains(&fps) {
            return Err(Error::Invalid(format!(
                "the frames a second must be from 0.01 to 1000, not {fps}"
            )));
        }
        Ok(())
    }

    /// Adds the next frame.
    pub fn add_frame<P: Pixel>(&mut self, frame: &Image<P>) -> Result<(), Error> {
        let (width, height): (usize, usize) = self.size;
        if (frame.width(), frame.height()) != self.size {
            return Err(Error::Invalid(format!(
                "a frame is {}x{}, but the animation is {width}x{height}",
                frame.width(),
                frame.height()
            )));
        }
        if self.frames_left == 0 {
            return Err(Error::Invalid(
                "the animation has all its frames already".to_owned(),
            ));
        }
        let bytes: Vec<u8> = codec::from_pixels(self.output.format, frame.pixels());
        self.output.checked(
            self.encoder
                .write_image_data(&bytes)
                .map_err(io::Error::from),
        )?;
        self.output.checked(self.spool.drain(&mut self.file))?;
        self.frames_left -= 1;
        Ok(())
    }

    /// Puts the file in place. It is an error if frames are missing.
    pub fn finish(mut self) -> Result<(), Error> {
        if self.frames_left > 0 {
            return Err(Error::Invalid(format!(
                "the animation lacks its last {} frames",
                self.frames_left
            )));
        }
        self.output
            .checked(self.encoder.finish().map_err(io::Error::from))?;
        self.output.checked(self.spool.drain(&mut self.file))?;
        self.file.commit()
    }
}

impl fmt::Debug for Animation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Animation")
            .field("output", &self.output)
            .field("frames_left", &self.frames_left)
            .finish_non_exhaustive()
    }
}
