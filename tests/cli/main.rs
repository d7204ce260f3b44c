//! Tests of the `tapelift` binary and the executables it builds, as a user meets them.
//!
//! Some modules need Linux's signals, limits, terminals or tools. `platforms` tests what other systems do in their place.

#![cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "those modules alone use some of `support`"))]

mod batch;
mod build;
mod commands;
mod debugging;
#[cfg(target_os = "linux")]
mod files;
mod golly;
mod hashlife;
mod library;
mod life;
mod line;
#[cfg(target_os = "linux")]
mod manual;
#[cfg(target_os = "linux")]
mod pictures;
mod plane;
mod platforms;
mod run_options;
mod samples;
mod saved_forms;
mod snapshots;
#[cfg(target_os = "linux")]
mod stopping;
mod support;
mod tape;
mod terms;
mod translate;
mod walker;
mod warnings;
