//! The byte encoding of program images, kernel requests and snapshots.
//!
//! Integers are LEB128 (signed ones zigzagged first), and a sequence is its length followed by its
//! items. Snapshots come from users, so decoding never trusts a length and never panics.

use std::fmt;

/// Why some bytes are not the encoding of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Malformed(pub &'static str);

impl fmt::Display for Malformed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

/// Fails with `cause` unless `condition` holds.
pub fn require(condition: bool, cause: &'static str) -> Result<(), Malformed> {
    if condition { Ok(()) } else { Err(Malformed(cause)) }
}

/// A value with a byte encoding.
pub trait Codec: Sized {
    /// Appends the value.
    fn encode(&self, out: &mut Encoder<'_>);

    /// Reads one value.
    fn decode(input: &mut Decoder<'_>) -> Result<Self, Malformed>;

    /// The encoding of this value alone.
    fn to_bytes(&self) -> Vec<u8> {
        let mut out = Encoder::default();
        self.encode(&mut out);
        out.finish()
    }

    /// Reads a value that fills all of `bytes`.
    fn from_bytes(bytes: &[u8]) -> Result<Self, Malformed> {
        let mut input = Decoder::new(bytes);
        let value = input.get()?;
        input.finish()?;
        Ok(value)
    }
}

/// Collects encoded values, or passes them on.
#[derive(Default)]
pub struct Encoder<'a> {
    bytes: Vec<u8>,
    sink: Option<Sink<'a>>,
}

/// Takes the bytes of a stream, a piece at a time.
type Sink<'a> = &'a mut dyn FnMut(&[u8]);

/// About the most bytes that a streaming encoder holds.
const PIECE: usize = 1 << 16;

impl<'a> Encoder<'a> {
    /// Passes what `fill` writes to `sink`, so that a large value is never in memory twice.
    pub fn stream(sink: Sink<'a>, fill: impl FnOnce(&mut Self)) {
        let mut out = Self { bytes: Vec::new(), sink: Some(sink) };
        fill(&mut out);
        out.pass_on();
    }

    /// Appends a value.
    pub fn put(&mut self, value: &impl Codec) {
        value.encode(self);
    }

    /// Appends a length and that many raw bytes.
    pub fn put_bytes(&mut self, bytes: &[u8]) {
        self.put(&bytes.len());
        bytes.chunks(PIECE).for_each(|piece| self.append(piece));
    }

    /// Appends characters in the form that `String` reads back. `text` gives the same ones each time.
    pub fn put_text<I: Iterator<Item = char>>(&mut self, text: impl Fn() -> I) {
        self.put(&text().map(char::len_utf8).sum::<usize>());
        text().for_each(|character| self.append(character.encode_utf8(&mut [0; 4]).as_bytes()));
    }

    /// Appends a slice in the form that `Vec` reads back.
    pub fn put_slice(&mut self, items: &[impl Codec]) {
        self.put(&items.len());
        items.iter().for_each(|item| self.put(item));
    }

    /// The bytes so far.
    pub fn finish(self) -> Vec<u8> {
        self.bytes
    }

    fn put_unsigned(&mut self, mut value: u128) {
        while value >= 0x80 {
            self.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.append(&[value as u8]);
    }

    #[inline]
    fn append(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
        if self.bytes.len() >= PIECE {
            self.pass_on();
        }
    }

    fn pass_on(&mut self) {
        if let Some(sink) = &mut self.sink {
            sink(&self.bytes);
            self.bytes.clear();
        }
    }
}

/// Reads encoded values from the front of a slice.
pub struct Decoder<'a>(&'a [u8]);

impl<'a> Decoder<'a> {
    /// Starts at the first of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// Reads a value.
    pub fn get<T: Codec>(&mut self) -> Result<T, Malformed> {
        T::decode(self)
    }

    /// Reads the length of a sequence whose items take at least a byte each.
    pub fn get_length(&mut self) -> Result<usize, Malformed> {
        let length: usize = self.get()?;
        require(length <= self.0.len(), "a length runs past the end")?;
        Ok(length)
    }

    /// Reads what [`Encoder::put_bytes`] wrote.
    pub fn get_bytes(&mut self) -> Result<&'a [u8], Malformed> {
        let length = self.get_length()?;
        let (bytes, rest) = self.0.split_at(length);
        self.0 = rest;
        Ok(bytes)
    }

    /// Reads a `String` without copying it.
    pub fn get_text(&mut self) -> Result<&'a str, Malformed> {
        str::from_utf8(self.get_bytes()?).map_err(|_| Malformed("a text is not UTF-8"))
    }

    /// Whether nothing is left.
    pub fn is_at_end(&self) -> bool {
        self.0.is_empty()
    }

    /// Checks that nothing is left.
    pub fn finish(self) -> Result<(), Malformed> {
        require(self.0.is_empty(), "bytes follow the last value")
    }

    fn get_unsigned(&mut self) -> Result<u128, Malformed> {
        let mut value = 0;
        for shift in (0..u128::BITS).step_by(7) {
            let (&byte, rest) = self.0.split_first().ok_or(Malformed("a value is cut short"))?;
            self.0 = rest;
            let bits = u128::from(byte & 0x7f);
            require(bits << shift >> shift == bits, OUT_OF_RANGE.0)?;
            value |= bits << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(OUT_OF_RANGE)
    }
}

const OUT_OF_RANGE: Malformed = Malformed("a number is out of range");

macro_rules! integers {
    ($($unsigned:ty),* ; $($signed:ty),*) => {
        $(impl Codec for $unsigned {
            fn encode(&self, out: &mut Encoder<'_>) {
                out.put_unsigned(*self as u128);
            }
            fn decode(input: &mut Decoder<'_>) -> Result<Self, Malformed> {
                Self::try_from(input.get_unsigned()?).map_err(|_| OUT_OF_RANGE)
            }
        })*
        $(impl Codec for $signed {
            fn encode(&self, out: &mut Encoder<'_>) {
                let wide = i128::from(*self);
                out.put_unsigned(((wide << 1) ^ (wide >> 127)) as u128);
            }
            fn decode(input: &mut Decoder<'_>) -> Result<Self, Malformed> {
                let zigzag = input.get_unsigned()?;
                Self::try_from((zigzag >> 1) as i128 ^ -((zigzag & 1) as i128)).map_err(|_| OUT_OF_RANGE)
            }
        })*
    };
}
integers!(u8, u16, u32, u64, u128, usize; i8, i16, i32, i64, i128);

impl Codec for bool {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&u8::from(*self));
    }
    fn decode(input: &mut Decoder<'_>) -> Result<Self, Malformed> {
        match input.get::<u8>()? {
            0 => Ok(false),
            1 => Ok(true),
            _ => Err(OUT_OF_RANGE),
        }
    }
}

impl Codec for char {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&u32::from(*self));
    }
    fn decode(input: &mut Decoder<'_>) -> Result<Self, Malformed> {
        char::from_u32(input.get()?).ok_or(Malformed("a character is not Unicode"))
    }
}

impl Codec for String {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put_bytes(self.as_bytes());
    }
    fn decode(input: &mut Decoder<'_>) -> Result<Self, Malformed> {
        input.get_text().map(str::to_owned)
    }
}

impl<T: Codec> Codec for Vec<T> {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put_slice(self);
    }
    fn decode(input: &mut Decoder<'_>) -> Result<Self, Malformed> {
        (0..input.get_length()?).map(|_| input.get()).collect()
    }
}

impl<T: Codec> Codec for Option<T> {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&self.is_some());
        self.iter().for_each(|value| out.put(value));
    }
    fn decode(input: &mut Decoder<'_>) -> Result<Self, Malformed> {
        input.get::<bool>()?.then(|| input.get()).transpose()
    }
}

impl<A: Codec, B: Codec> Codec for (A, B) {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&self.0);
        out.put(&self.1);
    }
    fn decode(input: &mut Decoder<'_>) -> Result<Self, Malformed> {
        Ok((input.get()?, input.get()?))
    }
}

/// Implements [`Codec`] for a struct as its fields in the order given, or for an enum as the tag given
/// and then the variant's fields.
///
/// ```text
/// codec!(struct Point { x, y });
/// codec!(enum Shape { 0 => Empty {}, 1 => Circle { centre, radius } });
/// ```
macro_rules! codec {
    (struct $name:ident { $($field:ident),* $(,)? }) => {
        impl $crate::runtime::base::codec::Codec for $name {
            fn encode(&self, out: &mut $crate::runtime::base::codec::Encoder<'_>) {
                $(out.put(&self.$field);)*
            }
            fn decode(
                input: &mut $crate::runtime::base::codec::Decoder<'_>,
            ) -> Result<Self, $crate::runtime::base::codec::Malformed> {
                Ok(Self { $($field: input.get()?),* })
            }
        }
    };
    (enum $name:ident { $($tag:literal => $variant:ident { $($field:ident),* }),* $(,)? }) => {
        impl $crate::runtime::base::codec::Codec for $name {
            fn encode(&self, out: &mut $crate::runtime::base::codec::Encoder<'_>) {
                match self {
                    $(Self::$variant { $($field),* } => {
                        out.put(&u8::from_le($tag));
                        $(out.put($field);)*
                    })*
                }
            }
            fn decode(
                input: &mut $crate::runtime::base::codec::Decoder<'_>,
            ) -> Result<Self, $crate::runtime::base::codec::Malformed> {
                match input.get::<u8>()? {
                    $($tag => Ok(Self::$variant { $($field: input.get()?),* }),)*
                    _ => Err($crate::runtime::base::codec::Malformed("a tag is unknown")),
                }
            }
        }
    };
}
pub(crate) use codec;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn extremes_round_trip() {
        let value = (vec![i128::MIN, -1, 0, i128::MAX], (Some(u128::MAX), "λ".to_owned()));
        assert_eq!(Codec::from_bytes(&value.to_bytes()), Ok(value));
    }

    #[test]
    fn a_stream_gives_the_same_bytes_in_small_pieces() {
        let (text, numbers) = ("aλ".repeat(PIECE), Vec::from_iter(0..2 * PIECE));
        let mut pieces = Vec::new();
        Encoder::stream(&mut |piece| pieces.push(piece.to_vec()), |out| {
            out.put_text(|| text.chars());
            out.put(&text);
            out.put(&numbers);
        });
        assert!(pieces.iter().all(|piece| piece.len() < 2 * PIECE));
        assert_eq!(pieces.concat(), ((text.clone(), text), numbers).to_bytes());
    }

    #[test]
    fn a_forged_length_is_refused_before_allocating() {
        let refusal = Vec::<u64>::from_bytes(&u64::MAX.to_bytes());
        assert_eq!(refusal, Err(Malformed("a length runs past the end")));
    }
}
