//! A quick reader for the standard form alone, since a list may hold billions of machines.

use super::scan::is_undefined;
use crate::lang::turing::syntax::{MAX_LETTERS, MAX_SYMBOLS, Transition};

/// What [`parse_standard`] finds besides the transitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StandardForm {
    /// How many symbols the machine has.
    pub symbols: usize,
    /// Whether the full parser would warn of a state that is not defined.
    pub has_undefined_state: bool,
}

/// Fills `transitions` from a text such as `1RB1LB_1LA1RZ`. It declines any other form, and every mistake.
pub fn parse_standard(text: &[u8], transitions: &mut Vec<Option<Transition>>) -> Option<StandardForm> {
    let width = text.iter().position(|&byte| byte == b'_')?;
    let (symbols, states) = (width / 3, text.len() / (width + 1) + 1);
    let has_whole_rows = width == 3 * symbols && text.len() + 1 == states * (width + 1);
    if !has_whole_rows || !(1..=MAX_SYMBOLS).contains(&symbols) || states > MAX_LETTERS {
        return None;
    }
    transitions.clear();
    // The characters of a list are as good as random, so they are checked without a branch on each.
    let (mut is_valid, mut has_undefined_state) = (true, false);
    for row in text.chunks(width + 1) {
        is_valid &= row.get(width).is_none_or(|&byte| byte == b'_');
        transitions.extend(row[..width].as_chunks().0.iter().map(|&[write, direction, next]| {
            let is_dashes = (write == b'-') & (direction == b'-') & (next == b'-');
            let (write, next) = (write.wrapping_sub(b'0'), usize::from(next.wrapping_sub(b'A')));
            let is_move = (direction == b'L') | (direction == b'R');
            is_valid &= is_dashes | ((usize::from(write) < symbols) & is_move & (next < MAX_LETTERS));
            has_undefined_state |= !is_dashes & is_undefined(next, states);
            (!is_dashes).then_some(Transition {
                write,
                goes_right: direction == b'R',
                next: (next < states).then_some(next),
            })
        }));
    }
    is_valid.then_some(StandardForm { symbols, has_undefined_state })
}
