//! The searches that one block's MIP goes through, and the bound and the solution that they share.

use super::branch;
use super::grid::Grid;
use crate::backend::{Lp, LpStatus, MipOutcome, MipSettings};
use crate::digest::Digest;
use crate::model::Program;
use crate::oracle::Workspace;
use crate::presolve::{self, Permissions, Presolved, Work};
use crate::stop::{Flow, Halt};
use crate::tolerance::{FEASIBLE, NOISE, SOLVER};

/// A better solution gains a whole step of the cost, so the absolute gap may be this share of a step.
const GAP_IN_STEPS: f64 = 0.99;
/// The relative gap where the cost has no step.
const LEAST_GAP: f64 = 0.1 * NOISE;

// None of these is tuned.
/// A target moves twice as far after a search of fewer nodes than this. With no solution in sight, it is dropped after this
/// many steps of the cost.
const FEW_NODES: u64 = 50;
const LONGEST_STRIDE: f64 = 1000.0;
/// A neighbourhood gets this many nodes, and costs as much as this many more to set up.
const NEIGHBOURHOOD_NODES: u64 = 200;
const SETUP_NODES: u64 = 20;
/// The share of a solution that the first neighbourhood frees, and how much that moves from one to the next.
const FIRST_FREEDOM: f64 = 0.4;
const FREEDOM_STEP: f64 = 0.03;

pub(super) fn is_closed(cost: f64, bound: f64) -> bool {
    cost - bound <= NOISE * (1.0 + cost.abs())
}

/// The solution with its integer columns rounded, and its others solved again if that broke a row.
fn rounded(program: &Program, mut values: Vec<f64>, workspace: &Workspace) -> Flow<Option<Vec<f64>>> {
    for (j, value) in values.iter_mut().enumerate() {
        *value = if program.integer[j] { value.round() } else { *value }.min(program.upper[j]).max(program.lower[j]);
    }
    if (0..program.rows.len()).all(|i| program.row_violation(i, &values, 0.0) <= FEASIBLE) {
        return Ok(Some(values));
    }
    let mut fixed = program.clone();
    for j in (0..values.len()).filter(|&j| program.integer[j]) {
        (fixed.lower[j], fixed.upper[j]) = (values[j], values[j]);
    }
    let mut lp = workspace.solver.lp(&fixed, &workspace.stop)?;
    let value = |j: usize, y: f64| y.min(fixed.upper[j]).max(fixed.lower[j]);
    Ok((lp.solve()? == LpStatus::Optimal).then(|| lp.values().iter().enumerate().map(|(j, &y)| value(j, y)).collect()))
}

/// A MIP while it is being searched.
pub(super) struct Hunt<'a> {
    program: &'a Program,
    workspace: &'a Workspace,
    grid: Grid,
    /// The relaxation's cost and reduced costs.
    relaxed: f64,
    reduced_costs: Vec<f64>,
    pub bound: f64,
    /// The best solution, with its cost.
    pub best: Option<(Vec<f64>, f64)>,
}

impl<'a> Hunt<'a> {
    /// `relaxation` is at its optimum.
    pub fn new(program: &'a Program, relaxation: &dyn Lp, workspace: &'a Workspace) -> Self {
        let (grid, relaxed, reduced_costs) =
            (Grid::new(program), relaxation.objective(), relaxation.reduced_costs().to_vec());
        Self { program, workspace, bound: grid.round_up(relaxed), grid, relaxed, reduced_costs, best: None }
    }

    fn known_cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.1)
    }

    pub fn is_over(&self) -> bool {
        self.bound == f64::INFINITY || self.best.as_ref().is_some_and(|best| is_closed(best.1, self.bound))
    }

    pub fn offer(&mut self, values: Option<Vec<f64>>) -> Flow<()> {
        if let Some(values) = values.map(|values| rounded(self.program, values, self.workspace)).transpose()?.flatten()
        {
            let cost = self.program.objective(&values);
            self.best = self.best.take().filter(|best| best.1 < cost).or(Some((values, cost)));
        }
        Ok(())
    }

    /// Has `search` look for solutions that cost less than `target`, in what reduced costs leave of the program, or of a
    /// `part` of it.
    fn below(
        &mut self,
        (target, part): (f64, Option<Program>),
        settings: MipSettings<'_>,
        search: impl FnOnce(&Program, &MipSettings<'_>) -> crate::Result<Option<MipOutcome>>,
    ) -> Flow<Option<MipOutcome>> {
        let size = 1.0 + self.relaxed.abs();
        let gap = (GAP_IN_STEPS * self.grid.cost_step).max(LEAST_GAP * size);
        let (is_whole, mut narrow) = (part.is_none(), part.unwrap_or_else(|| self.program.clone()));
        if target.is_finite() {
            self.grid.tighten(&mut narrow, &self.reduced_costs, target - gap - self.relaxed + SOLVER * size);
        }
        let mut work = Work::plain(narrow, Permissions::default());
        presolve::shrink(&mut work);
        let Presolved { program: small, offset, undo, .. } = work.finish();
        let (cutoff, stop) = (target.is_finite().then_some(target - gap - offset), self.workspace.stop.clone());
        let settings = MipSettings { absolute_gap: gap, cutoff, stop, ..settings };
        let Some(outcome) = search(&small, &settings)? else { return Ok(None) };
        if !outcome.finished && (settings.node_limit.is_none() || settings.stop.is_due()) {
            return Err(Halt::Stopped);
        }
        if is_whole {
            // Reduced-cost fixing removed only solutions that cost at least `target - gap`.
            self.bound = self.bound.max(self.grid.round_up((outcome.bound + offset).min(target - gap)));
        }
        self.offer(outcome.solutions.first().map(|solution| undo.restore(solution.iter().copied())))?;
        Ok(Some(outcome))
    }

    pub fn by_solver(&mut self, settings: MipSettings<'_>) -> Flow<()> {
        let solver = &self.workspace.solver;
        self.below((self.known_cost(), None), settings, |small, settings| solver.mip(small, settings).map(Some))
            .map(drop)
    }

    /// Spends about this many nodes of our own tree. Returns whether that tree suits the program.
    pub fn in_own_tree(&mut self, nodes: u64) -> Flow<bool> {
        if !self.deepen(nodes / 8)? {
            return Ok(false);
        }
        self.mutate(nodes / 2)?;
        self.deepen(nodes / 2)
    }

    fn branch(&mut self, sought: (f64, Option<Program>), nodes: u64) -> Flow<Option<MipOutcome>> {
        let settings = MipSettings { node_limit: Some(nodes), ..MipSettings::default() };
        self.below(sought, settings, |small, settings| Ok(branch::search(small, settings)))
    }

    /// Searches neighbourhoods of the best solution, in each of which a share of its integer columns above their lower
    /// bounds is fixed (Rothberg 2007). Where the bound is already right, only a solution is missing.
    fn mutate(&mut self, nodes: u64) -> Flow<()> {
        let (mut spent, mut freedom) = (0, FIRST_FREEDOM);
        while let Some((values, cost)) = self.best.as_ref().filter(|_| spent < nodes && !self.is_over()) {
            let mut part = self.program.clone();
            for j in (0..values.len()).filter(|&j| self.program.integer[j] && values[j] > self.program.lower[j]) {
                if Digest(nodes).word(spent).word(j as u64).0 as f64 > freedom * u64::MAX as f64 {
                    (part.lower[j], part.upper[j]) = (values[j], values[j]);
                }
            }
            let outcome = self.branch((*cost, Some(part)), NEIGHBOURHOOD_NODES)?;
            spent += SETUP_NODES + outcome.as_ref().map_or(0, |outcome| outcome.nodes);
            freedom += if outcome.is_none_or(|outcome| outcome.finished) { FREEDOM_STEP } else { -FREEDOM_STEP };
        }
        Ok(())
    }

    /// Searches in our own tree, each time for solutions a little further above the bound (Korf 1985). A low target fixes
    /// most columns, and a search that fails to meet it has still raised the bound. Returns whether that tree suits it.
    fn deepen(&mut self, mut nodes: u64) -> Flow<bool> {
        let step = self.grid.cost_step;
        let mut stride = if step > 0.0 { step } else { f64::INFINITY };
        while nodes > 0 && !self.is_over() {
            let target = self.known_cost().min(self.bound + stride);
            let Some(outcome) = self.branch((target, None), nodes)? else { return Ok(false) };
            nodes = if outcome.finished && target < self.known_cost() { nodes - outcome.nodes.min(nodes) } else { 0 };
            stride *= if outcome.nodes < FEW_NODES { 2.0 } else { 1.0 };
            if self.best.is_none() && stride > LONGEST_STRIDE * step {
                stride = f64::INFINITY;
            }
        }
        Ok(true)
    }
}
