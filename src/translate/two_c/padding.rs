//! 2C to Consistent and Ignorant 2C, by padding search strings to one length in every possible way.
//!
//! The padding is drawn from the program's own characters. `$` is not among them, since no step follows one.

use super::listing::{RuleWriter, count_strings, for_each_string, matcher};
use crate::lang::two_c::TwoC;
use crate::translate::Translated;

/// The same rules, each with every prefix that brings it to the length of the longest.
pub fn to_consistent(program: &TwoC) -> Translated {
    let (alphabet, width) = (&program.alphabet, program.width());
    let copies = program.rules.iter().map(|rule| count_strings(alphabet.len(), width - rule.search.len()));
    let mut listing = RuleWriter::new(copies.fold(0, u128::saturating_add), width, alphabet)?;
    for rule in &program.rules {
        for_each_string(alphabet, width - rule.search.len(), |prefix| {
            listing.rule(prefix.iter().chain(&rule.search), rule.replacement);
        });
    }
    Ok(listing.0)
}

/// A rule for every string of the longest length, since Ignorant 2C must also move the characters that stay.
pub fn to_ignorant(program: &TwoC) -> Translated {
    let (alphabet, width) = (&program.alphabet, program.width());
    let mut listing = RuleWriter::new(count_strings(alphabet.len(), width), width, alphabet)?;
    let replacement = matcher(program);
    for_each_string(alphabet, width, |window| listing.rule(window, replacement(window).unwrap_or(window[width - 1])));
    Ok(listing.0)
}
