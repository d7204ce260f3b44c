//! One side of a comparison: tapelift or a peer.

use std::ffi::{OsStr, OsString};
use std::process::Command;
use std::rc::Rc;

use serde_json::Value;

/// A command, and how to find in its standard output the answer that all sides must share.
#[derive(Clone)]
pub struct Side {
    pub name: String,
    pub program: OsString,
    pub arguments: Vec<OsString>,
    variables: Vec<(&'static str, &'static str)>,
    answer: Rc<dyn Fn(&str) -> String>,
}

impl Side {
    /// A side whose answer is all that it prints.
    pub fn new(name: &str, program: impl AsRef<OsStr>) -> Self {
        let answer = Rc::new(|stdout: &str| stdout.trim().to_owned());
        Self {
            name: name.to_owned(),
            program: program.as_ref().to_owned(),
            arguments: Vec::new(),
            variables: Vec::new(),
            answer,
        }
    }

    pub fn named(self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self }
    }

    pub fn arg(mut self, argument: impl AsRef<OsStr>) -> Self {
        self.arguments.push(argument.as_ref().to_owned());
        self
    }

    pub fn args(self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        arguments.into_iter().fold(self, Self::arg)
    }

    /// Sets an environment variable.
    pub fn variable(mut self, name: &'static str, value: &'static str) -> Self {
        self.variables.push((name, value));
        self
    }

    pub fn answer(self, answer: impl Fn(&str) -> String + 'static) -> Self {
        Self { answer: Rc::new(answer), ..self }
    }

    /// For sides that do different work: each has an answer of its own, and all agree if each gives that.
    pub fn checked_against(self, wanted: String) -> Self {
        let answer = self.answer;
        let answer = Rc::new(move |stdout: &str| {
            assert_eq!(answer(stdout), wanted);
            String::new()
        });
        Self { answer, ..self }
    }

    /// Adds `--json --quiet` to a tapelift command, and takes the answer from the report.
    pub fn json(self, answer: impl Fn(&Value) -> String + 'static) -> Self {
        self.args(["--json", "--quiet"]).answer(move |stdout| answer(&serde_json::from_str(stdout).unwrap()))
    }

    /// The same command line for another executable.
    pub fn with_program(&self, program: &OsStr) -> Self {
        Self { program: program.to_owned(), ..self.clone() }
    }

    /// The answer in what the command printed.
    pub fn answer_in(&self, stdout: &str) -> String {
        (self.answer)(stdout)
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).envs(self.variables.iter().copied());
        command
    }
}
