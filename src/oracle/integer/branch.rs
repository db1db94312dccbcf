//! Depth-first branch and bound on our own simplex method (Dakin 1965), for a MIP of a few rows.
//!
//! A solver's tree spends longer on each node's bookkeeping than such an LP takes. Branching is by pseudocosts (Benichou and
//! others 1971), and each node fixes columns by their reduced costs.

use crate::backend::{MipOutcome, MipSettings};
use crate::model::Program;
use crate::oracle::simplex::{MOST_ROWS, Pass, Simplex, SmallLp};
use crate::tolerance::{NOISE, SOLVER};

// None of these is tuned.
/// A node's LP gets this many passes to be confirmed.
const MOST_PASSES: usize = 4;
/// The clock is read once in this many nodes.
const STOP_INTERVAL: u64 = 256;
/// Costs or entries that differ by more than this factor are left to a solver.
const WIDEST_RANGE: f64 = 1e5;

/// A branch that is still to be searched.
struct Branch {
    /// The length of the trail at its parent.
    depth: usize,
    column: usize,
    /// The column's value at the parent, and which way it goes from there.
    value: f64,
    is_up: bool,
    parent_cost: f64,
}

struct Search<'a> {
    program: &'a Program,
    lp: SmallLp,
    simplex: Simplex,
    /// The bounds that have been changed, each with its column and as it was before.
    trail: Vec<(usize, f64, f64)>,
    open: Vec<Branch>,
    /// For each column, down and up: the sum of the gains for a whole step, and their number.
    gains: Vec<[(f64, f64); 2]>,
    /// Only what costs less than this is wanted.
    cutoff: f64,
    best: Option<Vec<f64>>,
}

fn is_narrow(numbers: &[f64]) -> bool {
    let sizes = numbers.iter().map(|number| number.abs()).filter(|&size| size > 0.0);
    sizes.clone().fold(0.0, f64::max) <= WIDEST_RANGE * sizes.fold(1.0, f64::min)
}

impl Search<'_> {
    /// The cost of the node in hand, which is infinite if it is infeasible. Returns `None` if no answer is confirmed.
    fn solve(&mut self) -> Option<f64> {
        for _ in 0..MOST_PASSES {
            match self.simplex.pass(&mut self.lp) {
                Pass::Confirmed => return Some(self.program.objective(&self.simplex.values)),
                Pass::Infeasible(_) if self.simplex.proves_infeasible(&self.lp) => return Some(f64::INFINITY),
                Pass::Moved => {}
                Pass::Infeasible(_) | Pass::Failed => self.simplex.load(&mut self.lp),
            }
        }
        None
    }

    fn restrict(&mut self, column: usize, lower: f64, upper: f64) {
        let Simplex { lower: all_lower, upper: all_upper, .. } = &mut self.simplex;
        self.trail.push((column, all_lower[column], all_upper[column]));
        (all_lower[column], all_upper[column]) = (all_lower[column].max(lower), all_upper[column].min(upper));
    }

    /// Fixes the integer columns whose first step alone would reach the cutoff.
    fn fix_by_reduced_costs(&mut self, cost: f64) {
        let room = self.cutoff - cost + SOLVER;
        for j in (0..self.program.columns()).filter(|&j| self.program.integer[j]) {
            let Simplex { lower, upper, values, reduced_costs, .. } = &self.simplex;
            if lower[j] < upper[j] && reduced_costs[j].abs() > room {
                self.restrict(j, values[j], values[j]);
            }
        }
    }

    /// The fractional column that is likely to raise the cost most both ways, and whether up is the cheaper way.
    fn choose(&self) -> Option<(usize, bool)> {
        let mut best = (f64::NEG_INFINITY, None);
        for (j, &value) in self.simplex.values.iter().enumerate().take(self.program.columns()) {
            let part = value - value.floor();
            if self.program.integer[j] && part.min(1.0 - part) > NOISE {
                let [down, up] = self.gains[j].map(|(sum, count)| (sum + 1.0) / (count + 1.0));
                let score = (part * down).max(SOLVER) * ((1.0 - part) * up).max(SOLVER);
                if score > best.0 {
                    best = (score, Some((j, (1.0 - part) * up <= part * down)));
                }
            }
        }
        best.1
    }

    /// Takes the node in hand as a solution, or opens its two branches.
    fn expand(&mut self, cost: f64, gap: f64) {
        let Some((column, is_up_first)) = self.choose() else {
            (self.best, self.cutoff) = (Some(self.simplex.values[..self.program.columns()].to_vec()), cost - gap);
            return;
        };
        self.fix_by_reduced_costs(cost);
        let (depth, value) = (self.trail.len(), self.simplex.values[column]);
        let branch = |is_up| Branch { depth, column, value, is_up, parent_cost: cost };
        self.open.extend([branch(!is_up_first), branch(is_up_first)]);
    }

    /// Solves a branch, and learns from its gain. Returns `None` as [`solve`](Self::solve) does.
    fn descend(&mut self, &Branch { depth, column, value, is_up, parent_cost }: &Branch) -> Option<f64> {
        for (j, lower, upper) in self.trail.drain(depth..).rev() {
            (self.simplex.lower[j], self.simplex.upper[j]) = (lower, upper);
        }
        let (lower, upper) = if is_up { (value.ceil(), f64::INFINITY) } else { (f64::NEG_INFINITY, value.floor()) };
        self.restrict(column, lower, upper);
        let cost = self.solve()?;
        let gain = (cost.min(self.cutoff) - parent_cost) / if is_up { lower - value } else { value - upper };
        if gain.is_finite() {
            let (sum, count) = &mut self.gains[column][usize::from(is_up)];
            (*sum, *count) = (*sum + gain.max(0.0), *count + 1.0);
        }
        Some(cost)
    }
}

/// Returns `None` if the program does not suit it. Its integer columns must have whole bounds.
pub(super) fn search(program: &Program, settings: &MipSettings<'_>) -> Option<MipOutcome> {
    let (rows, columns) = (&program.rows, program.columns());
    let (lower, upper) = ([&program.lower[..], &rows.lower].concat(), [&program.upper[..], &rows.upper].concat());
    let is_crossed = lower.iter().zip(&upper).any(|(lower, upper)| lower > upper);
    if !(1..=MOST_ROWS).contains(&rows.len())
        || is_crossed
        || !is_narrow(&program.cost)
        || !is_narrow(&rows.matrix.values)
    {
        return None;
    }
    let (mut simplex, mut lp) = (Simplex::default(), SmallLp::new(rows.matrix.clone(), columns));
    (simplex.lower, simplex.upper, simplex.costs) =
        (lower, upper, [program.cost.clone(), vec![0.0; rows.len()]].concat());
    simplex.load(&mut lp);
    let (cutoff, gains) = (settings.cutoff.unwrap_or(f64::INFINITY), vec![[(0.0, 0.0); 2]; columns]);
    let mut search = Search { program, lp, simplex, trail: Vec::new(), open: Vec::new(), gains, cutoff, best: None };

    let (mut cost, mut nodes) = (search.solve()?, 0);
    // A branch whose LP is not confirmed is left out of the search, and keeps its parent's cost as its bound.
    let mut unconfirmed = Vec::new();
    loop {
        if cost < search.cutoff {
            search.expand(cost, settings.absolute_gap);
        }
        nodes += 1;
        let is_due = nodes % STOP_INTERVAL == 0 && settings.stop.is_due();
        if is_due || settings.node_limit.is_some_and(|limit| nodes >= limit) {
            break;
        }
        let Some(branch) = search.open.pop() else { break };
        let solved = if branch.parent_cost < search.cutoff { search.descend(&branch) } else { Some(f64::INFINITY) };
        cost = solved.unwrap_or_else(|| {
            unconfirmed.push(branch);
            f64::INFINITY
        });
    }
    let left = search.open.iter().chain(&unconfirmed).map(|branch| branch.parent_cost);
    let bound = left.fold(search.cutoff, f64::min);
    let finished = search.open.is_empty() && unconfirmed.iter().all(|branch| branch.parent_cost >= search.cutoff);
    Some(MipOutcome { finished, solutions: Vec::from_iter(search.best), bound, nodes })
}
