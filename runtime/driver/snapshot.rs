//! The snapshot container. Each notation writes its own body. `docs/reference/snapshot-format.md` defines the format.

use std::io::{self, Write};

use super::Header;
use crate::runtime::base::checksum::{checksum, extend_checksum};
use crate::runtime::base::codec::{Codec, Decoder, Encoder, codec};
use crate::runtime::base::machine::{State, Status};
use crate::runtime::base::printable::printable;

const MAGIC: &[u8; 8] = b"tapelift";
const VERSION: u32 = 1;

/// The magic, the version and the length of the payload.
const PREAMBLE_BYTES: usize = 8 + 4 + 8;

/// How far a run had come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// Steps from the true start.
    pub steps: u64,
    /// The seed, which later steps still need.
    pub seed: u64,
    /// How the program ended, if it has.
    pub ending: Option<Status>,
}
codec!(struct Position { steps, seed, ending });

/// Writes a snapshot of `state`.
///
/// A state at the memory limit leaves no room for a copy, so it is encoded twice: for its length, and then into `out`.
pub fn write(header: &Header, position: Position, state: &dyn State, out: &mut dyn Write) -> io::Result<()> {
    let payload = |out: &mut Encoder<'_>| {
        out.put(&header.language);
        out.put(&header.fingerprint);
        out.put(&position);
        state.save(out);
    };
    let mut length = 0;
    Encoder::stream(&mut |piece| length += piece.len() as u64, payload);

    let (mut sum, mut written) = (0, Ok(()));
    let mut send = |piece: &[u8]| {
        if written.is_ok() {
            (sum, written) = (extend_checksum(sum, piece), out.write_all(piece));
        }
    };
    [&MAGIC[..], &VERSION.to_le_bytes(), &length.to_le_bytes()].into_iter().for_each(&mut send);
    Encoder::stream(&mut send, payload);
    written.and_then(|()| out.write_all(&sum.to_le_bytes()))
}

/// Checks a snapshot against its program and returns its position and body, or the cause of refusal.
pub fn read(header: &Header, mut bytes: Vec<u8>) -> Result<(Position, Vec<u8>), String> {
    let payload = open(&bytes)?;
    let mut input = Decoder::new(payload);
    let front: ((String, u64), Position) = input.get().map_err(|cause| format!("it is damaged: {cause}"))?;
    let ((language, fingerprint), position) = &front;
    if *language != header.language {
        return Err(format!("it is of a {} program, and this is {}", printable(language), header.language));
    }
    if *fingerprint != header.fingerprint {
        return Err("it is of another program, or of this one before it was edited".to_owned());
    }
    if position.ending.is_some_and(|status| !status.is_final()) || !payload.starts_with(&front.to_bytes()) {
        return Err("it is damaged: its position is not one that a run can have".to_owned());
    }
    bytes.truncate(PREAMBLE_BYTES + payload.len());
    bytes.drain(..PREAMBLE_BYTES + front.to_bytes().len());
    Ok((*position, bytes))
}

/// Whether a file that starts with `start` could be a snapshot. It saves reading all of one that is not.
pub fn could_begin_with(start: &[u8]) -> bool {
    start.iter().zip(MAGIC).all(|(found, wanted)| found == wanted)
}

/// Checks the frame and returns the payload.
fn open(bytes: &[u8]) -> Result<&[u8], String> {
    if !could_begin_with(bytes) {
        return Err("it is not a tapelift snapshot".to_owned());
    }
    let truncated = || format!("it is truncated, after {} bytes", bytes.len());
    let (version, rest) = bytes.get(MAGIC.len()..).and_then(<[u8]>::split_first_chunk).ok_or_else(truncated)?;
    let version = u32::from_le_bytes(*version);
    if version != VERSION {
        return Err(format!("it has format version {version}, and this tapelift reads version {VERSION}"));
    }
    let (length, rest) = rest.split_first_chunk().ok_or_else(truncated)?;
    let length = usize::try_from(u64::from_le_bytes(*length)).unwrap_or(usize::MAX);
    let (payload, trailer) = rest.split_at_checked(length).filter(|(_, end)| end.len() >= 8).ok_or_else(truncated)?;
    if trailer != checksum(&bytes[..PREAMBLE_BYTES + length]).to_le_bytes() {
        return Err("it has been altered: its checksum does not match".to_owned());
    }
    Ok(payload)
}
