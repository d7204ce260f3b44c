//! Reading files, and telling whether two are one.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::system;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::printable::printable;

/// The largest program or input that is read.
pub const MAX_FILE_BYTES: u64 = 1 << 28;

/// Reads a file, or standard input for `-`, up to [`MAX_FILE_BYTES`]. Returns its name too.
pub fn read(path: &Path) -> Result<(String, Vec<u8>), Fault> {
    let failed = |cause| Fault::file("read", path, &cause);
    let (name, size, reader): (_, _, Box<dyn Read>) = if path == Path::new("-") {
        ("<stdin>".to_owned(), 0, Box::new(io::stdin()))
    } else {
        let file = File::open(path).map_err(failed)?;
        (path.to_string_lossy().into_owned(), file.metadata().map_err(failed)?.len(), Box::new(file))
    };
    let mut bytes = Vec::new();
    if size <= MAX_FILE_BYTES {
        bytes.reserve(size as usize);
        reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    }
    if size.max(bytes.len() as u64) > MAX_FILE_BYTES {
        return Err(Fault::new(format!("{} is over the limit of {} MiB", printable(&name), MAX_FILE_BYTES >> 20)));
    }
    Ok((name, bytes))
}

/// Reads a file of any size, or just its first bytes if `accepts` refuses them.
pub fn read_if(path: &Path, accepts: impl FnOnce(&[u8]) -> bool) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|mut file| {
        (&mut file).take(64).read_to_end(&mut bytes)?;
        if accepts(&bytes) { file.read_to_end(&mut bytes) } else { Ok(0) }
    });
    read.map(|_| bytes).map_err(|cause| Fault::file("read", path, &cause))
}

/// Whether `written` names the existing file that [`read`] would read for `source`, through any links.
pub fn is_same_file(source: &Path, written: &Path) -> bool {
    let source = if source == Path::new("-") { system::stdin_identity() } else { system::file_identity(source) };
    source.is_some() && source == system::file_identity(written)
}
