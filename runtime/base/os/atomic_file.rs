//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::{env, process};

use super::destination::Destination;
use super::system;
use crate::runtime::base::fault::Fault;

/// Writes `path` through a temporary file beside it, so that a failure or a kill leaves the old file.
pub fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Fault> {
    Draft::begin(path).and_then(|draft| draft.publish(fill)).map_err(|cause| Fault::file("write", path, &cause))
}

/// Does what [`write`] does, and lets whoever may read the file run it.
pub fn write_executable(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Fault> {
    let written = Draft::begin(path).and_then(|draft| {
        if draft.rename.is_some() {
            system::make_executable(&draft.file)?;
        }
        draft.publish(fill)
    });
    written.map_err(|cause| Fault::file("write", path, &cause))
}

/// Writes a new private file in the first of the present, home and temporary folders that takes it, and gives its path.
pub fn write_anywhere(extension: &str, fill: impl Fn(&mut dyn Write) -> io::Result<()>) -> Option<PathBuf> {
    [env::current_dir().ok(), env::home_dir(), Some(env::temp_dir())].into_iter().flatten().find_map(|folder| {
        let (_, path) = create_numbered(&folder.join("tapelift"), extension, true).ok()?;
        write(&path, &fill).inspect_err(|_| _ = fs::remove_file(&path)).ok().map(|()| path)
    })
}

/// Fails now if `path` could not be written later, so that a long run is not wasted.
pub fn check_writable(path: &Path) -> Result<(), Fault> {
    let checked = Destination::of(path).and_then(|destination| match destination {
        // Opening a named pipe would wait for its reader, and closing it would send that reader away.
        Destination::Stream(_) => Ok(()),
        Destination::Descriptor(mut file) => file.write(&[]).map(drop),
        Destination::File(target) => Draft::beside(target).map(drop),
    });
    checked.map_err(|cause| Fault::file("write", path, &cause))
}

/// Creates a file whose name is `stem` and some numbers that no other file has.
fn create_numbered(stem: &Path, extension: &str, is_private: bool) -> io::Result<(File, PathBuf)> {
    let mut attempt = 0;
    loop {
        let mut path = stem.as_os_str().to_owned();
        path.push(format!("-{}-{attempt}.{extension}", process::id()));
        match system::create_new(path.as_ref(), is_private) {
            Err(cause) if cause.kind() == ErrorKind::AlreadyExists => attempt += 1,
            created => return Ok((created?, path.into())),
        }
    }
}

/// A file being written. Dropping it unpublished removes it.
struct Draft {
    file: File,
    /// The temporary path and the final one, unless the file is written in place.
    rename: Option<(PathBuf, PathBuf)>,
}

impl Draft {
    fn begin(path: &Path) -> io::Result<Self> {
        match Destination::of(path)? {
            Destination::Stream(path) => Ok(Self { file: system::open_stream(&path)?, rename: None }),
            Destination::Descriptor(file) => Ok(Self { file, rename: None }),
            Destination::File(target) => Self::beside(target),
        }
    }

    /// A draft that will replace `target`, with the same permissions if that exists.
    fn beside(target: PathBuf) -> io::Result<Self> {
        let exists = target.exists();
        let (file, temporary) = create_numbered(&target.with_file_name(".tapelift"), "tmp", exists)?;
        if exists {
            system::copy_permissions(&target, &file, &temporary);
        }
        Ok(Self { file, rename: Some((temporary, target)) })
    }

    fn publish(mut self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let mut out = BufWriter::new(&self.file);
        fill(&mut out)?;
        out.flush()?;
        drop(out);
        if let Some((temporary, target)) = &self.rename {
            self.file.sync_all()?;
            fs::rename(temporary, target)?;
        }
        self.rename = None;
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some((temporary, _)) = &self.rename {
            let _ = fs::remove_file(temporary);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_keeps_the_old_file_and_leaves_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        write(&path, |out| out.write_all(b"old")).unwrap();
        let failed = write(&path, |out| out.write_all(b"half").and(Err(io::ErrorKind::StorageFull.into())));
        assert!(failed.unwrap_err().message.starts_with("cannot write"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
