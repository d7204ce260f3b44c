//! Timing one whole process.

use std::fs::File;
use std::io::{Read, Seek};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

/// A process that ran to its end.
pub struct Finished {
    pub time: Duration,
    pub stdout: String,
    pub stderr: String,
}

/// Runs a command, or gives `None` if it has to be killed after `limit`. Any other failure is a panic.
pub fn run(command: &mut Command, limit: Duration) -> Option<Finished> {
    // Files, unlike pipes, need no reader while the clock runs.
    let [stdout, stderr] = [(); 2].map(|()| tempfile::tempfile().unwrap());
    command.stdin(Stdio::null()).stdout(stdout.try_clone().unwrap()).stderr(stderr.try_clone().unwrap());
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let started = Instant::now();
    let mut child = command.spawn().unwrap_or_else(|cause| panic!("cannot start {command:?}: {cause}"));
    let group = format!("-{}", child.id());
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send((child.wait().unwrap(), started.elapsed())));
    let Ok((status, time)) = receiver.recv_timeout(limit) else {
        Command::new("sh").args(["-c", "kill -KILL \"$0\"", &group]).status().unwrap();
        receiver.recv().unwrap();
        return None;
    };
    let [stdout, stderr] = [stdout, stderr].map(read_back);
    assert!(status.success(), "{command:?} ended with {status}: {stderr}");
    Some(Finished { time, stdout, stderr })
}

fn read_back(mut file: File) -> String {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.read_to_end(&mut bytes)).unwrap();
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Whether a program can be found on the path.
pub fn is_installed(name: &str) -> bool {
    std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).any(|folder| folder.join(name).is_file())
}
