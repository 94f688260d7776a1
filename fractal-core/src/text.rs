//! Text as people really save it.

use crate::Error;

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else Latin-1. Every line
/// of the result ends in `\n` alone. It is an error if the bytes are not text.
pub fn decode_text(bytes: &[u8]) -> Result<String, Error> {
    let text: String = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0xFF, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0xFF, ..] => utf32(bytes, u32::from_be_bytes)?,
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => utf8_or_latin1(bytes),
    };
    // DOS ends a file with Ctrl-Z, and some programs pad with zeros.
    let text: &str = text
        .trim_start_matches('\u{FEFF}')
        .trim_end_matches(['\0', '\u{1A}']);
    if text.contains('\0') {
        return Err(Error::Invalid("it is binary data, not text".to_owned()));
    }
    Ok(text
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

/// Decides byte by byte, since one Latin-1 comment may have been added to a UTF-8 file.
fn utf8_or_latin1(bytes: &[u8]) -> String {
    let mut text: String = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Error> {
    let (pairs, rest): (&[[u8; 2]], &[u8]) = bytes.as_chunks();
    let text: Option<String> = char::decode_utf16(pairs.iter().copied().map(unit))
        .map(Result::ok)
        .collect();
    text.filter(|_: &String| rest.is_empty())
        .ok_or_else(|| damaged("UTF-16"))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, Error> {
    let (quads, rest): (&[[u8; 4]], &[u8]) = bytes.as_chunks();
    let text: Option<String> = quads
        .iter()
        .copied()
        .map(unit)
        .map(char::from_u32)
        .collect();
    text.filter(|_: &String| rest.is_empty())
        .ok_or_else(|| damaged("UTF-32"))
}

fn damaged(encoding: &str) -> Error {
    Error::Invalid(format!(
        "it starts like {encoding} text, but is cut short, damaged or binary data"
    ))
}
