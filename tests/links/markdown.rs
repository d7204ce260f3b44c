//! The links and the heading anchors of a Markdown page.

/// The lines that are outside fenced code blocks.
fn prose(page: &str) -> impl Iterator<Item = &str> {
    let mut open_fence = None;
    page.lines().filter(move |line| {
        let line = line.trim();
        let ticks = line.len() - line.trim_start_matches('`').len();
        match open_fence {
            None if ticks >= 3 && !line[ticks..].contains('`') => open_fence = Some(ticks),
            None => return true,
            Some(open) if ticks >= open && ticks == line.len() => open_fence = None,
            Some(_) => {}
        }
        false
    })
}

/// A line without its code spans. A span ends at the next run of as many backticks as began it.
fn without_code(line: &str) -> String {
    let runs = Vec::from_iter(line.as_bytes().chunk_by(|&left, &right| (left == b'`') == (right == b'`')));
    let (mut kept, mut rest) = (Vec::new(), &runs[..]);
    while let [run, after @ ..] = rest {
        rest = after;
        match after.iter().position(|other| other == run).filter(|_| run[0] == b'`') {
            Some(end) => rest = &after[end + 1..],
            None => kept.extend_from_slice(run),
        }
    }
    String::from_utf8(kept).unwrap()
}

/// The targets of a page's links and images, whether written `[text](target)` or defined as `[label]: target`.
pub fn links(page: &str) -> Vec<String> {
    let mut targets = Vec::new();
    for line in prose(page).map(without_code) {
        let defined = line.strip_prefix('[').and_then(|rest| rest.split_once(']')?.1.strip_prefix(": "));
        let starts = line.split("](").skip(1).chain(defined);
        targets.extend(starts.filter_map(|rest| rest.split([')', ' ']).next()).map(str::to_owned));
    }
    targets
}

/// What may follow `#` in a link to the page. GitHub and mdBook make these from headings in the same way.
pub fn anchors(page: &str) -> Vec<String> {
    let headings = prose(page).filter_map(|line| line.strip_prefix('#')?.trim_start_matches('#').strip_prefix(' '));
    let names = Vec::from_iter(headings.map(anchor));
    let numbered = |(index, name)| match names[..index].iter().filter(|&earlier| earlier == name).count() {
        0 => String::clone(name),
        repeats => format!("{name}-{repeats}"),
    };
    names.iter().enumerate().map(numbered).collect()
}

/// A heading's visible text in lower case, with `-` for each space and without other punctuation.
fn anchor(heading: &str) -> String {
    let mut parts = heading.trim().split("](");
    let first = parts.next();
    let text: String = first.into_iter().chain(parts.filter_map(|part| Some(part.split_once(')')?.1))).collect();
    let is_kept = |&character: &char| character.is_alphanumeric() || matches!(character, '-' | '_');
    text.to_lowercase().replace(' ', "-").chars().filter(is_kept).collect()
}

#[test]
fn links_are_found_in_prose_and_not_in_code() {
    let page = "\
[`a`](one.md#x), `[b](no)`, `` ` [c](no) `` and ![d](two.png \"title\"), with a lone ` before [e](#three).
````text
```
[f](no)
````
[label]: four.md";
    assert_eq!(links(page), ["one.md#x", "two.png", "#three", "four.md"]);
}

#[test]
fn anchors_follow_the_visible_text_of_headings() {
    let page = "\
# The viewer's keys
## [(\\*U](osu.md) and `--leap_x`
```text
# A comment
```
### 2C to 01-2C
## 2C to 01-2C";
    assert_eq!(anchors(page), ["the-viewers-keys", "u-and---leap_x", "2c-to-01-2c", "2c-to-01-2c-1"]);
}
