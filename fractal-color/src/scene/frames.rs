//! Folders of numbered frames, and the files that are made from them.

use std::ffi::{OsStr, OsString};
use std::fs::{self, DirEntry, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use fractal_core::Cancel;

use super::record::{Record, Whole};
use super::video::{self, Container};
use super::{check_cancelled, merge};
use crate::output::AtomicFile;
use crate::{Animation, Error, Format, Image, Output};

/// Where a film goes.
pub(super) struct Target<'a> {
    path: &'a Path,
    kind: Kind,
}

enum Kind {
    Folder,
    AnimatedPng,
    Video(&'static Container),
}

/// Padded so that names sort in the order of the film.
pub(super) fn path(folder: &Path, frame: usize, frames: usize) -> PathBuf {
    let digits: usize = (frames - 1).to_string().len().max(5);
    folder.join(format!("frame-{frame:0digits$}.png"))
}

/// The files in `folder` that are named like frames.
pub(super) fn list(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let is_frame = |name: &OsStr| -> bool {
        let number: Option<&str> = name
            .to_str()
            .and_then(|name: &str| name.strip_prefix("frame-")?.strip_suffix(".png"));
        number.is_some_and(|number: &str| number.parse::<u64>().is_ok())
    };
    let entries: Vec<DirEntry> = fs::read_dir(folder)
        .and_then(Iterator::collect)
        .map_err(|source: io::Error| Error::io(folder, source))?;
    let mut files: Vec<PathBuf> = entries
        .iter()
        .filter(|entry: &&DirEntry| is_frame(&entry.file_name()))
        .map(DirEntry::path)
        .collect();
    files.sort();
    Ok(files)
}

/// Whether `file` is what an interrupted copy leaves of a PNG.
fn is_cut_short(file: &Path) -> bool {
    const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
    const END: &[u8] = b"IEND\xAE\x42\x60\x82";
    let mut bytes: Vec<u8> = Vec::new();
    File::open(file)
        .and_then(|file: File| file.take(1 << 30).read_to_end(&mut bytes))
        .is_ok()
        && (bytes.starts_with(SIGNATURE) || SIGNATURE.starts_with(&bytes))
        && !bytes.ends_with(END)
}

/// The frames of `whole` that `folder` lacks. Anything else that is named like a frame is an error.
pub(super) fn missing(folder: &Path, whole: &Whole, cancel: &Cancel) -> Result<Vec<usize>, Error> {
    let mut present: Vec<bool> = vec![false; whole.count];
    for file in list(folder)? {
        check_cancelled(cancel)?;
        let cause: String = match Record::load(&file) {
            Ok(Some(record)) => match record.whole.difference(whole) {
                Some(difference) => difference,
                None if file != path(folder, record.index, whole.count) => {
                    format!("it is frame {} under another name", record.index)
                }
                None => {
                    present[record.index] = true;
                    continue;
                }
            },
            _ if is_cut_short(&file) => continue,
            Ok(None) => "it does not say which film it is from".to_owned(),
            Err(error) => return Err(error),
        };
        return Err(Error::Invalid(format!(
            "{} is foreign to this film: {cause}; remove the old frames or choose another folder",
            file.display()
        )));
    }
    Ok((0..whole.count)
        .filter(|&frame: &usize| !present[frame])
        .collect())
}

/// Removes `files`, and then `folder` if that leaves it empty.
pub(super) fn tidy(folder: &Path, files: &[PathBuf]) {
    // The film itself is done or has failed already; what stays behind harms nothing.
    let _: io::Result<()> = files
        .iter()
        .try_for_each(fs::remove_file)
        .and_then(|()| fs::remove_dir(folder));
}

impl<'a> Target<'a> {
    pub(super) fn of(path: &'a Path) -> Result<Self, Error> {
        let is_folder: bool =
            path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
        let extension: Option<String> = path
            .extension()
            .filter(|_: &&OsStr| !is_folder)
            .map(|extension: &OsStr| extension.to_string_lossy().to_lowercase());
        let kind: Kind = match extension.as_deref() {
            None => Kind::Folder,
            Some("png" | "apng") => Kind::AnimatedPng,
            Some(extension) => Kind::Video(video::container(extension).ok_or_else(|| {
                Error::Invalid(format!("{}: a film's name must end in .png, .mp4, .mov, .mkv, .webm or .gif, or in / for a folder of frames", path.display()))
            })?),
        };
        Ok(Self { path, kind })
    }

    pub(super) fn is_folder(&self) -> bool {
        matches!(self.kind, Kind::Folder)
    }

    /// Makes the folder that the frames are drawn into, having checked what could fail at the very end.
    pub(super) fn open_folder(&self, whole: &Whole) -> Result<PathBuf, Error> {
        let mut name: OsString = self.path.into();
        if !self.is_folder() {
            if matches!(self.kind, Kind::Video(_)) {
                video::check_ffmpeg()?;
            } else {
                check_animated_png(whole)?;
            }
            AtomicFile::create(self.path)?;
            name.push(format!(".{}.frames", &whole.fingerprint[..8]));
        }
        fs::create_dir_all(&name).map_err(|source: io::Error| Error::io(&name, source))?;
        Ok(name.into())
    }

    /// Writes the film whose frames are all in `frames`, in order.
    pub(super) fn assemble(
        &self,
        frames: &[(PathBuf, Record)],
        cancel: &Cancel,
    ) -> Result<(), Error> {
        let whole: &Whole = &frames[0].1.whole;
        let fps: f64 = whole.fps.unwrap_or(1.0);
        let files = frames
            .iter()
            .map(|(file, _): &(PathBuf, Record)| check_cancelled(cancel).map(|()| file.as_path()));
        match self.kind {
            Kind::Folder => {
                for frame in missing(&self.open_folder(whole)?, whole, cancel)? {
                    check_cancelled(cancel)?;
                    copy(&frames[frame].0, &path(self.path, frame, whole.count))?;
                }
                Ok(())
            }
            Kind::AnimatedPng => {
                check_animated_png(whole)?;
                // The last frame is where a zoom arrives, so its scene is the one worth drawing again.
                let output: Output = merge::with_scene_of(
                    Output::new(self.path)?.with_format(whole.format),
                    &frames[frames.len() - 1].0,
                )?;
                let mut animation: Animation =
                    output.animation(whole.size.0, whole.size.1, whole.count, fps)?;
                for file in files {
                    animation.add_frame(&Image::<[u8; 4]>::load(file?)?)?;
                }
                animation.finish()
            }
            Kind::Video(container) => video::encode(
                container,
                files.map(|file: Result<&Path, Error>| Image::load(file?)),
                whole.size,
                fps,
                self.path,
                cancel,
            ),
        }
    }
}

fn check_animated_png(whole: &Whole) -> Result<(), Error> {
    if matches!(whole.format, Format::Png | Format::PngAlpha) {
        Ok(())
    } else {
        Err(Error::Invalid(
            "an animated PNG has 8 bits for each colour; write 16-bit frames to a folder"
                .to_owned(),
        ))
    }
}

fn copy(from: &Path, to: &Path) -> Result<(), Error> {
    let mut source: File = File::open(from).map_err(|error: io::Error| Error::io(from, error))?;
    let mut file: AtomicFile = AtomicFile::create(to)?;
    io::copy(&mut source, &mut file).map_err(|error: io::Error| Error::io(to, error))?;
    file.commit()
}
