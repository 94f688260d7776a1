//! Video, through the `ffmpeg` program.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStderr, ChildStdin, Command, ExitStatus, Stdio};
use std::thread::{self, JoinHandle};

use fractal_core::Cancel;

use super::check_cancelled;
use crate::output::AtomicFile;
use crate::{Error, Image};

/// A file extension, and the options that make `ffmpeg` write such a file.
pub(super) struct Container {
    extension: &'static str,
    muxer: &'static str,
    options: &'static [&'static str],
}

/// Players want 4:2:0, which needs even sides, and they assume BT.709 whatever was meant.
const PLAYABLE: &str = "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709,format=yuv420p";
const H264: &[&str] = &["-vf", PLAYABLE, "-colorspace", "bt709", "-crf", "16"];
static CONTAINERS: [Container; 5] = [
    Container {
        extension: "mp4",
        muxer: "mp4",
        options: H264,
    },
    Container {
        extension: "mov",
        muxer: "mov",
        options: H264,
    },
    Container {
        extension: "mkv",
        muxer: "matroska",
        options: H264,
    },
    Container {
        extension: "webm",
        muxer: "webm",
        options: &[
            "-vf",
            PLAYABLE,
            "-colorspace",
            "bt709",
            "-crf",
            "24",
            "-b:v",
            "0",
        ],
    },
    Container {
        extension: "gif",
        muxer: "gif",
        options: &["-vf", "split[a][b];[a]palettegen[p];[b][p]paletteuse"],
    },
];

pub(super) fn container(extension: &str) -> Option<&'static Container> {
    CONTAINERS
        .iter()
        .find(|container: &&Container| container.extension == extension)
}

fn not_started(error: io::Error) -> Error {
    fractal_core::Error::Unsupported(format!("video needs the program ffmpeg, which did not start ({error}); a .png or a folder of frames does not")).into()
}

pub(super) fn check_ffmpeg() -> Result<(), Error> {
    Command::new("ffmpeg")
        .arg("-version")
        .output()
        .map(drop)
        .map_err(not_started)
}

pub(super) fn encode(
    container: &Container,
    mut frames: impl Iterator<Item = Result<Image, Error>>,
    (width, height): (usize, usize),
    fps: f64,
    path: &Path,
    cancel: &Cancel,
) -> Result<(), Error> {
    let file: AtomicFile = AtomicFile::create(path)?;
    // Without the prefix, a name could be taken for an option or for another protocol.
    let mut destination: OsString = "file:".into();
    destination.push(file.path());
    let mut ffmpeg: Child = Command::new("ffmpeg")
        .args([
            "-y",
            "-loglevel",
            "error",
            "-f",
            "rawvideo",
            "-pixel_format",
            "rgb24",
        ])
        .args([
            "-video_size",
            &format!("{width}x{height}"),
            "-framerate",
            &fps.to_string(),
            "-i",
            "pipe:0",
        ])
        .args(container.options)
        .args(["-f", container.muxer])
        .arg(destination)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .map_err(not_started)?;
    let mut input: ChildStdin = ffmpeg.stdin.take().expect("it was piped");
    let mut messages: ChildStderr = ffmpeg.stderr.take().expect("it was piped");
    // Read as they come, or a full pipe would stop both programs.
    let listener: JoinHandle<Vec<u8>> = thread::spawn(move || {
        let mut bytes: Vec<u8> = Vec::new();
        messages
            .read_to_end(&mut bytes)
            .map(|_: usize| bytes)
            .unwrap_or_default()
    });
    let mut refused: bool = false;
    let fed: Result<(), Error> = frames.try_for_each(|frame: Result<Image, Error>| {
        let frame: Image = frame?;
        if (frame.width(), frame.height()) != (width, height) {
            return Err(Error::Invalid(format!(
                "a frame is {}x{}, but the film is {width}x{height}",
                frame.width(),
                frame.height()
            )));
        }
        input
            .write_all(frame.as_bytes())
            .inspect_err(|_: &io::Error| refused = true)
            .map_err(|source: io::Error| Error::io(path, source))
    });
    if fed.is_err() && !refused {
        // It may have ended by itself.
        let _: io::Result<()> = ffmpeg.kill();
    }
    drop(input);
    let status: ExitStatus = ffmpeg
        .wait()
        .map_err(|source: io::Error| Error::io(path, source))?;
    let said: String = String::from_utf8_lossy(&listener.join().unwrap_or_default())
        .trim()
        .to_owned();
    check_cancelled(cancel)?;
    // On a full disk ffmpeg can complain and still exit with 0.
    if refused || (fed.is_ok() && !(status.success() && said.is_empty())) {
        return Err(Error::io(
            path,
            io::Error::other(format!("ffmpeg failed ({status}): {said}")),
        ));
    }
    fed.and_then(|()| file.commit())
}
