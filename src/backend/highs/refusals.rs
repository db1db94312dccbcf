//! Solutions that HiGHS finds and then refuses.
//!
//! HiGHS checks each solution against the rows with an absolute tolerance. The round-off in a row whose terms reach 1e10
//! is larger than that. HiGHS then drops the solution and closes its node, so its bound may be above the optimum. Only
//! its log says so.

use crate::model::Program;

/// The log prints six digits, so the true objective is within this share of the printed one.
const PRINTED_PRECISION: f64 = 1e-5;
/// By about this much a row may be missed, once it has room for its round-off. Untuned.
const ROOM: f64 = 1e-3;
/// Making room takes no entry below this, so that HiGHS still sees it.
const LEAST_ENTRY: f64 = 1e-8;

/// What the log has told of refused solutions.
pub(super) struct Refusals {
    /// None of them costs less than this. No bound above it counts.
    pub least: f64,
    pub has_presolve: bool,
}

impl Refusals {
    pub const NONE: Self = Self { least: f64::INFINITY, has_presolve: true };

    /// Takes note of one line of the log.
    pub fn read(&mut self, line: &str) {
        if !line.contains("has untransformed violations") {
            return;
        }
        // Without postsolve, a node's point is within the bounds. One far outside is a heuristic's, and closes no node.
        let is_far_outside = number_after("variable bound = ", line).is_some_and(|violation| violation > ROOM);
        if self.has_presolve || !is_far_outside {
            let objective = number_after("with objective ", line).unwrap_or(f64::NEG_INFINITY);
            self.least = self.least.min(objective - PRINTED_PRECISION * objective.abs());
        }
    }
}

fn number_after(words: &str, line: &str) -> Option<f64> {
    let word = line.split_once(words)?.1.split([' ', ';']).next()?;
    word.parse().ok().filter(|number: &f64| number.is_finite())
}

/// The same program with its rows scaled down, so that HiGHS's `tolerance` lets them be missed by more. A bound on it
/// still holds. Rows of integer columns alone stay as they are.
pub(super) fn with_room_for_round_off(program: &Program, tolerance: f64) -> Program {
    let factor = |i: usize| {
        if program.largest_entry(i, false).is_none() {
            return 1.0;
        }
        let least = program.rows.matrix.line(i).map(|(_, a)| a.abs()).fold(f64::INFINITY, f64::min);
        let divisor = (ROOM / tolerance).min(least / LEAST_ENTRY).max(1.0);
        // A power of two changes no digit.
        1.0 / divisor.log2().floor().exp2()
    };
    let row_factors: Vec<f64> = (0..program.rows.len()).map(factor).collect();
    let mut roomy = program.clone();
    roomy.scale(&row_factors, &vec![1.0; program.columns()]);
    roomy
}

#[cfg(test)]
mod tests {
    use super::*;

    fn least(objective: &str, bound_violation: &str, has_presolve: bool) -> f64 {
        let mut refusals = Refusals { has_presolve, ..Refusals::NONE };
        refusals.read("Presolving model");
        refusals.read(&format!(
            "WARNING: Solution with objective {objective} has untransformed violations: \
             variable bound = {bound_violation}; constraint bound = 7.813e-06; integrality = 0"
        ));
        refusals.least
    }

    #[test]
    fn a_refusal_is_read_as_no_more_than_its_true_objective() {
        for (printed, exact) in [("-3e+07", -30_000_049.0), ("1.00001", 1.000_005), ("0", 0.0)] {
            let least = least(printed, "0", false);
            assert!(least <= exact && exact - least <= 2e-5 * exact.abs(), "{least} for {exact}");
        }
        assert_eq!(least("nan", "0", true), f64::NEG_INFINITY);
    }

    #[test]
    fn a_point_far_outside_the_bounds_counts_only_after_presolve() {
        assert_eq!([least("0", "3", true), least("0", "3", false)], [0.0, f64::INFINITY]);
    }
}
