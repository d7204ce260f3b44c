//! The requests that the page can make, and what is kept between them.

use std::rc::Rc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::arguments;
use crate::document::{self, Document};
use crate::engine::Program;
use crate::lang::{FrontEnd, LANGUAGES};
use crate::picture::Viewport;
use crate::problem::Problem;
use crate::run::Run;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::os::system::clock::Instant;

/// How long a request works before it replies with what it has. The page asks again for the rest.
const PATIENCE: Duration = Duration::from_millis(15);

/// The most bytes of IR that are shown.
const LONGEST_IR: usize = 1 << 18;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
enum Request {
    Languages {},
    Open { name: String, language: Option<String> },
    Load(Document),
    Ir {},
    Advance { goal: u64 },
    Report { most_bytes: u64 },
    Paint(Viewport),
    Probe { step: u64, cell: Option<(i64, i64)> },
}

/// A value as JSON, and any raw bytes that go with it.
pub struct Reply {
    pub json: String,
    pub bytes: Vec<u8>,
}

impl Reply {
    fn of(value: &impl Serialize) -> Self {
        Self { json: serde_json::to_string(value).expect("every reply has a JSON form"), bytes: Vec::new() }
    }
}

/// What the page learns of a document.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Loaded {
    problems: Vec<Problem>,
    /// Why a program without errors cannot start.
    fault: Option<String>,
    /// What the input means, if the program takes one.
    input: Option<String>,
    reads_stdin: bool,
    /// The shell command that runs it natively.
    command: String,
    can_run: bool,
}

/// The program that was loaded last.
#[derive(Default)]
pub struct Session {
    front_end: Option<Rc<dyn FrontEnd>>,
    run: Option<Run>,
}

impl Session {
    /// Answers a `request` in JSON, which came with `bytes`.
    pub fn answer(&mut self, request: &[u8], bytes: Vec<u8>) -> Result<Reply, Fault> {
        let request = serde_json::from_slice(request).map_err(|cause| Fault::new(format!("bad request: {cause}")))?;
        let deadline = Instant::now() + PATIENCE;
        Ok(match request {
            Request::Languages {} => {
                Reply::of(&Vec::from_iter(LANGUAGES.iter().map(|language| (language.name, language.extensions))))
            }
            Request::Open { name, language } => Reply::of(&document::open(name, language.as_deref(), bytes)?),
            Request::Load(document) => Reply::of(&self.load(&document)?),
            Request::Ir {} => Reply::of(&self.ir()?),
            Request::Advance { goal } => Reply::of(&self.run()?.advance(goal, deadline)?),
            Request::Report { most_bytes } => Reply { json: self.run()?.report(most_bytes), bytes: Vec::new() },
            Request::Paint(viewport) => {
                let picture = self.run()?.paint(viewport, deadline)?;
                Reply { json: Reply::of(&picture).json, bytes: picture.pixels }
            }
            Request::Probe { step, cell } => Reply::of(&self.run()?.probe(step, cell, deadline)?),
        })
    }

    fn run(&mut self) -> Result<&mut Run, Fault> {
        self.run.as_mut().ok_or_else(|| Fault::new("no program is running"))
    }

    fn load(&mut self, document: &Document) -> Result<Loaded, Fault> {
        *self = Self::default();
        let (language, text) = (document.language()?, document.text());
        let program = match Program::parse(language, &text) {
            Ok(program) => program,
            Err(error) => {
                let (problems, command) = (Problem::list(&[error], &text), arguments::command(document, false));
                return Ok(Loaded { problems, command, ..Loaded::default() });
            }
        };
        let problems = Problem::list(&program.warnings(&text), &text);
        let Program { header, front_end } = program;
        let (reads_stdin, run) = (front_end.reads_stdin(), Run::start(document, &text, &header, &front_end));
        let fault = run.as_ref().err().map(|fault| fault.message.clone());
        *self = Self { front_end: Some(front_end), run: run.ok() };
        let command = arguments::command(document, reads_stdin);
        Ok(Loaded { problems, can_run: fault.is_none(), fault, input: header.input, reads_stdin, command })
    }

    /// What `build --emit ir` prints.
    fn ir(&self) -> Result<String, Fault> {
        let front_end = self.front_end.as_ref().ok_or_else(|| Fault::new("a program with errors has no IR"))?;
        let mut ir = front_end.lower().optimised()?.to_string();
        if ir.len() > LONGEST_IR {
            ir.truncate(ir.floor_char_boundary(LONGEST_IR));
            ir += "...\n\n`tapelift build --emit ir` prints the rest.\n";
        }
        Ok(ir)
    }
}
