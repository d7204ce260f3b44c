//! What each system does in its own way, tested without a shell so that it runs on all of them.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};

use crate::support::{ENGINES, Engine, Outcome, Sandbox, TAPELIFT};

const CANON: &str = "examples/canon/blank.canon";
const BEAVER: &str = "1RB1LB_1LA1RZ";

/// Starts a command that [`interrupt`] can reach, with pipes for its output.
fn spawn(command: &mut Command) -> Child {
    #[cfg(windows)]
    {
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
        std::os::windows::process::CommandExt::creation_flags(command, CREATE_NEW_PROCESS_GROUP);
    }
    command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[cfg(unix)]
fn interrupt(child: &mut Child) {
    Sandbox::new().shell(&format!("kill -INT {}", child.id())).success();
}

/// Windows can send Ctrl-C only to a whole console, the tests included. Ctrl-Break reaches the same handler.
/// The call fails under Wine 8.
#[cfg(windows)]
fn interrupt(child: &mut Child) {
    unsafe extern "system" {
        safe fn GenerateConsoleCtrlEvent(event: u32, group: u32) -> i32;
    }
    const CTRL_BREAK_EVENT: u32 = 1;
    if GenerateConsoleCtrlEvent(CTRL_BREAK_EVENT, child.id()) == 0 {
        let cause = std::io::Error::last_os_error();
        child.kill().unwrap();
        panic!("cannot send Ctrl-Break: {cause}");
    }
}

#[test]
fn an_interrupted_run_is_saved() {
    let sandbox = Sandbox::new();
    for engine in ENGINES {
        let mut child = spawn(sandbox.runner(engine, CANON).args(["--json", "--save=snap"]));
        // The warning that it never halts.
        BufReader::new(child.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
        interrupt(&mut child);
        let outcome = Outcome::from(child.wait_with_output().unwrap());
        outcome.assert_fails(130, "interrupted");
        let steps = format!("--steps={}", outcome.json()["steps"]);
        let resumed = sandbox.run(Engine::Jit, CANON, &[&steps, "--json", "--resume=snap"]);
        assert!(resumed.json()["output"] == outcome.json()["output"] && resumed.code == Some(0));
    }
}

#[test]
fn a_time_limit_ends_a_run_whose_reader_has_stopped() {
    let sandbox = Sandbox::new();
    let mut child = spawn(sandbox.runner(Engine::Jit, CANON).args(["--random=2e6", "--trace", "--timeout=0.1"]));
    let mut unread = child.stdout.take().unwrap();
    unread.read_exact(&mut [0]).unwrap();
    Outcome::from(child.wait_with_output().unwrap()).assert_fails(4, "cut short");
}

#[test]
fn a_run_stops_at_the_memory_cap() {
    let sandbox = Sandbox::new();
    sandbox.write("runaway.tm", "1RA1RA");
    for engine in ENGINES {
        sandbox.run(engine, "runaway.tm", &["--max-memory=1M", "--leap=off", "-q"]).assert_fails(4, "memory limit");
    }
}

#[test]
fn arguments_and_file_names_may_hold_any_letter() {
    let sandbox = Sandbox::new();
    sandbox.write("echo.ct", "I=CMD C; O=C;");
    assert_eq!(sandbox.run_everywhere("echo.ct", &["λ 機械 \"\\", "--save=機械"]).success().trim_end(), "λ 機械 \"\\");
    assert!(sandbox.path("機械").is_file());
}

#[test]
fn the_null_device_can_be_written() {
    let (sandbox, null) = (Sandbox::new(), if cfg!(windows) { "NUL" } else { "/dev/null" });
    sandbox.tapelift(&["run", BEAVER, "--save", null]).success();
    sandbox.tapelift(&["build", BEAVER, "-o", null]).success();
    assert_eq!(sandbox.listing(), [""; 0]);
}

#[test]
fn the_source_is_known_by_a_hard_link_and_on_standard_input() {
    let sandbox = Sandbox::new();
    sandbox.write("two.tm", BEAVER);
    fs::hard_link(sandbox.path("two.tm"), sandbox.path("link")).unwrap();
    sandbox.tapelift(&["run", "two.tm", "--save=link"]).assert_fails(2, "would overwrite the source");
    let mut command = sandbox.command(TAPELIFT);
    command.args(["run", "-", "--lang=turing", "--save=link"]).stdin(File::open(sandbox.path("two.tm")).unwrap());
    Outcome::of(&mut command).assert_fails(2, "would overwrite the source");
}

#[test]
fn the_deepest_nesting_fits_the_stack() {
    let sandbox = Sandbox::new();
    sandbox.write("deep.ct", format!("I=1; O=N; N,1,N: N,{}2{},N;", "(".repeat(990), ")".repeat(990)));
    assert!(sandbox.run_everywhere("deep.ct", &[]).success().starts_with('2'));
}
