//! The run options. One table serves `tapelift run`, its help and completions, and executables.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::time::Duration;

use crate::runtime::base::cpu::VectorWidth;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::os::system;
use crate::runtime::base::printable::printable;
use crate::runtime::base::quantity::{parse_count, parse_size, parse_time};
use crate::runtime::base::setup::{Format, Tuning, When};

/// One option.
pub struct Flag {
    /// Its name after `--`.
    pub long: &'static str,
    /// Its letter after `-`.
    pub short: Option<char>,
    /// What help calls its value, with any choices joined by `|`. A switch has none.
    pub value: Option<&'static str>,
    /// One line of help.
    pub help: &'static str,
}

const fn switch(long: &'static str, short: Option<char>, help: &'static str) -> Flag {
    Flag { long, short, value: None, help }
}

const fn valued(long: &'static str, value: &'static str, help: &'static str) -> Flag {
    Flag { long, short: None, value: Some(value), help }
}

/// The one option that bears both on reading a program and on running it.
pub const NO_WARNINGS: &str = "no-warnings";

/// Every run option, in the order of the help.
pub const FLAGS: &[Flag] = &[
    valued("steps", "N", "Stop after exactly N steps (1000000, 1_000_000, 1e6 or 2^20)"),
    valued("input-file", "PATH", "Read INPUT from a file, or - for standard input"),
    switch("json", None, "Print one JSON object in place of the output"),
    valued("format", "rle|macrocell|runs", "Print a Life pattern as rle or macrocell, or a tape as runs"),
    switch("quiet", Some('q'), "Do not print the output; with --json, leave it out"),
    switch("trace", None, "Print the state at the start and after every step"),
    valued("every", "K", "Trace every K-th step"),
    switch("inspect", None, "Print states in full, with step number and control state"),
    valued("seed", "N", "Seed for anything random [default: 0]"),
    valued("random", "N", "Start from N random cells"),
    valued("timeout", "SECONDS", "Stop at a whole step after this long (0.5, 10m, 2h)"),
    valued("max-memory", "SIZE", "Stop before the state outgrows SIZE (500M, 2G) [default: 40% of free memory]"),
    valued("save", "FILE", "Write a snapshot when the run stops"),
    valued("save-every", "SECONDS", "Also write the snapshot this often (30, 10m, 2h)"),
    valued("resume", "FILE", "Go on from a snapshot; --steps counts from the true start"),
    valued("threads", "N", "Use at most N threads [default: the available cores]"),
    valued("leap", "auto|on|off", "Skip over repeated work; never changes a result [default: auto]"),
    valued("leap-cache", "SIZE", "Cap the memory of leaping's caches [default: 1G]"),
    valued("specialise", "auto|on|off", "Use code specialised to the program's table [default: auto]"),
    valued("vectors", "auto|128|256|512", "Use vectors of at most this many bits [default: auto]"),
    switch("verbose", Some('v'), "Report the strategy chosen, times and speed on standard error"),
    switch(NO_WARNINGS, None, "Show no warnings"),
];

/// What a letter means after `-`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Letter {
    /// Nothing.
    Unknown,
    /// An option that takes no value.
    Switch,
    /// An option whose value is the rest of the argument, or else the next one.
    Valued,
}

/// Whether an argument is meant as options, rightly spelt or not. Any other is an INPUT, as `-5,3` and `-abc` are.
pub fn is_option(argument: &[u8], letter: impl Fn(u8) -> Letter) -> bool {
    match argument {
        [b'-', b'-', first, ..] | [b'-', first] => first.is_ascii_alphabetic(),
        [b'-', name @ ..] if FLAGS.iter().any(|flag| flag.long.as_bytes() == name) => true,
        [b'-', letters @ ..] if !letters.is_empty() => {
            letters.iter().map(|&byte| letter(byte)).find(|&kind| kind != Letter::Switch) != Some(Letter::Unknown)
        }
        _ => false,
    }
}

/// The most threads that `--threads` may ask for.
const MAX_THREADS: u64 = 1024;

/// A parsed command line. [`FLAGS`] describes each field.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Options {
    pub input: Option<OsString>,
    pub input_file: Option<PathBuf>,
    pub steps: Option<u64>,
    pub json: bool,
    pub format: Option<Format>,
    pub quiet: bool,
    pub trace_every: Option<u64>,
    pub inspect: bool,
    pub seed: Option<u64>,
    pub random_cells: Option<u64>,
    pub timeout: Option<Duration>,
    pub max_memory: Option<usize>,
    pub save: Option<PathBuf>,
    pub save_every: Option<Duration>,
    pub resume: Option<PathBuf>,
    pub tuning: Tuning,
    pub verbose: bool,
    pub no_warnings: bool,
}

impl Options {
    /// Applies one flag. A switch ignores `value`.
    pub fn set(&mut self, flag: &Flag, value: &OsStr) -> Result<(), Fault> {
        self.set_from_text(flag.long, value).map_err(|cause| {
            Fault::usage(format!(
                "invalid value '{}' for --{}: {cause}",
                printable(&value.to_string_lossy()),
                flag.long
            ))
        })
    }

    fn set_from_text(&mut self, long: &str, value: &OsStr) -> Result<(), String> {
        let text = &*value.to_string_lossy();
        match long {
            "steps" => self.steps = Some(parse_count(text)?),
            "input-file" => self.input_file = Some(value.into()),
            "json" => self.json = true,
            "format" => self.format = Some(parse_format(text)?),
            "quiet" => self.quiet = true,
            "trace" => self.trace_every = self.trace_every.or(Some(1)),
            "every" => self.trace_every = Some(parse_positive(text)?),
            "inspect" => self.inspect = true,
            "seed" => self.seed = Some(parse_count(text)?),
            "random" => self.random_cells = Some(parse_count(text)?),
            "timeout" => self.timeout = Some(parse_time(text)?),
            "max-memory" => self.max_memory = Some(parse_size(text)?),
            "save" => self.save = Some(value.into()),
            "save-every" => self.save_every = Some(parse_time(text)?),
            "resume" => self.resume = Some(value.into()),
            "threads" => self.tuning.threads = Some(parse_positive(text)?.min(MAX_THREADS) as usize),
            "leap" => self.tuning.leap = parse_when(text)?,
            "leap-cache" => self.tuning.leap_cache = Some(parse_size(text)?),
            "specialise" => self.tuning.specialise = parse_when(text)?,
            "vectors" => self.tuning.vectors = parse_width(text)?,
            "verbose" => self.verbose = true,
            NO_WARNINGS => self.no_warnings = true,
            _ => return Err("there is no such option".to_owned()),
        }
        Ok(())
    }

    /// Parses an executable's arguments, without its own name. `None` means that help was asked for.
    pub fn parse(arguments: impl IntoIterator<Item = OsString>) -> Result<Option<Self>, Fault> {
        let mut options = Self::default();
        let mut arguments = arguments.into_iter();
        let mut inputs = Vec::new();
        let unknown = |name: &[u8]| {
            let name = printable(&String::from_utf8_lossy(name));
            Fault::usage(format!("unknown option '{name}'; see --help, or put -- before an INPUT that starts with -"))
        };
        let short = |letter: u8| FLAGS.iter().find(|flag| flag.short == Some(letter.into()));
        let letter = |letter| if letter == b'h' || short(letter).is_some() { Letter::Switch } else { Letter::Unknown };
        while let Some(argument) = arguments.next() {
            match argument.as_encoded_bytes() {
                b"--" => inputs.extend(arguments.by_ref()),
                b"-h" | b"--help" => return Ok(None),
                whole if !is_option(whole, letter) => inputs.push(argument),
                whole @ [b'-', b'-', rest @ ..] => {
                    let mut halves = rest.splitn(2, |&byte| byte == b'=');
                    let name = halves.next();
                    let flag = FLAGS.iter().find(|flag| Some(flag.long.as_bytes()) == name);
                    let flag = flag.ok_or_else(|| unknown(whole))?;
                    let value = match (flag.value, halves.next()) {
                        (None, None) => Some(OsString::new()),
                        (None, Some(_)) => return Err(Fault::usage(format!("--{} takes no value", flag.long))),
                        (Some(_), Some(joined)) => Some(system::argument_from_bytes(joined)),
                        (Some(_), None) => arguments.next(),
                    };
                    options.set(flag, &value.ok_or_else(|| Fault::usage(format!("--{} needs a value", flag.long)))?)?;
                }
                whole => {
                    for &letter in &whole[1..] {
                        options.set(short(letter).ok_or_else(|| unknown(whole))?, OsStr::new(""))?;
                    }
                }
            }
        }
        if inputs.len() > 1 {
            return Err(Fault::usage("more than one INPUT was given; quote one that holds spaces"));
        }
        options.input = inputs.pop();
        Ok(Some(options))
    }
}

fn parse_positive(text: &str) -> Result<u64, String> {
    parse_count(text).and_then(|count| if count > 0 { Ok(count) } else { Err("expected at least 1".to_owned()) })
}

fn parse_format(text: &str) -> Result<Format, String> {
    let format = Format::ALL.into_iter().find(|format| format.name() == text);
    format.ok_or_else(|| format!("expected {}", Format::ALL.map(Format::name).join(" or ")))
}

fn parse_when(text: &str) -> Result<When, String> {
    match text {
        "auto" => Ok(When::Auto),
        "on" => Ok(When::On),
        "off" => Ok(When::Off),
        _ => Err("expected auto, on or off".to_owned()),
    }
}

fn parse_width(text: &str) -> Result<Option<VectorWidth>, String> {
    let width = VectorWidth::ALL.into_iter().find(|width| (width.bytes() * 8).to_string() == text);
    if width.is_some() || text == "auto" { Ok(width) } else { Err("expected auto, 128, 256 or 512".to_owned()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Result<Options, Fault> {
        Options::parse(line.split(' ').map(OsString::from)).map(Option::unwrap)
    }

    #[test]
    fn every_listed_flag_is_understood() {
        for flag in FLAGS {
            let value = flag.value.and_then(|name| name.split_once('|')).map_or("1", |(first, _)| first);
            assert_eq!(Options::default().set(flag, OsStr::new(value)), Ok(()), "{}", flag.long);
        }
    }

    #[test]
    fn spellings_are_those_of_the_compiler() {
        let options = parse("-qv --steps=2^4 --every 3 --trace -- --json").unwrap();
        assert!(options.quiet && options.verbose && !options.json);
        assert_eq!((options.steps, options.trace_every, options.input), (Some(16), Some(3), Some("--json".into())));
        for input in ["-5", "-5,3", "-", "-.", "-hello", "-->"] {
            assert_eq!(parse(input).unwrap().input, Some(input.into()));
        }
    }

    #[test]
    fn mistakes_are_usage_errors() {
        for line in ["--steps", "--steps x", "--json=1", "--nope", "-x", "-json", "a b", "--every 0", "--leap maybe"] {
            assert!(parse(line).unwrap_err().is_usage, "{line}");
        }
    }
}
