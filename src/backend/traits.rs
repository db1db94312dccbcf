//! What a solver must offer. Every program is a minimisation with no constant, and an absent bound is infinite.

use crate::Result;
use crate::model::{Program, Rows};
use crate::stop::{Flow, Stop};

use super::Backend;

/// One thread's way into a solver. What it makes is used together with it, by one thread at a time.
pub(crate) trait Solver: Send {
    fn backend(&self) -> Backend;

    /// Another way in for the same thread. It needs no licence of its own.
    fn fork(&self) -> Result<Box<dyn Solver>>;

    /// Ways in for up to `count` other threads, which may work at the same time. A licence may allow fewer, or none.
    fn spares(&self, count: usize, _stop: &Stop) -> Result<Vec<Box<dyn Solver>>> {
        (0..count).map(|_| self.fork()).collect()
    }

    /// Waits until the solver has its licence. `lp` and `mip` do that themselves, until their own stop is due.
    fn wait(&self, _stop: &Stop) -> Flow<()> {
        Ok(())
    }

    /// Loads `program` without its integrality. A solve ends with `Halt::Stopped` soon after `stop` is due.
    fn lp(&self, program: &Program, stop: &Stop) -> Result<Box<dyn Lp>>;

    /// Solves a program whose rows are all known and whose relaxation is not unbounded.
    fn mip(&self, program: &Program, settings: &MipSettings<'_>) -> Result<MipOutcome>;

    /// The single tree, if this solver has lazy constraints.
    fn lazy(&self) -> Option<&dyn LazySolver>;
}

/// A solver that can search a tree while rows are still unknown.
pub(crate) trait LazySolver {
    /// Searches `program`, whose relaxation is not unbounded, and asks `callback` about every integer point.
    ///
    /// An error or a panic in the callback stops the search and comes back as the error.
    fn tree(&self, program: &Program, settings: &MipSettings<'_>, callback: &mut dyn Callback) -> Result<MipOutcome>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LpStatus {
    Optimal,
    /// No point is feasible, whatever the costs.
    Infeasible,
    /// A point is feasible, and the objective falls without end.
    Unbounded,
}

/// Where a column, or a row's activity, stands in a basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BasisStatus {
    Basic,
    AtLower,
    AtUpper,
    /// Not basic and at neither bound: a free column at zero.
    Between,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Basis {
    pub columns: Vec<BasisStatus>,
    pub rows: Vec<BasisStatus>,
}

/// A linear program that restarts from its last basis after every change.
///
/// The results are those of the last solve, and are read only after `Optimal` and before the next change.
pub(crate) trait Lp: Send {
    /// Sets the bounds of all columns. Crossed bounds make the program infeasible.
    fn set_column_bounds(&mut self, lower: &[f64], upper: &[f64]) -> Result<()>;

    /// Sets the bounds of all rows.
    fn set_row_bounds(&mut self, lower: &[f64], upper: &[f64]) -> Result<()>;

    /// Sets the costs of all columns.
    fn set_costs(&mut self, cost: &[f64]) -> Result<()>;

    fn add_rows(&mut self, rows: &Rows) -> Result<()>;

    /// Deletes the rows at these rising indices. The others keep their order.
    fn delete_rows(&mut self, rows: &[usize]) -> Result<()>;

    /// Solves. A failure is retried from a cold start and then reported; it is never `Infeasible`.
    fn solve(&mut self) -> Flow<LpStatus>;

    fn objective(&self) -> f64;

    fn values(&self) -> &[f64];

    /// The objective's slope in each row's active side: at least 0 at a lower side, at most 0 at an upper side.
    fn duals(&self) -> &[f64];

    /// `cost - duals * matrix`.
    fn reduced_costs(&self) -> &[f64];

    /// After `Unbounded`, a feasible direction along which the objective falls, if the solver has one.
    fn ray(&mut self) -> Option<Vec<f64>>;

    /// After `Infeasible`, row multipliers that show it, if the solver has them. Their signs are as those of `duals`.
    fn farkas_ray(&mut self) -> Option<Vec<f64>>;

    /// The simplex iterations of the last solve.
    fn iterations(&self) -> u64;

    /// The basis of the last solve, if it ended with one.
    fn basis(&mut self) -> Option<Basis>;

    /// Makes the next solve start from `basis`, or from nothing.
    fn set_basis(&mut self, basis: Option<&Basis>) -> Result<()>;
}

/// How much machinery a MIP solve gets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Strength {
    /// All that is sound of the solver's preprocessing, cuts and heuristics.
    #[default]
    Full,
    /// Quick to set up, for the many small solves of a loop. It may run on several threads at once.
    Light,
    /// No preprocessing and the tightest integrality tolerance, for when an answer failed its check.
    Careful,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct MipSettings<'a> {
    /// The search may end once `objective - bound <= max(absolute_gap, relative_gap * |objective|)`.
    pub relative_gap: f64,
    pub absolute_gap: f64,
    /// Only solutions below this matter. If there are none, the outcome has no solution and this as its bound.
    pub cutoff: Option<f64>,
    /// A feasible point to start from. It is a hint, and the solver may ignore it.
    pub start: Option<&'a [f64]>,
    /// An optimal basis of the relaxation. It is a hint too.
    #[allow(dead_code, reason = "not every solver takes one")]
    pub basis: Option<&'a Basis>,
    pub node_limit: Option<u64>,
    pub strength: Strength,
    /// How many threads the solver may use; 0 and 1 both mean one.
    #[allow(dead_code, reason = "not every solver has threads")]
    pub threads: usize,
    pub stop: Stop,
    /// Called now and then during [`Solver::mip`].
    pub on_progress: Option<ProgressCallback<'a>>,
}

/// How a MIP solve stands, by the solver's own word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MipProgress<'a> {
    pub nodes: u64,
    pub bound: f64,
    /// The best solution's objective and columns.
    pub best: Option<(f64, &'a [f64])>,
}

/// It must not panic.
#[derive(Clone, Copy)]
pub(crate) struct ProgressCallback<'a>(pub &'a dyn Fn(MipProgress<'_>));

impl std::fmt::Debug for ProgressCallback<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Onlooker")
    }
}

#[derive(Clone, Debug)]
pub(crate) struct MipOutcome {
    /// Whether the search ran to its end, or to the gap. If not, a limit or a callback stopped it.
    pub finished: bool,
    /// The solutions met on the way, best first. A finished search with none is infeasible, or cut off.
    pub solutions: Vec<Vec<f64>>,
    /// No solution is below this. It is infinite for an infeasible program.
    pub bound: f64,
    pub nodes: u64,
}

/// A point of the tree's relaxation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node<'a> {
    pub point: &'a [f64],
    pub objective: f64,
    /// Whether the solver takes the point for integer. It may still violate rows that were added earlier.
    pub is_integer: bool,
    /// How often the callback has already been asked at this node.
    pub pass: u32,
    /// The nodes finished so far; 0 at the root.
    pub nodes: u64,
    /// No solution below the callback's cutoff is below this, anywhere in the tree.
    pub bound: f64,
    /// Whether the solver takes [`NodeAction::Later`].
    pub can_wait: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum NodeAction {
    /// Add these rows, valid in the whole tree. At an integer point at least one is violated.
    Add(Rows),
    /// Nothing to add: an integer point is a solution, and a fractional one is branched on.
    Pass,
    /// The integer point is no solution, yet no row cuts it off by more than the solver's tolerances. The solver
    /// branches on it if it can, and else calls [`Callback::give_up`].
    Unresolved,
    /// The point is not checked. It is shown again once no open node has a lower bound, unless it is cut off by then.
    Later,
}

/// The caller's side of a single tree.
pub(crate) trait Callback {
    /// Checks a point. `Halt::Stopped` ends the search with the bound it had before this point.
    fn visit(&mut self, node: &Node<'_>) -> Flow<NodeAction>;

    /// Only points below this matter. It never rises.
    fn cutoff(&self) -> f64 {
        f64::INFINITY
    }

    /// A solution that the callback found by itself since it was last asked, for a solver that cannot take a cutoff.
    #[allow(dead_code, reason = "a solver that takes a cutoff never asks")]
    fn take_solution(&mut self) -> Option<Vec<f64>> {
        None
    }

    /// The solver drops the part of the tree around an unresolved point, in which nothing is below `objective`.
    /// `is_fixed` says that every integer column is fixed there. The outcome's bound leaves that part out.
    fn give_up(&mut self, _objective: f64, _is_fixed: bool) {}
}
