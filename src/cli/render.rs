//! `tapelift render`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::program_file::{ProgramFile, protect_source};
use super::run_options::{RunOptions, Selection};
use super::{Failure, output};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::machine::Status;
use crate::runtime::base::os::atomic_file;
use crate::runtime::base::os::signals;
use crate::runtime::base::quantity::{parse_count, show_count};
use crate::runtime::base::view::Rect;
use crate::runtime::driver::{Exit, say};
use crate::view;
use crate::view::picture::{self, FileFormat, MAX_SIZE, Request};

/// The most that any of a crop's numbers may be, so that sums of them fit in 64 bits.
const FARTHEST: u64 = 1 << 61;

/// Draw a run: a space-time diagram of a line, or a picture or an animation of a plane
#[derive(clap::Args)]
#[command(
    mut_arg("steps", |steps| steps.required(true)),
    mut_arg("every", |every| every.help("Steps from one row or frame to the next [default: as few as fit]")),
    mut_arg("verbose", |verbose| verbose.help("Report the strategy, what the picture covers, and its colours")),
    after_help = "\
Examples:
  tapelift render rule30.2c --steps 500 -o rule30.png
  tapelift render 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA --steps 1e9 --legend --step-numbers -o beaver.png
  tapelift render blank.canon --steps 1e6 --crop -40,999900,80,100 --scale 8 -o end.png
  tapelift render gun.didigm --steps 120 -o gun.gif"
)]
pub struct Arguments {
    #[command(flatten)]
    file: ProgramFile,
    /// Where to write: a .png or .gif file, or - for a PNG on standard output
    #[arg(short, long, value_name = "OUT", allow_hyphen_values = true, value_hint = clap::ValueHint::FilePath)]
    output: PathBuf,
    /// Pixels along a cell's side [default: up to 24, for a picture of about 1000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    scale: Option<u16>,
    /// Draw only these cells; the rows of a space-time diagram are steps
    #[arg(long, value_name = "LEFT,TOP,WIDTH,HEIGHT", allow_hyphen_values = true, value_parser = parse_crop)]
    crop: Option<Rect>,
    /// Shrink a run to at most N columns and N rows, before --scale
    #[arg(long, value_name = "N", default_value_t = 1500, value_parser = clap::value_parser!(u64).range(2..=MAX_SIZE))]
    size: u64,
    /// Say under the picture what its colours mean
    #[arg(long)]
    legend: bool,
    /// Number the rows of a space-time diagram, or write the step above a plane
    #[arg(long)]
    step_numbers: bool,
    #[command(flatten)]
    options: RunOptions<Drawing>,
}

struct Drawing;

impl Selection for Drawing {
    fn includes(long: &str) -> bool {
        ["steps", "input-file", "every", "seed", "random", "max-memory", "resume", "threads", "leap", "verbose"]
            .contains(&long)
    }
}

fn parse_crop(text: &str) -> Result<Rect, String> {
    let number = |text: &str| {
        let (sign, digits) = text.trim().strip_prefix('-').map_or((1, text.trim()), |digits| (-1, digits));
        let count = parse_count(digits)?;
        if count <= FARTHEST { Ok(sign * count as i64) } else { Err("no number may be over 2^61".to_owned()) }
    };
    match text.split(',').map(number).collect::<Result<Vec<_>, _>>()?[..] {
        [left, top, width @ (1..), height @ (1..)] => {
            Ok(Rect { left, top, width: width as u64, height: height as u64 })
        }
        [_, _, _, _] => Err("the width and the height must be at least 1".to_owned()),
        _ => Err("expected four numbers, as in -20,0,40,100".to_owned()),
    }
}

/// The kind of file that `output` stands for, once it is known that it can be written.
fn format_for(output: &Path) -> Result<FileFormat, Fault> {
    if output == Path::new("-") {
        let refusal = || Fault::usage("a terminal cannot show a PNG; name a file, or try `tapelift watch`");
        return if io::stdout().is_terminal() { Err(refusal()) } else { Ok(FileFormat::Png) };
    }
    let format = match output.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "png" => FileFormat::Png,
        Some(extension) if extension == "gif" => FileFormat::Gif,
        _ => return Err(Fault::usage("the name after -o must end in .png or .gif")),
    };
    atomic_file::check_writable(output).map(|()| format)
}

/// Runs the command.
pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
    let Arguments { file, output, scale, crop, size, legend, step_numbers, options } = arguments;
    let options = options.0;
    for source in [Some(&file.path), options.input_file.as_ref(), options.resume.as_ref()].into_iter().flatten() {
        protect_source(source, &output)?;
    }
    let request = Request {
        format: format_for(&output)?,
        steps: options.steps.unwrap_or_default(),
        every: options.trace_every,
        crop,
        scale: scale.map(usize::from),
        size,
        has_legend: legend,
        has_step_numbers: step_numbers,
        is_verbose: options.verbose,
    };
    let subject = view::compile(&file.load()?, &options)?;
    let picture = picture::render(&subject, &request)?;
    output::write(Some(&output), |out| out.write_all(&picture.bytes))?;
    if options.verbose {
        say(&picture.key);
    }
    let (exit, reason) = match picture.status {
        // Ctrl-C may also have come during the write.
        _ if signals::interrupted() => (Exit::Interrupted, "interrupted"),
        Status::MemoryLimit => (Exit::Limit, "the state would outgrow the memory limit (see --max-memory)"),
        _ => return Ok(Exit::Success),
    };
    say(format_args!("stopped at step {}: {reason}", show_count(picture.steps)));
    Ok(exit)
}
