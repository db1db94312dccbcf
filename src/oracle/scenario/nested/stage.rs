//! One thread's LP for one stage, with the cuts that stand for the stages after it.
//!
//! Nodes with the same future share their cuts. If the stages are independent, that is all nodes of the stage.

use std::sync::Arc;

use hashbrown::HashMap;

use super::nest::Stage;
use crate::backend::{Basis, BasisStatus, LpStatus};
use crate::block::{At, Cut, CutKind};
use crate::oracle::scenario::bunching::CachedBasis;
use crate::oracle::scenario::workspace::{Relaxed, ScenarioWorkspace};
use crate::oracle::{Goal, Value, Workspace};
use crate::stop::Flow;
use crate::tolerance::{ROUNDING, SOLVER};

/// After a purge, a future may take as many cuts again as it has left, and this many more, before the next. Untuned.
const PURGE_MARGIN: usize = 16;

struct KeptCut {
    cut: Cut,
    /// Whether it has been tight since the last purge.
    is_used: bool,
    /// Whether it keeps the LP bounded or the later stages feasible.
    is_lasting: bool,
}

#[derive(Default)]
struct Future {
    cuts: Vec<KeptCut>,
    /// How many were left after the last purge.
    survivors: usize,
    /// The last one, while another future has the LP.
    basis: Option<Basis>,
}

pub(super) struct StageSolver {
    pub own: ScenarioWorkspace,
    /// The future whose cuts the LP has, by its number, and all the others.
    number: usize,
    future: Future,
    others: HashMap<usize, Future>,
    last_basis: Option<Arc<CachedBasis>>,
}

impl StageSolver {
    pub fn new(stage: &Stage) -> Self {
        let (future, others) = Default::default();
        Self { own: ScenarioWorkspace::new(&stage.recourse), number: 0, future, others, last_basis: None }
    }

    fn take_basis(&mut self) -> Option<Basis> {
        self.last_basis.take().map(|cached| cached.basis().clone())
    }

    /// Gives the LP the cuts of this future.
    pub fn turn_to(&mut self, number: usize) {
        if number != self.number {
            self.future.basis = self.take_basis();
            let next = self.others.remove(&number).unwrap_or_default();
            self.others.insert(std::mem::replace(&mut self.number, number), std::mem::replace(&mut self.future, next));
            self.own.set_cuts(self.future.cuts.iter().map(|kept| &kept.cut), self.future.basis.take());
        }
    }

    /// Adds a cut of the next stage. Returns `false` if the LP has it already, and so does not see that it is violated.
    pub fn add(&mut self, cut: Cut, ends_ray: bool) -> bool {
        if self.future.cuts.iter().any(|kept| kept.cut.is_same(&cut)) {
            return false;
        }
        let mut basis = self.take_basis();
        let Future { cuts, survivors, .. } = &mut self.future;
        if cuts.len() >= 2 * *survivors + PURGE_MARGIN {
            let stays = |kept: &KeptCut| kept.is_used || kept.is_lasting;
            if let Some(Basis { rows, .. }) = &mut basis {
                let of_cuts = rows.split_off(rows.len() - cuts.len());
                rows.extend(of_cuts.into_iter().zip(&*cuts).filter(|entry| stays(entry.1)).map(|entry| entry.0));
            }
            cuts.retain(stays);
            cuts.iter_mut().for_each(|kept| kept.is_used = false);
            *survivors = cuts.len();
        }
        basis.iter_mut().for_each(|basis| basis.rows.push(BasisStatus::Basic));
        cuts.push(KeptCut { is_used: true, is_lasting: ends_ray || cut.kind == CutKind::Feasibility, cut });
        self.own.set_cuts(cuts.iter().map(|kept| &kept.cut), basis);
        true
    }

    /// Solves the node that a scenario passes through.
    pub fn solve(
        &mut self,
        (stage, scenario): (&Stage, usize),
        has_costs: bool,
        at: At<'_>,
        workspace: &mut Workspace,
    ) -> Flow<Relaxed> {
        self.own.load_node(&stage.scenarios, scenario, has_costs, at);
        let relaxed = self.own.solve(at, (None, Goal::Explore), &mut self.last_basis, workspace)?;
        if let (Value::Exact(_), Some(cached)) = (relaxed.value(), &self.last_basis) {
            let rows = &cached.basis().rows;
            let of_cuts = rows[rows.len() - self.future.cuts.len()..].iter().zip(&mut self.future.cuts);
            of_cuts.for_each(|(&status, kept)| kept.is_used |= status != BasisStatus::Basic);
        }
        Ok(relaxed)
    }

    /// The steepest direction of the node that is loaded, within a box, with its estimate last. Returns `None` if no
    /// direction lowers the cost.
    pub fn steepest_ray(&self, ancestors: usize, workspace: &Workspace) -> Flow<Option<Vec<f64>>> {
        let estimate = self.own.block().program.columns() - 1;
        if !self.future.cuts.iter().any(|kept| kept.cut.kind == CutKind::Optimality) {
            return Ok(Some([vec![0.0; estimate], vec![-1.0]].concat()));
        }
        // An estimate with a cut follows the other columns, however fast.
        let mut cone = self.own.block().program_at(At::Ray(&vec![0.0; ancestors]));
        for j in 0..estimate {
            (cone.lower[j], cone.upper[j]) = (cone.lower[j].max(-1.0), cone.upper[j].min(1.0));
        }
        let mut lp = workspace.solver.lp(&cone, &workspace.stop)?;
        let is_falling = lp.solve()? == LpStatus::Optimal && lp.objective() < -0.01 * SOLVER;
        Ok(is_falling.then(|| lp.values().iter().map(|&step| if step.abs() < ROUNDING { 0.0 } else { step }).collect()))
    }
}
