//! Implied rows: a long row that is a sum of equations, such as "all that is shipped is all that is demanded".
//!
//! Multiples of equations that share no column are taken from it, a case of nonzero cancellation (Gemander, Chen,
//! Weninger, Gottwald, Gleixner and Martin 2020). If no block column is left, the row no longer ties blocks together.

use super::remainder::{CANCELLED, cleaned, remainder};
use super::work::RowSums;
use super::{Rule, Work};
use crate::tolerance::Sum;

pub(super) const RULE: Rule = Rule { apply, deed: "rows that are sums of equations" };

/// Only this many of the longest rows are tried, so that the time stays linear. Untuned.
const MOST_ROWS: usize = 16;

fn apply(work: &mut Work) -> usize {
    let rows = &work.program.rows;
    let equations: Vec<usize> = (0..rows.len()).filter(|&i| rows.lower[i] == rows.upper[i]).collect();
    let Some(shortest) = equations.iter().map(|&i| work.line(i).len()).min() else { return 0 };
    let mut longest: Vec<usize> = (0..rows.len()).filter(|&i| work.line(i).len() >= 2 * shortest.max(2)).collect();
    longest.sort_by_key(|&i| std::cmp::Reverse(work.line(i).len()));
    let mut dense = vec![0.0; if longest.is_empty() { 0 } else { work.program.columns() }];
    let mut cancels = |&i: &usize| {
        work.block_part(i).for_each(|(j, a)| dense[j] = a);
        let multiples = take_multiples(work, i, &equations, &mut dense);
        let is_cancelled = !multiples.is_empty() && work.block_part(i).all(|(j, _)| dense[j] == 0.0);
        work.block_part(i).for_each(|(j, _)| dense[j] = 0.0);
        if is_cancelled {
            replace(work, i, &multiples);
        }
        is_cancelled
    };
    longest.into_iter().take(MOST_ROWS).filter(|i| cancels(i)).count()
}

/// Clears from `dense`, the block part of `row`, each equation that it holds a multiple of. Returns those multiples.
fn take_multiples(work: &Work, row: usize, equations: &[usize], dense: &mut [f64]) -> Vec<(usize, f64)> {
    let rows = &work.program.rows;
    let mut take = |i: usize| {
        let factor = work.block_part(i).next().map(|(j, a)| dense[j] / a).filter(|&factor| factor != 0.0)?;
        let is_within = work.block_part(i).all(|(j, a)| (factor * a - dense[j]).abs() <= CANCELLED * dense[j].abs());
        is_within.then(|| work.block_part(i).for_each(|(j, _)| dense[j] = 0.0))?;
        Some((i, factor))
    };
    equations.iter().filter(|&&i| i != row && rows.lower[i] == rows.upper[i]).filter_map(|&i| take(i)).collect()
}

fn replace(work: &mut Work, row: usize, multiples: &[(usize, f64)]) {
    let (rows, mut sums) = (&work.program.rows, RowSums::new(work.program.columns()));
    work.master_part(row).for_each(|(j, a)| sums.add(j, a));
    multiples.iter().for_each(|&(i, factor)| work.master_part(i).for_each(|(j, a)| sums.add(j, -factor * a)));
    let moved = |side: f64| {
        let sum = Sum::of(multiples.iter().map(|&(i, factor)| -factor * rows.lower[i]).chain([side]));
        remainder(Sum { value: cleaned(sum), ..sum }, work.unit(row))
    };
    let (lower, upper) = (moved(rows.lower[row]), moved(rows.upper[row]));
    let entries: Vec<_> = sums.take(work, row).collect();
    work.add_row(row, lower, entries, upper);
    work.drop_row(row);
}
