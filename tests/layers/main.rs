//! Keeps the source in layers: imports go one way, and the operating system and the clock stay in their places.
//!
//! `docs/internals/architecture.md` gives the reasons.

mod imports;
mod rules;

use std::collections::BTreeMap;

#[test]
fn the_source_keeps_its_layers() {
    // Cargo runs tests in the package's root.
    let files = imports::uses_by_file(&|file| std::fs::read_to_string(file).ok());
    assert!(files["src/codegen/mod.rs"].files.contains("runtime/base/fault.rs"), "the source was not read");
    let violations = rules::violations(&files);
    assert!(violations.is_empty(), "\n{}\n", violations.join("\n"));
}

/// The violations in a made-up crate, whose `mod` declarations are added here.
fn violations_in(files: &[(&str, &str)]) -> Vec<String> {
    let mut texts = BTreeMap::from([
        ("src/lib.rs".to_owned(), r#"#[path = "../runtime/mod.rs"] mod runtime;"#.to_owned()),
        ("runtime/mod.rs".to_owned(), String::new()),
    ]);
    for (file, text) in files {
        let mut module = file.trim_end_matches(".rs").trim_end_matches("/mod");
        while let Some((folder, name)) = module.rsplit_once('/') {
            let parent = if folder == "src" { "src/lib.rs".to_owned() } else { format!("{folder}/mod.rs") };
            texts.entry(parent).or_default().push_str(&format!("pub mod {name};"));
            module = folder;
        }
        texts.entry(file.to_string()).or_default().push_str(text);
    }
    rules::violations(&imports::uses_by_file(&|file| texts.get(file).cloned()))
}

/// The violations if `file` uses a type that is defined in `used`.
fn importing(file: &str, used: &str) -> Vec<String> {
    let module = used.trim_start_matches("src/").trim_end_matches(".rs").replace('/', "::");
    violations_in(&[(file, &format!("use crate::{module}::Thing;")), (used, "pub struct Thing;")])
}

#[test]
fn imports_go_down() {
    let layers =
        ["driver", "notation", "gather", "plane", "hashlife", "base"].map(|name| format!("runtime/{name}/a.rs"));
    for (index, upper) in layers.iter().enumerate() {
        for lower in &layers[index + 1..] {
            assert_eq!(importing(upper, lower), [""; 0]);
            assert_eq!(importing(lower, upper), [format!("{lower} uses {upper}, but imports must go down the layers")]);
        }
    }
    assert_eq!(violations_in(&[("runtime/loose.rs", "")]), ["runtime/loose.rs is in no layer"]);
}

#[test]
fn engines_their_fast_paths_and_the_ir_are_kept_apart() {
    for (file, used, rule) in [
        ("runtime/tape/a.rs", "runtime/line/b.rs", "no engine may use another"),
        ("runtime/notation/line/a.rs", "runtime/tape/accel/b.rs", "accel/"),
        ("runtime/gather/a.rs", "runtime/plane/accel/b.rs", "accel/"),
        ("src/codegen/a.rs", "runtime/tape/accel/b.rs", "accel/"),
        ("src/ir/a.rs", "runtime/base/b.rs", "the IR owns its types"),
        ("runtime/driver/a.rs", "src/b.rs", "without src/"),
    ] {
        let found = importing(file, used);
        assert!(found.len() == 1 && found[0].ends_with(rule), "{file}: {found:?}");
    }
    for file in ["runtime/tape/a.rs", "runtime/notation/tape/a.rs", "runtime/gather/accel/a.rs"] {
        assert_eq!(importing(file, "runtime/tape/accel/b.rs"), [""; 0]);
    }
}

#[test]
fn a_cycle_is_found_however_it_is_written() {
    let with_b = |b: &str| {
        let parent = "pub use a::{First, First as Alias}; pub use b::Second;";
        violations_in(&[
            ("src/x/mod.rs", parent),
            ("src/x/a.rs", "use super::Second; pub struct First;"),
            ("src/x/b.rs", &format!("pub struct Second; {b}")),
        ])
    };
    for b in [
        "use super::a::First;",
        "use super::First;",
        "use crate::x::{self as parent}; type T = parent::Alias;",
        "use super::*; fn f(_: Vec<First>) {}",
        "fn f() { assert!(super::First::is_fine()); }",
        "fn f() { use super::First; }",
        "mod inner { use super::super::First; }",
    ] {
        assert_eq!(with_b(b), ["import cycle: src/x/a.rs -> src/x/b.rs -> src/x/a.rs"], "{b}");
    }
    for b in ["", "/// See [`super::First`].\nfn f() {}", "#[cfg(test)] mod tests { use super::super::First; }"] {
        assert_eq!(with_b(b), [""; 0], "{b}");
    }
    let ring = [("src/a.rs", "use crate::b::B;"), ("src/b.rs", "use crate::c::C;"), ("src/c.rs", "use crate::a::A;")];
    assert_eq!(violations_in(&ring), ["import cycle: src/a.rs -> src/b.rs -> src/c.rs -> src/a.rs"]);
}

#[test]
fn the_operating_system_and_the_clock_stay_in_their_places() {
    for (text, allowed) in [
        ("use std::{fmt, fs::File};", "runtime/base/os/a.rs"),
        (r#"unsafe extern "C" { fn getpid() -> i32; }"#, "runtime/base/os/a.rs"),
        ("fn f() { std::thread::yield_now() }", "runtime/base/pool.rs"),
        (r#"fn f() { eprintln!("") }"#, "runtime/driver/a.rs"),
        ("use std::io; fn f() { io::stdout(); }", "runtime/driver/a.rs"),
        ("use std::time as t; fn f() { t::Instant::now(); }", "runtime/base/host.rs"),
    ] {
        assert_eq!(violations_in(&[(allowed, text)]), [""; 0]);
        for barred in ["runtime/line/a.rs", "runtime/hashlife/a.rs", "runtime/strategy/a.rs", "runtime/base/a.rs"] {
            assert_eq!(violations_in(&[(barred, text)]).len(), 1, "{barred}: {text}");
        }
    }
}
