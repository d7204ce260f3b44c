//! Translations from one language's text to another's. See `docs/how-to/translate.md`.
//!
//! Each writes an ordinary program file. It works out the file's size first, so that one too large to
//! be read back is refused before any of it is made.

pub mod amtu;
pub mod life;
pub mod two_c;

use crate::runtime::base::fault::Fault;
use crate::runtime::base::os::files::MAX_FILE_BYTES;
use crate::runtime::base::quantity::{show_count, show_size};
use crate::source::Diagnostic;

/// Why there is no translation.
#[derive(Debug)]
pub enum Refusal {
    /// A place in the source is to blame.
    Source(Diagnostic),
    /// The request as a whole is.
    Other(Fault),
}

impl From<Diagnostic> for Refusal {
    fn from(error: Diagnostic) -> Self {
        Self::Source(error)
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Other(fault)
    }
}

/// The text of a program.
pub type Translated = Result<String, Refusal>;

/// An empty text with room for about `bytes`, unless a program file cannot be that large.
pub fn reserve(bytes: u128) -> Translated {
    if bytes <= u128::from(MAX_FILE_BYTES) {
        return Ok(String::with_capacity(bytes as usize));
    }
    let size = match bytes {
        ..0x1_0000_0000_0000_0000 => format!("about {} ({} bytes)", show_size(bytes), show_count(bytes)),
        u128::MAX => format!("more than {:.1e} bytes", bytes as f64),
        _ => format!("about {:.1e} bytes", bytes as f64),
    };
    let limit = MAX_FILE_BYTES >> 20;
    Err(Fault::new(format!("the translation is too large: it would be {size}, and the limit is {limit} MiB")).into())
}
