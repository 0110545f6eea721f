//! `--diff`: prints how an input would change, as a unified diff that `patch -p0` and `git apply -p0` take.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use etc_compiler::internal::rewrite::Rewrite;
use etc_compiler::internal::{AnyWrite, Fault, check_unchanged, printable};
use imara_diff::{Hunk, InternedInput, Token};

/// The unchanged lines shown on each side of a change.
const CONTEXT: u32 = 3;

/// The most bytes that are compared, so that the lines can be numbered as `imara_diff` numbers them.
const MOST_BYTES: u64 = i32::MAX as u64 - 1;

pub struct Diff {
    path: PathBuf,
    new: Vec<u8>,
    /// How many more bytes the two versions may take.
    room: u64,
}

impl Diff {
    pub fn open(path: &Path, memory_limit: u64) -> io::Result<Diff> {
        let mut diff = Diff { path: path.to_path_buf(), new: Vec::new(), room: memory_limit.min(MOST_BYTES) };
        diff.take_room(fs::metadata(path)?.len()).map(|()| diff)
    }

    fn take_room(&mut self, size: u64) -> io::Result<()> {
        let message = "--diff holds the old and the new text, which together pass --max-memory or 2 GiB";
        self.room = self.room.checked_sub(size).ok_or_else(|| io::Error::new(io::ErrorKind::OutOfMemory, message))?;
        Ok(())
    }
}

impl Write for Diff {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.take_room(bytes.len() as u64)?;
        self.new.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Rewrite for Diff {
    fn finish(self, source: &fs::Metadata, output: &mut dyn AnyWrite) -> Result<bool, Fault> {
        let old = fs::read(&self.path).map_err(Fault::of_read)?;
        check_unchanged(&self.path, source).map_err(Fault::of_read)?;
        if old == self.new { Ok(false) } else { self.print(&old, output).map(|()| true).map_err(Fault::Write) }
    }
}

impl Diff {
    fn print(&self, old: &[u8], output: &mut dyn AnyWrite) -> io::Result<()> {
        let lines = InternedInput::new(old, &self.new[..]);
        // Git refuses a path that has `.` in it.
        let path: PathBuf = self.path.components().filter(|part| *part != Component::CurDir).collect();
        let (changes, name) = (crate::changes::find(&lines), quote(&path));
        let mut output = BufWriter::new(Sending(output));
        write!(output, "--- {name}\n+++ {name}\n")?;
        for near in changes.chunk_by(|one, next| next.before.start - one.before.end <= 2 * CONTEXT) {
            write_hunk(near, &lines, &mut output)?;
        }
        output.flush()
    }
}

struct Sending<'a>(&'a mut dyn AnyWrite);

impl Write for Sending<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes changes that lie so near each other that their context runs together.
fn write_hunk(changes: &[Hunk], lines: &InternedInput<&[u8]>, output: &mut impl Write) -> io::Result<()> {
    let (first, last) = (&changes[0], &changes[changes.len() - 1]);
    let (above, below) = (CONTEXT.min(first.before.start), CONTEXT.min(lines.before.len() as u32 - last.before.end));
    let (old, new) =
        (first.before.start - above..last.before.end + below, first.after.start - above..last.after.end + below);
    // An empty range goes by the line before it.
    let place = |range: &Range<u32>| format!("{},{}", range.start + u32::from(!range.is_empty()), range.len());
    writeln!(output, "@@ -{} +{} @@", place(&old), place(&new))?;
    let mut write_lines = |sign: &[u8], side: &[Token], range: Range<u32>| {
        side[range.start as usize..range.end as usize].iter().try_for_each(|&token| {
            let line = lines.interner[token];
            let ending: &[u8] = if line.ends_with(b"\n") { b"" } else { b"\n\\ No newline at end of file\n" };
            [sign, line, ending].iter().try_for_each(|part| output.write_all(part))
        })
    };
    let mut shown = old.start;
    for change in changes {
        write_lines(b" ", &lines.before, shown..change.before.start)?;
        write_lines(b"-", &lines.before, change.before.clone())?;
        write_lines(b"+", &lines.after, change.after.clone())?;
        shown = change.before.end;
    }
    write_lines(b" ", &lines.before, shown..old.end)
}

/// A file name, as a C string if `patch` could misread it.
pub fn quote(path: &Path) -> String {
    if let Some(plain) = path.to_str().filter(|name| !name.contains([' ', '"', '\\']) && printable(name) == *name) {
        return plain.to_string();
    }
    let escape = |&byte: &u8| match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", path.as_os_str().as_encoded_bytes().iter().map(escape).collect::<String>())
}
