//! What can go wrong before or during a render.

use std::fmt;

/// Why a value was refused or a render did not finish. The message names the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A value is malformed, out of range or past a stated limit.
    Invalid(String),
    /// The number type cannot tell neighbouring pixels of the view apart.
    TooDeep(String),
    /// This machine, build or formula cannot do what was asked.
    Unsupported(String),
    /// The result or its working data will not fit in memory.
    OutOfMemory(String),
    /// The render's [`Cancel`](crate::Cancel) was triggered.
    Cancelled,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(cause)
            | Self::TooDeep(cause)
            | Self::Unsupported(cause)
            | Self::OutOfMemory(cause) => f.write_str(cause),
            Self::Cancelled => f.write_str("the render was cancelled"),
        }
    }
}

impl std::error::Error for Error {}

/// User text, quoted and cut short for a message.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
