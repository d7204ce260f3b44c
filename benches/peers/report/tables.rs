//! The tables of the report: their order, their columns, and what the page says above each.

/// The description of a table.
pub struct Table {
    /// Its name in the saved rows.
    pub key: &'static str,
    pub heading: &'static str,
    /// How to read it, in Markdown.
    pub guide: &'static str,
    /// The titles of the columns that follow the row's name.
    pub columns: &'static [&'static str],
    /// Whether its peers are something that a user might run instead, so that a ratio below 1 is a loss.
    pub has_rivals: bool,
    /// The target for the geometric mean of its ratios, if it ends with one.
    pub mean_target: Option<f64>,
}

impl Table {
    /// A table of times beside a peer's.
    const fn compared(key: &'static str, heading: &'static str, guide: &'static str) -> Self {
        let columns = &["tapelift", "Compile", "Memory", "Peer", "Its time", "Ratio", "Target"];
        Self { key, heading, guide, columns, has_rivals: true, mean_target: None }
    }

    const fn with_mean(self, target: f64) -> Self {
        Self { mean_target: Some(target), ..self }
    }

    const fn without_rivals(self) -> Self {
        Self { has_rivals: false, ..self }
    }

    const fn new(
        key: &'static str,
        heading: &'static str,
        guide: &'static str,
        columns: &'static [&'static str],
    ) -> Self {
        Self { key, heading, guide, columns, has_rivals: false, mean_target: None }
    }
}

/// Every table, in the order of the page.
pub const TABLES: [&Table; 22] = [
    &ESOLANGS,
    &CELLTAIL,
    &BEAVERS,
    &LEAPT_BEAVERS,
    &CYCLER,
    &BATCH,
    &PROOFS,
    &WOLFRAM_AND_TURMITES,
    &BUSY_LIFE,
    &REGULAR_LIFE,
    &OTHER_LIFE,
    &LIFELIB,
    &COLLECTION,
    &LEAPS,
    &START_UP,
    &SHORT_RUNS,
    &TENFOLD,
    &PEAK,
    &FAST_PATHS,
    &ITSELF,
    &CHOICES,
    &WEIGHTS,
];

pub static ESOLANGS: Table = Table::compared(
    "esolangs",
    "Esolangs, step by step",
    "These runs skip no steps. A *soup* or a *mesh* is a square of random cells, and its number is the length of a side.\n\
     \"As Didigm\" means that tapelift runs a [Didigm](../languages/didigm.md) program for that automaton, and the peer runs the original.\n\
     A row that says \"128 bits\" holds tapelift to vectors of that width, while the peer keeps the widest.",
);

pub static CELLTAIL: Table = Table::compared(
    "celltail",
    "CellTail",
    "The peer is the interpreter by the language's author. The programs with 8,000 rules run only briefly, so most of\n\
     their time goes on reading and compiling them. A rule *fires* when it matches a cell.",
);

pub static BEAVERS: Table = Table::compared(
    "beavers",
    "Busy beavers, step by step",
    "A *busy beaver* is a small [Turing machine](../languages/turing.md) that runs for a long time and then halts.\n\
     These take from 10^8 to 10^10 steps, with `--leap off`. The peer is C with a `goto` for each transition.",
)
.with_mean(4.0);

pub static LEAPT_BEAVERS: Table = Table::compared(
    "leapt-beavers",
    "Busy beavers, leaping",
    "These are all the machines in `benches/workloads/beavers.tsv` that halt after 10^9 to 2^63 steps. Both sides skip\n\
     steps. Where Quick_Sim finishes, most of its time goes on starting Python.",
)
.with_mean(1.0);

pub static CYCLER: Table = Table::new(
    "cycler",
    "A machine that never halts",
    "A *cycler* repeats the same steps for ever as it moves along the tape. No peer is run this far, so the target is a time.",
    &["tapelift", "Target"],
);

pub static BATCH: Table = Table::compared(
    "batch",
    "Lists of Turing machines",
    "`tapelift batch` runs each machine of a random list for at most 1,000 steps.",
);

pub static PROOFS: Table = Table::new(
    "proofs",
    "Proofs of never halting",
    "For the same list, this is the share of the machines still running that `tapelift batch` proves will never halt.",
    &["Still running", "Proved", "Target"],
);

pub static WOLFRAM_AND_TURMITES: Table = Table::compared(
    "wolfram",
    "Wolfram automata and turmites",
    "A [Wolfram automaton](../languages/wolfram.md) is a row of cells, and a [turmite](../languages/turmite.md) or *ant* is a Turing machine\n\
     on a plane. The row for Langton's ant is there for its memory, which includes printing the result.",
);

pub static BUSY_LIFE: Table = Table::compared(
    "busy-life",
    "Busy Life patterns",
    "In a *busy* pattern many cells change and little repeats. tapelift has one thread and its default options. The peer is\n\
     Golly's best algorithm for the rule, at the fastest of three *step* sizes: the generations that it is asked for at a time.",
)
.with_mean(10.0);

pub static REGULAR_LIFE: Table = Table::compared(
    "regular-life",
    "Regular Life patterns",
    "A *regular* pattern repeats itself in space and time, so both sides skip generations with\n\
     [HashLife](../internals/hashlife.md). The patterns come with Golly, and tapelift has one thread.",
)
.with_mean(2.0);

pub static OTHER_LIFE: Table = Table::compared(
    "other-life",
    "Other Life patterns",
    "The soup starts busy and then settles. The rest are regular patterns whose cells have many states. tapelift has one thread.",
);

pub static LIFELIB: Table = Table::compared(
    "lifelib",
    "Life beside lifelib",
    "These are patterns of two states, against a second peer. Its times include starting Python. tapelift has one thread.",
);

pub static COLLECTION: Table = Table::new(
    "collection",
    "Golly's pattern collection",
    "Each pattern in `benches/workloads/golly.tsv` has a short run, as do a replicator and a `B0` spaceship. The limit for each\n\
     is 1.5 times bgolly's time, plus 50 ms. The times shown are for the worst pattern: the one that uses the most of its limit.",
    &["Patterns", "Over the limit", "Worst pattern", "tapelift", "bgolly"],
);

pub static LEAPS: Table = Table::compared(
    "leaps",
    "Esolangs, leaping",
    "In the Canon row tapelift runs 10^18 steps, and the peer only 10^9. In the others tapelift runs a pattern translated to\n\
     Didigm, and Golly runs the original. All but WireWorld are Life *guns*, which emit spaceships for ever.",
);

pub static START_UP: Table = Table::compared(
    "start-up",
    "Starting up",
    "tapelift compiles a small program and runs it briefly. gcc only compiles a C program that does the same work.",
);

pub static SHORT_RUNS: Table = Table::compared(
    "short",
    "Short runs",
    "These runs are too short for compiling to pay. The peer is `--engine interp`, which compiles nothing.",
);

pub static TENFOLD: Table = Table::new(
    "tenfold",
    "Ten times the size",
    "Each case runs at the size in its name, and then at ten times that size. If its cost grows linearly, the time grows by 10x.\n\
     It grows by less where starting the process is much of the smaller run.",
    &["Time", "Memory", "Time at ten times the size", "Memory", "Growth in time"],
);

pub static PEAK: Table = Table::compared(
    "peak",
    "Share of the processor's peak",
    "The peer here computes nothing useful. It only executes as many vector operations as tapelift's rule needs, on every core,\n\
     and touches no memory. So the ratio is the share of the processor's peak speed that a whole run reaches, and 1x is the ceiling.\n\
     The rest goes on loads and stores, on shifts that bring neighbours together, on the borders of strips and tiles, and on starting.",
)
.without_rivals();

pub static FAST_PATHS: Table = Table::compared(
    "fast-paths",
    "What the fast paths are worth",
    "A *fast path* is a quicker way to run some programs, which tapelift chooses by itself. Each peer here is tapelift with\n\
     an option that turns the path off. The [pages on the engines](../internals/architecture.md) describe the paths.",
)
.without_rivals();

pub static ITSELF: Table = Table::compared(
    "itself",
    "tapelift against itself",
    "These rows check that an automaton takes about as long in either of two languages, that a second thread helps, and that\n\
     trying to leap costs little where nothing repeats.",
)
.without_rivals();

pub static CHOICES: Table = Table::new(
    "choices",
    "Choosing when to leap",
    "Each case runs with `--leap auto`, `on` and `off`. `auto` decides by [weights](../internals/strategy.md#counted-work) that\n\
     estimate the cost of leaping, so it also runs with those halved and doubled. The limit for these three is twice the better of\n\
     `on` and `off`, plus 50 ms. Where nothing repeats, it is 10% more than `off`. A run is stopped after 2 s.",
    &["auto", "Weights halved", "Weights doubled", "on", "off", "Limit for auto"],
);

pub static WEIGHTS: Table = Table::new(
    "weights",
    "Counted work against time",
    "tapelift chooses how to run by [counting its work](../internals/strategy.md#counted-work), in units that should take about a\n\
     nanosecond each. A run that counts little work shows more, because its time includes starting the process.",
    &["Time", "Counted work", "Nanoseconds for each unit"],
);
