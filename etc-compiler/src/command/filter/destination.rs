//! A file that changes all at once, or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use super::streams::Blocking;

/// The temporary files that exist, for a signal handler to remove. None is made while this is locked.
pub static TEMPORARY_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// No name of a temporary file is used twice, so that no thread removes what another has just made.
static NAMES_USED: AtomicUsize = AtomicUsize::new(0);

/// How the name of each temporary file of this process starts.
pub fn temporary_prefix() -> String {
    format!(".etc-{}-", std::process::id())
}

/// Takes the new content of a file. Unless [`Destination::commit`] succeeds, the file stays as it was.
pub struct Destination {
    file: File,
    /// The temporary file and the one it will replace. A descriptor, a device or a pipe is written directly.
    rename: Option<(PathBuf, PathBuf)>,
    is_committed: AtomicBool,
    /// If the new content is made from the old, what the file was like before that was read.
    pub source: Option<fs::Metadata>,
}

impl Destination {
    pub fn create(path: &Path) -> io::Result<Destination> {
        let file = match descriptor(path) {
            Some(entry) => open_descriptor(&entry)?,
            None if fs::metadata(path).is_ok_and(|found| !found.is_file()) => File::options().write(true).open(path)?,
            None => return Destination::replace(path),
        };
        Ok(Destination { file, rename: None, is_committed: false.into(), source: None })
    }

    /// Starts the successor of a regular file. Through a symbolic link, it is the file behind it that changes.
    pub fn replace(path: &Path) -> io::Result<Destination> {
        let original = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            found => Some(found?),
        };
        let (target, mut attempt) = (links(path).last().unwrap_or_default(), 0);
        let mut listed = TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner);
        let (file, temporary) = loop {
            let number = NAMES_USED.fetch_add(1, Ordering::Relaxed);
            let temporary = target.with_file_name(format!("{}{number}.tmp", temporary_prefix()));
            match create_new(&temporary, original.is_some()) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists && attempt < 1000 => attempt += 1,
                created => break (created?, temporary),
            }
        };
        listed.push(temporary.clone());
        drop(listed);
        let destination =
            Destination { file, rename: Some((temporary, target)), is_committed: false.into(), source: None };
        if let Some(original) = original {
            #[cfg(unix)]
            keep_owner(&destination.file, &original);
            destination.file.set_permissions(original.permissions())?;
        }
        Ok(destination)
    }

    pub fn replaces_a_file(&self) -> bool {
        self.rename.is_some()
    }

    /// Puts the new content in the file's place. What is written after that goes straight there.
    pub fn commit(&self) -> io::Result<()> {
        let Some((temporary, target)) = &self.rename else { return Ok(()) };
        self.file.sync_all()?;
        if !self.is_committed.load(Ordering::Relaxed) {
            self.source.iter().try_for_each(|source| check_unchanged(target, source))?;
            fs::rename(temporary, target)?;
            self.is_committed.store(true, Ordering::Relaxed);
            // This makes the rename outlast a power cut. Not every system can do it, and the file has changed by now.
            let _ = File::open(target.with_file_name(".")).and_then(|folder| folder.sync_all());
        }
        Ok(())
    }
}

impl Write for &Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Blocking(&self.file).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Destination {
    fn drop(&mut self) {
        if let Some((temporary, _)) = &self.rename {
            if !*self.is_committed.get_mut() {
                // The failure that led here is the one to report.
                let _ = fs::remove_file(temporary);
            }
            TEMPORARY_FILES
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .retain(|listed| listed.as_os_str() != temporary.as_os_str());
        }
    }
}

/// Fails if the file at `path` differs from what it was `before`, since replacing it would lose what another has written.
pub fn check_unchanged(path: &Path, before: &fs::Metadata) -> io::Result<()> {
    #[cfg(unix)]
    let identity = |file: &fs::Metadata| {
        use std::os::unix::fs::MetadataExt;
        // Rewriting another hard link changes this time too, and leaves the text alone.
        (file.dev(), file.ino(), (before.nlink() == 1).then(|| (file.ctime(), file.ctime_nsec())))
    };
    #[cfg(not(unix))]
    let identity = |file: &fs::Metadata| file.created().ok();
    let state = |file: &fs::Metadata| (identity(file), file.len(), file.modified().ok());
    match fs::metadata(path) {
        Ok(now) if state(&now) == state(before) => Ok(()),
        _ => Err(io::Error::other("it was changed, replaced or removed while it was being read")),
    }
}

/// A path, and then each path to which its symbolic links lead, as far as a system would follow them.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| fs::read_link(link).ok().map(|target| link.with_file_name(target));
    std::iter::successors(Some(path.to_path_buf()), follow).take(64)
}

/// The entry in a folder of open descriptors, such as `/dev/fd`, to which a path leads. Replacing the file behind
/// a descriptor would lose what others have written there.
pub fn descriptor(path: &Path) -> Option<PathBuf> {
    links(if path.as_os_str() == "-" { Path::new("/dev/fd/1") } else { path }).find_map(|link| {
        let folder = link.with_file_name(".");
        let folder = fs::canonicalize(&folder).unwrap_or(folder);
        let holds_descriptors =
            folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"));
        link.file_name().filter(|_| holds_descriptors && cfg!(unix)).map(|number| folder.join(number))
    })
}

/// Shares the descriptor's place in its file. Another process's can only be appended to.
#[allow(unsafe_code)]
fn open_descriptor(entry: &Path) -> io::Result<File> {
    #[cfg(unix)]
    {
        let own = fs::canonicalize("/dev/fd").unwrap_or_else(|_| "/dev/fd".into());
        let number = entry.strip_prefix(own).ok().and_then(|name| name.to_str()?.parse::<usize>().ok());
        if let Some(number) = number.filter(|&number| number < 3 || entry.exists()) {
            // SAFETY: the descriptor is open, and no other thread runs yet that could close it before it is copied.
            return unsafe { std::os::fd::BorrowedFd::borrow_raw(number as i32) }.try_clone_to_owned().map(File::from);
        }
    }
    OpenOptions::new().append(true).open(entry)
}

/// Creates a file that, if `is_private`, nobody else can open before it has its final permissions.
#[cfg_attr(not(unix), allow(unused_variables))]
fn create_new(path: &Path, is_private: bool) -> io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if is_private { 0o600 } else { 0o666 });
    options.write(true).create_new(true).open(path)
}

#[cfg(unix)]
fn keep_owner(file: &File, original: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    // Only root may give a file away; anyone else keeps at least the group, where they may.
    let _ =
        fchown(file, Some(original.uid()), Some(original.gid())).or_else(|_| fchown(file, None, Some(original.gid())));
}
