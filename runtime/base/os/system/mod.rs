//! All that differs between systems. `unix`, `windows` and `wasm` each define the same items.

pub mod clock;
#[cfg(any(target_os = "linux", target_os = "android"))]
mod linux;
#[cfg(target_vendor = "apple")]
mod macos;
#[cfg(unix)]
mod unix;
#[cfg(target_family = "wasm")]
mod wasm;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub use unix::*;
#[cfg(target_family = "wasm")]
pub use wasm::*;
#[cfg(windows)]
pub use windows::*;
