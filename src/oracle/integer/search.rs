//! A block's MIP at one point of the master: diving, reduced-cost fixing, then branch and bound.
//!
//! Such MIPs are many and small, and their relaxations are close. So the relaxation is first rounded to a solution,
//! whose cost lets reduced costs fix most columns, and the solver gets only what is left.

use self::Search::{Brief, Own, Solver};
use super::hunt::{Hunt, is_closed};
use crate::Error;
use crate::backend::{Basis, Lp, LpStatus, MipSettings, Strength};
use crate::model::Program;
use crate::oracle::{EFFORTS, Workspace};
use crate::stop::Flow;
use crate::tolerance::{INTEGER, ROUNDING, SOLVER};

/// A value this close to a whole number is one but for round-off.
const WHOLE: f64 = 0.01 * ROUNDING;

#[derive(Clone, Copy)]
enum Search {
    /// In our own tree if that suits the program, and otherwise in this many of the solver's lightest nodes.
    Brief(u64),
    /// In this many nodes of our own tree, if that suits the program.
    Own(u64),
    /// In the solver's tree, with a node limit or none.
    Solver(Strength, Option<u64>),
}

// None of these is tuned.
/// The searches of each effort. Most points are ruled out long before the last. No solution is kept from one effort to
/// the next, so the long ones first repeat our own tree's search, which is the best at finding one.
const SEARCHES: [&[Search]; EFFORTS] = [
    &[],
    &[Brief(200)],
    &[Brief(2000)],
    &[Brief(200), Own(OWN_NODES * 2000), Solver(Strength::Full, Some(5000))],
    &[Brief(200), Own(OWN_NODES * 2000), Solver(Strength::Full, None), Solver(Strength::Careful, None)],
];
/// Our own tree gets this many nodes for each of a solver's.
const OWN_NODES: u64 = 20;
/// Rounding gives up after this many columns.
const MOST_ROUNDINGS: usize = 100;

/// A solution whose integer columns are whole numbers, with a bound on all others.
pub(crate) struct Completion {
    pub values: Vec<f64>,
    pub cost: f64,
    pub bound: f64,
}

impl Completion {
    pub fn is_best(&self) -> bool {
        is_closed(self.cost, self.bound)
    }
}

/// Whether the integer columns are whole but for rounding. A tolerance that a big-M could magnify would not do.
pub(crate) fn is_whole(program: &Program, values: &[f64]) -> bool {
    values.iter().zip(&program.integer).all(|(y, &integer)| !integer || (y - y.round()).abs() <= WHOLE)
}

/// Rounds the optimum of `lp` one column at a time, each the cheaper way, and never goes back.
fn dive(program: &Program, lp: &mut dyn Lp) -> Flow<Option<Vec<f64>>> {
    let (mut lower, mut upper, mut values) = (program.lower.clone(), program.upper.clone(), lp.values().to_vec());
    let mut cost = lp.objective();
    for _ in 0..MOST_ROUNDINGS {
        let distance = |j: usize| (values[j] - values[j].round()).abs();
        let open = (0..values.len()).filter(|&j| program.integer[j] && distance(j) > INTEGER);
        let Some(j) = open.max_by(|&a, &b| distance(a).total_cmp(&distance(b))) else { return Ok(Some(values)) };
        let mut best: Option<(f64, (f64, f64), Vec<f64>)> = None;
        let ways = [(values[j].ceil(), upper[j]), (lower[j], values[j].floor())];
        for bounds in ways {
            (lower[j], upper[j]) = bounds;
            lp.set_column_bounds(&lower, &upper)?;
            if lp.solve()? == LpStatus::Optimal && best.as_ref().is_none_or(|best| lp.objective() < best.0) {
                best = Some((lp.objective(), bounds, lp.values().to_vec()));
                if lp.objective() <= cost + SOLVER {
                    break;
                }
            }
        }
        let Some(best) = best else { break };
        (cost, (lower[j], upper[j]), values) = best;
    }
    Ok(None)
}

/// The best solution of `program` that this effort finds. Returns `None` if it is infeasible.
///
/// Its LP relaxation must be bounded. `basis` is a start for that LP.
pub(crate) fn complete(
    mut program: Program,
    effort: usize,
    basis: Option<&Basis>,
    workspace: &Workspace,
) -> Flow<Option<Completion>> {
    for j in (0..program.columns()).filter(|&j| program.integer[j]) {
        (program.lower[j], program.upper[j]) =
            ((program.lower[j] - SOLVER).ceil(), (program.upper[j] + SOLVER).floor());
    }
    let mut lp = workspace.solver.lp(&program, &workspace.stop)?;
    lp.set_basis(basis)?;
    match lp.solve()? {
        LpStatus::Optimal => {}
        LpStatus::Infeasible => return Ok(None),
        LpStatus::Unbounded => return Err(Error::solver("the solver calls a bounded relaxation unbounded").into()),
    }
    let mut hunt = Hunt::new(&program, lp.as_ref(), workspace);
    hunt.offer(dive(&program, lp.as_mut())?)?;

    // Whatever the effort, the searches go on until there is a solution.
    let attempts = SEARCHES[effort].iter().chain(&SEARCHES[EFFORTS - 1][usize::from(effort > 0)..]);
    for (attempt, &search) in attempts.enumerate() {
        if hunt.is_over() || (attempt >= SEARCHES[effort].len() && hunt.best.is_some()) {
            break;
        }
        let (strength, node_limit) = match search {
            Own(nodes) => {
                hunt.in_own_tree(nodes)?;
                continue;
            }
            Brief(nodes) if hunt.in_own_tree(OWN_NODES * nodes)? => continue,
            Brief(nodes) => (Strength::Light, Some(nodes)),
            Solver(strength, node_limit) => (strength, node_limit),
        };
        hunt.by_solver(MipSettings { node_limit, strength, ..MipSettings::default() })?;
    }
    // If a gap is left after the last attempt, the cut is weak and the search says that it is stuck.
    match hunt.best {
        Some((values, cost)) => Ok(Some(Completion { values, cost, bound: hunt.bound.min(cost) })),
        None if hunt.bound == f64::INFINITY => Ok(None),
        None => {
            Err(Error::solver("cannot tell whether an integer block has a solution; it may be badly scaled").into())
        }
    }
}
