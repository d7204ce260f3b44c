//! What macOS does differently from other Unix systems.

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::ptr;

pub const SIGTSTP: c_int = 18;
pub const PIPE_BUF: usize = 512;
pub type PollCount = c_uint;

unsafe extern "C" {
    fn sysctlbyname(
        name: *const c_char,
        old: *mut c_void,
        size: *mut usize,
        new: *mut c_void,
        new_size: usize,
    ) -> c_int;
}

/// The bytes of memory that the system could make free, which it gives as a percentage of all.
pub fn available_memory() -> Option<usize> {
    let percent = system_number(c"kern.memorystatus_level").filter(|percent| (1..=100).contains(percent));
    Some(system_number(c"hw.memsize")? / 100 * percent.unwrap_or(100))
}

fn system_number(name: &CStr) -> Option<usize> {
    // A number of 32 bits fills the low half.
    let (mut number, mut size) = (0usize, size_of::<usize>());
    // SAFETY: it writes at most `size` bytes to `number`.
    let failure = unsafe { sysctlbyname(name.as_ptr(), (&raw mut number).cast(), &mut size, ptr::null_mut(), 0) };
    (failure == 0).then_some(number)
}
