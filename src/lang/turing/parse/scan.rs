//! Finding the transitions in a text, among its comments, remarks and links.

use crate::lang::turing::syntax::{MAX_LETTERS, MAX_SYMBOLS, Transition};
use crate::source::{Diagnostic, Span, span_within};

/// What stands between a transition and the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    /// Nothing, or one space.
    Narrow,
    /// More white space than that, or a line end.
    Wide,
    /// `_`.
    Underscore,
}

/// A transition as it is written. Its next state is its letter, even if there is no such state.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The transition, or `None` for `---`.
    pub transition: Option<Transition>,
    /// Where it is.
    pub span: Span,
    /// What comes before it.
    pub gap: Gap,
}

impl Entry {
    /// The state that it names, if that [is undefined](is_undefined).
    pub fn undefined_state(&self, states: usize) -> Option<usize> {
        self.transition?.next.filter(|&next| is_undefined(next, states))
    }
}

/// Whether a letter is past the last of `states`, and is not `H` or `Z`.
pub fn is_undefined(letter: usize, states: usize) -> bool {
    (letter >= states) & (letter != usize::from(b'H' - b'A')) & (letter != usize::from(b'Z' - b'A'))
}

/// The part of a bbchallenge.org link that names a machine.
pub fn machine_in_link(word: &str) -> Option<&str> {
    let address = ["https://", "http://"].iter().find_map(|scheme| word.strip_prefix(scheme)).unwrap_or(word);
    let (host, path) = address.split_once('/')?;
    let path = path.split(['&', '?', '#']).next()?.trim_end_matches('/');
    path.rsplit('/').next().filter(|_| host == "bbchallenge.org" || host.ends_with(".bbchallenge.org"))
}

/// Whether a word is whole transitions, with or without `_` between them.
pub fn is_machine(word: &str) -> bool {
    let mut scanner = Scanner::new(word);
    scanner.word(word).is_ok() && scanner.place.pending.is_empty() && !scanner.entries.is_empty()
}

/// All that is needed to take back a word.
#[derive(Clone)]
struct PartialEntry {
    /// The characters of a transition that is not yet whole, and their offsets.
    pending: smallvec::SmallVec<[(usize, u8); 3]>,
    /// What stands before the next transition.
    gap: Gap,
}

/// Reads a text line by line.
pub struct Scanner<'a> {
    source: &'a str,
    /// The transitions so far.
    pub entries: Vec<Entry>,
    /// Where the last word of the machine ends.
    pub end: usize,
    /// What is wrong with the first remark that looks like transitions.
    pub misprint: Option<Diagnostic>,
    place: PartialEntry,
}

impl<'a> Scanner<'a> {
    /// Starts on `source`.
    pub fn new(source: &'a str) -> Self {
        let place = PartialEntry { pending: Default::default(), gap: Gap::Narrow };
        Self { source, entries: Vec::new(), end: 0, misprint: None, place }
    }

    fn offset(&self, part: &str) -> usize {
        span_within(self.source, part).start
    }

    /// Reads one line of the source, up to its comment or remark.
    pub fn line(&mut self, line: &str) -> Result<(), Diagnostic> {
        if let Some(link) = line.split_whitespace().next()
            && let Some(machine) = machine_in_link(link)
        {
            return self.link(link, machine);
        }
        let (line_start, code) = (self.offset(line), line.split('#').next().unwrap_or(line));
        for word in code.split_whitespace() {
            let (start, is_first) = (self.offset(word), self.end <= line_start);
            if self.place.pending.is_empty() && (is_first || self.source[self.end..start].chars().nth(1).is_some()) {
                self.place.gap = self.place.gap.max(Gap::Wide);
            }
            let (place, entries) = (self.place.clone(), self.entries.len());
            let Err(error) = self.word(word) else {
                self.end = start + word.len();
                continue;
            };
            self.place = place;
            self.entries.truncate(entries);
            if is_first || !self.begin_remark() {
                return Err(error);
            }
            if word.starts_with(|c: char| c.is_ascii_digit() || c == '_') && word.contains(char::is_alphabetic) {
                self.misprint.get_or_insert(error);
            }
            break;
        }
        if self.entries.len() > MAX_LETTERS * MAX_SYMBOLS {
            let extra = self.entries[MAX_LETTERS * MAX_SYMBOLS].span.clone();
            return Err(Diagnostic::error(extra, "a machine has at most 26 states and 10 symbols"));
        }
        Ok(())
    }

    fn link(&mut self, link: &str, machine: &str) -> Result<(), Diagnostic> {
        let start = self.offset(link);
        if machine.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(Diagnostic::error(
                start..start + link.len(),
                "this link does not hold the machine's transitions",
            )
            .with_help("copy the machine's text, such as 1RB1LB_1LA1RZ, from that page"));
        }
        (self.place.gap, self.end) = (self.place.gap.max(Gap::Wide), start + link.len());
        self.word(machine)
    }

    /// Whether the machine can end here. A remark may begin with a lone digit or with dashes, which are given back.
    fn begin_remark(&mut self) -> bool {
        if let [(at, _)] | [(at, b'-'), _] = self.place.pending[..] {
            let before = self.source[..at].trim_end_matches([' ', '\t']);
            if before.len() < at && self.entries.last().is_some_and(|last| last.span.end == before.len()) {
                self.place.pending.clear();
                self.end = before.len();
            }
        }
        self.place.pending.is_empty() && self.place.gap != Gap::Underscore
    }

    /// Checks that the text does not end in the middle of something.
    pub fn finish(&mut self) -> Result<(), Diagnostic> {
        if self.begin_remark() && !self.entries.is_empty() {
            return Ok(());
        }
        Err(self.unfinished(self.end))
    }

    fn unfinished(&self, end: usize) -> Diagnostic {
        match self.place.pending.first() {
            Some(&(at, _)) => Diagnostic::error(at..end, "a transition has three characters, as in 1RB"),
            None => Diagnostic::error(end..end, "expected a state's transitions, such as 1RB1LB"),
        }
    }

    fn word(&mut self, word: &str) -> Result<(), Diagnostic> {
        let start = self.offset(word);
        // A longer word is refused for its length, so the rest of it need not be read.
        let most = 4 * MAX_LETTERS * MAX_SYMBOLS + 3;
        word.char_indices().take(most).try_for_each(|(at, character)| self.character(start + at, character))
    }

    /// transition = digit ("L" | "R") letter | "---"
    fn character(&mut self, at: usize, found: char) -> Result<(), Diagnostic> {
        let (place, character) = (&mut self.place, found.to_ascii_uppercase());
        if character == '_' {
            let follows_a_state = place.pending.is_empty() && place.gap != Gap::Underscore && !self.entries.is_empty();
            place.gap = Gap::Underscore;
            return if follows_a_state { Ok(()) } else { Err(self.unfinished(at)) };
        }
        let (fits, wanted) = match place.pending[..] {
            [] => (character.is_ascii_digit() || character == '-', "a symbol to write (0 to 9) or ---"),
            [(_, b'-'), ..] => (character == '-', "three dashes"),
            [_] => (matches!(character, 'L' | 'R'), "a move, L or R"),
            _ => (character.is_ascii_uppercase(), "a state, A to Z"),
        };
        if !fits {
            return Err(Diagnostic::error(at..at + found.len_utf8(), format!("expected {wanted}, found {found:?}")));
        }
        place.pending.push((at, character as u8));
        if let [(start, write), (_, direction), (_, next)] = place.pending[..] {
            let transition = (write != b'-').then(|| Transition {
                write: write - b'0',
                goes_right: direction == b'R',
                next: Some(usize::from(next - b'A')),
            });
            self.entries.push(Entry { transition, span: start..at + 1, gap: place.gap });
            *place = PartialEntry { pending: Default::default(), gap: Gap::Narrow };
        }
        Ok(())
    }
}
