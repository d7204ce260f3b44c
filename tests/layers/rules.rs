//! The rules on what a file may use. Each broken rule is reported as one line.

use std::collections::{BTreeMap, VecDeque};

use crate::imports::Uses;

const ENGINES: &[&str] = &["tape", "line", "plane", "walker", "terms"];

/// The runtime's folders, from the top layer down.
const LAYERS: &[&[&str]] = &[&["driver"], &["notation"], &["gather"], ENGINES, &["hashlife", "strategy"], &["base"]];

/// Every choice of strategy must follow counted work, so that a run can be replayed. Only these parts may know the time.
const CLOCK_READERS: &[&str] = &["base/os/", "base/pool.rs", "base/host.rs", "driver/"];

/// Names that reach the operating system, and the only parts of the runtime that may use each.
const SYSTEM: &[(&[&str], &[&str])] = &[
    (&["extern", "std::env", "std::fs", "std::net", "std::os", "std::process", "std::io::stdin"], &["base/os/"]),
    (&["std::thread"], &["base/os/", "base/pool.rs"]),
    (
        &["std::io::stdout", "std::io::stderr", "print!", "println!", "eprint!", "eprintln!", "dbg!"],
        &["base/os/", "driver/"],
    ),
    (&["std::time::Instant", "std::time::SystemTime"], CLOCK_READERS),
];

/// Every broken rule.
pub fn violations(files: &BTreeMap<String, Uses>) -> Vec<String> {
    let mut found = Vec::new();
    for (file, uses) in files {
        if in_runtime(file).is_some_and(|path| path != "mod.rs" && layer(path).is_none()) {
            found.push(format!("{file} is in no layer"));
        }
        for used in &uses.files {
            found.extend(check_import(file, used).err().map(|rule| format!("{file} uses {used}, but {rule}")));
        }
        for (names, allowed) in SYSTEM {
            let is_barred = in_runtime(file).is_some_and(|path| !allowed.iter().any(|part| path.starts_with(part)));
            let is_used =
                |name: &&&str| uses.foreign.iter().any(|used| format!("{used}::").starts_with(&format!("{name}::")));
            for name in names.iter().filter(is_used).filter(|_| is_barred) {
                found.push(format!("{file} uses {name}, but only {} may", allowed.join(", ")));
            }
        }
        found.extend(shortest_cycle(files, file).map(|cycle| format!("import cycle: {}", cycle.join(" -> "))));
    }
    found
}

fn in_runtime(file: &str) -> Option<&str> {
    file.strip_prefix("runtime/")
}

fn folder(path: &str) -> &str {
    path.split_once('/').map_or("", |(folder, _)| folder)
}

/// How many layers are above a path within the runtime.
fn layer(path: &str) -> Option<usize> {
    LAYERS.iter().position(|folders| folders.contains(&folder(path)))
}

fn check_import(file: &str, used: &str) -> Result<(), &'static str> {
    if file.starts_with("src/ir/") && !used.starts_with("src/ir/") {
        return Err("the IR owns its types");
    }
    if let Some((owner, _)) = used.split_once("/accel/") {
        let loader = owner.replacen("runtime/", "runtime/notation/", 1);
        // Other optional code may build on it too, since it is left out at the same time.
        if !file.contains("/accel/") && ![owner, &loader].iter().any(|folder| file.starts_with(&format!("{folder}/"))) {
            return Err("only an engine and its notation's `load` may use that engine's accel/");
        }
    }
    match (in_runtime(file), in_runtime(used)) {
        (None, _) => Ok(()),
        (Some(_), None) => Err("the runtime is also built without src/"),
        (Some(from), Some("base/os/system/clock.rs")) if !CLOCK_READERS.iter().any(|part| from.starts_with(part)) => {
            Err("an engine may not read the clock")
        }
        (Some(from), Some(to)) if layer(from) > layer(to) => Err("imports must go down the layers"),
        (Some(from), Some(to)) => {
            let are_engines = [from, to].iter().all(|path| ENGINES.contains(&folder(path)));
            if are_engines && folder(from) != folder(to) { Err("no engine may use another") } else { Ok(()) }
        }
    }
}

/// The shortest chain of uses from `start` back to it, through files that sort after it so that each is listed once.
fn shortest_cycle<'a>(files: &'a BTreeMap<String, Uses>, start: &'a str) -> Option<Vec<&'a str>> {
    let (mut chains, mut seen) = (VecDeque::from([vec![start]]), Vec::new());
    while let Some(chain) = chains.pop_front() {
        for next in files[chain[chain.len() - 1]].files.iter().map(String::as_str) {
            if next == start {
                return Some([&chain[..], &[next]].concat());
            }
            if next > start && !seen.contains(&next) {
                seen.push(next);
                chains.push_back([&chain[..], &[next]].concat());
            }
        }
    }
    None
}
