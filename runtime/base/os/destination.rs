//! What a path that is to be written leads to.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::system;

/// The most symbolic links in a chain, as on Linux.
const MOST_LINKS: usize = 40;

/// The end of a path's symbolic links.
pub enum Destination {
    /// A regular file, which may not exist yet. It can be replaced.
    File(PathBuf),
    /// A copy of one of this process's descriptors, as `/dev/stdout` names. It shares the original's position.
    Descriptor(File),
    /// A device, a pipe or another process's descriptor. It can only be appended to.
    Stream(PathBuf),
}

impl Destination {
    /// Follows `path`, and refuses it if it could never be written.
    pub fn of(path: &Path) -> io::Result<Self> {
        if system::is_device_name(path) {
            return Ok(Self::Stream(path.to_owned()));
        }
        let mut path = path.to_owned();
        for _ in 0..=MOST_LINKS {
            let text = path.as_os_str().as_encoded_bytes();
            if !path.file_name().is_some_and(|name| text.ends_with(name.as_encoded_bytes())) {
                return Err(io::Error::new(ErrorKind::InvalidInput, "the path does not end in the name of a file"));
            }
            let found = match fs::symlink_metadata(&path) {
                Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(Self::File(path)),
                found => found?,
            };
            let folder = fs::canonicalize(path.with_file_name("."))?;
            if let Some(descriptor) = system::own_descriptor(&folder, &path) {
                return descriptor.map(Self::Descriptor);
            } else if found.is_file() {
                return Ok(Self::File(path));
            } else if found.is_dir() {
                return Err(io::Error::new(ErrorKind::IsADirectory, "Is a directory"));
            } else if !found.is_symlink() || (folder.starts_with("/proc") && folder.ends_with("fd")) {
                return Ok(Self::Stream(path));
            }
            path = folder.join(fs::read_link(&path)?);
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }
}
