//! Budgets (Jacobson, Pecci, Sepulveda, Xu and Jenkins 2024): a row over several blocks moves to the master, and each
//! block gets a master column for its share of it.
//!
//! ```text
//! sum_k a_k'y_k + t'x <= r      becomes      a_k'y_k <= b_k  for each block,   sum_k b_k + t'x <= r
//! ```
//!
//! A row with two sides needs `a_k'y_k = b_k`.

use std::collections::BTreeMap;

use crate::model::Rows;
use crate::presolve::{Problem, scale};

/// Gives out budgets for those of `rows`, which rise, that are over several blocks. `homes` has each column's block.
/// Returns those rows, and the number of budgets.
pub(super) fn share_out(problem: &mut Problem, rows: &[usize], homes: &[Option<usize>]) -> (Vec<usize>, usize) {
    if rows.is_empty() {
        return (Vec::new(), 0);
    }
    let old = std::mem::take(&mut problem.program.rows);
    let (mut kept, mut shares, mut sources) = (Rows::default(), Rows::default(), Vec::new());
    for i in 0..old.len() {
        let (lower, upper) = (old.lower[i], old.upper[i]);
        let mut parts = BTreeMap::<Option<usize>, Vec<(usize, f64)>>::new();
        if rows.binary_search(&i).is_ok() {
            old.matrix.line(i).for_each(|(j, a)| parts.entry(homes[j]).or_default().push((j, a)));
        }
        let mut master_part = parts.remove(&None).unwrap_or_default();
        if parts.len() < 2 {
            kept.push(lower, old.matrix.line(i), upper);
            continue;
        }
        // A budget is counted in the units of the columns that it limits.
        let unit = scale::typical_size(parts.values().flatten().map(|entry| entry.1));
        for part in parts.into_values() {
            let ends = part.iter().map(|&(j, a)| problem.program.activity_bounds(j, a / unit));
            let (least, most) = ends.fold((0.0, 0.0), |sum, ends| (sum.0 + ends.0, sum.1 + ends.1));
            let budget = problem.add_column(least, most);
            let side = |side: f64| if side.is_finite() { 0.0 } else { side };
            shares.push(side(lower), part.into_iter().chain([(budget, -unit)]), side(upper));
            master_part.push((budget, unit));
            sources.push(i);
        }
        kept.push(lower, master_part, upper);
    }
    problem.program.rows = kept;
    problem.add_rows(&shares, &sources);
    sources.dedup();
    (sources, shares.len())
}
