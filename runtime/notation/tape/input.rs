//! The names of symbols and states, and the tape that a run starts from.

use std::fmt;

use super::alphabet::Alphabet;
use super::runs;
use crate::runtime::base::codec::codec;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::os::files::MAX_FILE_BYTES;
use crate::runtime::base::random;
use crate::runtime::base::setup::Setup;
use crate::runtime::base::text::TextError;
use crate::runtime::tape::{Configuration, HALTED, Tape};

/// The names of symbols and states, and the first tape.
#[derive(Clone, Debug)]
pub struct Notation {
    /// The symbols.
    pub alphabet: Alphabet,
    /// The name of each control state. A machine with one nameless state has an empty name.
    pub states: Vec<String>,
    /// The tape to start from when there is no INPUT.
    pub first_tape: Tape<'static>,
    /// Whether every halt is at an undefined transition, which writes nothing but counts as a 1 in a score.
    pub scores_halt: bool,
}
codec!(struct Notation { alphabet, states, first_tape, scores_halt });

impl Notation {
    /// The configuration that a run starts from: a snapshot's, INPUT's, a random one or the program's own.
    pub fn start<'a>(&'a self, setup: &'a Setup) -> Result<Configuration<'a>, Fault> {
        if let Some(body) = &setup.resume {
            let saved = Configuration::restore(body)?;
            saved.check(self.alphabet.0.len(), self.states.len())?;
            return Ok(saved);
        }
        let tape = match (&setup.input, setup.random_cells) {
            (Some(input), _) => {
                let text = input.text()?;
                return self.parse(&text.content).map_err(|error| text.fault(error.offset, &error.message));
            }
            (None, Some(length)) => self.random_tape(length, setup.seed)?,
            (None, None) => self.first_tape.borrowed(),
        };
        Ok(Configuration { tape, head: 0, state: 0 })
    }

    /// Reads INPUT: perhaps a state's name and a colon, and then a tape, which may have exponents.
    fn parse(&self, text: &str) -> Result<Configuration<'static>, TextError> {
        let (name, cells) = text.rsplit_once(':').map_or((None, text), |(name, cells)| (Some(name), cells));
        let state = name.map_or(Ok(0), |name| self.state_named(name))?;
        let tape =
            if cells.contains(['^', '(']) { runs::parse(&self.alphabet, cells) } else { self.alphabet.parse(cells) };
        let tape = tape.map_err(|error| TextError { offset: text.len() - cells.len() + error.offset, ..error })?;
        Ok(Configuration { tape, head: 0, state })
    }

    fn state_named(&self, text: &str) -> Result<u32, TextError> {
        let find = |name: &str| self.states.iter().position(|state| state == name && !name.is_empty());
        let (name, offset) = (text.trim(), text.len() - text.trim_start().len());
        match find(name).or_else(|| find(&name.to_ascii_uppercase())) {
            _ if name == self.name_of(HALTED) => Ok(HALTED),
            Some(state) => Ok(state as u32),
            None => Err(TextError { offset, message: format!("the program has no state called {name:?}") }),
        }
    }

    /// The name of a control state, as in `B: 0.1`. A halted machine gets a name that no state has.
    pub(super) fn name_of(&self, state: u32) -> String {
        let mut halted = "halted".to_owned();
        while state == HALTED && self.states.contains(&halted) {
            halted.push('!');
        }
        self.states.get(state as usize).cloned().unwrap_or(halted)
    }

    /// Random cells with the head in their middle.
    fn random_tape(&self, length: u64, seed: u64) -> Result<Tape<'static>, Fault> {
        if length > MAX_FILE_BYTES {
            return Err(Fault::usage(format!("--random allows at most {MAX_FILE_BYTES} cells")));
        }
        let symbols = self.alphabet.0.len() as u128;
        let cells = (0..length).map(|index| ((u128::from(random::bits(seed, &[index])) * symbols) >> 64) as u8);
        Ok(Tape::flat(-i128::from(length / 2), cells.collect()))
    }
}

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "tape over {}, starting with {} cells", self.alphabet, self.first_tape.end() - self.first_tape.start)
    }
}
