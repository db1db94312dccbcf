//! Coefficient tightening in rows of integer columns alone (Savelsbergh 1994). See [`big_m`].
//!
//! Once `y` is fixed at 5, the row `y <= 1e9 x1 + 1e9 x2` says `x1 + x2 >= 5e-9`, which a solver takes for no limit.

use super::{Rule, Work};
use crate::presolve::big_m;

pub(super) const RULE: Rule = Rule { apply, deed: "big-Ms shrunk" };

fn apply(work: &mut Work) -> usize {
    let mut count = 0;
    for i in 0..work.program.rows.len() {
        let program = &work.program;
        let is_large = |(_, a): (usize, f64)| a.abs() > big_m::LARGEST_HARMLESS * work.unit(i);
        let has_big_m = work.line(i).all(|(j, _)| program.integer[j]) && work.line(i).any(is_large);
        let Some((sign, side)) = work.one_side(i).filter(|_| has_big_m) else { continue };
        let (entries, side) =
            big_m::shrunk(program, (&program.lower, &program.upper), i, (sign, sign * side), work.unit(i));
        if !work.line(i).eq(entries.iter().copied()) {
            work.add_row(i, f64::NEG_INFINITY, entries.into_iter().map(|(j, a)| (j, sign * a)), sign * side);
            work.drop_row(i);
            count += 1;
        }
    }
    count
}
