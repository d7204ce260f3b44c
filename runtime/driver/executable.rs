//! The `main` of a built executable.

use std::ffi::{OsStr, c_char, c_int};
use std::io::{self, Write};
use std::rc::Rc;

use super::options::{FLAGS, Options};
use super::requests::Requests;
use super::{Exit, Header, fail, output_written, run};
use crate::runtime::base::codec::{Decoder, Encoder, Malformed};
use crate::runtime::base::cpu;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::kernels::{KernelSource, Kernels, Loader};
use crate::runtime::base::os::system;

/// The description of a program that its object file carries.
pub struct Manifest<'a> {
    /// What the driver needs.
    pub header: Header,
    /// The processor features that the code assumes. Object files do not record them.
    pub features: Vec<String>,
    /// The request that each kernel in the object's table answers.
    pub requests: Requests,
    /// What the engine's loader needs.
    pub image: &'a [u8],
}

impl<'a> Manifest<'a> {
    /// The bytes for the object file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Encoder::default();
        out.put_bytes(env!("CARGO_PKG_VERSION").as_bytes());
        out.put(&self.header);
        out.put(&self.features);
        out.put(&self.requests);
        out.put_bytes(self.image);
        out.finish()
    }

    fn from_bytes(bytes: &'a [u8]) -> Result<Self, Malformed> {
        let mut input = Decoder::new(bytes);
        if input.get_bytes()? != env!("CARGO_PKG_VERSION").as_bytes() {
            return Err(Malformed("the object and the runtime are from different versions of tapelift"));
        }
        Ok(Self { header: input.get()?, features: input.get()?, requests: input.get()?, image: input.get_bytes()? })
    }
}

/// Kernels that were compiled ahead of time.
struct Linked {
    requests: Requests,
    /// An entry point for each request.
    table: *const *const u8,
}

impl KernelSource for Linked {
    fn find(&self, request: &[u8]) -> Result<Option<*const u8>, Fault> {
        // SAFETY: the caller of `main` vouches for the table's length.
        Ok(self.requests.position(request).map(|index| unsafe { *self.table.add(index) }))
    }

    fn compiles_on_demand(&self) -> bool {
        false
    }
}

/// Runs the program that an object file describes.
///
/// # Safety
/// `argc` and `argv` must be those of C's `main`. `kernels` must hold an entry for each request of the manifest.
#[allow(dead_code, reason = "only `staticlib.rs` calls it")]
pub unsafe fn main(
    argc: c_int,
    argv: *const *const c_char,
    manifest: &[u8],
    kernels: *const *const u8,
    load: Loader,
) -> c_int {
    system::prepare_process();
    // SAFETY: the caller vouches for them.
    let mut arguments = unsafe { system::arguments(argc, argv) }.into_iter();
    let name = arguments.next().unwrap_or_default();
    let outcome = Manifest::from_bytes(manifest).map_err(Fault::from).and_then(|manifest| {
        check_processor(&manifest.features, cpu::has_feature)?;
        let Some(options) = Options::parse(arguments)? else {
            output_written(io::stdout().write_all(help(&name, &manifest.header).as_bytes()))?;
            return Ok(Exit::Success);
        };
        let linked = Kernels(Rc::new(Linked { requests: manifest.requests, table: kernels }));
        run(&manifest.header, &options, |setup| load(manifest.image, linked, setup))
    });
    outcome.unwrap_or_else(|fault| fail(&fault)) as c_int
}

fn check_processor(features: &[String], has_feature: impl Fn(&str) -> bool) -> Result<(), Fault> {
    let missing: Vec<_> = features.iter().map(String::as_str).filter(|feature| !has_feature(feature)).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let missing = missing.join(", ");
    Err(Fault::new(format!("this processor is too old for the program: it lacks {missing}; build with an older --cpu")))
}

fn help(name: &OsStr, header: &Header) -> String {
    let input = if header.input.is_some() { " [INPUT]" } else { "" };
    let mut text = format!("A {} program, compiled by tapelift\n\n", header.language);
    text += &format!("Usage: {}{input} [OPTIONS]\n\n", name.display());
    if let Some(meaning) = &header.input {
        text += &format!("INPUT is {meaning}.\n\n");
    }
    text += "Options:\n";
    for flag in FLAGS {
        let short = flag.short.map_or(String::new(), |letter| format!("-{letter},"));
        let spelling = format!("{short:3} --{} {}", flag.long, flag.value.unwrap_or(""));
        text += &format!("  {spelling:31} {}\n", flag.help);
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn missing_features_are_named() {
        let features = ["sse42".to_owned(), "avx2".to_owned()];
        assert_eq!(super::check_processor(&features, |_| true), Ok(()));
        let refusal = super::check_processor(&features, |feature| feature == "sse42").unwrap_err();
        assert!(refusal.message.contains("it lacks avx2;"));
    }
}
