//! WebAssembly in a browser, which has no files, signals or pipes. `unix.rs` documents the items.

use std::ffi::{OsString, c_char, c_int};
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::Duration;

pub fn prepare_process() {}

/// # Safety
/// It is always safe.
pub unsafe fn arguments(_argc: c_int, _argv: *const *const c_char) -> Vec<OsString> {
    Vec::new()
}

pub fn argument_from_bytes(bytes: &[u8]) -> OsString {
    String::from_utf8_lossy(bytes).into_owned().into()
}

pub fn catch_interrupts() {}

pub fn suspend_job() {}

pub fn available_memory() -> Option<usize> {
    None
}

pub fn create_new(_path: &Path, _is_private: bool) -> io::Result<File> {
    Err(ErrorKind::Unsupported.into())
}

pub fn copy_permissions(_old: &Path, _new: &File, _new_path: &Path) {}

pub fn make_executable(_file: &File) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

pub fn file_identity(_path: &Path) -> Option<[u64; 2]> {
    None
}

pub fn stdin_identity() -> Option<[u64; 2]> {
    None
}

pub fn is_device_name(_path: &Path) -> bool {
    false
}

pub fn open_stream(_path: &Path) -> io::Result<File> {
    Err(ErrorKind::Unsupported.into())
}

pub fn own_descriptor(_folder: &Path, _path: &Path) -> Option<io::Result<File>> {
    None
}

pub enum Pipe {}

impl Pipe {
    pub const MOST_BYTES: usize = 0;

    pub fn of_stdout() -> Option<Self> {
        None
    }

    pub fn write_within(&mut self, _bytes: &[u8], _time: Duration) -> Option<io::Result<usize>> {
        match *self {}
    }
}
