//! What can go wrong in making or saving a picture.

use std::path::{Path, PathBuf};
use std::{fmt, io};

/// Why a picture or palette could not be made, read or written. The message names the cause.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The render was refused or cancelled.
    Render(fractal_core::Error),
    /// A value or a file's content is malformed or past a stated limit.
    Invalid(String),
    /// A file could not be read or written.
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the operating system said.
        source: io::Error,
    },
}

impl Error {
    /// An [`Error::Io`].
    pub fn io(path: impl AsRef<Path>, source: io::Error) -> Self {
        Self::Io {
            path: path.as_ref().to_owned(),
            source,
        }
    }

    /// Says where in the input the fault is.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        match self {
            Self::Invalid(cause) | Self::Render(fractal_core::Error::Invalid(cause)) => {
                Self::Invalid(format!("{place}: {cause}"))
            }
            other => other,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Render(error) => error.fmt(f),
            Self::Invalid(cause) => f.write_str(cause),
            Self::Io { path, source } => write!(f, "{}: {source}", path.display()),
        }
    }
}

impl std::error::Error for Error {}

impl From<fractal_core::Error> for Error {
    fn from(error: fractal_core::Error) -> Self {
        Self::Render(error)
    }
}
