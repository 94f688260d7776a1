//! Palette files and colour lists: each gives real colours, and the same ones from its stored text.
#![no_main]

use fractal_color::Palette;
use fractal_core::Color;
use fractal_fuzz::accepted;

fn colors(palette: &Palette) -> Vec<[f32; 4]> {
    (0..64)
        .map(|step: u8| palette.at(f64::from(step) / 61.0))
        .chain([palette.inside()])
        .map(Color::to_linear)
        .collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(palette) = accepted(Palette::from_bytes(bytes)) {
        let parts: Vec<[f32; 4]> = colors(&palette);
        assert!(
            parts
                .as_flattened()
                .iter()
                .all(|part: &f32| (-0.001..1.001).contains(part)),
            "{parts:?}"
        );
        let again: Palette = palette.to_string().parse().expect("it reads its own text");
        assert_eq!(colors(&again), parts);
    }
});
