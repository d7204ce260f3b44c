//! Writing rules out, and going through every string that they may have to cover.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::lang::two_c::{MAX_CHARACTERS, MAX_RULES, MAX_SEARCH_LENGTH, TwoC};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::quantity::{show_count, show_size};
use crate::translate::{Refusal, Translated, reserve};

/// A program's text, as it is written.
pub struct RuleWriter(pub String);

impl RuleWriter {
    /// Room for about `rules` rules that search for `width` characters of `alphabet`, unless that is over a limit.
    pub fn new(rules: u128, width: usize, alphabet: &[char]) -> Result<Self, Refusal> {
        let alphabet_bytes: usize = alphabet.iter().map(|character| character.len_utf8()).sum();
        let line_bytes = ((width + 1) * alphabet_bytes).div_ceil(alphabet.len()) + "/\n".len();
        let bytes = rules.saturating_mul(line_bytes as u128);
        let text = reserve(bytes)?;
        let limits = [
            (rules, MAX_RULES, "rules"),
            (rules * width as u128, MAX_CHARACTERS, "characters in its search strings"),
            (width as u128, MAX_SEARCH_LENGTH, "characters in a search string"),
        ];
        let Some((count, limit, unit)) = limits.into_iter().find(|&(count, limit, _)| count > limit as u128) else {
            return Ok(Self(text));
        };
        let (size, count, limit) = (show_size(bytes), show_count(count), show_count(limit as u128));
        let cause = format!("it would be about {size}, with {count} {unit}, and the limit is {limit}");
        Err(Fault::new(format!("the translation is too large: {cause}")).into())
    }

    /// Writes one rule.
    pub fn rule<'a>(&mut self, search: impl IntoIterator<Item = &'a char>, replacement: char) {
        self.0.extend(search);
        self.0.extend(['/', replacement, '\n']);
    }
}

/// A program's own rules.
pub fn copy(program: &TwoC) -> Translated {
    let mut listing = RuleWriter(String::new());
    program.rules.iter().for_each(|rule| listing.rule(&rule.search, rule.replacement));
    Ok(listing.0)
}

/// How many strings of `length` there are over an alphabet of `size`, at most `u128::MAX`.
pub fn count_strings(size: usize, length: usize) -> u128 {
    (size as u128).saturating_pow(length as u32)
}

/// Visits every string of `length` over `alphabet`, in order.
pub fn for_each_string<T: Copy>(alphabet: &[T], length: usize, mut visit: impl FnMut(&[T])) {
    let mut string = vec![alphabet[0]; length];
    for mut number in 0..alphabet.len().pow(length as u32) {
        for item in string.iter_mut().rev() {
            *item = alphabet[number % alphabet.len()];
            number /= alphabet.len();
        }
        visit(&string);
    }
}

/// A function that gives the replacement of the rule whose search string ends a window, if there is one.
pub fn matcher(program: &TwoC) -> impl Fn(&[char]) -> Option<char> {
    let replacements: FxHashMap<_, _> = program.rules.iter().map(|rule| (&*rule.search, rule.replacement)).collect();
    let lengths: BTreeSet<_> = program.rules.iter().map(|rule| rule.search.len()).collect();
    move |window| lengths.iter().find_map(|length| replacements.get(&window[window.len() - length..]).copied())
}
