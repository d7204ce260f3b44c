//! A one-dimensional cellular automaton as 2C, by overlapping pairs of cells.
//!
//! A row of the automaton grows by two cells in a generation, and a 2C state by one in a step. So a
//! generation takes two steps: the first turns `w x` into the pair `⟨wx⟩`, and the second turns `⟨wx⟩⟨xy⟩`
//! into the successor of `w x y`. One step at the start leaves the spare `0` that the first pair needs.

use super::listing::{RuleWriter, count_strings, for_each_string};
use crate::lang::wolfram::Wolfram;
use crate::lang::wolfram::code::{self, BadCode};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::printable::printable;
use crate::source::Text;
use crate::translate::{Refusal, Translated};

/// Where the names go on when the ASCII letters run out: two runs of CJK ideographs, which are all printable.
const MORE_CELLS: u32 = 0x4e00;
const MORE_PAIRS: u32 = 0x2_0000;

/// The 2C program for the automaton with `states` states and the Wolfram code `number`, in decimal.
pub fn from_rule(number: &str, states: u32) -> Translated {
    if states < 2 {
        return Err(Fault::usage("an automaton needs at least 2 --states").into());
    }
    let listing = listing_for(states)?;
    let successors = code::digits(number, states, states.pow(3) as usize).map_err(|cause| match cause {
        BadCode::NotANumber => {
            Fault::usage(format!("--rule takes a whole number in decimal, not '{}'", printable(number)))
        }
        BadCode::TooLarge { bound } => Fault::usage(format!("with {states} states, --rule must be below {bound}")),
    })?;
    write_rules(listing, states, &successors, Fault::usage)
}

/// The 2C program for a `wolfram` program.
pub fn from_wolfram(text: &Text) -> Translated {
    let automaton = Wolfram::parse(text)?;
    if automaton.radius != 1 || automaton.ring.is_some() {
        return Err(Fault::new("only an automaton of radius 1, on a line, can be translated to 2C").into());
    }
    let (states, mut successors) = (automaton.states as u32, Vec::new());
    for_each_string(&Vec::from_iter(0..states), 3, |cells| successors.push(automaton.successor(cells)));
    write_rules(listing_for(states)?, states, &successors, Fault::new)
}

/// Room for the rules, unless they would pass a limit of 2C.
fn listing_for(states: u32) -> Result<RuleWriter, Refusal> {
    let rules = count_strings(states as usize, 3) + count_strings(states as usize, 2);
    RuleWriter::new(rules, 2, &[cell_name(states.min(27) - 1), pair_name(states.min(6).pow(2) - 1)])
}

/// Writes the program. `successors` has the new cell for each neighbourhood, and `fault` makes an error about them.
fn write_rules(mut listing: RuleWriter, states: u32, successors: &[u8], fault: fn(String) -> Fault) -> Translated {
    if successors[0] != 0 {
        let cause = format!("zeros do not stay zero under this rule (its number is not a multiple of {states})");
        return Err(fault(format!("{cause}, and 2C cannot change its endless zeros")).into());
    }
    listing.rule(&['0', '1'], cell_name(1));
    let pairs = states * states;
    for pair in 1..pairs {
        listing.rule(&[cell_name(pair / states), cell_name(pair % states)], pair_name(pair));
    }
    for (triple, &successor) in (0..).zip(successors).skip(1) {
        listing.rule(&[pair_name(triple / states), pair_name(triple % pairs)], cell_name(successor.into()));
    }
    Ok(listing.0)
}

/// The character of a cell in `state`: `0`, `a`, `b` and so on.
pub fn cell_name(state: u32) -> char {
    name(state, 'a', MORE_CELLS)
}

/// The character of the pair whose two states are the digits of `pair`: `0`, `A`, `B` and so on.
fn pair_name(pair: u32) -> char {
    name(pair, 'A', MORE_PAIRS)
}

fn name(number: u32, first_letter: char, more: u32) -> char {
    let code = match number {
        0 => u32::from('0'),
        1..=26 => u32::from(first_letter) + number - 1,
        _ => more + number - 27,
    };
    char::from_u32(code).expect("the limit on rules keeps names within their blocks")
}
