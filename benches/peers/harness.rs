//! What cases are written with: commands, scratch files, and the measuring that turns a case into a row.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{env, fs};

use tempfile::TempDir;

use crate::process::{self, is_installed};
use crate::record::{Record, root};
use crate::report::rows::Ratio;
use crate::report::tables::{ITSELF, TENFOLD, Table};
use crate::side::Side;
use crate::timing::{LIMIT, compile_time_and_memory, peer_limit, show_time, time_in_turns};

/// A row may take 15% longer than on the baseline.
const LEAST_BASELINE_RATIO: f64 = 0.87;

/// A comparison of tapelift with its peers.
pub struct Case {
    pub name: String,
    pub ours: Side,
    /// The peers that are installed. The ratio is to the fastest.
    pub peers: Vec<Side>,
    /// The known answer, if there is one. Otherwise the peers' answers are the check.
    pub expected: Option<String>,
    /// The ratio aimed for, if the row has one of its own.
    pub target: Option<f64>,
}

pub struct Bench {
    tapelift: OsString,
    /// Another build of tapelift, which takes the place of every peer.
    baseline: Option<OsString>,
    scratch: TempDir,
    pub record: Record,
}

impl Bench {
    pub fn from_command_line() -> Self {
        let tapelift = env::var_os("TAPELIFT_BINARY").unwrap_or(env!("CARGO_BIN_EXE_tapelift").into());
        let baseline = env::var_os("TAPELIFT_BASELINE");
        let record = Record::new(&tapelift, baseline.is_some());
        Self { tapelift, baseline, scratch: tempfile::tempdir().unwrap(), record }
    }

    /// Whether the case called `name` is to run. Ask before preparing anything slow, and with the whole name.
    pub fn wants(&self, name: &str) -> bool {
        self.record.wants(name)
    }

    /// `tapelift`, with no arguments yet.
    pub fn tapelift(&self) -> Side {
        Side::new("tapelift", &self.tapelift)
    }

    /// `tapelift run FILE`.
    pub fn run(&self, file: impl AsRef<OsStr>) -> Side {
        self.tapelift().arg("run").arg(file)
    }

    /// `tapelift translate` of a Life-like pattern, written to a scratch file.
    pub fn translated(&self, pattern: &Path) -> PathBuf {
        self.write("life.didigm", self.output_of(&self.tapelift().arg("translate").arg(pattern).arg("--to=didigm")))
    }

    /// A path within the repository.
    pub fn path(&self, path: &str) -> PathBuf {
        root().join(path)
    }

    /// Writes a file in the scratch folder.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.scratch.path().join(name);
        fs::write(&path, content).unwrap();
        path
    }

    /// Runs a command once, and gives its standard error.
    pub fn stderr_of(&self, side: &Side) -> String {
        process::run(&mut side.command(), 10 * LIMIT).expect("preparation stalled").stderr
    }

    /// Runs a command to prepare a case, and gives its standard output.
    pub fn output_of(&self, side: &Side) -> String {
        process::run(&mut side.command(), 10 * LIMIT).expect("preparation stalled").stdout
    }

    /// Runs a side once, and gives its answer.
    pub fn answer_of(&self, side: &Side) -> String {
        side.answer_in(&self.output_of(side))
    }

    /// The `gcc -O3 -march=native` command for a C file, and the executable that it makes.
    pub fn gcc(&self, source: &Path) -> (Side, PathBuf) {
        let executable = self.scratch.path().join(source.file_stem().unwrap());
        (Side::new("gcc", "gcc").args(["-O3", "-march=native"]).arg(source).arg("-o").arg(&executable), executable)
    }

    /// Compiles a C peer, if gcc is installed.
    pub fn c_peer(&self, name: &str, source: &Path) -> Option<Side> {
        let (compile, executable) = self.gcc(source);
        is_installed("gcc").then(|| self.output_of(&compile)).map(|_| Side::new(name, executable))
    }

    /// Measures a case if it is wanted, and adds its row to `table`. A peer that is stopped gives a lower bound.
    pub fn measure(&mut self, table: &'static Table, mut case: Case) {
        if !self.wants(&case.name) {
            return;
        }
        if let Some(baseline) = self.baseline.as_ref().map(|program| case.ours.with_program(program)) {
            // An older build may lack the language.
            if !baseline.command().output().unwrap().status.success() {
                return;
            }
            (case.peers, case.target) = (vec![baseline.named("the baseline")], Some(LEAST_BASELINE_RATIO));
        }
        let limit = peer_limit();
        let sides = [(&case.ours, LIMIT.max(limit))].into_iter().chain(case.peers.iter().map(|peer| (peer, limit)));
        let times = time_in_turns(&case.name, &Vec::from_iter(sides), case.expected);
        let ours = times[0].unwrap_or_else(|| panic!("{}: tapelift stalled", case.name));
        let (compile, memory) = compile_time_and_memory(&case.ours);
        let mut cells = vec![show_time(ours), compile, memory];
        let Some((peer, time)) = case.peers.iter().zip(&times[1..]).min_by_key(|(_, time)| time.unwrap_or(limit))
        else {
            cells.extend(["not installed", "", "", ""].map(str::to_owned));
            return self.record.add(table, &case.name, cells, false);
        };
        let ratio = Ratio { value: time.unwrap_or(limit).div_duration_f64(ours), is_lower_bound: time.is_none() };
        let target = case.target.map_or(String::new(), |target| format!("{target}x"));
        let time = time.map_or(format!(">{}", show_time(limit)), show_time);
        cells.extend([peer.name.clone(), time, ratio.to_string(), target]);
        self.record.add(table, &case.name, cells, case.target.is_some_and(|target| ratio.value < target));
    }

    /// Measures the side that `prepare` makes, with its right answer, at sizes 1 and 10.
    pub fn tenfold(&mut self, title: &str, prepare: impl Fn(&Self, usize) -> (Side, String)) {
        let name = format!("Tenfold: {title}");
        if !self.wants(&name) {
            return;
        } else if self.baseline.is_some() {
            let (ours, expected) = prepare(self, 10);
            self.measure(&ITSELF, Case { name, ours, peers: Vec::new(), expected: Some(expected), target: None });
            return;
        }
        let [(small, small_memory), (large, large_memory)] = [1, 10].map(|size| {
            let (side, expected) = prepare(self, size);
            let time = time_in_turns(&name, &[(&side, LIMIT)], Some(expected))[0];
            (time.unwrap_or_else(|| panic!("{name}: tapelift stalled")), compile_time_and_memory(&side).1)
        });
        let growth = format!("{:.1}x", large.div_duration_f64(small));
        let cells = vec![show_time(small), small_memory, show_time(large), large_memory, growth];
        self.record.add(&TENFOLD, &name, cells, false);
    }
}
