//! Choices that people make by name.

use fractal_core::internal::quoted;

use crate::Error;

/// Whether two names differ only in letter case, separators, or the spelling of grey.
pub(crate) fn same_name(one: &str, other: &str) -> bool {
    let plain = |name: &str| -> String {
        name.trim()
            .to_lowercase()
            .replace([' ', '-', '_'], "")
            .replace("gray", "grey")
    };
    plain(one) == plain(other)
}

pub(crate) fn unknown(what: &str, text: &str, names: &[&str]) -> Error {
    Error::Invalid(format!(
        "unknown {what} {}; choose from {}",
        quoted(text),
        names.join(", ")
    ))
}

/// Gives an enum of plain variants `NAMES`, `Display` and `FromStr`.
macro_rules! named_variants {
    ($type:ty, $what:literal, $($variant:ident = $name:literal),+) => {
        impl $type {
            /// What `parse` takes and `to_string` gives.
            pub const NAMES: &[&str] = &[$($name),+];
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(match self { $(Self::$variant => $name),+ })
            }
        }

        impl std::str::FromStr for $type {
            type Err = crate::Error;
            fn from_str(text: &str) -> Result<Self, crate::Error> {
                $(if crate::names::same_name(text, $name) {
                    return Ok(Self::$variant);
                })+
                Err(crate::names::unknown($what, text, Self::NAMES))
            }
        }
    };
}
pub(crate) use named_variants;
