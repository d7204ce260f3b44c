//! Errors and warnings, at the offsets that the editor counts in.

use serde::Serialize;

use crate::source::{Colour, Diagnostic, Span, Text};

/// The most that are listed. Each costs a pass over the text.
const MOST_PROBLEMS: usize = 50;

/// A part of the source, in UTF-16 code units.
#[derive(Serialize)]
pub struct Range {
    from: usize,
    to: usize,
}

impl Range {
    /// The ranges of `spans`, in order of their starts, found in one pass over `text`.
    pub fn list<'a>(spans: impl IntoIterator<Item = &'a Span>, text: &Text) -> Vec<Self> {
        let length = |span: Span| text.content[span].encode_utf16().count();
        let (mut spans, mut passed, mut from) = (Vec::from_iter(spans), 0, 0);
        spans.sort_by_key(|span| span.start);
        let range = |span: &Span| {
            (passed, from) = (span.start, from + length(passed..span.start));
            Self { from, to: from + length(span.clone()) }
        };
        spans.into_iter().map(range).collect()
    }
}

/// An error or a warning.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    is_error: bool,
    range: Range,
    /// The cause, and then any lines of advice.
    message: String,
    /// What the command line shows.
    rendered: String,
}

impl Problem {
    /// The first of `diagnostics`, which are about `text` and in its order.
    pub fn list(diagnostics: &[Diagnostic], text: &Text) -> Vec<Self> {
        let diagnostics = &diagnostics[..diagnostics.len().min(MOST_PROBLEMS)];
        let problem = |(diagnostic, range): (&Diagnostic, Range)| Self {
            is_error: diagnostic.is_error,
            range,
            message: diagnostic.help().iter().fold(diagnostic.message.clone(), |lines, help| lines + "\n" + help),
            rendered: diagnostic.render(text, Colour::Plain),
        };
        diagnostics.iter().zip(Range::list(diagnostics.iter().map(|each| &each.span), text)).map(problem).collect()
    }
}
