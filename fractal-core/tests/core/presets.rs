//! The named views.

use std::collections::HashSet;

use fractal_core::presets::{all, find};

#[test]
fn every_preset_is_found_and_shows_something() {
    for preset in all() {
        assert_eq!(
            find(&preset.name().to_uppercase().replace('-', " ")),
            Ok(preset)
        );
        let counts: HashSet<i64> = preset
            .render()
            .unwrap()
            .size(64, 48)
            .samples()
            .unwrap()
            .counts()
            .collect();
        assert!(counts.len() > 8, "{}", preset.name());
    }
    assert!(find("rabit").unwrap_err().to_string().contains("rabbit"));
}
