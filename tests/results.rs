//! The benchmark's report: its saved rows, and the page and the chart that are made from them.

#[allow(dead_code, reason = "the benchmark uses the rest")]
#[path = "../benches/peers/report/mod.rs"]
mod report;

use std::fs;
use std::path::Path;

use report::chart::chart;
use report::page::page;
use report::rows::Rows;

/// Rows of the table of beavers, each as its name and its ratio, measured on one processor.
fn rows(processor: &str, ratios: &[(&str, &str)]) -> Rows {
    let lines = ratios.iter().map(|(name, ratio)| format!("beavers\t{name}\tok\t1s\t\t\tC\t2s\t{ratio}\t\n"));
    format!("setup\t{processor}\t\t\t\t\t\n{}", String::from_iter(lines)).parse().unwrap()
}

#[test]
fn the_page_and_the_chart_show_the_saved_rows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let rows = report::load(root);
    for (path, wanted) in [(report::PAGE, page(&rows)), (report::CHART, chart(&rows))] {
        let found = fs::read_to_string(root.join(path)).unwrap();
        assert!(found.lines().eq(wanted.lines()), "`cargo bench --bench peers -- --save ^` rewrites {path}");
    }
}

#[test]
fn a_run_replaces_only_its_own_rows_and_marks_another_setup() {
    let mut saved = rows("old", &[("a", "1.00x"), ("b", "9.0x"), ("c", ">2.0x")]);
    rows("new", &[("b", "4.0x")]).iter().for_each(|row| saved.put(row.clone(), None));
    let page = page(&saved.to_string().parse().unwrap());
    let table = "| a | 1s |  |  | C | 2s | 1.00x |  |\n\
                 | b *(setup B)* | 1s |  |  | C | 2s | 4.0x |  |\n\
                 | c | 1s |  |  | C | 2s | >2.0x |  |\n\
                 | Geometric mean of these rows | | | | | | >2.0x | 4x |\n";
    assert!(page.contains(table), "{page}");
    assert!(page.contains("*(setup B)* were measured with:\n\n- Processor: new\n"), "{page}");
}

#[test]
fn a_loss_is_listed_and_drawn_with_its_name_as_text() {
    let rows = rows("any", &[("<b> & *c | d", "0.50x")]);
    let page = page(&rows);
    assert!(page.contains("  - \\<b> \\& \\*c \\| d\n") && page.contains("| **0.50x** |"), "{page}");
    assert!(chart(&rows).contains(">&lt;b&gt; &amp; *c | d</text>"));
}

#[test]
fn a_damaged_row_is_refused() {
    let cause = "setup\t\t\t\t\t\t\nbeavers\ta\tok\t1s\n".parse::<Rows>().err();
    assert_eq!(cause.as_deref(), Some("line 2: the row has the wrong number of cells"));
}
