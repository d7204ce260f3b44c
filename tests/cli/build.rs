//! `tapelift build`, and the executables and objects that it makes.

use std::fs;

use crate::samples::SAMPLES;
use crate::support::{Engine, Outcome, Sandbox, in_repository};

fn with_beaver(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(name, "1RB1LB_1LA1RZ");
    sandbox
}

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn an_executable_is_named_after_its_source_and_stands_alone() {
    let sandbox = with_beaver("two.tm");
    sandbox.tapelift(&["build", "two.tm"]).success();
    assert_eq!(sandbox.listing(), ["two", "two.tm"]);
    assert_eq!(sandbox.shell("rm two.tm; env -i ./two").success(), "111.1\n");
    assert!(sandbox.shell("./two --help").success().contains("INPUT is a tape"));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn executables_are_small_and_hold_no_compiler() {
    for sample in SAMPLES {
        let sandbox = Sandbox::new();
        let bytes = fs::read(sample.runner(&sandbox, Engine::Executable).get_program()).unwrap();
        assert!(bytes.len() < 1_000_000, "{}: {} bytes", sample.language, bytes.len());
        assert!(!bytes.windows(9).any(|word| word == b"cranelift"));
    }
}

#[test]
fn a_table_is_not_stored_again_for_each_vector_width() {
    let sandbox = Sandbox::new();
    sandbox.tapelift(&["build", "examples/didigm/streams.didigm", "--emit=obj", "-o", "streams.o"]).success();
    assert!(fs::metadata(sandbox.path("streams.o")).unwrap().len() < 64_000);
}

#[test]
fn each_stage_can_be_read() {
    let sandbox = with_beaver("two.tm");
    for (kind, part) in [("ir", "at head [0..=0] look up table0"), ("clif", "brif"), ("asm", "ret")] {
        assert!(sandbox.tapelift(&["build", "two.tm", "--emit", kind]).success().contains(part), "{kind}");
    }
}

#[test]
fn every_language_has_objects_for_each_target() {
    let sandbox = Sandbox::new();
    // Each format's mark, and where its header names the architecture.
    let elf = |machine| (&b"\x7fELF"[..], 18, [machine, 0]);
    let (coff, mach_o) = ((&b"\x64\x86"[..], 0, [0x64, 0x86]), |cpu| (&b"\xcf\xfa\xed\xfe"[..], 4, [cpu, 0]));
    for (target, (mark, at, architecture)) in [
        ("x86_64-unknown-linux-gnu", elf(62)),
        ("aarch64-unknown-linux-gnu", elf(183)),
        ("riscv64gc-unknown-linux-gnu", elf(243)),
        ("x86_64-pc-windows-msvc", coff),
        ("x86_64-apple-darwin", mach_o(7)),
        ("aarch64-apple-darwin", mach_o(12)),
    ] {
        for sample in SAMPLES {
            let path = sample.path();
            let arguments = ["build", &path, "--lang", sample.language, "--emit=obj", "--target", target, "-o", "p.o"];
            sandbox.tapelift(&arguments).success();
            let object = fs::read(sandbox.path("p.o")).unwrap();
            assert!(object.starts_with(mark) && object[at..at + 2] == architecture, "{} for {target}", sample.language);
        }
    }
}

#[test]
#[ignore = "needs qemu-user and cross compilers"]
fn foreign_kernels_run() {
    let (sandbox, driver) = (Sandbox::new(), in_repository("tests/cli/head_driver.c"));
    fs::copy(driver, sandbox.path("driver.c")).unwrap();
    for (architecture, tools) in [("aarch64", "aarch64"), ("riscv64gc", "riscv64")] {
        let script = format!(
            "tapelift build examples/turing/beaver5.tm --emit obj --target {architecture}-unknown-linux-gnu &&
             {tools}-linux-gnu-gcc -static driver.c beaver5.o -o beaver && qemu-{tools} ./beaver"
        );
        assert_eq!(sandbox.shell(&script).success(), "47176870 4098\n".repeat(2));
    }
}

#[test]
#[cfg(target_arch = "x86_64")]
#[ignore = "needs qemu-user"]
fn executables_run_on_an_old_processor_or_say_why_not() {
    let sandbox = with_beaver("two.tm");
    for sample in SAMPLES {
        let mut here = sample.runner(&sandbox, Engine::Executable);
        let options = ["--steps", "70", "--specialise", "on"];
        let mut old = sandbox.command("qemu-x86_64");
        old.args(["-cpu", "Nehalem"]).arg(here.get_program()).args(options);
        assert_eq!(Outcome::of(&mut old).success(), Outcome::of(here.args(options)).success());
    }
    let script = "tapelift build two.tm --cpu x86-64-v3 && qemu-x86_64 -cpu Nehalem ./two";
    sandbox.shell(script).assert_fails(1, "this processor is too old");
}

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn the_processor_can_be_named() {
    let sandbox = with_beaver("two.tm");
    assert_eq!(sandbox.shell("tapelift build two.tm --cpu native && ./two").success(), "111.1\n");
    sandbox.tapelift(&["build", "two.tm", "--cpu", "z80"]).assert_fails(2, "native");
    sandbox.tapelift(&["build", "two.tm", "--target", "wasm32-wasi"]).assert_fails(2, "unsupported --target");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn a_target_is_honoured_or_refused() {
    let (sandbox, host) = (Sandbox::new(), std::env::consts::ARCH);
    let build =
        |emit, target: &str| sandbox.tapelift(&["build", "1RB1LB_1LA1RZ", emit, "--target", target, "-o", "out"]);
    for target in ["x86_64-unknown-linux-gnux32", "riscv64imac-unknown-linux-gnu", "aarch64-unknown-linux-gnu_ilp32"] {
        build("--emit=obj", target).assert_fails(2, "use x86_64-unknown-linux-gnu");
    }
    build("--emit=exe", &format!("{host}-unknown-linux-musl")).assert_fails(2, "use --emit obj");
    build("--emit=obj", &format!("{host}-unknown-linux-musl")).success();
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn without_a_c_compiler_it_says_how_to_get_one() {
    let sandbox = with_beaver("two.tm");
    sandbox.shell("CC=no-such-cc tapelift build two.tm").assert_fails(1, "apt install gcc");
    sandbox.shell("CC=false tapelift build two.tm").assert_fails(1, "could not link");
    assert_eq!(sandbox.listing(), ["two.tm"]);
}

#[test]
fn any_path_is_only_a_path() {
    for name in ["with spaces", "-rf", "@file", "機械 λ", "$(touch x);'\""] {
        // Windows has no such file names.
        let name = &if cfg!(windows) { name.replace('"', "%PATH%&") } else { name.to_owned() };
        let (source, sandbox) = (format!("{name}.tm"), with_beaver(&format!("{name}.tm")));
        sandbox.tapelift(&["build", "-o", name, "--", &source]).success();
        assert_eq!(Outcome::of(sandbox.command(sandbox.path(name)).args(["--save", "-s n"])).success(), "111.1\n");
        assert_eq!(sandbox.listing().len(), 3, "{:?}", sandbox.listing());
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn the_source_is_never_overwritten() {
    let sandbox = with_beaver("two.tm");
    sandbox.shell("ln -s two.tm soft; ln two.tm hard").success();
    for command in ["build two.tm -o", "translate two.tm --to amtu -o", "run two.tm --save"] {
        for alias in ["two.tm", "./two.tm", "soft", "hard"] {
            sandbox.shell(&format!("tapelift {command} {alias}")).assert_fails(2, "would overwrite the source");
        }
    }
    assert_eq!(fs::read_to_string(sandbox.path("two.tm")).unwrap(), "1RB1LB_1LA1RZ");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn a_failed_write_leaves_no_file() {
    let sandbox = with_beaver("two.tm");
    sandbox.tapelift(&["build", "two.tm", "-o", "absent/two"]).assert_fails(1, "cannot write absent/two");
    sandbox.shell("ulimit -f 1; tapelift build two.tm --emit obj").assert_fails(1, "cannot write two.o");
    sandbox.tapelift(&["build", "two.tm", "-o", "/dev/full"]).assert_fails(1, "No space left");
    assert_eq!(sandbox.listing(), ["two.tm"]);
}
