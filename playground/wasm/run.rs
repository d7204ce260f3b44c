//! A program on its interpreter, which can go to any step.

use std::cell::OnceCell;
use std::rc::Rc;

use serde::Serialize;

use crate::arguments;
use crate::diagram::Diagram;
use crate::document::Document;
use crate::lang::FrontEnd;
use crate::picture::{Area, Picture, Viewport};
use crate::probe::{Findings, Probe};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::machine::{Machine, Status};
use crate::runtime::base::os::system::clock::Instant;
use crate::runtime::base::setup::{Input, Setup};
use crate::runtime::driver::Header;
use crate::runtime::driver::summary::{Summary, write_string};
use crate::source::Text;
use crate::view::palette::Palette;
use crate::view::subject::Subject;
use crate::view::timeline::Timeline;

/// How much of the end of streamed output is kept.
const OUTPUT_BYTES: usize = 1 << 16;

/// How far a run has got.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Progress {
    step: u64,
    /// Whether it is on its way to `step` from a checkpoint, so that its state is not one to show.
    is_rewinding: bool,
    /// Why it cannot go on: `halted`, `escaped`, `step limit`, or `error: ` and a message.
    end: Option<String>,
    warning: Option<String>,
    caption: Option<String>,
    is_plane: bool,
    extent: Area,
}

/// A run, and what is kept to draw and to explain it.
pub struct Run {
    timeline: Timeline,
    palette: Palette,
    diagram: Diagram,
    probe: Probe,
}

impl Run {
    /// Starts the program that was parsed from the `text` of `document`.
    pub fn start(
        document: &Document,
        text: &Text,
        header: &Header,
        front_end: &Rc<dyn FrontEnd>,
    ) -> Result<Self, Fault> {
        let options = arguments::options(document, front_end.reads_stdin())?;
        let stdin = Input { name: "<stdin>".to_owned(), bytes: document.input.clone().unwrap_or_default().into() };
        let (stdin, program) = (Rc::new(OnceCell::from(stdin)), front_end.clone());
        let load = move |setup: &Setup| -> Result<Box<dyn Machine>, Fault> {
            Ok(program.interpret(&Setup { stdin: stdin.clone(), format: options.format, ..setup.clone() })?)
        };
        let mut timeline = Timeline::new(Subject::new(header, &options, load)?, options.steps.unwrap_or(u64::MAX))?;
        timeline.output_bytes = OUTPUT_BYTES;
        let palette = Palette::for_view(timeline.simulation.machine.state().view());
        Ok(Self { timeline, palette, diagram: Diagram::default(), probe: Probe::new(front_end, text) })
    }

    /// Goes towards step `goal`, forwards or back, until `deadline`.
    pub fn advance(&mut self, goal: u64, deadline: Instant) -> Result<Progress, Fault> {
        let timeline = &mut self.timeline;
        timeline.seek(goal)?;
        timeline.work_until(deadline)?;
        let state = timeline.simulation.machine.state();
        let (view, is_rewinding) = (state.view(), timeline.is_busy() && timeline.step() < timeline.shown_step());
        Ok(Progress {
            step: if is_rewinding { timeline.shown_step() } else { timeline.step() },
            is_rewinding,
            end: timeline.end(),
            warning: timeline.warning.clone(),
            caption: view.caption(),
            is_plane: view.is_plane(),
            extent: view.extent().into(),
        })
    }

    /// The fields that `run --json` would print if it stopped here. A result of over `most_bytes` is left out.
    pub fn report(&self, most_bytes: u64) -> String {
        let Timeline { simulation, output: streamed, .. } = &self.timeline;
        let (state, mut output) = (simulation.machine.state(), streamed.clone());
        let mut json = format!("{{\"lacksStart\":{}", streamed.len() == OUTPUT_BYTES).into_bytes();
        if state.result_size() <= most_bytes.into() && state.write_result(&mut output).is_ok() {
            json.extend(b",\"output\":");
            write_string(&String::from_utf8_lossy(&output), &mut json);
        }
        let status = simulation.ending.unwrap_or(Status::StepLimit);
        Summary::new(&*state, simulation.host.steps, None).write(status.name(), &mut json);
        String::from_utf8_lossy(&json).into_owned() + "}"
    }

    /// Draws the plane, or as much of the line's space-time diagram as can be found by `deadline`.
    pub fn paint(&mut self, viewport: Viewport, deadline: Instant) -> Result<Picture, Fault> {
        let state = self.timeline.simulation.machine.state();
        let mut picture = match state.view().is_plane() {
            true => Picture::of_plane(state.view(), viewport, &mut self.palette),
            false => self.diagram.paint(&self.timeline, viewport, &mut self.palette, deadline)?,
        };
        picture.add_legend(state.view(), &self.palette);
        Ok(picture)
    }

    /// See [`Probe::look`].
    pub fn probe(&mut self, step: u64, cell: Option<(i64, i64)>, deadline: Instant) -> Result<Option<Findings>, Fault> {
        self.probe.look(&self.timeline, step.min(self.timeline.step()), cell, deadline)
    }
}
