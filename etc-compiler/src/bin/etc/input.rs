//! Opens the inputs of `etc run`: unpacks archives, picks the encoding, and shows progress.

use std::io::{self, BufRead, BufReader, Read};
use std::time::{Duration, Instant};

use encoding_rs::{Encoding, UTF_8, UTF_16LE};
use etc_compiler::internal::{Input, Opener};
use etc_runtime::internal::{Form, peek};
use flate2::bufread::MultiGzDecoder;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::decode::Decoded;

type Bytes = Box<dyn Read + Send>;

const BUFFER_SIZE: usize = 64 << 10;

/// How deep archives may lie in archives. One can be made that holds itself.
const MOST_LAYERS: usize = 4;

/// A run that is over sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(700);

pub struct Inputs {
    pub encoding: Option<&'static Encoding>,
    pub lossy: bool,
    pub shows_progress: bool,
}

impl Opener for Inputs {
    fn open(&self, mut bytes: Bytes, name: &str, size: Option<u64>) -> io::Result<Input> {
        if let (Some(size), true) = (size, self.shows_progress) {
            bytes =
                Box::new(Progress { bytes, name: name.to_string(), size, read: 0, start: Instant::now(), bar: None });
        }
        let mut peeked = peek(bytes)?;
        let form = peeked.form;
        for _ in 0..MOST_LAYERS {
            let archive = peeked.form;
            if !matches!(archive, Form::Gzip | Form::Zstd) {
                break;
            }
            let packed = BufReader::with_capacity(BUFFER_SIZE, peeked.into_bytes());
            let bytes: Bytes = match archive {
                Form::Gzip => Box::new(MultiGzDecoder::new(packed)),
                _ => Box::new(Zstd { packed, frame: Box::new(FrameDecoder::new()), is_in_frame: false }),
            };
            peeked = peek(Box::new(Unpacked { bytes, archive }) as Bytes)?;
        }
        let encoding = match (peeked.form, self.encoding) {
            // The decoder goes by the byte-order mark.
            (Form::Utf16WithBom, _) => UTF_16LE,
            (Form::Utf8WithBom, _) | (Form::Plain, None) => UTF_8,
            (Form::Plain | Form::Utf16(_), Some(encoding)) => encoding,
            (Form::Utf16(label), None) => {
                let advice = format!("read it with --encoding {label}, or if its NULs are text, --encoding utf-8");
                return Err(peeked.form.refuse(&advice));
            }
            (other, _) => return Err(other.refuse("convert it first")),
        };
        let text: Bytes = match peeked.form {
            Form::Plain | Form::Utf8WithBom if encoding == UTF_8 && !self.lossy => Box::new(peeked.into_utf8("")?),
            _ if encoding == UTF_8 && !self.lossy => Box::new(peeked.into_bytes()),
            _ => {
                Box::new(Decoded::new(BufReader::with_capacity(BUFFER_SIZE, peeked.into_bytes()), encoding, self.lossy))
            }
        };
        Ok(Input { text, form })
    }
}

/// The content of an archive, whose errors name their cause.
struct Unpacked {
    bytes: Bytes,
    archive: Form,
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer).map_err(|error| match error.raw_os_error() {
            Some(_) => error,
            None => {
                io::Error::other(format!("the input is {} that is cut off or damaged ({error})", self.archive.name()))
            }
        })
    }
}

/// The frames of a zstd archive, one after another.
struct Zstd<R> {
    packed: R,
    frame: Box<FrameDecoder>,
    is_in_frame: bool,
}

impl<R: BufRead> Zstd<R> {
    fn start_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.packed) {
            Ok(()) => self.is_in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                if io::copy(&mut self.packed.by_ref().take(length.into()), &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Zstd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.is_in_frame {
                if self.packed.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.frame.can_collect() > 0 {
                return self.frame.read(buffer);
            } else if !self.frame.is_finished() {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame.decode_blocks(&mut self.packed, one_block).map_err(io::Error::other)?;
            } else if self
                .frame
                .get_checksum_from_data()
                .is_none_or(|sum| self.frame.get_calculated_checksum() == Some(sum))
            {
                self.is_in_frame = false;
            } else {
                return Err(io::Error::other("wrong checksum"));
            }
        }
    }
}

/// Shows how much of a file has been read, if standard error is a terminal.
struct Progress {
    bytes: Bytes,
    name: String,
    size: u64,
    read: u64,
    start: Instant,
    bar: Option<ProgressBar>,
}

impl Read for Progress {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.bytes.read(buffer)?;
        self.read += size as u64;
        if self.bar.is_none() && self.start.elapsed() > PATIENCE {
            let style = ProgressStyle::with_template("{msg} {wide_bar} {bytes}/{total_bytes}, {eta} left");
            let bar = ProgressBar::new(self.size).with_style(style.map_err(io::Error::other)?);
            let bar = bar.with_message(self.name.clone()).with_position(self.read).with_elapsed(self.start.elapsed());
            self.bar = Some(bar.with_finish(ProgressFinish::AndClear));
        }
        self.bar.iter().for_each(|bar| bar.set_position(self.read));
        Ok(size)
    }
}
