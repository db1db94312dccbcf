//! What stands in the way of Benders in a model, and what is badly scaled in it.

use super::summary::{NAMES_SHOWN, count, listed, range};
use crate::Model;
use crate::model::Matrix;
use crate::structure::linking::{self, Linking};

// None of these is tuned.
/// Numbers further apart than this are beyond a solver's tolerances.
const WIDEST_RANGE: f64 = 1e9;
/// Times an integrality tolerance of 1e-6, this opens a row by a whole unit.
const LARGE_BIG_M: f64 = 1e6;

/// What keeps a model from splitting well, and what to do about it. `is_member` picks the columns of its largest block,
/// and `is_left` marks the rows that presolve left in a block.
pub(crate) fn obstacles(model: &Model, is_member: impl Fn(usize) -> bool, is_left: &[bool]) -> Vec<String> {
    let (rows, columns) = (&model.linear.rows, model.linear.columns());
    let mut matrix = Matrix::default();
    (0..rows.len()).for_each(|i| matrix.push(rows.matrix.line(i).filter(|&(j, _)| is_left[i] && is_member(j))));
    let by_rows = linking::find(&matrix, columns).map(|Linking { lines, pieces }| {
        format!(
            "without {} ({}) the largest block would fall into {pieces} pieces; give each piece a column for its share \
             of such a row, and name those columns with --master",
            count(lines.len(), "row"),
            listed(&lines, &model.row_names),
        )
    });
    let by_columns = linking::find(&matrix.transposed(columns), rows.len()).map(|Linking { lines, pieces }| {
        format!(
            "with {} more in the master ({}) the largest block would fall into {pieces} pieces; name them with --master",
            count(lines.len(), "column"),
            listed(&lines, &model.column_names),
        )
    });
    let mut found: Vec<_> = by_rows.into_iter().chain(by_columns).collect();
    let members = (0..columns).filter(|&j| is_member(j)).count();
    if found.is_empty() && members > model.linear.integer.iter().filter(|&&integer| integer).count() {
        let mut longest: Vec<usize> = (0..rows.len()).filter(|&i| matrix.line(i).len() > 1).collect();
        longest.sort_by_key(|&i| std::cmp::Reverse(matrix.line(i).len()));
        found.extend((!longest.is_empty()).then(|| {
            format!(
                "the largest block is held together by many rows, the longest being {}; a direct solve may suit it better",
                listed(&longest[..longest.len().min(NAMES_SHOWN)], &model.row_names)
            )
        }));
    }
    found.extend(many_integers(model));
    found
}

/// Names the integer columns that are in the most usual number of rows, if they are most of the model's columns.
fn many_integers(model: &Model) -> Option<String> {
    let linear = &model.linear;
    let mut degrees = vec![0usize; linear.columns()];
    linear.rows.matrix.indices.iter().for_each(|&j| degrees[j as usize] += 1);
    let mut integers: Vec<usize> = (0..linear.columns()).filter(|&j| linear.integer[j]).collect();
    integers.sort_by_key(|&j| degrees[j]);
    let alike = integers.chunk_by(|&a, &b| degrees[a] == degrees[b]).max_by_key(|alike| alike.len())?;
    (2 * alike.len() > linear.columns() && alike.len() < linear.columns()).then(|| {
        format!(
            "{} ({}) must stay in the master; declare them continuous if fractions will do",
            count(alike.len(), "integer column"),
            listed(alike, &model.column_names)
        )
    })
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
