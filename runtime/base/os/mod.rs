//! The runtime's calls to the operating system. Only [`system`] differs from one system to the next.

pub mod atomic_file;
mod destination;
pub mod files;
pub mod memory;
pub mod signals;
pub mod stdout;
pub mod system;

/// The value of an environment variable.
pub fn variable(name: &str) -> Option<std::ffi::OsString> {
    std::env::var_os(name)
}
