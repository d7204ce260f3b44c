//! A worker's progress through one piece of the list.

use super::queue::{LineStart, Piece, Queue, Results};
use crate::runtime::base::fault::Fault;
use crate::source::Diagnostic;

/// The line that is being run, and the results that have not been handed to the queue.
pub struct Job<'a> {
    /// Where the piece came from.
    pub queue: &'a Queue,
    /// The lines after this one, unless they have been given back.
    pub rest: Option<Piece>,
    /// The results of the lines from `first` on.
    pub results: Results,
    /// Where the first line of `results` starts.
    pub first: LineStart,
    /// Where this line starts.
    pub place: LineStart,
}

impl Job<'_> {
    /// This line's number, from 1.
    pub fn line(&self) -> u64 {
        self.place.lines + 1
    }

    /// Prepares for a run that may take long: earlier results are printed, and later lines go to other workers.
    pub fn share(&mut self) {
        self.rest.take().into_iter().for_each(|rest| self.queue.give_back(rest));
        self.queue.finish(std::mem::replace(&mut self.first, self.place), self.place, &mut self.results);
    }
}

/// An error in a line of the list, worded for JSON.
pub fn describe(line: &str, error: &Diagnostic) -> Fault {
    let column = line.char_indices().take_while(|&(at, _)| at < error.span.start).count() + 1;
    Fault::new(error.help().iter().fold(format!("column {column}: {}", error.message), |all, help| all + "; " + help))
}
