//! Finds out which machine, which build of tapelift and which peers a run measures.

use std::ffi::OsStr;
use std::hash::{DefaultHasher, Hasher};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs, thread};

use crate::report::rows::Setup;
use crate::timing::{least_rounds, peer_limit};

/// The setup of this run.
pub fn detect(tapelift: &OsStr) -> Setup {
    let processor = value_in("/proc/cpuinfo", "model name", ':').unwrap_or(env::consts::ARCH.to_owned());
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let (rounds, limit) = (least_rounds(), peer_limit().as_secs());
    Setup([
        format!("{processor}, {cores} {}", if cores == 1 { "core" } else { "cores" }),
        format!("{} bits", vector_bits()),
        value_in("/etc/os-release", "PRETTY_NAME", '=').unwrap_or(env::consts::OS.to_owned()),
        build(tapelift),
        peers(),
        format!("`BENCH_ROUNDS={rounds}`, and peers stopped after {limit} s"),
    ])
}

/// The width of the processor's widest vectors.
pub fn vector_bits() -> u64 {
    let features = value_in("/proc/cpuinfo", "flags", ':').unwrap_or_default();
    let has = |feature| features.split(' ').any(|word| word == feature);
    [("avx512f", 512), ("avx2", 256)].into_iter().find(|(feature, _)| has(*feature)).map_or(128, |(_, bits)| bits)
}

/// The first value for `key` in a file of keys and values.
fn value_in(file: &str, key: &str, separator: char) -> Option<String> {
    let text = fs::read_to_string(file).ok()?;
    let (_, value) = text.lines().filter_map(|line| line.split_once(separator)).find(|pair| pair.0.trim() == key)?;
    Some(value.trim().trim_matches('"').to_owned())
}

/// The first line that a command prints, whether or not it succeeds.
fn first_line(command: &mut Command) -> Option<String> {
    let output = command.stdin(Stdio::null()).output().ok()?;
    Some(String::from_utf8_lossy(&output.stdout).lines().next()?.to_owned())
}

/// The version, and a hash that tells two builds of one version apart.
fn build(tapelift: &OsStr) -> String {
    let version = first_line(Command::new(tapelift).arg("--version")).expect("tapelift does not start");
    let mut hasher = DefaultHasher::new();
    hasher.write(&fs::read(tapelift).expect("TAPELIFT_BINARY must be a path"));
    format!("{}, an executable with hash {:08x}", version.replace("tapelift", "version"), hasher.finish() >> 32)
}

fn peers() -> String {
    let python = |script| first_line(Command::new("python3").args(["-c", script]));
    let commit = |variable| {
        let file = env::var_os(variable)?;
        let mut git = Command::new("git");
        git.arg("-C").arg(Path::new(&file).parent()?).args(["rev-parse", "--short=7", "HEAD"]);
        Some(first_line(&mut git).map_or("of unknown version".to_owned(), |commit| format!("at {commit}")))
    };
    // It starts with "This is bgolly 3.3".
    let golly = first_line(&mut Command::new("bgolly")).and_then(|line| Some(line.split(' ').nth(3)?.to_owned()));
    let versions = [
        ("gcc", first_line(Command::new("gcc").arg("-dumpfullversion"))),
        ("Golly", golly),
        ("python-lifelib", python("import importlib.metadata as m; print(m.version('python-lifelib'))")),
        ("Quick_Sim", commit("QUICK_SIM")),
        ("Python", python("import platform; print(platform.python_version())")),
        ("CellTail", commit("CELLTAIL_BINARY")),
    ];
    Vec::from_iter(versions.into_iter().filter_map(|(name, version)| Some(format!("{name} {}", version?)))).join(", ")
}
