//! Files that appear whole or not at all.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::Error;

/// A file that is written beside its target and takes its place on [`commit`](Self::commit).
/// Dropped before that, it is removed and the target stays as it was.
///
/// A symbolic link is followed, and an old file's permissions are kept. A device or a pipe cannot
/// be replaced, so it is written to directly. Writes are not buffered.
#[derive(Debug)]
pub(crate) struct AtomicFile {
    // Declared first so that it is closed first: Windows does not remove an open file.
    file: File,
    temporary: Temporary,
    target: PathBuf,
}

#[derive(Debug)]
struct Temporary(Option<PathBuf>);

impl Drop for Temporary {
    fn drop(&mut self) {
        if let Some(path) = &self.0 {
            // An error is already on its way up, and says more than this one would.
            let _: io::Result<()> = fs::remove_file(path);
        }
    }
}

impl AtomicFile {
    /// Starts a file that will be at `path`.
    pub(crate) fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open(path.as_ref()).map_err(|source: io::Error| Error::io(path, source))
    }

    fn open(path: &Path) -> io::Result<Self> {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        let old: Option<Metadata> = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old: &Metadata| !old.is_file()) {
            let file: File = OpenOptions::new().write(true).open(path)?;
            return Ok(Self {
                file,
                temporary: Temporary(None),
                target: path.to_owned(),
            });
        }
        let target: PathBuf = follow_links(path)?;
        loop {
            let name: String = format!(
                ".fractal-{}-{}.tmp",
                std::process::id(),
                SERIAL.fetch_add(1, Ordering::Relaxed)
            );
            let beside: PathBuf = target.with_file_name(name);
            match File::create_new(&beside) {
                // Another machine that shares the folder can have the same process id.
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                Err(error) => return Err(error),
                Ok(file) => {
                    if let Some(old) = old {
                        // Some file systems have no permissions to set.
                        let _: io::Result<()> = file.set_permissions(old.permissions());
                    }
                    return Ok(Self {
                        file,
                        temporary: Temporary(Some(beside)),
                        target,
                    });
                }
            }
        }
    }

    /// Where the bytes are until the commit, for another program to write them.
    #[cfg(feature = "scene")]
    pub(crate) fn path(&self) -> &Path {
        self.temporary.0.as_deref().unwrap_or(&self.target)
    }

    /// Puts the file in its target's place.
    pub(crate) fn commit(self) -> Result<(), Error> {
        let Self {
            file,
            mut temporary,
            target,
        }: Self = self;
        drop(file);
        if let Some(path) = &temporary.0 {
            fs::rename(path, &target).map_err(|source: io::Error| Error::io(&target, source))?;
        }
        temporary.0 = None;
        Ok(())
    }
}

/// Unlike `canonicalize`, this allows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path: PathBuf = path.to_owned();
    for _ in 0..40 {
        match fs::read_link(&path) {
            Ok(next) => path = path.parent().unwrap_or(Path::new("")).join(next),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for AtomicFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
