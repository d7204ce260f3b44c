//! The README and the manual are tests. `tests/links` checks their links.
//!
//! In a `console` block, each `$ ` line runs in `sh`, and the lines after it are its output, in which `...`
//! stands for any lines. A block directly after `<!-- file: NAME -->` is written to that file.
//! A page that starts with `<!-- needs: TOOL -->` runs only with `cargo test -- --ignored`.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use crate::support::{Sandbox, files_under, in_repository};

fn pages() -> Vec<PathBuf> {
    let manual =
        files_under(&in_repository("docs")).into_iter().filter(|path| path.extension().is_some_and(|end| end == "md"));
    [in_repository("README.md")].into_iter().chain(manual).collect()
}

/// Runs a page's blocks in order, in one folder, and describes each command that goes wrong.
fn run_page(page: &str) -> Vec<String> {
    let sandbox = Sandbox::new();
    let (mut lines, mut previous, mut failures) = (page.lines(), "", Vec::new());
    while let Some(line) = lines.next() {
        if line.starts_with("```") {
            let block: String =
                lines.by_ref().take_while(|&line| line != "```").flat_map(|line| [line, "\n"]).collect();
            if let Some(name) = previous.strip_prefix("<!-- file: ").and_then(|rest| rest.strip_suffix(" -->")) {
                sandbox.write(name, block);
            } else if line == "```console" {
                failures
                    .extend(format!("\n{block}").split("\n$ ").skip(1).filter_map(|entry| run_entry(&sandbox, entry)));
            }
        }
        previous = if line.is_empty() { previous } else { line };
    }
    failures
}

fn run_entry(sandbox: &Sandbox, entry: &str) -> Option<String> {
    let (command, wanted) = entry.split_once('\n').unwrap_or((entry, ""));
    let outcome = sandbox.shell(&format!("exec 2>&1; {command}"));
    let [wanted, found] =
        [wanted, &outcome.stdout].map(|text| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>());
    // An entry that shows no output of its own must at least succeed.
    let must_succeed = wanted.iter().all(|&line| line == "...");
    let is_right = matches(&wanted, &found) && (outcome.code == Some(0) || !must_succeed);
    (!is_right).then(|| format!("$ {command}\n{}", outcome.stdout))
}

fn matches(wanted: &[&str], found: &[&str]) -> bool {
    match wanted.iter().position(|&line| line == "...") {
        None => wanted == found,
        Some(gap) => {
            found.starts_with(&wanted[..gap])
                && (gap..=found.len()).any(|next| matches(&wanted[gap + 1..], &found[next..]))
        }
    }
}

fn run_pages(need_tools: bool) {
    let failures: Vec<_> = pages()
        .iter()
        .map(|page| (page, fs::read_to_string(page).unwrap()))
        .filter(|(_, text)| text.starts_with("<!-- needs: ") == need_tools)
        .flat_map(|(page, text)| run_page(&text).into_iter().map(|failure| format!("{}:\n{failure}", page.display())))
        .collect();
    assert!(failures.is_empty(), "these commands printed something else:\n\n{}", failures.join("\n"));
}

#[test]
fn every_command_prints_what_its_page_shows() {
    run_pages(false);
}

#[test]
#[ignore = "needs GNU parallel"]
fn so_do_those_that_need_other_tools() {
    run_pages(true);
}

#[test]
fn a_wrong_page_fails() {
    assert_eq!(run_page("<!-- file: f -->\n```text\na\nb\n```\n```console\n$ cat f\na\n...\n```").len(), 0);
    assert_eq!(run_page("```console\n$ echo a\nb\n$ false\n...\n$ echo a\n```").len(), 3);
}

#[test]
fn every_example_is_run_by_a_page() {
    let manual: String = pages().iter().map(|page| fs::read_to_string(page).unwrap()).collect();
    for example in
        files_under(&in_repository("examples")).iter().filter(|path| path.extension().is_some_and(|end| end != "rs"))
    {
        let name = example.strip_prefix(in_repository("")).unwrap().to_str().unwrap();
        assert!(manual.lines().any(|line| line.starts_with("$ ") && line.contains(name)), "no page runs {name}");
    }
}

#[test]
fn the_reference_has_every_command_and_option_of_the_help() {
    let (sandbox, page) = (Sandbox::new(), fs::read_to_string(in_repository("docs/reference/commands.md")).unwrap());
    let options = |text: &str| -> BTreeSet<String> {
        let words = text.split(|character: char| !character.is_ascii_alphabetic() && character != '-');
        words.filter(|word| word.starts_with("--")).map(str::to_owned).collect()
    };
    let section = |heading: &str| page.split("\n## ").find(|text| text.lines().next() == Some(heading));
    let (introduction, _) = page.split_once("\n## ").unwrap();
    let shared = &options(introduction) | &options(section("Programs").unwrap());

    let help = sandbox.tapelift(&["--help"]).success();
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let commands =
        Vec::from_iter(listed.take_while(|line| !line.is_empty()).filter_map(|line| line.get(2..)?.split(' ').next()));
    assert!(commands.contains(&"run"));
    for command in commands.into_iter().filter(|&command| !["", "help"].contains(&command)) {
        let described = &shared | &options(section(command).unwrap_or_else(|| panic!("{command} has no section")));
        let help = sandbox.tapelift(&[command, "-h"]).success();
        let declared = help.lines().filter(|line| line.trim_start().starts_with('-'));
        let declared = String::from_iter(declared.flat_map(|line| [line.trim().split("  ").next().unwrap(), " "]));
        assert_eq!(&options(&declared) - &described, BTreeSet::new(), "the section on {command} lacks these");
    }
}
