//! Bytes that can be looked at before they are read, and unpacked as they come.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::bufread::GzDecoder;

use crate::{Error, Result, limits};

/// The size of buffers, and of the start of a file from which its format is told.
pub(super) const CHUNK: usize = 1 << 16;

pub(super) type Reader = Box<dyn BufRead + Send>;

/// Bytes whose start can be looked at before they are read.
pub(super) struct Stream {
    pub head: Cursor<Vec<u8>>,
    rest: Box<dyn Read + Send>,
}

impl Stream {
    pub fn new(mut rest: Box<dyn Read + Send>) -> Result<Self> {
        let mut head = Vec::with_capacity(CHUNK);
        rest.by_ref().take(CHUNK as u64).read_to_end(&mut head).map_err(Error::reading)?;
        if head.len() < CHUNK {
            // A terminal would wait for a second end of input.
            rest = Box::new(io::empty());
        }
        Ok(Self { head: Cursor::new(head), rest })
    }

    pub fn head(&self) -> &[u8] {
        &self.head.get_ref()[self.head.position() as usize..]
    }

    pub fn into_reader(self) -> Reader {
        Box::new(self.head.chain(BufReader::with_capacity(CHUNK, self.rest)))
    }

    pub fn into_bytes(self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut reader = self.into_reader().take(limits::HELD.most + 1);
        reader.read_to_end(&mut bytes).map_err(Error::reading)?;
        limits::HELD.check(bytes.len()).map(|()| bytes)
    }
}

/// Decompresses within the limit, and blames the file for a stream that is cut short or corrupt.
pub(super) struct Gunzip {
    /// That of the current member; `None` after the last.
    decoder: Option<GzDecoder<Reader>>,
    expanded: u64,
}

impl Gunzip {
    pub fn new(reader: Reader) -> Self {
        Self { decoder: Some(GzDecoder::new(reader)), expanded: 0 }
    }

    /// Members may follow one another, and tapes and some servers pad the last with zeros.
    fn read_members(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            match decoder.read(buffer)? {
                0 if !buffer.is_empty() => {}
                count => return Ok(count),
            }
            let Some(mut rest) = self.decoder.take().map(GzDecoder::into_inner) else { break };
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            self.decoder = match rest.fill_buf()? {
                [] => None,
                [0x1f, ..] => Some(GzDecoder::new(rest)),
                _ => {
                    let error = Error::input("other bytes follow the end of its gzip data");
                    return Err(io::Error::other(
                        error.advise("unpack it with gunzip, and check it"),
                    ));
                }
            };
        }
        Ok(0)
    }
}

impl Read for Gunzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
        let count = self.read_members(buffer).map_err(|error| match error.kind() {
            InvalidData | InvalidInput | UnexpectedEof => {
                io::Error::other(Error::damaged("gzip file", error))
            }
            _ => error,
        })?;
        self.expanded += count as u64;
        if self.expanded > limits::STREAMED.most {
            return Err(io::Error::other(limits::STREAMED.passed()));
        }
        Ok(count)
    }
}
