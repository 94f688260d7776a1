//! A grid of samples, one array for each channel.

use num_complex::Complex;

use crate::parallel::try_chunks;
use crate::sample::UNKNOWN;
use crate::{Channels, Color, Colorer, Error, Fate, Sample};

/// The samples of a picture or of some of its rows, top row first. They can be coloured again and
/// again without iterating.
///
/// With [`supersampling`](Self::supersampling) k there are k × k samples for each pixel.
#[derive(Clone, Debug, Default)]
pub struct Samples {
    width: usize,
    height: usize,
    extra_supersampling: usize,
    channels: Channels,
    trapped: bool,
    /// A count, −1 for undecided, or −1 − period.
    pub(crate) fates: Vec<i64>,
    // Each of these is empty unless its channel is on.
    pub(crate) smooth: Vec<f64>,
    pub(crate) distance: Vec<Complex<f64>>,
    pub(crate) final_z: Vec<(Complex<f64>, u64)>,
    pub(crate) trap: Vec<Complex<f64>>,
}

#[inline(always)]
fn encode(fate: Fate) -> i64 {
    match fate {
        Fate::Escaped { count } => count.min(i64::MAX as u64) as i64,
        Fate::Prisoner { period } => -1 - period.min(i64::MAX as u64) as i64,
        Fate::Undecided => -1,
    }
}

#[inline(always)]
fn decode(code: i64) -> Fate {
    match code {
        0.. => Fate::Escaped { count: code as u64 },
        -1 => Fate::Undecided,
        _ => Fate::Prisoner {
            period: (-1 - code) as u64,
        },
    }
}

fn refill<T: Clone>(column: &mut Vec<T>, wanted: bool, len: usize, value: T) -> Result<(), Error> {
    column.clear();
    if wanted {
        column.try_reserve_exact(len).map_err(|_| {
            Error::OutOfMemory(format!(
                "{len} samples do not fit in memory; stream the picture in strips"
            ))
        })?;
        column.resize(len, value);
    }
    Ok(())
}

pub(crate) fn check_buffer(len: usize, width: usize, height: usize) -> Result<(), Error> {
    if width.checked_mul(height) == Some(len) {
        Ok(())
    } else {
        Err(Error::Invalid(format!(
            "the buffer has {len} pixels, but the picture is {width}x{height}"
        )))
    }
}

impl Samples {
    /// Undecided samples with room for `channels`, to be filled by [`set`](Self::set).
    pub fn new(width: usize, height: usize, channels: Channels) -> Result<Self, Error> {
        crate::render::check_size(width, height)?;
        let mut samples: Self = Self::default();
        samples.reset(width, height, 1, channels, false)?;
        Ok(samples)
    }

    pub(crate) fn reset(
        &mut self,
        width: usize,
        height: usize,
        supersampling: usize,
        channels: Channels,
        trapped: bool,
    ) -> Result<(), Error> {
        let len: usize = width.saturating_mul(height);
        let distance: bool =
            channels.contains(Channels::DISTANCE) || channels.contains(Channels::INSIDE_DISTANCE);
        (self.width, self.height) = (0, 0);
        refill(&mut self.fates, true, len, -1)?;
        refill(
            &mut self.smooth,
            channels.contains(Channels::SMOOTH),
            len,
            f64::NAN,
        )?;
        refill(&mut self.distance, distance, len, UNKNOWN)?;
        refill(
            &mut self.final_z,
            channels.contains(Channels::FINAL_Z),
            len,
            (UNKNOWN, 0),
        )?;
        refill(&mut self.trap, trapped, len, UNKNOWN)?;
        (self.width, self.height, self.extra_supersampling) = (width, height, supersampling - 1);
        (self.channels, self.trapped) = (channels, trapped);
        Ok(())
    }

    /// Overwrites the samples from `start` on with `other`, which has the same channels.
    pub(crate) fn paste(&mut self, start: usize, other: &Self) {
        fn copy<T: Copy>(to: &mut [T], start: usize, from: &[T]) {
            if !from.is_empty() {
                to[start..start + from.len()].copy_from_slice(from);
            }
        }
        copy(&mut self.fates, start, &other.fates);
        copy(&mut self.smooth, start, &other.smooth);
        copy(&mut self.distance, start, &other.distance);
        copy(&mut self.final_z, start, &other.final_z);
        copy(&mut self.trap, start, &other.trap);
    }

    /// Fills the bottom rows with the top ones in reverse. Only fates and smooth counts are copied.
    pub(crate) fn mirror(&mut self) {
        for row in 0..self.height / 2 {
            let (from, to): (usize, usize) =
                (row * self.width, (self.height - 1 - row) * self.width);
            self.fates.copy_within(from..from + self.width, to);
            if !self.smooth.is_empty() {
                self.smooth.copy_within(from..from + self.width, to);
            }
        }
    }

    /// Samples in a row.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Rows of samples.
    pub fn height(&self) -> usize {
        self.height
    }

    /// Samples along each side of a pixel.
    pub fn supersampling(&self) -> usize {
        self.extra_supersampling + 1
    }

    /// The channels that the samples hold.
    pub fn channels(&self) -> Channels {
        self.channels
    }

    /// The sample at (`col`, `row`), or `None` outside the grid.
    #[inline]
    pub fn get(&self, col: usize, row: usize) -> Option<Sample> {
        (col < self.width && row < self.height).then(|| self.at(row * self.width + col))
    }

    /// Stores a sample, less the channels that there is no room for.
    ///
    /// # Panics
    /// If (`col`, `row`) is outside the grid.
    #[inline]
    pub fn set(&mut self, col: usize, row: usize, sample: &Sample) {
        assert!(
            col < self.width && row < self.height,
            "({col}, {row}) is outside the samples"
        );
        self.put(row * self.width + col, sample);
    }

    /// Every sample, row by row.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Sample> + '_ {
        (0..self.fates.len()).map(|index: usize| self.at(index))
    }

    /// Every smooth count, row by row, with NaN where there is none; empty without that channel.
    #[inline]
    pub fn smooth_counts(&self) -> &[f64] {
        &self.smooth
    }

    /// Every count, row by row, with −1 where the point did not escape.
    #[inline]
    pub fn counts(&self) -> impl ExactSizeIterator<Item = i64> + '_ {
        self.fates.iter().map(|&code: &i64| code.max(-1))
    }

    #[inline(always)]
    pub(crate) fn at(&self, index: usize) -> Sample {
        let mut sample: Sample = Sample::new(decode(self.fates[index]));
        sample.smooth = self.smooth.get(index).copied().unwrap_or(f64::NAN);
        sample.distance = self.distance.get(index).copied().unwrap_or(UNKNOWN);
        sample.trap = self.trap.get(index).copied().unwrap_or(UNKNOWN);
        if let Some(&(z, steps)) = self.final_z.get(index) {
            (sample.final_z, sample.steps) = (z, steps);
        }
        sample
    }

    #[inline(always)]
    pub(crate) fn set_fate(&mut self, index: usize, fate: Fate) {
        self.fates[index] = encode(fate);
    }

    #[inline(always)]
    pub(crate) fn put(&mut self, index: usize, sample: &Sample) {
        #[inline(always)]
        fn store<T>(column: &mut [T], index: usize, value: T) {
            if let Some(slot) = column.get_mut(index) {
                *slot = value;
            }
        }
        self.set_fate(index, sample.fate);
        store(&mut self.smooth, index, sample.smooth);
        store(&mut self.distance, index, sample.distance);
        store(&mut self.final_z, index, (sample.final_z, sample.steps));
        store(&mut self.trap, index, sample.trap);
    }

    /// Colours every pixel into `pixels`, row by row, through `encode` (such as [`Color::to_srgb8`]).
    /// A pixel's samples are averaged in linear light.
    ///
    /// It is an error if `pixels` has another length, or the samples lack what the colourer needs.
    pub fn paint<C: Colorer + ?Sized, P: Send>(
        &self,
        colorer: &C,
        pixels: &mut [P],
        encode: impl Fn(Color) -> P + Sync,
    ) -> Result<(), Error> {
        let side: usize = self.supersampling();
        let (width, height): (usize, usize) = (self.width / side, self.height / side);
        check_buffer(pixels.len(), width, height)?;
        if !self.channels.contains(colorer.channels())
            || (colorer.trap().is_some() && !self.trapped)
        {
            return Err(Error::Invalid(
                "the samples lack a channel or trap that the colourer needs".to_owned(),
            ));
        }
        let rows_in_a_task: usize = (1 << 16) / self.width.max(1) + 1;
        try_chunks(
            pixels,
            rows_in_a_task * width,
            |task: usize, lines: &mut [P]| {
                for (row, line) in (task * rows_in_a_task..).zip(lines.chunks_mut(width)) {
                    let first: usize = row * side * self.width;
                    for (col, pixel) in line.iter_mut().enumerate() {
                        *pixel = encode(if side == 1 {
                            colorer.color(&self.at(first + col))
                        } else {
                            Color::mean((0..side * side).map(|k: usize| {
                                colorer.color(
                                    &self.at(first + k / side * self.width + col * side + k % side),
                                )
                            }))
                        });
                    }
                }
                Ok(())
            },
        )
    }
}
