//! SMPS files: their forms, their encodings and their faults.

use std::io::Write;

use benders::{Algorithm, Benders, Error, ErrorKind, Model, StochasticModel};
use tempfile::TempDir;

use crate::common::{assert_optimal, backends, fault_path, is_close};
use crate::farm::{OPTIMUM, path};

const EXTENSIONS: [&str; 3] = ["cor", "tim", "sto"];

fn text(extension: &str) -> String {
    std::fs::read_to_string(path(extension)).unwrap()
}

/// The farm's files, each as `change` makes it from its extension and its text.
fn saved(change: impl Fn(&str, String) -> Vec<u8>) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for extension in EXTENSIONS {
        std::fs::write(folder.path().join("farm").with_extension(extension), change(extension, text(extension)))
            .unwrap();
    }
    folder
}

fn with(which: &str, content: impl AsRef<[u8]>) -> Result<StochasticModel, Error> {
    let folder = saved(|extension, text| if extension == which { content.as_ref().into() } else { text.into() });
    StochasticModel::read(folder.path().join("farm.cor"))
}

#[track_caller]
fn assert_solves(model: Result<StochasticModel, Error>, expected: f64) {
    assert_optimal(&Benders::new(&model.unwrap()).backend(backends()[0]).solve().unwrap(), expected, "the farm");
}

#[test]
fn every_way_of_saving_the_files_gives_the_same_model() {
    fn utf16(text: String, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
        format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect()
    }
    let ways: [fn(String) -> Vec<u8>; 10] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}\n* a remark\n\n{}", text.trim_end()).into(),
        |text| utf16(text, u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
        |text| text.replace("CORN", "MA\u{cf}S").chars().map(|c| c as u8).collect(),
        |text| text.to_lowercase().replace("  ", "\t").into(),
        |text| text.lines().map(|line| line.trim().to_owned() + "\n").collect::<String>().into(),
        |text| text.replace("SOWCORN ", "SOW CORN").into(),
        |text| {
            let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
            zipped.write_all(text.as_bytes()).unwrap();
            zipped.finish().unwrap()
        },
    ];
    for way in ways {
        assert_solves(StochasticModel::read(saved(|_, text| way(text)).path().join("farm.tim")), OPTIMUM);
    }
}

#[test]
fn the_files_are_found_from_a_list_or_from_any_one() {
    let folder = saved(|_, text| text.into());
    let file = |name: &str| folder.path().join(name);
    std::fs::write(file("list.smps"), "* the farm\r\nfarm.sto\r\nfarm.cor\r\n\r\nfarm.tim").unwrap();
    assert_solves(StochasticModel::read(file("list.smps")), OPTIMUM);
    std::fs::rename(file("farm.tim"), file("farm.TIME")).unwrap();
    assert_solves(StochasticModel::read(file("farm.sto")), OPTIMUM);

    let fault = |model: Result<StochasticModel, Error>| model.unwrap_err().to_string();
    assert!(fault(StochasticModel::read(file("list.smps"))).contains("farm.tim: cannot open the file"));
    assert!(
        fault(StochasticModel::read_files(file("farm.cor"), file("farm.sto"), file("farm.TIME")))
            .contains("in the order")
    );
    std::fs::write(file("list.smps"), "farm.cor\nfarm.sto\n").unwrap();
    assert!(fault(StochasticModel::read(file("list.smps"))).contains("line 2: expected three lines"));
    std::fs::remove_file(file("farm.sto")).unwrap();
    assert!(fault(StochasticModel::read(file("farm.cor"))).contains("its stoch file"));
}

#[test]
fn each_form_of_the_same_distribution_gives_the_books_optimum() {
    let third = 1.0 / 3.0;
    let block = |mode: &str, values: [[f64; 3]; 3]| {
        let outcome = |[a, b, c]: [f64; 3]| {
            format!(" BL SKY AUTUMN {third}\n SOWWHEAT WHEAT {a}\n SOWCORN CORN {b}\n SOWBEETS BEETS {c}\n")
        };
        format!("STOCH\nBLOCKS DISCRETE {mode}\n{}ENDATA\n", values.map(outcome).concat())
    };
    assert_solves(with("sto", block("MULTIPLY", [[1.2; 3], [1.0; 3], [0.8; 3]])), OPTIMUM);
    assert_solves(with("sto", block("ADD", [[0.5, 0.6, 4.0], [0.0; 3], [-0.5, -0.6, -4.0]])), OPTIMUM);

    // No crop's trade depends on another's, so independent yields have the same optimum.
    let yields = [("SOWWHEAT WHEAT", 2.5), ("SOWCORN CORN", 3.0), ("SOWBEETS BEETS", 20.0)];
    let lines = [0.8, 1.0, 1.2]
        .map(|factor| yields.map(|(names, usual)| format!(" {names} {} {third}\n", factor * usual)).concat());
    let independent = with("sto", format!("STOCH\nINDEP DISCRETE\n{}ENDATA\n", lines.concat()));
    assert_eq!(independent.as_ref().unwrap().scenario_count(), Some(27));
    assert_solves(independent, OPTIMUM);

    let periods =
        |names: &str, period: &str| names.split(' ').map(|name| format!(" {name} {period}\n")).collect::<String>();
    let rows = periods("COST LAND", "SPRING") + &periods("WHEAT CORN BEETS", "AUTUMN");
    let columns = periods("BUYWHEAT BUYCORN SELWHEAT SELCORN SELBEETS DUMP", "AUTUMN")
        + &periods("SOWWHEAT SOWCORN SOWBEETS", "SPRING");
    assert_solves(
        with("tim", format!("TIME\nPERIODS EXPLICIT\n SPRING\n AUTUMN\nROWS\n{rows}COLUMNS\n{columns}ENDATA\n")),
        OPTIMUM,
    );
}

#[test]
fn the_forms_that_real_writers_produce_have_their_values() {
    let table = std::fs::read_to_string(fault_path("smps/expected.tsv")).unwrap();
    for line in table.lines().skip(1) {
        let [file, flags, _, objective] = Vec::from_iter(line.split('\t'))[..] else { panic!("{line}") };
        let (model, expected) =
            (StochasticModel::read(fault_path(&format!("smps/{file}"))).unwrap(), objective.parse().unwrap());
        if let Some(count) = flags.strip_prefix("--sample ") {
            let solution =
                Benders::new(&model.sample(count.parse().unwrap(), 0)).backend(backends()[0]).solve().unwrap();
            assert!(is_close(solution.objective().unwrap(), expected, 3e-3), "{file}: {:?}", solution.objective());
            continue;
        }
        for algorithm in [Algorithm::Auto, Algorithm::Classic] {
            let solution =
                Benders::new(&model).backend(backends()[0]).algorithm(algorithm).scenario_costs(true).solve();
            assert_optimal(&solution.unwrap(), expected, file);
        }
    }
}

#[test]
fn a_continuous_distribution_adds_to_the_core_or_multiplies_it() {
    let stoch = "STOCH\nINDEP UNIFORM ADD\n RHS CORN 1 AUTUMN 2\nINDEP GAMMA MULTIPLY\n DUMP COST 1e-4 1e4\nENDATA\n";
    let whole = with("sto", stoch).unwrap().sample(2, 0).to_whole_model().unwrap();
    assert!((241.0..242.0).contains(&whole.row_bounds(whole.row("CORN@2").unwrap()).unwrap().0));
    assert!(is_close(whole.cost(whole.var("DUMP@2").unwrap()).unwrap(), -10.0 / 2.0, 0.05));
}

#[test]
fn a_random_right_hand_side_moves_both_ends_of_a_range() {
    let folder = saved(|extension, text| match extension {
        "cor" => text.replace("BOUNDS", "RANGES\n RNG CORN 10\nBOUNDS").into(),
        "sto" => b"STOCH\nINDEP DISCRETE\n RHS CORN 100 1\n FX BND DUMP 7 1\nENDATA\n".into(),
        _ => text.into(),
    });
    let whole = StochasticModel::read(folder.path().join("farm.cor")).unwrap().to_whole_model().unwrap();
    assert_eq!(whole.row_bounds(whole.row("CORN@1").unwrap()), Some((100.0, 110.0)));
    assert_eq!(whole.bounds(whole.var("DUMP@1").unwrap()), Some((7.0, 7.0)));
}

#[test]
fn a_fault_is_named_with_its_file_and_line() {
    use ErrorKind::{Model, Parse, Unsupported};
    for (which, old, new, kind, line, words) in [
        (
            "tim",
            "ENDATA",
            " SOWCORN BEETS WINTER\nENDATA",
            Parse,
            Some(5),
            "\"WINTER\" must begin after the one before",
        ),
        ("tim", "  WHEAT ", "  R9 ", Parse, Some(4), "\"R9\""),
        ("tim", "BUYWHEAT", "BUYWHAET", Parse, Some(4), "did you mean \"BUYWHEAT\""),
        ("tim", "  WHEAT ", "  CORN ", Parse, None, "row \"WHEAT\" of the first period holds the column \"BUYWHEAT\""),
        ("sto", "SCENARIOS     DISCRETE", "BLOCKS MVNORMAL", Unsupported, Some(2), "BLOCKS MVNORMAL"),
        ("sto", "SCENARIOS     DISCRETE", "ICC", Unsupported, Some(2), "section ICC"),
        ("sto", "ENDATA", "INDEP NORMAL\n RHS CORN 5 -1\nENDATA", Model, Some(13), "variance must be at least 0"),
        ("sto", "SCENARIOS     DISCRETE", "BLOCKS LINTR", Unsupported, Some(2), "BLOCKS LINTR"),
        ("sto", "SCENARIOS     DISCRETE", "CHANCE", Unsupported, Some(2), "section CHANCE"),
        ("sto", "SCENARIOS     DISCRETE", "SCENARIO", Parse, Some(2), "unknown section \"SCENARIO\""),
        ("sto", "0.333333333334", "-0.3", Parse, Some(7), "from 0 to 1, not -0.3"),
        ("sto", "4 AUTUMN", "4 WINTER", Parse, Some(7), "no period \"WINTER\""),
        ("sto", "FAIR      ROOT", "FAIR POOR", Parse, Some(7), "parent \"POOR\""),
        ("sto", "FAIR", "GOOD", Parse, Some(7), "\"GOOD\" is declared twice"),
        ("sto", "SOWCORN   CORN      3.6", "RHS LAND 400", Unsupported, Some(5), "\"LAND\" is of the first period"),
        ("sto", "SOWCORN   CORN      3.6", "SOWWHEAT WHEAT 4", Model, Some(5), "two values in one outcome, 3 and 4"),
        (
            "sto",
            "ENDATA",
            "INDEP DISCRETE\n SOWCORN CORN 1 1\nENDATA",
            Parse,
            Some(13),
            "already random in \"SCENARIOS\"",
        ),
        ("sto", " SC GOOD      ROOT      0.333333333333 AUTUMN\n", "", Parse, Some(3), "before the first SC line"),
    ] {
        let error = with(which, text(which).replace(old, new)).unwrap_err();
        assert_eq!((error.kind(), error.line()), (kind, line), "{error}");
        assert!(error.to_string().contains(words) && error.path().unwrap().extension().unwrap() == which, "{error}");
    }
}

#[test]
fn a_fault_that_mps_can_have_gets_the_same_message() {
    let cause = |error: Error| (error.kind(), error.to_string().split_once(": ").unwrap().1.to_owned());
    let faults: [fn(String) -> String; 8] = [
        |text| text.replace("BEETS     2", "BEETS     2,"),
        |text| text.replace("BEETS     2", "BEETS     x"),
        |text| text.replace("BEETS     20", "BEETS     NaN").replace("BEETS     24", "BEETS     NaN"),
        |text| text.replace("BEETS     20", "BEETS     1e25").replace("BEETS     24", "BEETS     1e25"),
        |text| text.replace("  BEETS     2", "  BEATS     2"),
        |text| text.replace("ENDATA\n", ""),
        |text| text.replace("BEETS     2", "BEETS   \0 2"),
        |_| String::new(),
    ];
    let folder = tempfile::tempdir().unwrap();
    for fault in faults {
        std::fs::write(folder.path().join("farm.mps"), fault(text("cor").replace("BEETS     20", "BEETS     24")))
            .unwrap();
        let expected = cause(Model::read(folder.path().join("farm.mps")).unwrap_err());
        assert_eq!(cause(with("sto", fault(text("sto"))).unwrap_err()), expected);
    }
}

#[test]
fn no_damage_to_a_file_makes_the_reader_panic_and_a_file_cut_short_is_refused() {
    let mut rng = fastrand::Rng::with_seed(0);
    for which in ["tim", "sto"] {
        let whole = text(which);
        assert!((0..whole.len() - 1).all(|end| with(which, &whole[..end]).is_err()));
        let words: Vec<&str> = whole.split_inclusive([' ', '\n']).filter(|word| *word != " ").collect();
        for _ in 0..500 {
            let mut damaged = words.clone();
            damaged[rng.usize(..words.len())] = [
                words[rng.usize(..words.len())],
                "",
                "UP ",
                "BL ",
                "1e400 ",
                "INDEP\n",
                "BDU ",
                "\n DUMP BEETS WINTER\n",
                "\nINDEP BETA\n RHS CORN 1 2\n",
            ][rng.usize(..9)];
            match with(which, damaged.concat()) {
                Ok(model) => assert!(model.to_whole_model().or_else(|_| model.sample(2, 0).to_whole_model()).is_ok()),
                Err(error) => assert!(error.path().is_some(), "{error}"),
            }
        }
    }
}
