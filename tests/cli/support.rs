//! A scratch folder to run commands in.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;

pub const TAPELIFT: &str = env!("CARGO_BIN_EXE_tapelift");

/// Tests that run in the background or under `nohup` ignore some signals, and tapelift would then ignore them too.
#[cfg(unix)]
fn heed_signals() -> std::io::Result<()> {
    unsafe extern "C" {
        fn signal(number: i32, handler: usize) -> usize;
    }
    const DEFAULT: usize = 0;
    for number in [signal_hook::consts::SIGHUP, signal_hook::consts::SIGINT] {
        // SAFETY: the default action runs no code of ours.
        unsafe { signal(number, DEFAULT) };
    }
    Ok(())
}

/// The three ways to run a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Interp,
    Jit,
    Executable,
}

pub const ENGINES: [Engine; 3] = [Engine::Interp, Engine::Jit, Engine::Executable];

/// A path within the repository.
pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files under `folder`, at any depth, in order.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.into_iter().flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// Every example program, with its text.
pub fn examples() -> Vec<(String, String)> {
    let is_program = |path: &Path| path.extension().is_some_and(|end| end != "rs" && end != "bf");
    let programs = files_under(&in_repository("examples")).into_iter().filter(|path| is_program(path));
    programs.map(|path| (path.file_name().unwrap().display().to_string(), fs::read_to_string(&path).unwrap())).collect()
}

/// The bits in the widest vectors that this processor runs.
fn widest_vectors() -> u32 {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::is_x86_feature_detected as has;
        let has_basics = has!("avx512f") && has!("avx512bw") && has!("avx512dq") && has!("avx512vl");
        if has_basics && has!("avx512vbmi") && has!("avx512vbmi2") {
            return 512;
        } else if has!("avx2") {
            return 256;
        }
    }
    128
}

/// A finished command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// `None` if a signal killed it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
        Self { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Outcome {
    /// Runs a command to its end.
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    /// The standard output of a command that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self.stdout
    }

    /// Standard output as JSON, whatever the exit status.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("not JSON: {self:?}"))
    }

    /// Checks the exit status, and that standard error holds `cause`.
    #[track_caller]
    pub fn assert_fails(&self, code: i32, cause: &str) {
        assert!(self.code == Some(code) && self.stderr.contains(cause), "wanted {code} and {cause:?}, got {self:?}");
    }
}

/// A temporary working folder, in which `examples` is the repository's.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        #[cfg(unix)]
        std::os::unix::fs::symlink(in_repository("examples"), folder.path().join("examples")).unwrap();
        // Windows lets few users make links.
        #[cfg(windows)]
        for example in files_under(&in_repository("examples")) {
            let copy = folder.path().join(example.strip_prefix(in_repository("")).unwrap());
            fs::create_dir_all(copy.parent().unwrap()).and_then(|()| fs::copy(example, copy)).unwrap();
        }
        Self(folder)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    /// A command that starts in the folder, with no standard input and with `tapelift` on its path.
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let (own, others) = (Path::new(TAPELIFT).with_file_name(""), env::var_os("PATH").unwrap());
        let path = env::join_paths([own].into_iter().chain(env::split_paths(&others))).unwrap();
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("PATH", path).stdin(Stdio::null());
        #[cfg(unix)]
        // SAFETY: `signal` may be called between `fork` and `exec`.
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(&mut command, heed_signals)
        };
        command
    }

    pub fn tapelift(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(self.command(TAPELIFT).args(arguments))
    }

    pub fn shell(&self, script: &str) -> Outcome {
        Outcome::of(self.command("sh").args(["-c", script]))
    }

    /// The command that runs `file` on `engine`, ready for run options. An executable is built once for each name.
    #[track_caller]
    pub fn runner(&self, engine: Engine, file: &str) -> Command {
        self.runner_with(engine, file, &[])
    }

    /// [`Sandbox::runner`], with options such as `--lang` that say how to read the file.
    #[track_caller]
    pub fn runner_with(&self, engine: Engine, file: &str, reading: &[&str]) -> Command {
        if engine != Engine::Executable {
            let mut command = self.command(TAPELIFT);
            command.args(["run", file, "--engine", if engine == Engine::Jit { "jit" } else { "interp" }]).args(reading);
            return command;
        }
        let name = format!("{}.exe", file.replace(['/', '\\', ':'], "-"));
        if !self.path(&name).exists() {
            self.tapelift(&[&["build", file, "-o", &name], reading].concat()).success();
        }
        self.command(self.path(&name))
    }

    /// The names in the folder, in order, without `examples`.
    pub fn listing(&self) -> Vec<String> {
        let names = fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.filter(|name| name != "examples").collect();
        names.sort();
        names
    }

    /// Runs `file` on one engine.
    #[track_caller]
    pub fn run(&self, engine: Engine, file: &str, options: &[&str]) -> Outcome {
        Outcome::of(self.runner(engine, file).args(options))
    }

    /// Checks that an executable of `file` holds code for every vector width, and runs it with `--vectors bits`.
    ///
    /// Also returns the width that it must have used. If the processor lacks `bits`, a note says so.
    #[track_caller]
    pub fn run_at_width(&self, file: &str, bits: u32, options: &[&str]) -> (Outcome, u32) {
        let code = self.tapelift(&["build", file, "--emit", "asm", "--target", "x86_64-unknown-linux-gnu"]).success();
        assert!(["xmm", "ymm", "zmm"].iter().all(|register| code.contains(register)), "{file} lacks a width");
        let used = bits.min(widest_vectors());
        if used < bits {
            // `eprintln!` would be hidden when the test passes.
            let note = format!("note: this processor lacks {bits}-bit vectors, so {file} must fall back to {used}\n");
            std::io::stderr().write_all(note.as_bytes()).unwrap();
        }
        // If Cargo runs this test on an emulated processor, the executable must run on the same one.
        let runner = env::var("CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_RUNNER").unwrap_or_default();
        let executable = self.runner(Engine::Executable, file);
        let mut words = runner.split_whitespace().map(AsRef::as_ref).chain([executable.get_program()]);
        let mut command = self.command(words.next().unwrap());
        command.args(words);
        (Outcome::of(command.arg(format!("--vectors={bits}")).args(options)), used)
    }

    /// Runs `file` on every engine, checks that output and exit status are the same, and gives the last outcome.
    #[track_caller]
    pub fn run_everywhere(&self, file: &str, options: &[&str]) -> Outcome {
        let [interp, jit, executable] = ENGINES.map(|engine| self.run(engine, file, options));
        for other in [&jit, &executable] {
            assert_eq!((other.code, &other.stdout), (interp.code, &interp.stdout), "{}", other.stderr);
        }
        executable
    }
}
