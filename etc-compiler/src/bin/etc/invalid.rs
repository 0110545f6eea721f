//! `--keep-invalid`: each byte that is not UTF-8 goes through the engines as a character of private use, its stand-in,
//! and becomes that byte again when it is written. A stand-in that the input itself holds is read as its four bytes,
//! so every input comes back as it was.

use std::io::{self, BufRead, Cursor, Read};

use etc_compiler::internal::{AnyWrite, STAND_INS};

/// The first byte of each stand-in in UTF-8, which is rare in other text.
const LEAD: u8 = 0xF4;

fn stand_in(byte: u8) -> char {
    char::from_u32(u32::from(*STAND_INS.start()) + u32::from(byte & 0x7F)).expect("it is one of the stand-ins")
}

fn byte_of(character: char) -> Option<u8> {
    STAND_INS.contains(&character).then(|| 0x80 + (u32::from(character) - u32::from(*STAND_INS.start())) as u8)
}

/// Appends `text` to `out`, with what `convert` appends in place of each stand-in.
fn copy(text: &str, out: &mut Vec<u8>, convert: impl Fn(&str, u8, &mut Vec<u8>)) {
    let mut copied = 0;
    if text.as_bytes().contains(&LEAD) {
        for (at, byte) in text.char_indices().filter_map(|(at, character)| Some((at, byte_of(character)?))) {
            out.extend_from_slice(&text.as_bytes()[copied..at]);
            copied = at + stand_in(byte).len_utf8();
            convert(&text[at..copied], byte, out);
        }
    }
    out.extend_from_slice(&text.as_bytes()[copied..]);
}

fn push_stand_ins(bytes: &[u8], out: &mut Vec<u8>) {
    bytes.iter().for_each(|&byte| out.extend_from_slice(stand_in(byte).encode_utf8(&mut [0; 4]).as_bytes()));
}

/// Reads any bytes as UTF-8.
pub struct AsStandIns<R> {
    bytes: R,
    /// The bytes that are not converted yet, which between reads are the start of a character.
    pending: Vec<u8>,
    /// What is converted and not yet read.
    text: Cursor<Vec<u8>>,
    has_ended: bool,
}

impl<R: BufRead> AsStandIns<R> {
    pub fn new(bytes: R) -> AsStandIns<R> {
        AsStandIns { bytes, pending: Vec::new(), text: Cursor::default(), has_ended: false }
    }

    fn convert(&mut self) -> io::Result<()> {
        let bytes = self.bytes.fill_buf()?;
        let size = bytes.len();
        self.pending.extend_from_slice(bytes);
        self.bytes.consume(size);
        self.has_ended = size == 0;
        self.text.set_position(0);
        let (text, mut rest) = (self.text.get_mut(), self.pending.len());
        text.clear();
        for chunk in self.pending.utf8_chunks() {
            copy(chunk.valid(), text, |character, _, text| push_stand_ins(character.as_bytes(), text));
            rest -= chunk.valid().len();
            let may_go_on = || str::from_utf8(chunk.invalid()).is_err_and(|error| error.error_len().is_none());
            if self.has_ended || rest > chunk.invalid().len() || !may_go_on() {
                push_stand_ins(chunk.invalid(), text);
                rest -= chunk.invalid().len();
            }
        }
        self.pending.drain(..self.pending.len() - rest);
        Ok(())
    }
}

impl<R: BufRead> Read for AsStandIns<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.fill_buf()?.is_empty() && !self.has_ended {
            self.convert()?;
        }
        self.text.read(buffer)
    }
}

/// Writes each stand-in as its byte.
pub struct AsBytes<W>(pub W);

impl<W: AnyWrite> AnyWrite for AsBytes<W> {
    fn send(&mut self, text: &[u8]) -> io::Result<()> {
        let mut bytes = Vec::with_capacity(text.len());
        copy(str::from_utf8(text).map_err(io::Error::other)?, &mut bytes, |_, byte, bytes| bytes.push(byte));
        self.0.send(&bytes)
    }
}

/// A note in which the stand-in that it has found is named as the byte that the user knows.
pub fn name_bytes(note: &str) -> String {
    let name = |note: String, byte| note.replace(&format!("{:?}", stand_in(byte)), &format!("the byte 0x{byte:02X}"));
    (0x80..=0xFF).fold(note.to_string(), name)
}
