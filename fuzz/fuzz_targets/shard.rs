//! One shard's part, merged alone and with a true second part: a refusal leaves the old file as it was.
#![no_main]

use std::fs;
use std::path::{Path, PathBuf};

use fractal_color::Image;
use fractal_color::scene::{Shard, merge};
use fractal_core::Cancel;
use fractal_fuzz::{accepted, assert_round_trip, use_one_thread};
use tempfile::TempDir;

const PARTS: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../fractal-color/tests/data/version-1"
);

libfuzzer_sys::fuzz_target!(init: use_one_thread(), |bytes: &[u8]| {
    if let Some(shard) = accepted(String::from_utf8_lossy(bytes).parse::<Shard>()) {
        assert_round_trip(&shard);
    }
    let extension: &str = match bytes.first() {
        Some(0x93) => "npy",
        Some(0x76) => "exr",
        _ => "png",
    };
    let folder: TempDir = tempfile::tempdir().unwrap();
    let whole: PathBuf = folder.path().join("whole").with_extension(extension);
    let parts: [PathBuf; 2] = [
        folder.path().join("part").with_extension(extension),
        Path::new(PARTS).join("part-1").with_extension(extension),
    ];
    fs::write(&parts[0], bytes).unwrap();
    for parts in [&parts[..1], &parts[..]] {
        fs::write(&whole, "old").unwrap();
        let merged: bool = accepted(merge(parts, &whole, &Cancel::new())).is_some();
        assert_eq!(fs::read(&whole).unwrap() != b"old", merged);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2, "a temporary file was left");
        if merged && extension == "png" {
            let _: Image = Image::load(&whole).expect("a merged picture can be read");
        }
    }
});
