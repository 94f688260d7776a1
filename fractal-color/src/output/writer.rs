//! A file that is written row by row.

use std::fmt;
use std::io::{self, BufWriter, Write};

use fractal_core::internal::check_size;
use fractal_core::{Colorer, Samples};

use super::png::{self as codec, Spool};
use super::{AtomicFile, Format, Output, exr, npy};
use crate::Error;

enum Body {
    Png(Box<png::StreamWriter<'static, Spool>>, Spool),
    Npy,
    Exr(exr::Lines),
}

/// A file that takes its rows from the top down, in memory that does not grow with their number.
/// It comes from [`Output::writer`]. Dropped before [`finish`](Self::finish), it leaves no file.
pub struct Writer {
    output: Output,
    file: BufWriter<AtomicFile>,
    body: Body,
    width: usize,
    rows_left: usize,
    has_failed: bool,
}

impl Writer {
    pub(super) fn start(
        file: AtomicFile,
        output: &Output,
        width: usize,
        height: usize,
    ) -> Result<Self, Error> {
        const CHUNK: usize = 1 << 16;
        check_size(width, height)?;
        let mut file: BufWriter<AtomicFile> = BufWriter::with_capacity(CHUNK, file);
        let mut start = || -> io::Result<Body> {
            match output.format {
                Format::Npy(channel) => file
                    .write_all(&npy::header(channel, width, height, &output.texts))
                    .map(|()| Body::Npy),
                Format::Exr => exr::Lines::start(
                    &mut file,
                    (width, height),
                    output.max_iter,
                    output.compression,
                    &output.texts,
                )
                .map(Body::Exr),
                _ => {
                    let spool: Spool = Spool::default();
                    let header: png::Writer<Spool> =
                        codec::encoder(output, width, height, &spool)?.write_header()?;
                    Ok(Body::Png(
                        Box::new(header.into_stream_writer_with_size(CHUNK)?),
                        spool,
                    ))
                }
            }
        };
        let body: Body = output.checked(start())?;
        Ok(Self {
            output: output.clone(),
            file,
            body,
            width,
            rows_left: height,
            has_failed: false,
        })
    }

    /// The length of a row for [`write_rows`](Self::write_rows).
    pub(crate) fn row_bytes(&self) -> usize {
        self.width
            * match self.output.format {
                Format::Npy(_) => 8,
                Format::Exr => 4 * exr::channel_names(self.output.max_iter).len(),
                format => codec::pixel_bytes(format),
            }
    }

    /// Adds whole rows, uncompressed and in the format's own layout: a PNG's pixels with the high
    /// byte first, a `.npy`'s values, or an EXR's channels one after another in order of name.
    pub(crate) fn write_rows(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let row_bytes: usize = self.row_bytes();
        if !bytes.len().is_multiple_of(row_bytes) || bytes.len() / row_bytes > self.rows_left {
            return Err(Error::Invalid(format!(
                "{} bytes are not whole rows of {row_bytes} bytes, of which {} are left to write",
                bytes.len(),
                self.rows_left
            )));
        }
        let written: io::Result<()> = match &mut self.body {
            Body::Npy => self.file.write_all(bytes),
            Body::Exr(lines) => bytes
                .chunks(row_bytes)
                .try_for_each(|line: &[u8]| lines.write(&mut self.file, line)),
            Body::Png(stream, spool) => stream
                .write_all(bytes)
                .and_then(|()| spool.drain(&mut self.file)),
        };
        self.rows_left -= bytes.len() / row_bytes;
        self.has_failed |= written.is_err();
        self.output.checked(written)
    }

    /// Adds the rows of `samples`. The colourer is used as it is, not fitted; a `.npy` ignores it.
    pub fn write_samples(
        &mut self,
        samples: &Samples,
        colorer: &impl Colorer,
    ) -> Result<(), Error> {
        let width: usize = samples.width() / samples.supersampling();
        if width != self.width {
            return Err(Error::Invalid(format!(
                "the samples are {width} pixels wide, but the file is {}",
                self.width
            )));
        }
        self.write_rows(&self.output.encode(samples, colorer)?)
    }

    /// Puts the file in place. It is an error if rows are missing.
    pub fn finish(mut self) -> Result<(), Error> {
        if self.has_failed {
            return self
                .output
                .checked(Err(io::Error::other("an earlier write failed")));
        }
        if self.rows_left > 0 {
            return Err(Error::Invalid(format!(
                "the picture lacks its last {} rows",
                self.rows_left
            )));
        }
        self.output.checked(match self.body {
            Body::Npy => Ok(()),
            Body::Exr(lines) => lines.finish(&mut self.file),
            Body::Png(stream, spool) => stream
                .finish()
                .map_err(io::Error::from)
                .and_then(|()| spool.drain(&mut self.file)),
        })?;
        self.output
            .checked(
                self.file
                    .into_inner()
                    .map_err(io::IntoInnerError::into_error),
            )?
            .commit()
    }
}

impl fmt::Debug for Writer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer")
            .field("output", &self.output)
            .field("rows_left", &self.rows_left)
            .finish_non_exhaustive()
    }
}
