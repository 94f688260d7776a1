//! Other programs' location files: what is read can be written, and is then the same place.
#![no_main]

use fractal_core::{Decimal, View};
use fractal_fuzz::{accepted, is_modest_view};
use fractal_precision::location::Location;

/// The length of a picture's half height along each axis, as powers of ten.
fn extents(view: &View) -> [f64; 2] {
    let radius: &Decimal = view.radius();
    view.transform()
        .map(|[x, y]: [f64; 2]| radius.log10() + x.hypot(y).log10())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(location) = accepted(Location::from_bytes(bytes)) else {
        return;
    };
    if !is_modest_view(location.view()) {
        return;
    }
    for text in [location.to_kfr(), location.to_f3_toml()]
        .into_iter()
        .filter_map(accepted)
    {
        let again: Location = match text.parse() {
            Ok(again) => again,
            Err(error) => panic!("{text:?} was written, but is not read: {error}"),
        };
        assert_eq!(again.view().center(), location.view().center(), "{text}");
        assert_eq!(again.max_iter(), location.max_iter(), "{text}");
        for (before, after) in extents(location.view())
            .into_iter()
            .zip(extents(again.view()))
        {
            assert!(
                (before - after).abs() < 1e-3,
                "1e{before} became 1e{after} in {text}"
            );
        }
    }
});
