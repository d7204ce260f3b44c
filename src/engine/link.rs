//! Linking an object with the embedded runtime, by the system's linker.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use tempfile::TempDir;

use crate::platform::Platform;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::printable::printable;

/// The runtime, as `build.rs` compiled it for this system.
pub fn runtime() -> Result<&'static [u8], Fault> {
    static RUNTIME: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime"));
    if RUNTIME.is_empty() {
        return Err(Fault::new("this tapelift was built with TAPELIFT_SKIP_RUNTIME, so it cannot make executables"));
    }
    Ok(RUNTIME)
}

/// A linked program in a temporary folder, which is deleted when this is dropped.
pub struct Executable(TempDir);

impl Executable {
    /// Links `object`. The linker is given no file name that the user chose, so none can be read as an option.
    pub fn link(object: &[u8]) -> Result<Self, Fault> {
        let unwritable = |cause| Fault::file("write in", &env::temp_dir(), &cause);
        let folder = tempfile::Builder::new().prefix("tapelift-").tempdir().map_err(unwritable)?;
        let platform = Platform::host();
        let program = format!("program{}", platform.object_suffix());
        let inputs = [&program, platform.runtime_name()].map(|name| folder.path().join(name));
        fs::write(&inputs[0], object).map_err(unwritable)?;
        fs::write(&inputs[1], runtime()?).map_err(unwritable)?;
        let executable = Self(folder);

        let (command, name) = linker(platform);
        let output = command.ok_or(ErrorKind::NotFound.into()).and_then(|mut command| {
            command.args(inputs).args(platform.link_options(&executable.path())).stdin(Stdio::null()).output()
        });
        let output = output.map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => Fault::new(format!(
                "cannot find `{name}`, which links executables\n\
                 {}, or name another in the environment variable {}.\n\
                 `tapelift run` needs none.",
                platform.linker_advice(),
                platform.linker_variable(),
            )),
            _ => Fault::new(format!("cannot start the linker `{name}`: {cause}")),
        })?;
        if !output.status.success() || !executable.path().is_file() {
            // Microsoft's linker complains on standard output.
            let complaint = [output.stdout, output.stderr].concat();
            let complaint = String::from_utf8_lossy(&complaint);
            return Err(Fault::new(format!("`{name}` could not link the program\n{}", complaint.trim_end())));
        }
        Ok(executable)
    }

    /// Where the program is.
    pub fn path(&self) -> PathBuf {
        self.0.path().join(format!("program{}", env::consts::EXE_SUFFIX))
    }
}

/// The linker and its name. As with `make`, `$CC` may hold arguments, unless the whole of it names a file.
fn linker(platform: Platform) -> (Option<Command>, String) {
    let setting = env::var_os(platform.linker_variable()).unwrap_or_default();
    let text = setting.to_string_lossy();
    if Path::new(&setting).is_file() {
        return (Some(Command::new(&setting)), printable(&text));
    }
    let mut words = text.split_whitespace();
    let Some(name) = words.next() else {
        let (command, name) = platform.usual_linker();
        return (command, name.to_owned());
    };
    let mut command = Command::new(name);
    command.args(words);
    (Some(command), printable(name))
}
