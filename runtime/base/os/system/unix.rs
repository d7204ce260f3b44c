//! Linux and macOS.

use std::ffi::{CStr, OsStr, OsString, c_char, c_int, c_short};
use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;
use std::time::Duration;

pub use kernel::available_memory;

#[cfg(any(target_os = "linux", target_os = "android"))]
use super::linux as kernel;
#[cfg(target_vendor = "apple")]
use super::macos as kernel;
use crate::runtime::base::os::signals::{INTERRUPTED, record_request};

const SIGHUP: c_int = 1;
const SIGINT: c_int = 2;
const SIGPIPE: c_int = 13;
const SIGTERM: c_int = 15;
const SIGXCPU: c_int = 24;
const SIGXFSZ: c_int = 25;
const SIG_IGN: usize = 1;
const POLLOUT: c_short = 4;

#[repr(C)]
struct PollFd {
    descriptor: c_int,
    events: c_short,
    returned_events: c_short,
}

unsafe extern "C" {
    fn signal(number: c_int, handler: usize) -> usize;
    safe fn kill(process: c_int, number: c_int) -> c_int;
    fn _exit(status: c_int) -> !;
    fn poll(descriptors: *mut PollFd, count: kernel::PollCount, milliseconds: c_int) -> c_int;
}

/// Makes a closed pipe or a file size limit fail the write, where it would kill the process.
pub fn prepare_process() {
    for number in [SIGPIPE, SIGXFSZ] {
        // SAFETY: ignoring a signal runs no code of ours.
        unsafe { signal(number, SIG_IGN) };
    }
    #[cfg(target_env = "gnu")]
    kernel::spare_address_space();
}

/// The process's name and arguments.
///
/// # Safety
/// `argc` and `argv` must be those of C's `main`.
pub unsafe fn arguments(argc: c_int, argv: *const *const c_char) -> Vec<OsString> {
    // SAFETY: C gives `main` that many strings, each ended by a zero.
    (0..argc as usize)
        .map(|index| argument_from_bytes(unsafe { CStr::from_ptr(*argv.add(index)) }.to_bytes()))
        .collect()
}

/// The argument, or part of one, that has these bytes.
pub fn argument_from_bytes(bytes: &[u8]) -> OsString {
    OsStr::from_bytes(bytes).to_owned()
}

/// Makes Ctrl-C, `kill`, a closed terminal and a limit on processor time ask for a clean stop.
///
/// A signal that is ignored, as under `nohup`, stays so. A later Ctrl-C or `kill` ends the process at once.
pub fn catch_interrupts() {
    extern "C" fn handler(number: c_int) {
        // The system repeats the other signals by itself.
        if record_request() && matches!(number, SIGINT | SIGTERM) {
            // SAFETY: `_exit` runs no destructors, and snapshots are replaced atomically.
            unsafe { _exit(INTERRUPTED) }
        }
    }
    for number in [SIGHUP, SIGINT, SIGTERM, SIGXCPU] {
        // SAFETY: the handler uses only atomics, the clock and `_exit`, all safe in a signal.
        unsafe {
            if signal(number, handler as extern "C" fn(c_int) as usize) == SIG_IGN {
                signal(number, SIG_IGN);
            }
        }
    }
}

/// Stops this process's whole group, as Ctrl-Z does, so that a shell that waits for it stops too.
pub fn suspend_job() {
    kill(0, kernel::SIGTSTP);
}

/// Creates a file that must not exist yet. Only its owner may read a private one.
pub fn create_new(path: &Path, is_private: bool) -> io::Result<File> {
    File::options().write(true).create_new(true).mode(if is_private { 0o600 } else { 0o666 }).open(path)
}

/// Gives a new file the owner and the mode of an old one, as far as it can.
pub fn copy_permissions(old: &Path, new: &File, _new_path: &Path) {
    let Ok(old) = fs::metadata(old) else { return };
    // Only root can keep another's owner, and some file systems have no owners or modes at all.
    let _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
    let _ = new.set_permissions(Permissions::from_mode(old.mode() & 0o777));
}

/// Lets whoever may read the file run it, unless its owner already can.
pub fn make_executable(file: &File) -> io::Result<()> {
    let mode = file.metadata()?.mode();
    if mode & 0o100 == 0 { file.set_permissions(Permissions::from_mode(mode | (mode & 0o444) >> 2)) } else { Ok(()) }
}

/// Numbers that no other regular file has.
pub fn file_identity(path: &Path) -> Option<[u64; 2]> {
    fs::metadata(path).ok().and_then(identity)
}

/// The [`file_identity`] of what standard input reads.
pub fn stdin_identity() -> Option<[u64; 2]> {
    duplicate(io::stdin().as_fd()).and_then(|file| file.metadata()).ok().and_then(identity)
}

fn identity(file: fs::Metadata) -> Option<[u64; 2]> {
    file.is_file().then(|| [file.dev(), file.ino()])
}

fn duplicate(descriptor: BorrowedFd<'_>) -> io::Result<File> {
    descriptor.try_clone_to_owned().map(File::from)
}

/// Whether `path` is a device by its name alone. Here every device is in a folder.
pub fn is_device_name(_path: &Path) -> bool {
    false
}

/// Opens a device or a pipe, to add to it.
pub fn open_stream(path: &Path) -> io::Result<File> {
    File::options().append(true).open(path)
}

/// A copy of the descriptor that the existing `path` names, if its `folder` lists this process's descriptors.
pub fn own_descriptor(folder: &Path, path: &Path) -> Option<io::Result<File>> {
    let is_listing = |listing| fs::canonicalize(listing).is_ok_and(|listing| listing == folder);
    let number = path.file_name()?.to_str()?.parse().ok()?;
    // SAFETY: it has an entry, so it is open, and no other thread opens or closes files.
    ["/dev/fd", "/proc/self/fd"]
        .into_iter()
        .any(is_listing)
        .then(|| duplicate(unsafe { BorrowedFd::borrow_raw(number) }))
}

/// A pipe or a socket, whose reader may stop reading.
pub struct Pipe(File);

impl Pipe {
    /// A pipe that is ready takes this many bytes without blocking.
    pub const MOST_BYTES: usize = kernel::PIPE_BUF;

    /// Standard output, if it is one.
    pub fn of_stdout() -> Option<Self> {
        let file = duplicate(io::stdout().as_fd()).ok()?;
        let kind = file.metadata().ok()?.file_type();
        (kind.is_fifo() || kind.is_socket()).then_some(Self(file))
    }

    /// Writes at most [`Self::MOST_BYTES`]. After `None`, the time is up, and only the same bytes may be offered again.
    pub fn write_within(&mut self, bytes: &[u8], time: Duration) -> Option<io::Result<usize>> {
        let mut request = PollFd { descriptor: self.0.as_raw_fd(), events: POLLOUT, returned_events: 0 };
        // SAFETY: it is given one request, and told so.
        let ready = unsafe { poll(&mut request, 1, time.as_millis() as c_int) };
        let is_unpollable = ready < 0 && io::Error::last_os_error().kind() != ErrorKind::Interrupted;
        (ready > 0 || is_unpollable).then(|| self.0.write(bytes))
    }
}
