//! Text in any encoding, as bytes in which ASCII means ASCII.

use std::borrow::Cow;
use std::io::{self, BufRead, Cursor, Read};

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use phylonull::diagnostic::{Warning, flag};
use phylonull::message;

use super::stream::{Reader, Stream};
use crate::wording::quoted;
use crate::{Encoding, Error, Result};

/// Text without its byte-order mark. It is UTF-8, unless an unmarked file is in a legacy code
/// page, which [`NameDecoder`] makes up for.
pub(crate) struct Text(Stream);

impl Text {
    pub(super) fn new(stream: Stream, named: Option<Encoding>) -> Result<Self> {
        let mut stream = match Scheme::of(stream.head(), named) {
            None => stream,
            Some(scheme) => {
                let (reader, decoded) = (stream.into_reader(), Cursor::default());
                Stream::new(Box::new(Transcoder { reader, scheme, decoded, is_done: false }))?
            }
        };
        while stream.head().starts_with("\u{feff}".as_bytes()) {
            stream.head.consume(3);
        }
        if stream.head().contains(&0) {
            return Err(Error::input("it is not text, nor any other format that can be read")
                .advise("give Newick, Nexus, a text table, BIOM, .qza, .xlsx or .ods"));
        }
        if stream.head().is_empty() {
            return Err(Error::input("it is empty"));
        }
        Ok(Self(stream))
    }

    /// The start of the text, from its first character that is not white space.
    pub fn start(&self) -> &[u8] {
        self.0.head().trim_ascii_start()
    }

    pub fn into_reader(self) -> Reader {
        self.0.into_reader()
    }

    pub fn into_bytes(self) -> Result<Vec<u8>> {
        self.0.into_bytes()
    }
}

enum Scheme {
    Standard(encoding_rs::Decoder),
    /// The Encoding Standard leaves out UTF-32. `unit` holds the bytes of an unfinished character.
    Utf32 {
        value: fn([u8; 4]) -> u32,
        unit: Vec<u8>,
    },
}

impl Scheme {
    /// How to make UTF-8 of a file that starts with `head`, if anything needs doing.
    ///
    /// One `--encoding` serves all files of a run, so it yields to a file that is plainly Unicode.
    fn of(head: &[u8], named: Option<Encoding>) -> Option<Self> {
        let utf32 = |value| Some(Self::Utf32 { value, unit: Vec::new() });
        let is_utf8 = !std::str::from_utf8(head).is_err_and(|error| error.error_len().is_some());
        let zeros = |from| head.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
        let encoding = match head {
            [0xff, 0xfe, 0, 0, ..] => return utf32(u32::from_le_bytes),
            [0, 0, 0xfe, 0xff, ..] => return utf32(u32::from_be_bytes),
            [0xff, 0xfe, ..] => UTF_16LE,
            [0xfe, 0xff, ..] => UTF_16BE,
            _ if head.contains(&0) => match (zeros(0), zeros(1)) {
                (even, odd) if odd > head.len() / 4 && even < odd / 8 => UTF_16LE,
                (even, odd) if even > head.len() / 4 && odd < even / 8 => UTF_16BE,
                _ => {
                    named.map(|named| named.0).filter(|&one| one == UTF_16LE || one == UTF_16BE)?
                }
            },
            _ if is_utf8 && !head.is_ascii() => return None,
            _ => named?.0.output_encoding(),
        };
        (encoding != UTF_8).then(|| Self::Standard(encoding.new_decoder_without_bom_handling()))
    }

    /// Decodes all of `bytes`, or returns the name of the encoding that they break.
    fn decode(&mut self, bytes: &[u8], is_last: bool) -> Result<String, &'static str> {
        match self {
            Self::Standard(decoder) => {
                let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
                let mut text = String::with_capacity(room.unwrap_or_default());
                match decoder.decode_to_string_without_replacement(bytes, &mut text, is_last).0 {
                    DecoderResult::InputEmpty => Ok(text),
                    _ => Err(decoder.encoding().name()),
                }
            }
            Self::Utf32 { value, unit } => {
                unit.extend_from_slice(bytes);
                let (whole, rest) = unit.as_chunks();
                let text: Option<_> = whole.iter().map(|&one| char::from_u32(value(one))).collect();
                *unit = rest.to_vec();
                text.filter(|_| !is_last || unit.is_empty()).ok_or("UTF-32")
            }
        }
    }
}

struct Transcoder {
    reader: Reader,
    scheme: Scheme,
    decoded: Cursor<String>,
    is_done: bool,
}

impl Read for Transcoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty() && !self.is_done {
            let bytes = self.reader.fill_buf()?;
            let count = bytes.len();
            self.is_done = count == 0;
            let text = self.scheme.decode(bytes, self.is_done).map_err(|encoding| {
                let error = Error::input(format!("it is not valid {encoding}, or is cut short"));
                io::Error::other(
                    error.advise(message!["name its encoding with ", flag("encoding")]),
                )
            })?;
            self.reader.consume(count);
            self.decoded = Cursor::new(text);
        }
        self.decoded.read(buffer)
    }
}

/// Turns names into strings. One that is not UTF-8 is taken as Windows-1252, and remembered.
#[derive(Debug, Clone, Default)]
pub(crate) struct NameDecoder {
    first_guess: Option<String>,
}

impl NameDecoder {
    #[inline]
    pub fn decode<'a>(&mut self, bytes: &'a [u8]) -> Cow<'a, str> {
        std::str::from_utf8(bytes).map_or_else(|_| self.guess(bytes), Cow::Borrowed)
    }

    #[cold]
    fn guess<'a>(&mut self, bytes: &'a [u8]) -> Cow<'a, str> {
        let name = WINDOWS_1252.decode_without_bom_handling(bytes).0;
        self.first_guess.get_or_insert_with(|| name.to_string());
        name
    }

    pub fn warning(&self) -> Option<Warning> {
        self.first_guess.as_ref().map(|name| {
            message![
                format!(
                    "the text is not UTF-8 and was read as Windows-1252, which gives {}; if that \
                     is wrong, name the encoding with ",
                    quoted(name)
                ),
                flag("encoding")
            ]
            .warning("guessed-encoding")
        })
    }
}
