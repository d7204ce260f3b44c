//! The default memory cap, from what the system allows.

use super::system::available_memory;

/// The cap where the system says nothing about its memory.
const FALLBACK: usize = 2 << 30;

/// Set aside for code, stacks and a picture, or half of what is offered if that is less.
const RESERVE: usize = 64 << 20;

/// Two fifths of what the system offers, after the reserve.
///
/// The rest is for the old copy while a space grows, and for saving or loading a snapshot.
pub fn default_memory_cap() -> usize {
    available_memory().map_or(FALLBACK, |bytes| (bytes - RESERVE.min(bytes / 2)) / 5 * 2)
}

#[cfg(test)]
mod tests {
    #[test]
    fn this_system_says_how_much_memory_it_has() {
        assert!(super::available_memory().is_some_and(|bytes| bytes > 1 << 20));
    }
}
