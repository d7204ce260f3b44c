//! Reading a list in pieces of whole lines, as they arrive, from any form in which a program may be saved.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::runtime::base::fault::Fault;
use crate::runtime::base::text::Text;

/// The most bytes that are read at a time.
const READ_BYTES: usize = 1 << 15;

/// A longer line is an error. Only so much of it is kept as shows that.
pub const LONGEST_LINE: usize = 1 << 24;

/// It stands for half of a surrogate pair, so that the line is refused as not Unicode.
const NOT_UTF8: u8 = 0xff;

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

/// The lines of a list.
pub struct ListReader {
    source: Box<dyn Read + Send>,
    path: PathBuf,
    /// It is known once the first bytes have come.
    encoding: Option<Encoding>,
    /// Bytes that are not yet decoded.
    raw: Vec<u8>,
    /// The start of a line, as UTF-8.
    unfinished: Vec<u8>,
    /// Whether the last character was a carriage return, so that a line feed now ends no further line.
    follows_return: bool,
    has_ended: bool,
}

impl ListReader {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self, Fault> {
        if path == Path::new("-") {
            return Ok(Self::new(Box::new(io::stdin()), Path::new("<stdin>")));
        }
        Ok(Self::new(Box::new(File::open(path).map_err(|cause| Fault::file("read", path, &cause))?), path))
    }

    fn new(source: Box<dyn Read + Send>, path: &Path) -> Self {
        let (raw, unfinished) = Default::default();
        Self { source, path: path.to_owned(), encoding: None, raw, unfinished, follows_return: false, has_ended: false }
    }

    /// The next lines as UTF-8, each ended by `\n`, or `None` at the end. It waits for no more than one.
    pub fn next_piece(&mut self) -> Result<Option<Vec<u8>>, Fault> {
        while !self.has_ended {
            self.read().map_err(|cause| Fault::file("read", &self.path, &cause))?;
            let mut text = self.decode()?;
            self.mend_line_ends(&mut text);
            let Some(end) = text.iter().rposition(|&byte| byte == b'\n') else {
                self.unfinished.extend(text.iter().take((LONGEST_LINE + 1).saturating_sub(self.unfinished.len())));
                continue;
            };
            let mut piece = std::mem::replace(&mut self.unfinished, text.split_off(end + 1));
            piece.append(&mut text);
            return Ok(Some(piece));
        }
        Ok((!self.unfinished.is_empty()).then(|| [&std::mem::take(&mut self.unfinished)[..], b"\n"].concat()))
    }

    fn read(&mut self) -> io::Result<()> {
        let held = self.raw.len();
        self.raw.resize(held + READ_BYTES, 0);
        let count = loop {
            match self.source.read(&mut self.raw[held..]) {
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                count => break count?,
            }
        };
        self.raw.truncate(held + count);
        self.has_ended = count == 0;
        Ok(())
    }

    /// Takes all the whole characters out of `raw`.
    fn decode(&mut self) -> Result<Vec<u8>, Fault> {
        let encoding = match self.encoding {
            Some(encoding) => encoding,
            None if self.raw.len() < 4 && !self.has_ended && !self.raw.ends_with(b"\n") => return Ok(Vec::new()),
            None => self.read_mark()?,
        };
        self.encoding = Some(encoding);
        let Encoding::Utf16(to_unit) = encoding else { return Ok(std::mem::take(&mut self.raw)) };
        let mut units: Vec<_> = self.raw.as_chunks().0.iter().copied().map(to_unit).collect();
        units.pop_if(|unit| (0xd800..0xdc00).contains(unit));
        self.raw.drain(..2 * units.len());
        let mut text = Vec::new();
        for character in char::decode_utf16(units) {
            match character {
                Ok(character) => text.extend(character.encode_utf8(&mut [0; 4]).bytes()),
                Err(_) => text.push(NOT_UTF8),
            }
        }
        text.extend((self.has_ended && !self.raw.is_empty()).then_some(NOT_UTF8));
        Ok(text)
    }

    /// Takes a byte-order mark out of `raw`, and tells the encoding.
    fn read_mark(&mut self) -> Result<Encoding, Fault> {
        let (length, encoding) = match self.raw[..] {
            [0xff, 0xfe, 0, 0, ..] | [0, _, _, _, ..] | [_, 0, _, 0, ..] => {
                // UTF-32, or UTF-16 without a mark. The decoder of programs refuses both by name.
                Text::decode(&self.path.to_string_lossy(), &self.raw[..4])?;
                (0, Encoding::Utf8)
            }
            [0xff, 0xfe, ..] => (2, Encoding::Utf16(u16::from_le_bytes)),
            [0xfe, 0xff, ..] => (2, Encoding::Utf16(u16::from_be_bytes)),
            [0xef, 0xbb, 0xbf, ..] => (3, Encoding::Utf8),
            _ => (0, Encoding::Utf8),
        };
        self.raw.drain(..length);
        Ok(encoding)
    }

    fn mend_line_ends(&mut self, text: &mut Vec<u8>) {
        if self.follows_return || text.contains(&b'\r') {
            text.retain_mut(|byte| {
                let is_second_half = std::mem::replace(&mut self.follows_return, *byte == b'\r') && *byte == b'\n';
                *byte = if self.follows_return { b'\n' } else { *byte };
                !is_second_half
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives a byte at a time, as a slow pipe may.
    struct Trickle(std::vec::IntoIter<u8>);

    impl Read for Trickle {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            Ok(self.0.next().map(|byte| buffer[0] = byte).map_or(0, |()| 1))
        }
    }

    fn read_all(source: impl Read + Send + 'static) -> Result<Vec<u8>, Fault> {
        let mut lines = ListReader::new(Box::new(source), Path::new("list"));
        std::iter::from_fn(|| lines.next_piece().transpose()).collect::<Result<Vec<_>, _>>().map(|all| all.concat())
    }

    #[test]
    fn every_saved_form_gives_the_same_lines_however_it_arrives() {
        let text = "\u{feff}a😀\r\n\rb\n\nc";
        let utf16 = |to_bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(to_bytes).collect::<Vec<_>>();
        for bytes in [text.into(), text[3..].into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            assert_eq!(read_all(io::Cursor::new(bytes.clone())).unwrap(), "a😀\n\nb\n\nc\n".as_bytes());
            assert_eq!(read_all(Trickle(bytes.into_iter())).unwrap(), "a😀\n\nb\n\nc\n".as_bytes());
        }
        assert!(read_all(&b"1\0R\0B\0"[..]).unwrap_err().message.contains("UTF-16 with no byte-order mark"));
    }

    #[test]
    fn an_endless_line_is_not_kept() {
        let kept = read_all(io::repeat(b'1').take(LONGEST_LINE as u64 + 100_000).chain(&b"\nnext"[..])).unwrap();
        assert!(kept.len() < LONGEST_LINE + READ_BYTES && kept.ends_with(b"1\nnext\n"));
    }
}
