//! NumPy arrays.

use fractal_core::{Channels, Sample, Samples};

use super::Channel;

pub(super) fn channels(channel: Channel) -> Channels {
    match channel {
        Channel::Count => Channels::COUNT,
        Channel::Smooth => Channels::SMOOTH,
        Channel::Distance => Channels::DISTANCE | Channels::INSIDE_DISTANCE,
        Channel::Period => Channels::PERIOD,
    }
}

/// Version 1.0, padded so that the data starts on a multiple of 64 bytes. Texts that cannot
/// break out of a Python comment follow the fields as one.
pub(super) fn header(
    channel: Channel,
    width: usize,
    height: usize,
    texts: &[(String, String)],
) -> Vec<u8> {
    const PREFIX: usize = 10;
    let kind: &str = if matches!(channel, Channel::Count | Channel::Period) {
        "<i8"
    } else {
        "<f8"
    };
    let mut fields: String =
        format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({height}, {width}), }}");
    for (keyword, text) in texts {
        let is_printable: bool = text.bytes().all(|byte: u8| (b' '..=b'~').contains(&byte));
        // NumPy refuses a header of more than 10,000 bytes.
        if is_printable && text.len() < 1000 && fields.len() < 8000 {
            fields += &format!(" # {keyword}: {text}");
        }
    }
    let length: usize = (PREFIX + fields.len() + 1).next_multiple_of(64) - PREFIX;
    let padded: String = format!("{fields:<0$}\n", length - 1);
    [
        b"\x93NUMPY\x01\x00",
        &(length as u16).to_le_bytes()[..],
        padded.as_bytes(),
    ]
    .concat()
}

pub(super) fn encode(channel: Channel, samples: &Samples) -> Vec<u8> {
    fn each(samples: &Samples, value: impl Fn(Sample) -> [u8; 8]) -> Vec<[u8; 8]> {
        samples.iter().map(value).collect()
    }
    let values: Vec<[u8; 8]> = match channel {
        Channel::Count => samples.counts().map(i64::to_le_bytes).collect(),
        Channel::Smooth => each(samples, |sample: Sample| {
            sample.smooth().unwrap_or(f64::NAN).to_le_bytes()
        }),
        Channel::Distance => each(samples, |sample: Sample| {
            sample.distance().unwrap_or(f64::NAN).to_le_bytes()
        }),
        Channel::Period => each(samples, |sample: Sample| {
            sample.period().unwrap_or(0).to_le_bytes()
        }),
    };
    values.into_flattened()
}
