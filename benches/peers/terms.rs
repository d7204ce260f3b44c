//! CellTail against its author's interpreter, which `CELLTAIL_BINARY` names. Compile time is included.

use crate::harness::{Bench, Case};
use crate::inputs::Noise;
use crate::report::tables;
use crate::side::Side;

/// Makes a program's argument, and its right output, for a size.
type Workload = fn(u64) -> (String, String);

/// Each program, with its size in words and as a number.
const WORKLOADS: [(&str, &str, u64, Workload); 4] = [
    ("primes", "below 5,000", 5000, |end| (end.to_string(), printed((2..end).filter(|&n| is_prime(n))))),
    ("collatz", "1 to 10,000", 10_000, |last| (argument(1..=last), printed((1..=last).map(collatz_length)))),
    ("rule110", "1,000 cells", 1000, |cells| {
        let first_row = (1..=cells).map(|cell| u64::from(cell == cells));
        (argument(first_row.clone()), printed(rule110(first_row.collect(), 2000).into_iter()))
    }),
    ("reverse", "200 characters", 200, |length| {
        let text: String = ('a'..='z').cycle().take(length as usize).collect();
        (text.clone(), text.chars().rev().collect())
    }),
];

/// Runs the cases.
pub fn cases(bench: &mut Bench) {
    for (program, size_in_words, size, workload) in WORKLOADS {
        let name = format!("CellTail {program}, {size_in_words}");
        let (file, (input, expected)) = (bench.path(&format!("benches/workloads/{program}.ct")), workload(size));
        let peer = std::env::var_os("CELLTAIL_BINARY").map(|path| Side::new("the author's interpreter", path));
        bench.measure(
            &tables::CELLTAIL,
            Case {
                name: name.clone(),
                ours: bench.run(&file).arg(&input),
                peers: peer.map(|peer| peer.arg(&file).arg(&input)).into_iter().collect(),
                expected: Some(expected),
                target: Some(200.0),
            },
        );
        bench.tenfold(&name, |bench, factor| {
            let (input, expected) = workload(size * factor as u64);
            (bench.run(&file).arg("--input-file").arg(bench.write("input", input)), expected)
        });
    }
    long_programs(bench);
    fast_paths(bench);
}

/// Programs of many rules that run briefly, so that nearly all the time goes to getting started.
fn long_programs(bench: &mut Bench) {
    const RULES: u64 = 8000;
    let counting: String = (0..RULES).map(|n| format!("N, {n}, N: N, {}, N;\n", n + 1)).collect();
    let sum = |n: u64| format!("_, (x, {n}), _: N, ((x * {} + {n}) % 1000003, {}), N;\n", n % 97 + 2, n + 1);
    let sums = format!("N, n & N..(), N: N, (1, n), N;\n{}", (0..RULES).map(sum).collect::<String>());
    let sum_from = |first: u64| (first..RULES).fold(1, |x, n| (x * (n % 97 + 2) + n) % 1_000_003);
    for (name, rules, first, result) in [
        ("each fired once", &counting, 0, RULES),
        ("one fired", &counting, RULES - 1, RULES),
        ("with arithmetic, each fired once", &sums, 0, sum_from(0)),
        ("with arithmetic, five fired", &sums, RULES - 5, sum_from(RULES - 5)),
    ] {
        let file = bench.write("long.ct", format!("I={first}; O=N;\n{rules}"));
        let peer = std::env::var_os("CELLTAIL_BINARY").map(|path| Side::new("the author's interpreter", path));
        bench.measure(
            &tables::CELLTAIL,
            Case {
                name: format!("CellTail, 8,000 rules, {name}"),
                ours: bench.run(&file),
                peers: peer.map(|peer| peer.arg(&file)).into_iter().collect(),
                expected: Some(format!("{result},")),
                target: Some(1.0),
            },
        );
    }
    let (file, without) = (bench.write("long.ct", format!("I=0; O=N;\n{sums}")), "--specialise=off");
    bench.measure(
        &tables::FAST_PATHS,
        Case {
            name: "Fast path: interpreting cold rules, 8,000 each fired once".to_owned(),
            ours: bench.run(&file),
            peers: vec![bench.run(&file).arg(without).named(without)],
            expected: Some(format!("{},", sum_from(0))),
            target: Some(1.3),
        },
    );
}

/// What each fast path is worth, against tapelift itself with an option that turns the path off.
fn fast_paths(bench: &mut Bench) {
    let (collatz, sort) = ("benches/workloads/collatz.ct", "examples/celltail/sort.ct");
    for (path, program, cells, options, without) in [
        ("the speculative sweep, Collatz of random numbers", collatz, 20_000, &["--threads=1"][..], "--specialise=off"),
        ("threads, Collatz of random numbers", collatz, 100_000, &[], "--threads=1"),
        ("the general sweep, sorting", sort, 2000, &[], "--specialise=off"),
    ] {
        let mut noise = Noise::default();
        let input = bench.write("input", argument((0..cells).map(|_| 1 + noise.below(1 << 30) as u64)));
        let side = || bench.run(bench.path(program)).arg("--input-file").arg(&input).args(options);
        let (ours, peers) = (side(), vec![side().arg(without).named(without)]);
        bench.measure(
            &tables::FAST_PATHS,
            Case { name: format!("Fast path: {path}"), ours, peers, expected: None, target: Some(1.3) },
        );
    }
}

fn is_prime(number: u64) -> bool {
    (2..=number.isqrt()).all(|divisor| !number.is_multiple_of(divisor))
}

fn argument(numbers: impl Iterator<Item = u64>) -> String {
    numbers.map(|number| number.to_string()).collect::<Vec<_>>().join(",")
}

fn printed(numbers: impl Iterator<Item = u64>) -> String {
    argument(numbers).replace(',', ", ") + ","
}

fn collatz_length(start: u64) -> u64 {
    let next = |&n: &u64| (n != 1).then(|| if n % 2 == 0 { n / 2 } else { 3 * n + 1 });
    std::iter::successors(Some(start), next).count() as u64 - 1
}

fn rule110(first_row: Vec<u64>, generations: usize) -> Vec<u64> {
    (0..generations).fold(first_row, |row, _| {
        let padded = [&[0], &row[..], &[0]].concat();
        padded.windows(3).map(|window| 110 >> (4 * window[0] + 2 * window[1] + window[2]) & 1).collect()
    })
}
