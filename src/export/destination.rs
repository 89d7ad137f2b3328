//! What a path leads to: a file that can be replaced, or a stream that must be written through.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;
const COPY_BUFFER: usize = 128 << 10;

pub(super) enum Destination {
    /// A regular file at the end of any links, so that the links stay. It need not exist yet.
    File {
        target: PathBuf,
        existing: Option<Metadata>,
    },
    Stream(OutputStream),
}

/// Something that others hold open. A rename would cut them off from it, and destroy what they have written.
pub(super) enum OutputStream {
    StandardOutput,
    StandardError,
    /// A pipe, a device, or another open descriptor.
    Other(PathBuf),
}

pub(super) fn folder_of(path: &Path) -> PathBuf {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new(".")).into()
}

impl Destination {
    /// Links are followed one at a time: the last may dangle, and one on the way may be an open descriptor.
    pub fn of(path: &Path) -> io::Result<Destination> {
        let mut target = path.to_owned();
        for _ in 0..MOST_LINKS {
            if let Some(stream) = OutputStream::descriptor(&target) {
                return Ok(Destination::Stream(stream));
            }
            match fs::symlink_metadata(&target) {
                Ok(found) if found.is_symlink() => target = folder_of(&target).join(fs::read_link(&target)?),
                Ok(found) if found.is_file() => return Ok(Destination::File { target, existing: Some(found) }),
                Ok(found) if found.is_dir() => {
                    return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder, not a file"));
                }
                Ok(_) => return Ok(Destination::Stream(OutputStream::Other(target))),
                Err(error) if error.kind() == io::ErrorKind::NotFound => {
                    return Ok(Destination::File { target, existing: None });
                }
                Err(error) => return Err(error),
            }
        }
        Err(io::Error::other("its symbolic links form a loop"))
    }

    /// One spelling for all paths that lead here. `None` for a terminal or `/dev/null`, which outputs may share.
    pub fn canonical(&self) -> Option<PathBuf> {
        match self {
            Destination::File { target, .. } => match (fs::canonicalize(folder_of(target)), target.file_name()) {
                (Ok(folder), Some(name)) => Some(folder.join(name)),
                _ => Some(target.clone()),
            },
            Destination::Stream(stream) if is_character_device(stream.path()) => None,
            Destination::Stream(stream) => Some(fs::canonicalize(stream.path()).unwrap_or(stream.path().into())),
        }
    }
}

#[cfg(unix)]
fn is_character_device(path: &Path) -> bool {
    use std::os::unix::fs::FileTypeExt;
    fs::metadata(path).is_ok_and(|found| found.file_type().is_char_device())
}

#[cfg(not(unix))]
fn is_character_device(_: &Path) -> bool {
    false
}

impl OutputStream {
    fn path(&self) -> &Path {
        match self {
            OutputStream::StandardOutput => Path::new("/dev/stdout"),
            OutputStream::StandardError => Path::new("/dev/stderr"),
            OutputStream::Other(path) => path,
        }
    }

    /// The open descriptor that a path names, as `/dev/stdout`, `/dev/fd/3` and `/proc/self/fd/1` do.
    fn descriptor(path: &Path) -> Option<OutputStream> {
        let standard = [OutputStream::StandardOutput, OutputStream::StandardError];
        if let Some(stream) = standard.into_iter().find(|stream| stream.path() == path) {
            return Some(stream);
        }
        #[cfg(windows)]
        if super::windows::is_device_or_pipe(path) {
            return Some(OutputStream::Other(path.into()));
        }
        let number: u32 = path.file_name()?.to_str()?.parse().ok()?;
        let folder = fs::canonicalize(folder_of(path)).ok()?;
        if folder != Path::new("/dev/fd") && !(folder.starts_with("/proc") && folder.ends_with("fd")) {
            return None;
        }
        let is_ours = fs::canonicalize("/dev/fd").is_ok_and(|ours| ours == folder);
        Some(match number {
            1 if is_ours => OutputStream::StandardOutput,
            2 if is_ours => OutputStream::StandardError,
            _ => OutputStream::Other(path.into()),
        })
    }

    /// The standard streams are not opened anew, so that the position which they share with the shell moves on.
    pub fn append(&self, mut content: File) -> io::Result<()> {
        let mut out: Box<dyn Write> = match self {
            OutputStream::StandardOutput => Box::new(io::stdout().lock()),
            OutputStream::StandardError => Box::new(io::stderr().lock()),
            // Windows opens no pipe for appending.
            OutputStream::Other(path) => Box::new(File::options().write(true).append(!cfg!(windows)).open(path)?),
        };
        io::copy(&mut io::BufReader::with_capacity(COPY_BUFFER, &mut content), &mut out)?;
        out.flush()
    }
}
