//! A file that changes all at once, or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Takes the new content of a file. Unless [`Destination::commit`] succeeds, the file stays as it was.
pub struct Destination {
    file: File,
    /// The temporary file and the one it will replace. A device or a pipe is written directly.
    rename: Option<(PathBuf, PathBuf)>,
}

impl Destination {
    pub fn create(path: &Path) -> io::Result<Destination> {
        if let Some(file) = standard_stream(path) {
            return Ok(Destination { file: file?, rename: None });
        }
        let original = fs::metadata(path).ok();
        if original.as_ref().is_some_and(|original| !original.is_file()) {
            return Ok(Destination { file: OpenOptions::new().write(true).open(path)?, rename: None });
        }
        // Through a symbolic link, it is the file behind it that changes.
        let dangling = || fs::read_link(path).map_or_else(|_| path.to_path_buf(), |target| path.with_file_name(target));
        let target = fs::canonicalize(path).unwrap_or_else(|_| dangling());
        let mut attempt = 0;
        let (file, temporary) = loop {
            let temporary = target.with_file_name(format!(".etc-{}-{attempt}.tmp", std::process::id()));
            match create_new(&temporary, original.is_some()) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists && attempt < 1000 => attempt += 1,
                created => break (created?, temporary),
            }
        };
        let destination = Destination { file, rename: Some((temporary, target)) };
        if let Some(original) = original {
            keep_owner(&destination.file, &original);
            destination.file.set_permissions(original.permissions())?;
        }
        Ok(destination)
    }

    pub fn commit(mut self) -> io::Result<()> {
        if let Some((temporary, target)) = &self.rename {
            self.file.sync_all()?;
            fs::rename(temporary, target)?;
        }
        self.rename = None;
        Ok(())
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for Destination {
    fn drop(&mut self) {
        if let Some((temporary, _)) = &self.rename {
            // The failure that led here is the one to report.
            let _ = fs::remove_file(temporary);
        }
    }
}

/// Whether two paths name one regular file, or would once it exists.
pub fn is_same_file(first: &Path, second: &Path) -> bool {
    match (fs::metadata(first), fs::metadata(second)) {
        #[cfg(unix)]
        (Ok(first), Ok(second)) => {
            use std::os::unix::fs::MetadataExt;
            first.is_file() && (first.dev(), first.ino()) == (second.dev(), second.ino())
        }
        _ => {
            let resolve = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
            resolve(first) == resolve(second)
        }
    }
}

/// The standard stream that a path names. Replacing the file behind one would lose what others write there.
#[cfg(unix)]
fn standard_stream(path: &Path) -> Option<io::Result<File>> {
    use std::os::fd::AsFd;
    match path.to_str()? {
        "-" | "/dev/stdout" | "/dev/fd/1" => Some(io::stdout().as_fd().try_clone_to_owned().map(File::from)),
        "/dev/stderr" | "/dev/fd/2" => Some(io::stderr().as_fd().try_clone_to_owned().map(File::from)),
        _ => None,
    }
}

#[cfg(not(unix))]
fn standard_stream(_path: &Path) -> Option<io::Result<File>> {
    None
}

/// Creates a file that, if `private`, nobody else can open before it has its final permissions.
#[cfg(unix)]
fn create_new(path: &Path, private: bool) -> io::Result<File> {
    use std::os::unix::fs::OpenOptionsExt;
    OpenOptions::new().write(true).create_new(true).mode(if private { 0o600 } else { 0o666 }).open(path)
}

#[cfg(not(unix))]
fn create_new(path: &Path, _private: bool) -> io::Result<File> {
    File::create_new(path)
}

#[cfg(unix)]
fn keep_owner(file: &File, original: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    // Only root may give a file away; anyone else keeps at least the group, where they may.
    let _ =
        fchown(file, Some(original.uid()), Some(original.gid())).or_else(|_| fchown(file, None, Some(original.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_file: &File, _original: &fs::Metadata) {}
