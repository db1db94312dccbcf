//! Disaggregation of big-M rows (Wolsey 1989).
//!
//! ```text
//! sum_j a_j y_j <= M x     becomes     y_j <= u_j x   for each j,     if   sum_j a_j u_j <= M
//! ```
//!
//! Here `x` is a binary or its complement, each `a_j` is positive, and some optimum has each `y_j` between 0 and `u_j`.
//! That optimum stays, the relaxation is tighter, and the row no longer ties its columns together.

use super::flow_bounds::flow_bounds;
use super::work::is_at_most_zero;
use super::{Rule, Work};
use crate::tolerance::FEASIBLE;

pub(super) const RULE: Rule = Rule { apply, deed: "big-M rows disaggregated" };

/// A row on several block columns, which one value of a binary forces to zero.
struct BigMRow {
    row: usize,
    /// The row times this has positive entries for those columns.
    sign: f64,
    switch: usize,
    is_off_at_1: bool,
    big_m: f64,
}

fn apply(work: &mut Work) -> usize {
    let rows = (0..work.program.rows.len()).filter(|_| work.permissions.may_tighten);
    let rows: Vec<_> = rows.filter_map(|i| big_m_row(work, i)).collect();
    if rows.is_empty() {
        return 0;
    }
    let mut upper = work.optimal_bounds()[1].clone();
    flow_bounds(work, &mut upper);
    rows.into_iter().filter(|row| disaggregate(work, row, &upper)).count()
}

fn big_m_row(work: &Work, row: usize) -> Option<BigMRow> {
    let (sign, side) = work.one_side(row).filter(|_| work.line(row).len() > 2)?;
    let mut links = work.master_part(row);
    let (Some((switch, entry)), None) = (links.next(), links.next()) else { return None };
    let (room_at_0, room_at_1) = (side, side - sign * entry);
    let is_switch = work.program.is_binary(switch) && room_at_0.min(room_at_1) == 0.0;
    let fills_up = |(j, a): (usize, f64)| sign * a > 0.0 && work.program.lower[j] == 0.0 && !work.stays[j];
    let found = BigMRow { row, sign, switch, is_off_at_1: room_at_1 == 0.0, big_m: entry.abs() };
    (is_switch && work.block_part(row).all(fills_up)).then_some(found)
}

fn disaggregate(work: &mut Work, &BigMRow { row, sign, switch, is_off_at_1, big_m }: &BigMRow, upper: &[f64]) -> bool {
    let cannot_bind = is_at_most_zero(work.block_part(row).map(|(j, a)| sign * a * upper[j]).chain([-big_m]));
    // A bound that is mere round-off would become an entry, which scaling magnifies.
    let is_clear = |(j, a): (usize, f64)| upper[j] == 0.0 || (a * upper[j]).abs() > FEASIBLE * work.unit(row);
    let pays = cannot_bind && work.block_part(row).all(is_clear);
    let Some(fill_left) = work.fill_left.checked_sub(work.line(row).len()).filter(|_| pays) else {
        return false;
    };
    work.fill_left = fill_left;
    for (j, _) in work.block_part(row).collect::<Vec<_>>() {
        let (entry, side) = if is_off_at_1 { (upper[j], upper[j]) } else { (-upper[j], 0.0) };
        work.add_row(row, f64::NEG_INFINITY, [(j, 1.0), (switch, entry)], side);
    }
    work.drop_row(row);
    true
}
