//! The HTML report as a browser shows it, and the advice of `inspect`.

use std::path::Path;
use std::process::Command;

use benders::{Algorithm, Benders, Expr, Model, Var};

use crate::common::{backends, case};
use crate::facility::Region;

const HOSTILE: [&str; 4] = [
    "<script>document.title='lost'</script>",
    "</td></table><img src=x id=planted>",
    "a&amp;b\"'",
    "two\nlines\u{202e}",
];

/// The page after a browser has loaded it. There is none if `chromium` is not on the path.
fn in_browser(page: &Path) -> Option<String> {
    let profile = tempfile::tempdir().unwrap();
    let mut command = Command::new("chromium");
    command.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync", "--dump-dom"]);
    command.args(["--disable-background-networking", "--disable-component-update"]);
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&profile.path().metadata().unwrap()) == 0 {
        command.arg("--no-sandbox");
    }
    let Ok(output) = command.arg(format!("--user-data-dir={}", profile.path().display())).arg(page).output() else {
        std::io::Write::write_all(&mut std::io::stderr(), b"skipped the report in a browser: there is no chromium\n")
            .unwrap();
        return None;
    };
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Some(String::from_utf8(output.stdout).unwrap())
}

fn hostile_model() -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let open = model.add_binary(HOSTILE[0]);
    let made: Vec<Var> = HOSTILE[1..].iter().map(|name| model.add_continuous(name, 1.0..)).collect();
    model.add_row("<b>", made.iter().sum::<Expr>().leq(5.0 * open));
    model.minimize(10.0 * open + made.iter().sum::<Expr>());
    (model, [vec![open], made].concat())
}

#[test]
fn names_stay_text_in_the_report() {
    let (model, folder) = (hostile_model().0, tempfile::tempdir().unwrap());
    let path = folder.path().join("report.html");
    Benders::new(&model).backend(backends()[0]).presolve(false).report_file(&path).solve().unwrap();
    let page = std::fs::read_to_string(&path).unwrap();
    assert!(["<script", "<img", "http:", "https:", "url(", "\u{202e}"].iter().all(|text| !page.contains(text)));
    let Some(shown) = in_browser(&path) else { return };
    assert!(
        shown.contains("&lt;script&gt;document.title='lost'&lt;/script&gt;</td>")
            && shown.contains("a&amp;amp;b\"'</td>")
    );
    assert!(shown.contains("<title>Solve report: benders</title>") && !shown.contains("<img"));
    assert!(
        shown.contains(r#"<dd id="objective">13.0000000</dd>"#) && shown.contains(r#"<dd id="status">optimal</dd>"#)
    );
    for picture in ["history", "matrix"] {
        let drawing = shown.split(&format!(r#"<svg id="{picture}""#)).nth(1).unwrap().split("</svg>").next().unwrap();
        assert!(drawing.contains(r#"<path class="block" d="M"#) && !drawing.contains("NaN"), "{drawing}");
    }
}

#[test]
fn names_come_back_from_every_other_file() {
    let ((model, vars), folder) = (hostile_model(), tempfile::tempdir().unwrap());
    let path = |name: &str| folder.path().join(name);
    let benders = || Benders::new(&model).backend(backends()[0]).algorithm(Algorithm::Classic);
    benders().solve().unwrap().write(&model, path("best.sol")).unwrap();
    benders().master(vars[..3].iter().copied()).inspect().unwrap().write_partition(path("split.ann")).unwrap();
    let again = benders().start_file(path("best.sol")).partition_file(path("split.ann"));
    let solution = again.time_limit(std::time::Duration::ZERO).solve().unwrap();
    assert_eq!((solution.objective(), solution.statistics().master_columns), (Some(13.0), 3));
    for file in ["model.lp", "model.mps"] {
        model.write(path(file)).unwrap();
        let read = Model::read(path(file)).unwrap();
        assert_eq!(read.vars().map(|var| read.var_name(var).unwrap()).collect::<Vec<_>>(), HOSTILE);
    }
}

#[test]
fn a_report_is_written_whatever_the_status_and_stays_small() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.html");
    let large = Region::random(1, 100, 5000).build().model;
    let models = [case("infeasible-static.lp"), case("unbounded.lp"), case("only-integers.lp"), Model::new(), large];
    for (model, status) in models.iter().zip(["infeasible", "unbounded", "optimal", "optimal", "iteration limit"]) {
        let limit = if model.vars().len() > 1000 { 0 } else { 1000 };
        Benders::new(model).backend(backends()[0]).iteration_limit(limit).report_file(&path).solve().unwrap();
        let page = std::fs::read_to_string(&path).unwrap();
        assert!(
            page.contains(&format!(r#"<dd id="status">{status}<"#)) && !page.contains("NaN"),
            "{status}: {page:.4000}"
        );
        assert!(page.len() < 2_000_000);
        assert!(limit > 0 || (page.contains("1000100 nonzeros") && page.contains("A solution file has")));
    }
}

/// Four ranges of products, each with its own stock rows. `tied_by_rows`, they share two machines; else a budget column.
fn ranges(tied_by_rows: bool) -> Model {
    let mut model = Model::new();
    let (hire, budget) = (model.add_binary("hire"), model.add_continuous("budget", 0.0..));
    let mut hours = Expr::default();
    for range in 0..4 {
        let made: Vec<Var> = (0..6).map(|k| model.add_continuous(format!("made{range}_{k}"), 0.0..)).collect();
        for k in 0..6 {
            let spent = if tied_by_rows { Expr::default() } else { 1.0 * budget };
            model.add_row(
                format!("stock{range}_{k}"),
                (made[k] + 2.0 * made[(k + 1) % 6] + made[(k + 2) % 6] - spent).leq(9.0 + f64::from(range)),
            );
        }
        hours += made.iter().sum::<Expr>();
    }
    let first = model.var("made0_0").unwrap();
    for (machine, set_up) in [("lathe", 1.0), ("press", 2.0)].into_iter().filter(|_| tied_by_rows) {
        model.add_row(machine, (hours.clone() + set_up * first).leq(10.0 + 2e7 * hire));
    }
    model.maximize(hours - 50.0 * hire - 9.0 * budget);
    model
}

#[test]
fn inspect_says_what_stands_in_the_way() {
    let text = |model: &Model| Benders::new(model).backend(backends()[0]).inspect().unwrap().to_string();
    let by_rows = text(&ranges(true));
    assert!(by_rows.contains("not likely to pay"), "{by_rows}");
    assert!(
        by_rows.contains(r#"without 2 rows ("lathe", "press") the largest block would fall into 4 pieces"#),
        "{by_rows}"
    );
    assert!(by_rows.contains(r#"a big-M of up to 2e7 in 2 rows, such as that of "hire""#), "{by_rows}");
    let by_column = text(&ranges(false));
    assert!(
        by_column.contains(r#"with 1 column more in the master ("budget") the largest block would fall into 4"#),
        "{by_column}"
    );
    assert!(by_rows.contains("give each piece a column for its share"), "{by_rows}");
    let mut packing = Model::new();
    let used: Vec<Var> = (0..3).map(|bin| packing.add_binary(format!("used{bin}"))).collect();
    let places = |item| [0, 1, 2].map(|bin| packing.add_binary(format!("place{item}_{bin}")));
    let places: Vec<[Var; 3]> = (0..10).map(places).collect();
    for (bin, &used) in used.iter().enumerate() {
        let load: Expr = places.iter().zip(2..).map(|(places, size)| f64::from(size) * places[bin]).sum();
        packing.add_row(format!("bin{bin}"), load.leq(29.0 * used));
    }
    places.iter().for_each(|places| _ = packing.add_row("item", places.iter().sum::<Expr>().equals(1.0)));
    packing.minimize(used.iter().sum::<Expr>());
    let by_integers = text(&packing);
    assert!(
        by_integers.contains(r#"30 integer columns ("place0_0""#) && by_integers.contains("declare them continuous"),
        "{by_integers}"
    );
    let facility = text(&Region::random(1, 10, 30).build().model);
    assert!(facility.ends_with("Benders is likely to pay"), "{facility}");
}
