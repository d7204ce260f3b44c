//! Checks that the documentation's links lead somewhere, both in the repository and in the book that mdBook makes.
//!
//! Links to other sites are not followed.

mod markdown;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

const SUMMARY: &str = "docs/SUMMARY.md";

/// The kinds of file that may refer to the manual.
const EXTENSIONS: [&str; 7] = [".md", ".rs", ".toml", ".yml", ".html", ".js", ".mjs"];

/// The text of each file, by its path from the repository's root. Files of other kinds are left empty.
type Tree = BTreeMap<String, String>;

fn repository() -> Tree {
    fn add(folder: &Path, prefix: &str, tree: &mut Tree) {
        for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
            let name = entry.file_name().to_string_lossy().into_owned();
            if !entry.file_type().unwrap().is_dir() {
                let is_read = EXTENSIONS.iter().any(|extension| name.ends_with(extension));
                let text = if is_read { fs::read_to_string(entry.path()).unwrap() } else { String::new() };
                tree.insert(format!("{prefix}{name}"), text);
            } else if ![".git", "target", "dist", "node_modules"].contains(&&*name) {
                add(&entry.path(), &format!("{prefix}{name}/"), tree);
            }
        }
    }
    let mut tree = Tree::new();
    add(Path::new(env!("CARGO_MANIFEST_DIR")), "", &mut tree);
    tree
}

/// The path that `link` means in `page`, or `None` if it climbs out of the repository.
fn resolve(page: &str, link: &str) -> Option<String> {
    if link.is_empty() {
        return Some(page.to_owned());
    }
    let mut parts = Vec::from_iter(page.split('/'));
    parts.pop();
    for part in link.trim_end_matches('/').split('/') {
        match part {
            "." => {}
            ".." => _ = parts.pop()?,
            name => parts.push(name),
        }
    }
    Some(parts.join("/"))
}

/// Whether a link to `path` works in the published book, which has a copy of `examples/` beside it.
///
/// mdBook makes no page of the summary, and renames the README without mending links to it.
fn is_published(path: &str) -> bool {
    ["docs/", "examples/"].iter().any(|folder| path.starts_with(folder)) && ![SUMMARY, "docs/README.md"].contains(&path)
}

fn check_link(tree: &Tree, page: &str, link: &str) -> Result<(), &'static str> {
    let (file, anchor) = link.split_once('#').map_or((link, None), |(file, anchor)| (file, Some(anchor)));
    let path = resolve(page, file).ok_or("it leaves the repository")?;
    let (text, folder) = (tree.get(&path), format!("{path}/"));
    if text.is_none() && !tree.keys().any(|other| other.starts_with(&folder)) {
        return Err("there is no such file");
    }
    if page.starts_with("docs/") && page != SUMMARY && path != page && !(text.is_some() && is_published(&path)) {
        return Err("the published book cannot reach it");
    }
    let anchors = text.filter(|_| path.ends_with(".md")).map(|text| markdown::anchors(text)).unwrap_or_default();
    if anchor.is_some_and(|anchor| !anchors.iter().any(|known| known == anchor)) {
        return Err("there is no such heading");
    }
    Ok(())
}

fn broken_links(tree: &Tree) -> Vec<String> {
    let mut broken = Vec::new();
    for (page, text) in tree.iter().filter(|(path, _)| path.ends_with(".md")) {
        for link in markdown::links(text).iter().filter(|link| !link.contains("://")) {
            broken.extend(check_link(tree, page, link).err().map(|cause| format!("{page}: {link}: {cause}")));
        }
    }
    broken
}

/// mdBook leaves out a page that the summary does not list.
fn unlisted_pages(tree: &Tree) -> Vec<String> {
    let listed = Vec::from_iter(markdown::links(&tree[SUMMARY]).iter().filter_map(|link| resolve(SUMMARY, link)));
    let pages = tree.keys().filter(|path| path.starts_with("docs/") && path.ends_with(".md") && *path != SUMMARY);
    pages.filter(|page| !listed.contains(page)).cloned().collect()
}

/// The pages that comments and prose name by their paths from the root, and that do not exist.
fn missing_pages(tree: &Tree) -> Vec<String> {
    let is_in_path = |character: char| character.is_alphanumeric() || "/._-".contains(character);
    let mut missing = Vec::new();
    // The tests below name pages that are meant to be missing.
    for (file, text) in tree.iter().filter(|(path, _)| !path.starts_with("tests/links/")) {
        let words = text.split(|character| !is_in_path(character)).map(|word| word.trim_end_matches('.'));
        let pages = words.filter(|word| word.starts_with("docs/") && word.ends_with(".md"));
        missing.extend(pages.filter(|&page| !tree.contains_key(page)).map(|page| format!("{file}: {page}")));
    }
    missing
}

#[track_caller]
fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn every_link_leads_to_its_file_and_heading() {
    assert_none(&broken_links(&repository()));
}

#[test]
fn every_page_is_in_the_summary() {
    assert_none(&unlisted_pages(&repository()));
}

#[test]
fn every_page_that_a_comment_names_exists() {
    assert_none(&missing_pages(&repository()));
}

#[test]
fn each_kind_of_fault_is_found() {
    let files = [
        ("README.md", "[a](docs/a.md#top) [b](src/) [c](docs/a.md#bottom) [d](docs/gone.png) [e](../README.md)"),
        (SUMMARY, "- [A](a.md)"),
        ("docs/a.md", "# Top\n[a](#top) [b](../examples/x.2c) [c](https://example.org) [d](../src/lib.rs) [e](#end)"),
        ("docs/more/b.md", "[a](../a.md#top) [b](../SUMMARY.md) [c](../../examples)"),
        ("examples/x.2c", ""),
        ("src/lib.rs", "//! See `docs/a.md`, and docs/moved.md."),
    ];
    let tree = Tree::from(files.map(|(path, text)| (path.to_owned(), text.to_owned())));
    let broken = [
        "README.md: docs/a.md#bottom: there is no such heading",
        "README.md: docs/gone.png: there is no such file",
        "README.md: ../README.md: it leaves the repository",
        "docs/a.md: ../src/lib.rs: the published book cannot reach it",
        "docs/a.md: #end: there is no such heading",
        "docs/more/b.md: ../SUMMARY.md: the published book cannot reach it",
        "docs/more/b.md: ../../examples: the published book cannot reach it",
    ];
    assert_eq!(broken_links(&tree), broken);
    assert_eq!(unlisted_pages(&tree), ["docs/more/b.md"]);
    assert_eq!(missing_pages(&tree), ["src/lib.rs: docs/moved.md"]);
}
