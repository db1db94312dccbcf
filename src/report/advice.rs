//! What stands in the way of Benders in a model, and what is badly scaled in it.

use super::summary::{count, range};
use crate::Model;
use crate::model::{Matrix, Names};
use crate::structure::linking::{self, Linking};

/// Numbers further apart than this are beyond a solver's tolerances.
const WIDEST_RANGE: f64 = 1e9;
/// Times an integrality tolerance of 1e-6, this opens a row by a whole unit.
const LARGE_BIG_M: f64 = 1e6;
const NAMES_SHOWN: usize = 4;

fn listed(linking: &Linking, names: &Names) -> String {
    let mut first = linking.lines.clone();
    first.sort_unstable();
    let shown: Vec<_> = first.iter().take(NAMES_SHOWN).map(|&k| format!("{:?}", names.get(k))).collect();
    shown.join(", ") + if first.len() > NAMES_SHOWN { ", ..." } else { "" }
}

/// What holds together the columns that `is_member` picks, which are one large block.
pub(crate) fn obstacles(model: &Model, is_member: impl Fn(usize) -> bool) -> Vec<String> {
    let (rows, columns) = (&model.linear.rows, model.linear.columns());
    let mut matrix = Matrix::default();
    (0..rows.len()).for_each(|i| matrix.push(rows.matrix.line(i).filter(|&(j, _)| is_member(j))));
    let by_rows = linking::find(&matrix, columns).map(|linking| {
        format!(
            "without {} ({}) the largest block would fall into {} pieces",
            count(linking.lines.len(), "row"),
            listed(&linking, &model.row_names),
            linking.pieces
        )
    });
    let by_columns = linking::find(&matrix.transposed(columns), rows.len()).map(|linking| {
        format!(
            "with {} more in the master ({}) the largest block would fall into {} pieces; name them with --master",
            count(linking.lines.len(), "column"),
            listed(&linking, &model.column_names),
            linking.pieces
        )
    });
    by_rows.into_iter().chain(by_columns).collect()
}

pub(crate) fn scaling(model: &Model) -> Vec<String> {
    let linear = &model.linear;
    let mut warnings = Vec::new();
    for (what, numbers) in [("matrix entries", &linear.rows.matrix.values), ("costs", &linear.cost)] {
        if let Some((least, most)) = range(&[numbers]).filter(|&(least, most)| most > WIDEST_RANGE * least) {
            warnings
                .push(format!("the {what} run from {least:.0e} to {most:.0e}; choose units that bring them closer"));
        }
    }
    let big_m = |i: usize| {
        let row = linear.rows.matrix.line(i);
        let least = row.clone().fold(f64::INFINITY, |least, (_, a)| least.min(a.abs()));
        row.clone()
            .find(|&(j, a)| linear.integer[j] && a.abs() >= LARGE_BIG_M * least)
            .map(|(j, a)| (i, j, a.abs() / least))
    };
    let big_ms: Vec<_> = (0..linear.rows.len()).filter_map(big_m).collect();
    if let Some(&(i, j, size)) = big_ms.iter().max_by(|a, b| a.2.total_cmp(&b.2)) {
        warnings.push(format!(
            "a big-M of up to {size:.0e} in {}, such as that of {:?} in {:?}; a smaller one gives a better bound",
            count(big_ms.len(), "row"),
            model.column_names.get(j),
            model.row_names.get(i)
        ));
    }
    warnings
}
