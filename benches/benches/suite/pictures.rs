//! From samples to colours, and from those to files, in pixels a second.

use std::path::PathBuf;

use criterion::{Criterion, Throughput};
use fractal_color::colorers::Smooth;
use fractal_color::{Compression, Format, Image, Output, Style, Styled, Writer};
use fractal_core::{Channels, Colorer, Render, Renderer, Sample, Samples};
use tempfile::TempDir;

use crate::shallow::seahorse;
use crate::{Group, checked};

const SIDE: usize = 400;

fn group<'a>(criterion: &'a mut Criterion, name: &str) -> Group<'a> {
    let mut group: Group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements((SIDE * SIDE) as u64));
    group
}

fn fitted(render: Render, colorer: &mut impl Colorer) -> Samples {
    let renderer: Renderer = render.size(SIDE, SIDE).prepare_for(colorer).unwrap();
    renderer.rows(0..SIDE).unwrap()
}

pub fn colourers(criterion: &mut Criterion) {
    let mut group: Group = group(criterion, "colourers");
    let outside = |name: &'static str| -> (&str, Style) {
        (name, Style::default().with_outside(name.parse().unwrap()))
    };
    let trap: (&str, Style) = ("trap", Style::default().with_trap("cross".parse().unwrap()));
    let styles = [
        "smooth",
        "indexed",
        "histogram",
        "glow",
        "decades",
        "fates",
        "distance",
        "angle",
        "binary",
    ]
    .map(outside);
    for (name, style) in styles.into_iter().chain([trap]) {
        let mut colorer: Styled = style.colorer().unwrap();
        let samples: Samples = fitted(seahorse(), &mut colorer);
        let paint = || -> Vec<[u8; 3]> {
            let mut pixels: Vec<[u8; 3]> = vec![[0; 3]; SIDE * SIDE];
            colorer.paint_srgb8(&samples, &mut pixels).unwrap();
            pixels
        };
        checked(&mut group, name, 1, paint, |pixels: Vec<[u8; 3]>| {
            assert!(
                samples
                    .iter()
                    .map(|sample: Sample| colorer.color(&sample).to_srgb8())
                    .eq(pixels)
            );
        });
    }
}

pub fn encoding(criterion: &mut Criterion) {
    let mut group: Group = group(criterion, "encoding");
    let folder: TempDir = tempfile::tempdir().unwrap();
    let mut colorer: Smooth = Smooth::default();
    let samples: Samples = fitted(
        seahorse().channels(Channels::DISTANCE | Channels::FINAL_Z),
        &mut colorer,
    );
    let image: Image = Image::paint(
        &samples,
        colorer.clone().with_spread(colorer.spread().clone()),
    )
    .unwrap();
    for (name, file, format, compression) in [
        ("png/none", "out.png", "png", Compression::None),
        ("png/fast", "out.png", "png", Compression::Fast),
        ("png/best", "out.png", "png", Compression::Best),
        ("png16", "out.png", "png16", Compression::Fast),
        ("npy", "out.npy", "npy:count", Compression::Fast),
        ("exr", "out.exr", "exr", Compression::Fast),
    ] {
        let (path, format): (PathBuf, Format) = (folder.path().join(file), format.parse().unwrap());
        let output: Output = Output::new(&path)
            .unwrap()
            .with_plan(&seahorse().plan().unwrap())
            .with_format(format)
            .with_compression(compression);
        let write = || {
            let mut writer: Writer = output.writer(SIDE, SIDE).unwrap();
            writer.write_samples(&samples, &colorer).unwrap();
            writer.finish().unwrap();
        };
        checked(&mut group, name, 1, write, |()| match format {
            Format::Npy(_) => {
                let counts: Vec<u8> = samples.counts().flat_map(i64::to_le_bytes).collect();
                assert!(std::fs::read(&path).unwrap().ends_with(&counts));
            }
            Format::Exr => {
                let read: exr::prelude::FlatImage =
                    exr::prelude::read_all_flat_layers_from_file(&path).unwrap();
                let channel = read.layer_data[0]
                    .channel_data
                    .list
                    .iter()
                    .find(|channel| channel.name == *"N")
                    .unwrap();
                let want = samples.counts().map(|count: i64| if count < 0 { u32::MAX } else { count as u32 + 1024 } as f32);
                assert!(channel.sample_data.values_as_f32().eq(want));
            }
            _ => {
                let read: Image = Image::load(&path).unwrap();
                assert!(
                    read.as_bytes()
                        .iter()
                        .zip(image.as_bytes())
                        .all(|(a, b): (&u8, &u8)| a.abs_diff(*b) <= 1)
                );
            }
        });
    }
}
