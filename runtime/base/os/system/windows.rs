//! Windows. `unix.rs` documents the items that they share.

use std::ffi::{OsString, c_char, c_int};
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::os::windows::ffi::OsStrExt;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsHandle, AsRawHandle, RawHandle};
use std::path::{self, Component, Path, Prefix};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{env, fs, process, ptr, thread};

use crate::runtime::base::os::signals::{INTERRUPTED, record_request};

const CTRL_BREAK_EVENT: u32 = 1;
const DACL_SECURITY_INFORMATION: u32 = 4;
const ENABLE_VIRTUAL_TERMINAL_PROCESSING: u32 = 4;
const FILE_TYPE_DISK: u32 = 1;
const FILE_TYPE_PIPE: u32 = 3;

/// `MEMORYSTATUSEX`.
#[derive(Default)]
#[repr(C)]
struct MemoryStatus {
    length: u32,
    load: u32,
    total_physical: u64,
    available_physical: u64,
    total_to_commit: u64,
    available_to_commit: u64,
    address_space: [u64; 3],
}

/// `BY_HANDLE_FILE_INFORMATION`.
#[derive(Default)]
#[repr(C)]
struct FileInformation {
    attributes_and_times: [u32; 7],
    volume: u32,
    size_and_links: [u32; 3],
    index_high: u32,
    index_low: u32,
}

// A call with a bad handle only fails, so those that take no other pointer are safe.
#[link(name = "kernel32")]
unsafe extern "system" {
    safe fn GetConsoleMode(console: RawHandle, mode: &mut u32) -> i32;
    safe fn SetConsoleMode(console: RawHandle, mode: u32) -> i32;
    safe fn SetConsoleCtrlHandler(handler: extern "system" fn(u32) -> i32, add: i32) -> i32;
    safe fn GlobalMemoryStatusEx(status: &mut MemoryStatus) -> i32;
    safe fn GetFileType(file: RawHandle) -> u32;
    safe fn GetFileInformationByHandle(file: RawHandle, information: &mut FileInformation) -> i32;
}

#[link(name = "advapi32")]
unsafe extern "system" {
    fn GetFileSecurityW(path: *const u16, parts: u32, descriptor: *mut u64, length: u32, needed: &mut u32) -> i32;
    fn SetFileSecurityW(path: *const u16, parts: u32, descriptor: *const u64) -> i32;
}

/// Makes the console obey the escape codes of colours and the progress line.
pub fn prepare_process() {
    for console in [io::stdout().as_raw_handle(), io::stderr().as_raw_handle()] {
        let mut mode = 0;
        if GetConsoleMode(console, &mut mode) != 0 {
            SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
        }
    }
}

/// # Safety
/// It is always safe. C's arguments are ignored, because they have lost the letters that the code page lacks.
pub unsafe fn arguments(_argc: c_int, _argv: *const *const c_char) -> Vec<OsString> {
    env::args_os().collect()
}

pub fn argument_from_bytes(bytes: &[u8]) -> OsString {
    String::from_utf8_lossy(bytes).into_owned().into()
}

/// Makes Ctrl-C, Ctrl-Break and a closed console ask for a clean stop. A later key ends the process at once.
pub fn catch_interrupts() {
    // It is called on a new thread.
    extern "system" fn handler(event: u32) -> i32 {
        let is_second = record_request();
        if event > CTRL_BREAK_EVENT {
            // The console is closing. Windows ends the process when this returns, or after five seconds.
            loop {
                thread::park();
            }
        } else if is_second {
            process::exit(INTERRUPTED);
        }
        1
    }
    SetConsoleCtrlHandler(handler, 1);
}

/// Windows has no job control.
pub fn suspend_job() {}

/// The free memory, or what this process may still commit if that is less.
pub fn available_memory() -> Option<usize> {
    let mut status = MemoryStatus { length: size_of::<MemoryStatus>() as u32, ..MemoryStatus::default() };
    (GlobalMemoryStatusEx(&mut status) != 0).then(|| status.available_physical.min(status.available_to_commit) as usize)
}

/// A new file inherits its folder's access list, private or not.
pub fn create_new(path: &Path, _is_private: bool) -> io::Result<File> {
    File::create_new(path)
}

/// Gives a new file the access list of an old one, as far as it can.
pub fn copy_permissions(old: &Path, _new: &File, new_path: &Path) {
    let wide = |path: &Path| Vec::from_iter(path.as_os_str().encode_wide().chain([0]));
    let (old, new, mut length) = (wide(old), wide(new_path), 0);
    // SAFETY: both paths end in a zero. The first call only finds the length, and the second is given that much.
    unsafe {
        GetFileSecurityW(old.as_ptr(), DACL_SECURITY_INFORMATION, ptr::null_mut(), 0, &mut length);
        let mut descriptor = vec![0; length.div_ceil(8) as usize];
        if GetFileSecurityW(old.as_ptr(), DACL_SECURITY_INFORMATION, descriptor.as_mut_ptr(), length, &mut length) != 0
        {
            SetFileSecurityW(new.as_ptr(), DACL_SECURITY_INFORMATION, descriptor.as_ptr());
        }
    }
}

/// A file is executable by its name.
pub fn make_executable(_file: &File) -> io::Result<()> {
    Ok(())
}

pub fn file_identity(path: &Path) -> Option<[u64; 2]> {
    // Opening a named pipe would connect to it.
    let is_file = !is_device_name(path) && fs::metadata(path).ok()?.is_file();
    identity(is_file.then(|| File::options().access_mode(0).open(path))?.ok()?.as_raw_handle())
}

pub fn stdin_identity() -> Option<[u64; 2]> {
    identity(io::stdin().as_raw_handle())
}

fn identity(file: RawHandle) -> Option<[u64; 2]> {
    let mut found = FileInformation::default();
    let is_known = GetFileType(file) == FILE_TYPE_DISK && GetFileInformationByHandle(file, &mut found) != 0;
    is_known.then(|| [found.volume.into(), u64::from(found.index_high) << 32 | u64::from(found.index_low)])
}

/// Whether `path` is a device by its name alone, as `NUL` and `\\.\pipe\name` are.
pub fn is_device_name(path: &Path) -> bool {
    let whole = path::absolute(path).unwrap_or_default();
    let Some(Component::Prefix(prefix)) = whole.components().next() else { return false };
    // `\\.\C:\name` is a file.
    matches!(prefix.kind(), Prefix::DeviceNS(device) if !device.as_encoded_bytes().ends_with(b":"))
}

pub fn open_stream(path: &Path) -> io::Result<File> {
    File::options().write(true).open(path)
}

/// No folder lists descriptors.
pub fn own_descriptor(_folder: &Path, _path: &Path) -> Option<io::Result<File>> {
    None
}

/// A pipe cannot be asked whether it has room, so a thread does the writing, and may be left blocked.
pub struct Pipe {
    pieces: Sender<Vec<u8>>,
    results: Receiver<io::Result<usize>>,
    is_writing: bool,
}

impl Pipe {
    /// The usual size of a pipe's buffer.
    pub const MOST_BYTES: usize = 4096;

    pub fn of_stdout() -> Option<Self> {
        let mut file = File::from(io::stdout().as_handle().try_clone_to_owned().ok()?);
        if GetFileType(file.as_raw_handle()) != FILE_TYPE_PIPE {
            return None;
        }
        let ((pieces, to_write), (done, results)) = (mpsc::channel::<Vec<u8>>(), mpsc::channel());
        thread::Builder::new()
            .spawn(move || to_write.iter().try_for_each(|piece| done.send(file.write(&piece))))
            .ok()?;
        Some(Self { pieces, results, is_writing: false })
    }

    pub fn write_within(&mut self, bytes: &[u8], time: Duration) -> Option<io::Result<usize>> {
        if !self.is_writing {
            // If the thread has gone, so has the other channel.
            let _ = self.pieces.send(bytes.to_vec());
        }
        let result = self.results.recv_timeout(time);
        self.is_writing = matches!(result, Err(RecvTimeoutError::Timeout));
        (!self.is_writing).then(|| result.unwrap_or(Err(ErrorKind::BrokenPipe.into())))
    }
}
