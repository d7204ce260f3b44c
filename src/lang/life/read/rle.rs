//! Golly's extended RLE: comments, a header line, and runs of cells.

use std::hint::select_unpredictable;

use super::canvas::{Canvas, PatternFile, tagged};
use crate::lang::life::pattern::Pattern;
use crate::source::{Diagnostic, span_of};

/// States 1 to 24 are `A` to `X`. Each further 24 use those letters again, after `p`, `q` and so on.
const LETTERS: u32 = 24;

/// What the lines before the cells say.
#[derive(Default)]
struct Preamble<'a> {
    /// The header line, if there is one.
    header: Option<&'a str>,
    /// The width and the height, which need not be true.
    size: [u64; 2],
    rule: Option<&'a str>,
    position: Option<[i64; 2]>,
    generation: u128,
    warnings: Vec<Diagnostic>,
    /// The text from the first line of cells.
    body: &'a str,
}

/// Whether a line is the header.
pub fn is_header(line: &str) -> bool {
    line.strip_prefix(['x', 'X']).is_some_and(|rest| rest.trim_start().starts_with('='))
}

/// file = (comment | header)* body
pub fn read(source: PatternFile<'_>) -> Result<Pattern, Diagnostic> {
    let preamble = Preamble::read(source)?;
    let mut canvas = Canvas::new(source, preamble.rule)?;
    let corner = preamble.position.unwrap_or_else(|| preamble.default_corner(canvas.grid.sides));
    (canvas.generation, canvas.corner) = (preamble.generation, Some(corner));
    canvas.warnings.extend_from_slice(&preamble.warnings);

    let runs = read_runs(source, &preamble, corner, &mut canvas);
    let Runs { rows, has_cells, rest } = runs.map_err(|error| stray_title(source, &preamble).unwrap_or(error))?;
    if preamble.header.is_none() && !has_cells {
        return Err(source.no_pattern());
    } else if let Some(rest) = rest {
        if let Some(header) = rest.lines().map(str::trim).find(|line| is_header(line)) {
            let warning = source.warning(header, "this seems to start a second pattern, and only the first is read");
            canvas.warnings.push(warning.with_help("give each pattern a file of its own"));
        }
        return Ok(canvas.finish());
    }
    let (height, content) = (preamble.size[1], source.text.content.trim_end());
    let end = &content[content.len()..];
    if let Some(header) = preamble.header.filter(|_| !has_cells && height > 0) {
        return Err(source.error(header, "no cells follow this header, so the file seems to be cut short"));
    }
    let missing = if rows < height { format!(", and has {rows} of its {height} rows") } else { String::new() };
    canvas.warnings.push(source.warning(end, format!("the pattern may be cut short: it has no closing `!`{missing}")));
    Ok(canvas.finish())
}

/// The error for text that was taken for cells, though the header comes after it.
fn stray_title(source: PatternFile<'_>, preamble: &Preamble<'_>) -> Option<Diagnostic> {
    let mut lines = preamble.body.lines().map(str::trim).filter(|_| preamble.header.is_none());
    let (title, header) = (lines.next()?, lines.find(|line| is_header(line))?);
    let error = source.error(title, "only comments may come before the header");
    Some(error.with_related(span_of(source.text, header), "the header").with_help("start this line with `#C`"))
}

impl<'a> Preamble<'a> {
    fn read(source: PatternFile<'a>) -> Result<Self, Diagnostic> {
        let content = &source.text.content;
        let (mut preamble, mut is_at_top) = (Self { body: &content[content.len()..], ..Self::default() }, true);
        for line in source.lines().filter(|line| !line.is_empty()) {
            let extension = line.strip_prefix("#CXRLE");
            is_at_top &= extension.is_some();
            if let Some(pairs) = extension.filter(|_| is_at_top) {
                preamble.read_extension(source, pairs)?;
            } else if extension.is_some() {
                let warning =
                    source.warning(line, "this line is ignored, as in Golly, since other lines come before it");
                preamble.warnings.push(warning.with_help("move it to the top, to keep its position and generation"));
            } else if let Some(name) = tagged(line, "#r") {
                preamble.rule = Some(name);
            } else if is_header(line) {
                preamble.read_header(source, line)?;
            } else if !line.starts_with('#') {
                preamble.body = &content[span_of(source.text, line).start..];
                break;
            }
        }
        Ok(preamble)
    }

    /// extension = "#CXRLE" ("Pos" "=" column "," row | "Gen" "=" generation)*
    fn read_extension(&mut self, source: PatternFile<'a>, line: &'a str) -> Result<(), Diagnostic> {
        let value = |key: &str| {
            let rest = line.split_once(key)?.1.trim_start().strip_prefix('=')?;
            // The value ends at the white space before the next key.
            let next_key = rest.match_indices(char::is_whitespace).map(|(at, space)| at + space.len());
            let end = next_key.into_iter().find(|&at| rest[at..].starts_with(char::is_alphabetic));
            Some(rest[..end.unwrap_or(rest.len())].trim())
        };
        if let Some(pair) = value("Pos") {
            self.position = Some(source.position(pair)?);
        }
        if let Some(digits) = value("Gen") {
            self.generation = source.generation(digits)?;
        }
        Ok(())
    }

    /// header = "x" "=" width "," "y" "=" height ("," key "=" value)*
    fn read_header(&mut self, source: PatternFile<'a>, line: &'a str) -> Result<(), Diagnostic> {
        let expected = |part| source.error(part, "expected `x = WIDTH, y = HEIGHT` and perhaps `, rule = RULE`");
        if line.contains(['!', '$']) {
            let last_value = line.rsplit('=').next().unwrap_or(line).trim_start();
            let cells = last_value.split_once(char::is_whitespace).map_or(last_value, |(_, cells)| cells.trim_start());
            return Err(source.error(cells, "the cells must start on a new line").with_help("add a line break here"));
        }
        self.header = Some(line);
        let mut rest = line;
        while !rest.is_empty() {
            let (key, value) = rest.split_once('=').ok_or_else(|| expected(rest))?;
            // A value runs up to the next key. A rule may hold commas and `=`, so a comma must come before that key.
            let is_rule = key.trim().eq_ignore_ascii_case("rule");
            let before_key = |(at, _)| value[..at].trim_end().trim_end_matches(|c: char| c.is_ascii_alphabetic());
            let mut ends = value.match_indices('=').map(before_key);
            let end = ends.find(|front| !is_rule || front.trim_end().ends_with(',')).unwrap_or(value).len();
            let (key, value, next) = (key.trim(), value[..end].trim().trim_end_matches(',').trim_end(), &value[end..]);
            let is_number = value.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
            match key.to_ascii_lowercase().as_str() {
                "x" | "y" if !is_number => return Err(expected(value)),
                "x" => self.size[0] = value.parse().unwrap_or(0),
                "y" => self.size[1] = value.parse().unwrap_or(0),
                "rule" => self.rule = Some(value),
                // Other programs add numbers such as `h = 1`. Any other value is likely a rule under a misspelt key.
                _ if is_number && !key.is_empty() => {}
                _ => return Err(expected(rest)),
            }
            rest = next;
        }
        Ok(())
    }

    /// Where Golly puts the top left cell of a pattern with no position, on a grid with these sides.
    fn default_corner(&self, sides: [u32; 2]) -> [i64; 2] {
        if sides == [0, 0] || self.header.is_none() {
            return [0, 0];
        }
        let fits = |axis: usize| self.size[axis] > 0 && (sides[axis] == 0 || self.size[axis] <= sides[axis].into());
        let centred = if fits(0) && fits(1) { self.size } else { sides.map(u64::from) };
        centred.map(|length| -((length / 2).min(1 << 61) as i64))
    }
}

/// What the runs came to.
#[derive(Default)]
struct Runs<'a> {
    /// The rows up to the last one in which a run stands.
    rows: u64,
    /// Whether any cell is live.
    has_cells: bool,
    /// The text after their `!`, if they end in one.
    rest: Option<&'a str>,
}

/// Runs of `b` and `o` that together are shorter than a word.
#[derive(Default)]
struct ShortRuns {
    /// A bit for each live cell.
    cells: u64,
    /// How many cells they have, live or dead.
    width: u32,
    /// The length of their text.
    bytes: usize,
}

impl ShortRuns {
    /// As many as `text` starts with. In a soup no branch on a letter can be predicted, so there is none.
    #[inline(never)]
    fn at_start_of(text: &[u8]) -> Self {
        let (mut runs, mut count) = (Self::default(), 0u32);
        for (at, &byte) in text.iter().take(2 * u64::BITS as usize).enumerate() {
            let (digit, live) = (byte.wrapping_sub(b'0'), u64::from(byte == b'o'));
            let is_digit = digit < 10;
            let length = select_unpredictable(is_digit, 0, count.max(1));
            count = select_unpredictable(is_digit, 10 * count + u32::from(digit), 0);
            if !IS_SHORT[usize::from(byte)] || runs.width + length + count >= u64::BITS {
                break;
            }
            runs.cells |= ((live << length) - live) << runs.width;
            runs.width += length;
            runs.bytes = select_unpredictable(is_digit, runs.bytes, at + 1);
        }
        runs
    }
}

/// Whether each byte may be in [`ShortRuns`].
const IS_SHORT: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < table.len() {
        table[byte] = matches!(byte as u8, b'0'..=b'9' | b'b' | b'o');
        byte += 1;
    }
    table
};

/// body = (count? (state | "$"))* "!"?
fn read_runs<'a>(
    source: PatternFile<'a>,
    preamble: &Preamble<'_>,
    corner: [i64; 2],
    canvas: &mut Canvas<'_>,
) -> Result<Runs<'a>, Diagnostic> {
    let ([mut x, mut y], mut count, mut runs) = (corner, 0u64, Runs::default());
    let mut has_warned = false;
    for line in preamble.body.lines().map(str::trim) {
        if tagged(line, "#r").is_some() {
            return Err(source.error(line, "the rule must come before the cells"));
        } else if line.starts_with('#') {
            continue;
        }
        let (bytes, mut at) = (line.as_bytes(), 0);
        while let Some(&byte) = bytes.get(at) {
            if count == 0 && canvas.takes_word([x, y]) {
                let ShortRuns { cells, width, bytes: used } = ShortRuns::at_start_of(&bytes[at..]);
                if used > 0 {
                    canvas.paint_word([x, y], cells);
                    (x, at, runs.rows) = (x + i64::from(width), at + used, y.abs_diff(corner[1]).saturating_add(1));
                    runs.has_cells |= cells != 0;
                    continue;
                }
            }
            let start = at;
            at += 1;
            let state = match (byte, bytes.get(at)) {
                (b'0'..=b'9', _) => {
                    let longer = count.checked_mul(10).and_then(|tens| tens.checked_add((byte - b'0').into()));
                    count = longer.ok_or_else(|| source.error(&line[start..at], "this count is over 2^64"))?;
                    continue;
                }
                (b'b' | b'.', _) => 0,
                (b'o', _) => 1,
                (b'A'..=b'X', _) => u32::from(byte - b'A') + 1,
                (b'p'..=b'y', Some(&letter @ b'A'..=b'X')) => {
                    at += 1;
                    u32::from(byte - b'o') * LETTERS + u32::from(letter - b'A') + 1
                }
                // Old files mark special cells with such letters. Without a header, they would let prose pass for RLE.
                (b'p'..=b'y', _) if preamble.header.is_some() => 1,
                (b'$', _) => {
                    (x, y) = (corner[0], y.saturating_add_unsigned(std::mem::take(&mut count).max(1)));
                    continue;
                }
                (b'!', _) => {
                    return Ok(Runs {
                        rest: Some(&source.text.content[span_of(source.text, line).start + at..]),
                        ..runs
                    });
                }
                _ => {
                    let rest = line[start..].trim_start();
                    if rest.len() == line.len() - start {
                        return Err(source.unexpected(rest, "a count, a cell such as b or o, $ or !"));
                    }
                    at = line.len() - rest.len();
                    if count != 0 && !std::mem::replace(&mut has_warned, true) {
                        let message = "white space follows this count; it is kept here, but Golly drops it";
                        canvas.warnings.push(source.warning(&line[start - 1..start], message));
                    }
                    continue;
                }
            };
            let length = std::mem::take(&mut count).max(1);
            if state != 0 {
                let part = &line[start..at];
                canvas.paint([x, y], length, canvas.check_state(state, part)?, part)?;
                runs.has_cells = true;
            }
            (x, runs.rows) = (x.saturating_add_unsigned(length), y.abs_diff(corner[1]).saturating_add(1));
        }
    }
    Ok(runs)
}
