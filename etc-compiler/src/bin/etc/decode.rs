//! Reads text in any encoding as UTF-8.

use std::io::{self, BufRead, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding};

pub struct Decoded<R> {
    bytes: R,
    decoder: Decoder,
    is_lossy: bool,
    /// What is decoded and not yet read.
    text: Cursor<String>,
    /// The bytes and the line feeds so far.
    offset: u64,
    lines: u64,
    has_ended: bool,
    /// What is wrong right after `text`.
    fault: Option<String>,
}

impl<R: BufRead> Decoded<R> {
    /// A byte-order mark goes before `encoding`, and is dropped.
    pub fn new(bytes: R, encoding: &'static Encoding, is_lossy: bool) -> Decoded<R> {
        let (decoder, text) = (encoding.new_decoder(), Cursor::new(String::with_capacity(128 << 10)));
        Decoded { bytes, decoder, is_lossy, text, offset: 0, lines: 0, has_ended: false, fault: None }
    }

    fn decode(&mut self) -> io::Result<()> {
        let bytes = self.bytes.fill_buf()?;
        let is_last = bytes.is_empty();
        self.text.set_position(0);
        let text = self.text.get_mut();
        text.clear();
        let (outcome, read) = if self.is_lossy {
            (DecoderResult::InputEmpty, self.decoder.decode_to_string(bytes, text, is_last).1)
        } else {
            self.decoder.decode_to_string_without_replacement(bytes, text, is_last)
        };
        self.bytes.consume(read);
        self.offset += read as u64;
        self.lines += text.bytes().filter(|&byte| byte == b'\n').count() as u64;
        self.has_ended = is_last;
        if let DecoderResult::Malformed(length, after) = outcome {
            self.fault = Some(format!(
                "line {}, byte {}: invalid {}; name another encoding with --encoding, or read such bytes as U+FFFD \
                 with --lossy",
                self.lines + 1,
                self.offset.saturating_sub(u64::from(length) + u64::from(after)),
                self.decoder.encoding().name(),
            ));
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.fill_buf()?.is_empty() {
            match &self.fault {
                Some(fault) => return Err(io::Error::new(io::ErrorKind::InvalidData, fault.clone())),
                None if self.has_ended => break,
                None => self.decode()?,
            }
        }
        self.text.read(buffer)
    }
}
