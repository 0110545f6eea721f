//! The file of `--rejects`.

use std::io;
use std::sync::Arc;

use super::destination::Destination;
use super::io::AnyWrite;

/// The file of lines, records or paragraphs without a result.
pub struct Rejects {
    pub file: Arc<Destination>,
    /// Whether any input could be opened. If none can, an earlier file of rejects is worth more than an empty one.
    pub has_input: bool,
    /// Whether a write has failed, so that the file is cut off.
    pub has_failed: bool,
    /// The last byte that was saved.
    last_byte: Option<u8>,
    /// What must come before any more is saved.
    gap: &'static [u8],
}

impl Rejects {
    pub fn new(file: Destination) -> Rejects {
        Rejects { file: Arc::new(file), has_input: false, has_failed: false, last_byte: None, gap: b"" }
    }

    /// Keeps the next input's documents apart from those that are saved, the last of which may have no line ending.
    pub fn start_input(&mut self, has_paragraphs: bool) {
        let line_feeds = self.last_byte.map_or(0, |byte| usize::from(byte != b'\n') + usize::from(has_paragraphs));
        (self.gap, self.has_input) = (&b"\n\n"[..line_feeds], true);
    }
}

impl AnyWrite for Rejects {
    fn send(&mut self, lines: &[u8]) -> io::Result<()> {
        let (mut file, Some(&last_byte)) = (&*self.file, lines.last()) else { return Ok(()) };
        let written = file.send(std::mem::take(&mut self.gap)).and_then(|()| file.send(lines));
        (self.last_byte, self.has_failed) = (Some(last_byte), written.is_err());
        written
    }
}
