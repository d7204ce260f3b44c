//! `tapelift build`.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::{env, io};

use super::program_file::{ProgramFile, protect_source};
use super::{Failure, output};
use crate::codegen::{Listing, Target};
use crate::engine::link::{self, Executable};
use crate::engine::object;
use crate::platform::Platform;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::os::atomic_file;
use crate::runtime::driver::Exit;

/// Compile a program to an executable, or show a stage on the way
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tapelift build rule30.2c -o rule30 && ./rule30 --steps 40
  tapelift build beaver.tm --emit ir
  tapelift build beaver.tm --emit obj --target aarch64-unknown-linux-gnu")]
pub struct Arguments {
    #[command(flatten)]
    file: ProgramFile,
    /// Where to write [default: FILE's name without its extension; standard output for text]
    #[arg(short, long, value_name = "OUT", allow_hyphen_values = true)]
    output: Option<PathBuf>,
    /// What to make
    #[arg(long, value_enum, value_name = "KIND", default_value_t)]
    emit: Emit,
    /// The system that an object is for, such as aarch64-unknown-linux-gnu [default: this machine]
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    /// The oldest processor to run on, such as x86-64-v3 or native [default: x86-64-v2]
    #[arg(long, value_name = "NAME")]
    cpu: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Emit {
    /// An executable
    #[default]
    Exe,
    /// An object file, to link with the runtime
    Obj,
    /// The runtime, for this machine
    Runtime,
    /// tapelift's IR, after its passes
    Ir,
    /// Cranelift's IR
    Clif,
    /// Machine instructions
    Asm,
}

/// Runs the command.
pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
    let emit = arguments.emit;
    let target = Target::object(arguments.target.as_deref(), arguments.cpu.as_deref())?;
    if matches!(emit, Emit::Exe | Emit::Runtime) && !target.is_host() {
        let advice = "the built-in runtime is for this machine only; use --emit obj for another --target";
        return Err(Fault::usage(advice).into());
    }
    let program = arguments.file.load()?;
    let named = arguments.output.clone().unwrap_or_else(|| default_output(&arguments, target.platform()));
    let destination = if emit == Emit::Exe { target.platform().executable_path(named) } else { named };
    protect_source(&arguments.file.path, &destination)?;
    let write = |bytes: &[u8]| output::write(Some(&destination), |out| out.write_all(bytes));

    let ir = program.optimised_ir()?;
    let mut listing = match emit {
        Emit::Clif => Some(Listing::Clif(String::new())),
        Emit::Asm => Some(Listing::Assembly(String::new())),
        _ => None,
    };
    match emit {
        Emit::Ir => write(ir.to_string().as_bytes())?,
        Emit::Runtime => write(link::runtime()?)?,
        Emit::Exe | Emit::Obj | Emit::Clif | Emit::Asm => {
            let object = object::compile(&program.header, ir, &target, &mut listing)?;
            match listing {
                Some(Listing::Clif(text) | Listing::Assembly(text)) => write(text.as_bytes())?,
                None if emit == Emit::Obj => write(&object)?,
                None => install(&Executable::link(&object)?, &destination)?,
            }
        }
    }
    Ok(Exit::Success)
}

fn default_output(arguments: &Arguments, platform: Platform) -> PathBuf {
    let file = &arguments.file;
    let has_name = !file.reading.text && file.path.extension().is_some();
    let is_gzipped = file.path.extension().is_some_and(|end| end.eq_ignore_ascii_case("gz"));
    let path = if is_gzipped { file.path.with_extension("") } else { file.path.clone() };
    let mut name = path.file_stem().filter(|_| has_name).unwrap_or("a.out".as_ref()).to_owned();
    match arguments.emit {
        Emit::Exe => name.push(env::consts::EXE_SUFFIX),
        Emit::Obj => name.push(platform.object_suffix()),
        Emit::Runtime => name = platform.runtime_name().into(),
        Emit::Ir | Emit::Clif | Emit::Asm => name = "-".into(),
    }
    name.into()
}

/// Copies a linked program into place.
fn install(executable: &Executable, destination: &Path) -> Result<(), Fault> {
    let copy = |out: &mut dyn io::Write| io::copy(&mut File::open(executable.path())?, out).map(drop);
    if destination == Path::new("-") {
        return output::write(None, copy);
    }
    atomic_file::write_executable(destination, copy)
}
