//! Reads gzip and zstd archives.

use std::io::{self, BufRead, Read};

use etc_compiler::internal::Reader;
use etc_runtime::internal::Form;
use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

/// The content of an archive. Beyond the 128 MiB that `zstd` allows by default, a window must fit `memory_limit`.
pub fn unpack(archive: Form, packed: impl BufRead + Send + 'static, memory_limit: u64) -> Reader {
    let bytes: Reader = if archive == Form::Gzip {
        Box::new(Gzip(Some(GzDecoder::new(packed))))
    } else {
        let mut frame = Box::new(FrameDecoder::new());
        frame.set_max_window_size(memory_limit.max(frame.max_window_size()));
        Box::new(Zstd { packed, frame, is_in_frame: false })
    };
    Box::new(Unpacked { bytes, archive })
}

/// The content of an archive, whose errors name their cause.
struct Unpacked {
    bytes: Reader,
    archive: Form,
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer).map_err(|error| match error.raw_os_error() {
            None if error.kind() != io::ErrorKind::OutOfMemory => {
                io::Error::other(format!("the input is {} that is cut off or damaged ({error})", self.archive.name()))
            }
            _ => error,
        })
    }
}

/// The members of a gzip archive, one after another. Tapes and block devices add zeros after the last.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let size = member.read(buffer)?;
            if size > 0 || buffer.is_empty() {
                return Ok(size);
            }
            let has_more = pass_zeros(member.get_mut())?;
            self.0 = self.0.take().filter(|_| has_more).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// Reads up to the next byte that is not zero, and says whether there is one.
fn pass_zeros(packed: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = packed.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => packed.consume(zeros),
        }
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
            Err(FrameDecoderError::WindowSizeTooBig { requested, .. }) => {
                let size = requested.div_ceil(1 << 20);
                let message =
                    format!("this zstd archive needs a window of {size} MiB; read it with --max-memory {size}M");
                return Err(io::Error::new(io::ErrorKind::OutOfMemory, message));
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
