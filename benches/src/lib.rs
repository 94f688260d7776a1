//! The benchmarks are in `benches/suite`. This library makes tests of the manual's code.

#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../README.md")]
    struct Readme;
    #[doc = include_str!("../../docs/colouring.md")]
    struct Colouring;
    #[doc = include_str!("../../docs/formulas.md")]
    struct Formulas;
    #[doc = include_str!("../../docs/precision.md")]
    struct Precision;
    #[doc = include_str!("../../docs/rendering.md")]
    struct Rendering;
    #[doc = include_str!("../../docs/testing.md")]
    struct Testing;
}
