//! Gurobi's REW files: MPS in which every name is made from an index.
//!
//! | What | Name | Where it stands |
//! |---|---|---|
//! | column 3, binary, in 2 linear rows | `B3(2)` | in order |
//! | linear row 3 | `c3` | first, but lazy rows come last of all, by their level |
//! | indicator 3 | `gen3` | after the linear rows |
//! | quadratic row 3 | `qc3` | after the indicators |
//!
//! That is how Gurobi 13 and 14 write. The manual promises only "default names", so `C3`, `R3` and `GC3` are read too.

use std::collections::BTreeMap;
use std::path::Path;

use crate::model::Names;
use crate::{Error, ErrorKind, Model, Result};

/// How many names a refusal lists.
const NAMES_SHOWN: usize = 5;

/// The caller's names of the three kinds of row.
pub(super) struct RowNames {
    pub linear: Vec<String>,
    pub quadratic: Vec<String>,
    pub general: Vec<String>,
}

impl RowNames {
    /// All of them, in the order of the imported model.
    fn all(&self) -> impl Iterator<Item = &String> {
        self.linear.iter().chain(&self.quadratic).chain(&self.general)
    }

    /// Where among [`all`](Self::all) the row stands that has this name in the file.
    fn place(&self, name: &str) -> Option<usize> {
        let (prefix, index) = split(name)?;
        let (first, kind) = match prefix.to_ascii_lowercase().as_str() {
            "c" | "r" => (0, &self.linear),
            "qc" => (self.linear.len(), &self.quadratic),
            "gen" | "gc" => (self.linear.len() + self.quadratic.len(), &self.general),
            _ => return None,
        };
        (index < kind.len()).then(|| first + index)
    }
}

/// The letters and the index in a name such as `c12` or `B3(2)`.
fn split(name: &str) -> Option<(&str, usize)> {
    let name = name.split_once('(').map_or(name, |parts| parts.0);
    let (prefix, index) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    Some((prefix, index.parse().ok()?))
}

/// Reads the file of a model with this many columns and these rows. The rows get the caller's order and names.
pub(super) fn read(path: &Path, columns: usize, names: &RowNames) -> Result<Model> {
    let mut model = Model::read(path).map_err(|error| in_gurobis_terms(error, names))?;
    let column_indices = model.column_names.iter().map(|name| split(name).map(|parts| parts.1));
    let has_all_columns = column_indices.eq((0..columns).map(Some));
    let Some(order) = row_order(&model, names).filter(|_| has_all_columns) else {
        return Err(Error::solver("the file that Gurobi wrote does not have the columns and rows of its model"));
    };
    reorder_rows(&mut model, &order);
    model.row_names = Names::default();
    names.all().for_each(|name| model.row_names.push(name));
    Ok(model)
}

/// For each of the caller's rows, its place in the file. Returns `None` unless the file has each exactly once.
fn row_order(model: &Model, names: &RowNames) -> Option<Vec<usize>> {
    let mut order = vec![None; names.all().count()];
    for (i, name) in model.row_names.iter().enumerate() {
        if order[names.place(name)?].replace(i).is_some() {
            return None;
        }
    }
    order.into_iter().collect()
}

/// Makes row `order[i]` the `i`th.
fn reorder_rows(model: &mut Model, order: &[usize]) {
    fn moved<T>(by_row: &mut BTreeMap<usize, T>, order: &[usize]) -> BTreeMap<usize, T> {
        order.iter().enumerate().filter_map(|(new, old)| Some((new, by_row.remove(old)?))).collect()
    }
    if order.is_sorted() {
        return;
    }
    let old = std::mem::take(&mut model.linear.rows);
    order.iter().for_each(|&i| model.linear.rows.push(old.lower[i], old.matrix.line(i), old.upper[i]));
    model.curved_rows = moved(&mut model.curved_rows, order);
    model.indicators = moved(&mut model.indicators, order);
}

/// The caller never sees the file, so a refusal of one of its sections must name what is in the model.
fn in_gurobis_terms(error: Error, names: &RowNames) -> Error {
    let what = match error.to_string() {
        _ if error.kind() != ErrorKind::Unsupported => return error,
        message if message.contains("USERCUTS") => "user cuts (rows whose attribute Lazy is -1)".into(),
        message if message.contains("GENCONS") => {
            let (first, more) = names.general.split_at(names.general.len().min(NAMES_SHOWN));
            let more = if more.is_empty() { "" } else { " and more" };
            format!("general constraints other than indicators (among {first:?}{more})")
        }
        _ => return error,
    };
    Error::unsupported(format!("the Gurobi model has {what}, which are not supported"))
}

#[cfg(test)]
mod tests {
    use super::*;

    const INF: f64 = f64::INFINITY;

    /// Names such as "linear 0" for this many rows of each kind.
    fn names([linear, quadratic, general]: [usize; 3]) -> RowNames {
        let named = |kind: &str, count| (0..count).map(|i| format!("{kind} {i}")).collect();
        RowNames {
            linear: named("linear", linear),
            quadratic: named("quadratic", quadratic),
            general: named("general", general),
        }
    }

    /// Reads a file that Gurobi itself wrote. `write.py` beside them has their models.
    fn real(file: &str, columns: usize, rows: [usize; 3]) -> Result<Model> {
        read(&Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/import/rew/{file}.rew")), columns, &names(rows))
    }

    fn terms(model: &Model, row: usize) -> Vec<(usize, f64)> {
        model.linear.rows.matrix.line(row).collect()
    }

    #[test]
    fn the_model_of_the_example_is_read() {
        let model = real("water", 3, [2, 0, 0]).unwrap();
        assert_eq!(model.row_names.iter().collect::<Vec<_>>(), ["linear 0", "linear 1"]);
        assert_eq!([terms(&model, 0), terms(&model, 1)], [[(0, -35.0), (1, 1.0)], [(1, 1.0), (2, 1.0)]]);
        assert_eq!((&model.linear.rows.lower[..], &model.linear.rows.upper[..]), (&[-INF, 50.0][..], &[0.0, INF][..]));
    }

    #[test]
    fn every_kind_of_row_keeps_its_place_and_all_its_digits() {
        let model = real("every-kind", 10, [7, 1, 2]).unwrap();
        let rows = &model.linear.rows;
        assert_eq!(rows.lower, [-INF, 1.0, -INF, -INF, -INF, 9.0, -INF, -INF, -INF, 1.0]);
        assert_eq!(rows.upper, [1.0 / 7.0, INF, INF, INF, 1.0, 9.0, 50.0, 30.0, 3.0, 1.0]);
        assert_eq!(terms(&model, 0), [(1, 1.0 / 3.0), (2, 3.333_333_333_333_333_4e-8), (4, 123_456_789.123_456_79)]);
        assert_eq!(terms(&model, 1), [(1, 1.0), (2, 1.0), (5, 1.0)]);
        assert_eq!(model.curved_rows[&7].products, [((1, 1), 1.0), ((1, 2), 1.0), ((2, 2), 1.0)]);
        assert_eq!(model.curved_objective.products, [((1, 1), -3.0), ((1, 2), -2.0), ((2, 2), -1.0)]);
        assert_eq!(model.indicators.iter().map(|(&i, on)| (i, on.value)).collect::<Vec<_>>(), [(8, false), (9, true)]);
        assert_eq!([7, 8].map(|i| model.row_names.get(i)), ["quadratic 0", "general 0"]);
    }

    #[test]
    fn lazy_rows_of_each_level_return_to_their_places() {
        let model = real("lazy-levels", 2, [12, 0, 0]).unwrap();
        for i in 0..12 {
            assert_eq!(terms(&model, i), [(0, i as f64 + 1.0), (1, 1.0)]);
            assert_eq!(
                (model.linear.rows.upper[i], model.row_names.get(i)),
                (i as f64 + 10.0, &*format!("linear {i}"))
            );
        }
        let model = real("lazy-beside-others", 2, [2, 2, 2]).unwrap();
        assert_eq!(model.linear.rows.upper, [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
        let products = model.curved_rows.iter().map(|(&i, curved)| (i, curved.products[0]));
        assert_eq!(products.collect::<Vec<_>>(), [(2, ((1, 1), 2.0)), (3, ((0, 1), 1.0))]);
        assert_eq!(model.indicators.iter().map(|(&i, on)| (i, on.value)).collect::<Vec<_>>(), [(4, true), (5, false)]);
    }

    #[test]
    fn a_range_is_an_equation_and_a_free_row_stays() {
        let model = real("ranges-and-free-rows", 3, [5, 0, 0]).unwrap();
        assert_eq!(model.linear.rows.lower, [5.0, -INF, -INF, -INF, -INF]);
        assert_eq!(model.linear.rows.upper, [5.0, 3.0, INF, INF, INF]);
    }

    #[test]
    fn odd_models_are_read() {
        for (file, columns, rows) in [
            ("empty", 0, 0),
            ("no-rows", 2, 0),
            ("no-columns", 0, 1),
            ("only-lazy", 1, 1),
            ("bounds", 50, 0),
            ("hints", 1, 1),
        ] {
            let model = real(file, columns, [rows, 0, 0]).unwrap_or_else(|error| panic!("{file}: {error}"));
            assert_eq!((model.vars().len(), model.rows().len()), (columns, rows), "{file}");
        }
    }

    #[test]
    fn what_has_no_place_is_refused_in_the_callers_words() {
        let general = "other than indicators (among [\"general 0\"])";
        for (file, columns, rows, words) in [
            ("user-cut", 1, [2, 0, 0], "attribute Lazy is -1"),
            ("absolute-value", 2, [0, 0, 1], general),
            ("piecewise-row", 2, [0, 0, 1], general),
            ("nonlinear-row", 2, [0, 0, 1], general),
        ] {
            let error = real(file, columns, rows).unwrap_err();
            assert!(error.kind() == ErrorKind::Unsupported && error.to_string().contains(words), "{file}: {error}");
        }
        let error = real("integer-indicator", 2, [0, 0, 1]).and_then(|model| model.validate()).unwrap_err();
        assert!(error.to_string().contains("not binary"), "{error}");
    }

    #[test]
    fn the_file_of_another_model_is_refused() {
        for (columns, rows) in [(2, [2, 0, 0]), (4, [2, 0, 0]), (3, [1, 0, 0]), (3, [3, 0, 0]), (3, [1, 1, 0])] {
            assert_eq!(real("water", columns, rows).unwrap_err().kind(), ErrorKind::Solver);
        }
    }

    #[test]
    fn the_manuals_default_names_have_their_places_too() {
        let places = ["R1", "QC0", "GC1", "R2", "OBJ", "x1"].map(|name| names([2, 1, 2]).place(name));
        assert_eq!(places, [Some(1), Some(2), Some(4), None, None, None]);
        assert_eq!(split("C12"), Some(("C", 12)));
    }
}
