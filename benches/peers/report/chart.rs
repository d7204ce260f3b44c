//! The main ratios as an SVG chart of horizontal bars, which start at 1x on a logarithmic axis.

use super::rows::{Ratio, Row, Rows, Setup};
use super::tables::{BEAVERS, BUSY_LIFE, LEAPT_BEAVERS, REGULAR_LIFE, TABLES, Table};

/// Where a bar's ratio comes from.
enum Source {
    /// The row of this name.
    Row(&'static str),
    /// The geometric mean of a table, with a name for its peers.
    Mean(&'static Table, &'static str),
}

const ESOLANGS: &[(&str, Source)] = &[
    ("Canon, 10^9 steps", Source::Row("Canon, blank tape, 10^9 steps")),
    ("2C, Rule 30, 10^6 steps", Source::Row("rule30.2c, 10^6 steps")),
    ("2C with 25 symbols, 10^5 steps", Source::Row("2C with 25 symbols, 10^5 steps")),
    ("Didigm, Life from random cells", Source::Row("Life soup 2048 as Didigm, 1,000 generations")),
    ("(*U, a loop that prints", Source::Row("(*U, a printing loop, 3 x 10^6 steps")),
    ("CellTail, primes below 5,000", Source::Row("CellTail primes, below 5,000")),
    ("CellTail, Collatz sequences", Source::Row("CellTail collatz, 1 to 10,000")),
];

const TURING_MACHINES: &[(&str, Source)] = &[
    ("Busy beavers, taking every step", Source::Mean(&BEAVERS, "C with gotos")),
    ("Busy beavers, skipping steps", Source::Mean(&LEAPT_BEAVERS, "Quick_Sim")),
    ("A list of 200,000 machines", Source::Row("Batch: 200,000 five-state machines, one thread")),
];

const LIFE: &[(&str, Source)] = &[
    ("Busy patterns", Source::Mean(&BUSY_LIFE, "Golly")),
    ("Regular patterns", Source::Mean(&REGULAR_LIFE, "bgolly HashLife")),
];

/// Words of the tables, and what the chart says instead, since it is also shown without them.
const PLAIN_WORDS: [(&str, &str); 3] =
    [("C table loop", "a table loop in C"), ("packed C", "C at one bit a cell"), ("bgolly ", "Golly's ")];

/// How many of each table's losses are drawn, worst first.
const LOSSES: usize = 2;

const WIDTH: f64 = 840.0;
const MARGIN: f64 = 24.0;
/// The ends of the axis. Labels are to its left, and the longest bar's figure is to its right.
const AXIS: (f64, f64) = (384.0, 740.0);
const AXIS_TOP: f64 = 98.0;
/// The characters that fit to the left of the axis, in a wide font.
const LABEL_LENGTH: usize = 46;
const HEADING_HEIGHT: f64 = 34.0;
const BAR_PITCH: f64 = 38.0;

/// The chart has its own background, because a page's theme need not match the colour scheme that a picture is told of.
const STYLE: &str = "\
svg { --paper: #fff; --ink: #1f2328; --muted: #59636e; --rule: #d8dee4; --win: #2f6fc4; --loss: #c8500f }
@media (prefers-color-scheme: dark) {
  svg { --paper: #151b23; --ink: #f0f6fc; --muted: #a2abb6; --rule: #333b45; --win: #5b9bf0; --loss: #f0883e }
}
text { font: 14px system-ui, 'Segoe UI', Helvetica, Arial, sans-serif; fill: var(--ink) }
.title { font-size: 19px; font-weight: 600 }
.heading { font-size: 15px; font-weight: 700 }
.note { font-size: 12px; fill: var(--muted) }
.figure { font-weight: 600; paint-order: stroke; stroke: var(--paper); stroke-width: 6px; stroke-linejoin: round }
.paper { fill: var(--paper); stroke: var(--rule) }
.rule { stroke: var(--rule) }
.even { stroke: var(--ink) }
.win { fill: var(--win) }
.loss { fill: var(--loss) }";

struct Bar {
    work: String,
    peer: String,
    ratio: Ratio,
    setups: Vec<Setup>,
}

impl Bar {
    fn of_row(work: &str, row: &Row) -> Option<Self> {
        let (peer, setups) = (row.cell("Peer")?.to_owned(), vec![row.setup.clone()]);
        Some(Self { work: work.to_owned(), peer, ratio: row.ratio()?, setups })
    }
}

fn headlines(rows: &Rows, sources: &[(&str, Source)]) -> Vec<Bar> {
    let bar = |(work, source): &(&str, Source)| match *source {
        Source::Row(name) => Bar::of_row(work, rows.named(name)?),
        Source::Mean(table, peer) => {
            let peer = format!("{peer}, geometric mean of {} cases", rows.of(table).count());
            let setups = rows.of(table).map(|row| row.setup.clone()).collect();
            Some(Bar { work: (*work).to_owned(), peer, ratio: rows.mean(table)?, setups })
        }
    };
    sources.iter().filter_map(bar).collect()
}

fn losses(rows: &Rows) -> Vec<Bar> {
    let worst_first = |mut bars: Vec<Bar>| {
        bars.sort_by(|a, b| a.ratio.value.total_cmp(&b.ratio.value));
        bars
    };
    let bar = |row: &Row| Bar::of_row(row.name.split_once(": ").map_or(&row.name, |(_kind, work)| work), row);
    let of_table = |table| worst_first(rows.of(table).filter(|row| row.is_loss()).filter_map(bar).collect());
    worst_first(TABLES.into_iter().flat_map(|table| of_table(table).into_iter().take(LOSSES)).collect())
}

/// The whole chart.
pub fn chart(rows: &Rows) -> String {
    let groups = [
        ("Esolangs", headlines(rows, ESOLANGS)),
        ("Turing machines", headlines(rows, TURING_MACHINES)),
        ("Life and its relatives", headlines(rows, LIFE)),
        ("Where tapelift is slower", losses(rows)),
    ];
    let all_bars = Vec::from_iter(groups.iter().flat_map(|(_, bars)| bars));
    let powers = all_bars.iter().map(|bar| bar.ratio.value.log10());
    let (least, most) = powers.fold((-0.5, 1.0), |(least, most), power| (power.min(least), power.max(most)));
    let place = |power: f64| AXIS.0 + (AXIS.1 - AXIS.0) * (power - least) / (most - least);

    let (mut body, mut y) = (String::new(), AXIS_TOP - 8.0);
    for (heading, bars) in groups.iter().filter(|(_, bars)| !bars.is_empty()) {
        y += HEADING_HEIGHT;
        body += &text("heading", MARGIN, y - 9.0, heading);
        for bar in bars {
            body += &draw_bar(bar, place(0.0), place(bar.ratio.value.log10()), y);
            y += BAR_PITCH;
        }
    }

    let mut axis = String::new();
    for power in least.ceil() as i32..=most.floor() as i32 {
        let (x, class, tick) = (place(power.into()), if power == 0 { "even" } else { "rule" }, 10f64.powi(power));
        axis += &format!("<path class=\"{class}\" d=\"M{x:.0}.5 {AXIS_TOP}V{y}\"/>\n");
        let labels = [AXIS_TOP - 7.0, y + 16.0].map(|y| text("note", x, y, &format!("{tick}x")));
        axis += &format!("<g text-anchor=\"middle\">\n{}</g>\n", labels.concat());
    }

    axis += &text("note", place(0.0) + 8.0, AXIS_TOP + 16.0, "faster →");
    axis += &format!("<g text-anchor=\"end\">\n{}</g>\n", text("note", place(0.0) - 7.0, AXIS_TOP + 16.0, "← slower"));

    let title = "How many times as fast tapelift is";
    let subtitle = "The other program's time divided by tapelift's, including compilation. The scale is logarithmic.";
    let bound = "An arrow and > mark a lower bound: the other program was stopped at a time limit.";
    let cores = "The other programs use one core. tapelift may use every core for the esolangs.";
    let notes = text("title", MARGIN, 38.0, title)
        + &text("note", MARGIN, 59.0, subtitle)
        + &text("note", MARGIN, y + 44.0, bound)
        + &text("note", MARGIN, y + 61.0, cores)
        + &text("note", MARGIN, y + 78.0, &machine(&all_bars));
    let height = y + 98.0;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\" \
         role=\"img\">\n<title>{title}</title>\n<style>\n{STYLE}\n</style>\n\
         <rect class=\"paper\" x=\"0.5\" y=\"0.5\" width=\"{}\" height=\"{}\" rx=\"8\"/>\n{notes}{axis}{body}</svg>\n",
        WIDTH - 1.0,
        height - 1.0,
    )
}

/// A bar from `start` to `end` and its labels, in the band whose top is `y`.
fn draw_bar(bar: &Bar, start: f64, end: f64, y: f64) -> String {
    let class = if bar.ratio.value < 1.0 { "loss" } else { "win" };
    let point = if bar.ratio.is_lower_bound { 8.0 } else { 0.0 };
    let shape = format!("M{start:.1} {}H{end:.1}l{point} 9l-{point} 9H{start:.1}z", y + 7.0);
    // A long name goes on in the second line, from its last comma that fits.
    let commas = bar.work.match_indices(", ").map(|(index, _)| index + 2).filter(|&end| end <= LABEL_LENGTH);
    let cut = commas.max().filter(|_| bar.work.len() > LABEL_LENGTH).unwrap_or(bar.work.len());
    let (work, rest) = bar.work.split_at(cut);
    let peer = PLAIN_WORDS.iter().fold(bar.peer.clone(), |peer, (word, plain)| peer.replace(word, plain));
    text("work", MARGIN, y + 14.0, work)
        + &text("note", MARGIN, y + 29.0, format!("{rest} against {peer}").trim_start())
        + &format!("<path class=\"{class}\" d=\"{shape}\"/>\n")
        + &text("figure", start.max(end) + point + 7.0, y + 21.0, &bar.ratio.to_string())
}

/// Where the bars were measured.
fn machine(bars: &[&Bar]) -> String {
    let mut machines =
        Vec::from_iter(bars.iter().flat_map(|bar| &bar.setups).map(|Setup([cpu, bits, ..])| (cpu, bits)));
    machines.dedup();
    match machines[..] {
        [(processor, bits)] => format!("Measured on {processor}, with vectors of {bits}."),
        _ => "Measured on more than one machine.".to_owned(),
    }
}

fn text(class: &str, x: f64, y: f64, content: &str) -> String {
    let content = content.replace('`', "").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let content = with_superscripts(&content);
    format!("<text class=\"{class}\" x=\"{x:.0}\" y=\"{y:.0}\">{content}</text>\n")
}

/// Writes `10^9` as `10⁹`.
fn with_superscripts(text: &str) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let mut is_raised = false;
    let raise = |character: char| {
        let digit = character.to_digit(10).filter(|_| is_raised);
        is_raised = character == '^' || digit.is_some();
        (character != '^').then(|| digit.map_or(character, |digit| DIGITS[digit as usize]))
    };
    text.chars().filter_map(raise).collect()
}
