//! Compiles `runtime/` into the one file that `tapelift build` links programs with.
//!
//! The file is embedded in the binary, so users need no toolchain but a linker.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const ENGINES: [&str; 5] = ["tape", "line", "plane", "walker", "terms"];

/// Less unrolling and inlining than usual keeps executables under 1 MB. The hot loops are in generated code.
/// Debug builds use the same, so that the tests check the runtime that users get.
const OPTIMISATION: [&str; 2] =
    ["-Copt-level=3", "-Cllvm-args=-unroll-runtime=false -unroll-threshold=50 -inline-threshold=150"];

fn main() {
    println!("cargo::rerun-if-env-changed=TAPELIFT_SKIP_RUNTIME");
    // Without `accel` the engines only step, by their general kernels.
    println!("cargo::rerun-if-env-changed=TAPELIFT_NO_ACCEL");
    println!("cargo::rustc-check-cfg=cfg(accel, executable)");
    let has_accel = env::var_os("TAPELIFT_NO_ACCEL").is_none();
    if has_accel {
        println!("cargo::rustc-cfg=accel");
    }
    // Windows gives the main thread 1 MiB of stack, and the parsers' limits on nesting are set for 8.
    match (variable("CARGO_CFG_TARGET_OS").as_str(), variable("CARGO_CFG_TARGET_ENV").as_str()) {
        ("windows", "msvc") => println!("cargo::rustc-link-arg=/STACK:8388608"),
        ("windows", _) => println!("cargo::rustc-link-arg=-Wl,--stack,8388608"),
        _ => {}
    }

    let [archive, runtime, libraries] =
        ["libruntime.a", "runtime", "libraries.txt"].map(|name| PathBuf::from(variable("OUT_DIR")).join(name));
    if env::var_os("TAPELIFT_SKIP_RUNTIME").is_some() {
        // A quicker build for work on the JIT. `tapelift build` then says that it has no runtime.
        [runtime, libraries].iter().try_for_each(|file| fs::write(file, b"")).expect("OUT_DIR is writable");
        return;
    }
    println!("cargo::rerun-if-changed=runtime");
    println!("cargo::rerun-if-env-changed=CC");

    // Only a staticlib gets link-time optimisation, which is what leaves the unused parts of std out.
    run(Command::new(variable("RUSTC"))
        .args(["runtime/staticlib.rs", "--crate-name=runtime", "--crate-type=staticlib", "--edition=2024"])
        .args(["-Clto=fat", "-Cpanic=abort", "-Ccodegen-units=1", "-Crelocation-model=pic"])
        .arg("--cfg=executable")
        .args(has_accel.then_some("--cfg=accel"))
        .args(OPTIMISATION)
        .arg(format!("--target={}", variable("TARGET")))
        .arg(format!("--print=native-static-libs={}", libraries.display()))
        .arg("-o")
        .arg(&archive));
    if variable("CARGO_CFG_TARGET_OS") == "linux" {
        merge(&archive, &runtime);
    } else {
        fs::rename(archive, runtime).expect("OUT_DIR is writable");
    }
}

/// Makes one object of the members of `archive` that are used, without debugging information. It is much smaller.
fn merge(archive: &Path, object: &Path) {
    let is_cross = variable("HOST") != variable("TARGET");
    let compiler = env::var("RUSTC_LINKER").ok().filter(|_| is_cross).or(env::var("CC").ok()).unwrap_or_default();
    let mut words = compiler.split_whitespace();
    run(Command::new(words.next().unwrap_or("cc"))
        .args(words)
        .args(["-r", "-nostdlib", "-Wl,-S"])
        .args(ENGINES.map(|engine| format!("-Wl,-u,tapelift_run_{engine}")))
        .arg(archive)
        .arg("-o")
        .arg(object));
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("cargo sets {name}"))
}

fn run(command: &mut Command) {
    let status = command.status().unwrap_or_else(|cause| panic!("cannot start {command:?}: {cause}"));
    assert!(status.success(), "{command:?} failed");
}
