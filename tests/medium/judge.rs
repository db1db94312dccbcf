//! The judge of a run is the best point that anyone has found and that the sheet has checked. No solver's word counts.

use benders::Status;

use crate::handover::Run;
use crate::models::sheet::{Checked, Sheet};

/// A point that misses a row by no more than this shows that the model is feasible. Eight digits can miss by that much.
const WITNESS_VIOLATION: f64 = 5e-8;
/// What the manual promises of a solution, and the default gap.
const PROMISED_VIOLATION: f64 = 1e-6;
const PROMISED_GAP: f64 = 1e-6;
/// Two sums are the same within this share of their terms.
const SAME: f64 = 1e-8;
/// A bound may be above the optimum by this share, which is a tenth of the gap.
const BOUND_ERROR: f64 = 1e-7;

pub struct Judge<'a> {
    sheet: &'a Sheet,
    witness: Option<Checked>,
}

/// The most that the optimum can be, given this point.
fn ceiling(point: &Checked) -> f64 {
    point.cost + point.discount + SAME * point.size + 1e-9
}

pub fn has_no_answer(run: &Run) -> bool {
    matches!(run.status, Err(_) | Ok(Status::NumericalTrouble))
}

impl<'a> Judge<'a> {
    pub fn new(sheet: &'a Sheet) -> Self {
        Self { sheet, witness: None }
    }

    pub fn consider(&mut self, point: Option<&[f64]>) {
        let Some(checked) = point.map(|point| self.sheet.check(point)) else { return };
        if checked.violation <= WITNESS_VIOLATION && self.witness.is_none_or(|old| ceiling(&checked) < ceiling(&old)) {
            self.witness = Some(checked);
        }
    }

    /// What is wrong with a run. One that `must_answer` may end neither in an error nor in numerical trouble.
    pub fn fault(&self, run: &Run, must_answer: bool) -> Option<String> {
        if must_answer && has_no_answer(run) {
            return Some(format!("no answer, but {:?}", run.status));
        } else if run.status == Ok(Status::Unbounded) {
            return Some("a bounded model is called unbounded".into());
        }
        self.fault_of_solution(run).or_else(|| self.fault_of_proof(run))
    }

    fn fault_of_solution(&self, run: &Run) -> Option<String> {
        let (Some(objective), Some(point)) = (run.objective, &run.point) else {
            return (run.status == Ok(Status::Optimal)).then(|| "optimal with no solution".into());
        };
        let own = self.sheet.check(point);
        if own.violation > PROMISED_VIOLATION {
            return Some(format!("the solution misses by {:e}", own.violation));
        } else if (own.cost - objective).abs() > SAME * own.size + 1e-9 {
            return Some(format!("the objective is {objective}, but the solution costs {}", own.cost));
        }
        // The witness is the best point but for what its misses may be worth, so only a miss can be far below it.
        let witness = self.witness.filter(|witness| witness.discount <= PROMISED_GAP * witness.size)?;
        let is_too_good = objective < witness.cost - 10.0 * PROMISED_GAP * witness.size - 1e-9;
        (is_too_good && run.status == Ok(Status::Optimal))
            .then(|| format!("{objective} leans on a miss of {:e}; the best is {}", own.violation, witness.cost))
    }

    fn fault_of_proof(&self, run: &Run) -> Option<String> {
        let witness = self.witness?;
        let (best, most) = (witness.cost, ceiling(&witness));
        if run.status == Ok(Status::Infeasible) {
            return Some(format!("infeasible, but a point costs {best}"));
        }
        if let (Ok(Status::Optimal), Some(objective)) = (&run.status, run.objective) {
            if objective > most + PROMISED_GAP * best.abs() {
                return Some(format!("optimal at {objective}, but a point costs {best}"));
            } else if run.bound.is_none_or(|bound| objective - bound > PROMISED_GAP * objective.abs() + 1e-9) {
                return Some(format!("optimal at {objective} with the bound {:?}", run.bound));
            }
        }
        let is_too_high = run.highest_bound > most + BOUND_ERROR * best.abs();
        is_too_high.then(|| format!("a bound of {}, but a point costs {best}", run.highest_bound))
    }
}
