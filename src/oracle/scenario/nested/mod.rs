//! The oracle of a group of subtrees, for nested Benders (Birge 1985).
//!
//! The first stage is the master, as it is with two stages. A node of any later stage is a block to its parent, and a master
//! to its children. Each thread has one LP for each stage, and no node is stored.

mod nest;
mod pass;
mod stage;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use nest::Nest;

use crate::Error;
use crate::block::{Cut, CutKind};
use crate::model::Program;
use crate::oracle::{Answer, Oracle, Profile, Query, Value, Workspace};
use crate::stop::Flow;
use pass::{NodeVisitor, Outlook, Pass, Question};
use stage::StageSolver;

/// The passes may end once the cut is this share of the way from the master's estimate to the plan's cost. Untuned.
const ENOUGH: f64 = 0.5;

pub(crate) struct Subtrees {
    nest: Arc<Nest>,
    /// Their roots, among the nodes of the second stage.
    nodes: Range<usize>,
    /// See [`Group::checked`](super::Group::checked).
    checked: Vec<f64>,
}

impl Subtrees {
    pub fn new(nest: Arc<Nest>, nodes: Range<usize>) -> Self {
        Self { nest, nodes, checked: vec![0.0, f64::INFINITY] }
    }

    /// Each root, by a scenario through it, with its probability.
    fn roots(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let tree = &self.nest.tree;
        self.nodes
            .clone()
            .map(|node| tree.scenario_of(1, node))
            .map(|scenario| (scenario, tree.probability(scenario, 1)))
    }

    /// Makes one pass. It returns whether the answer is the best there is.
    fn pass(
        &mut self,
        (path, is_ray): (&[f64], bool),
        visit: Option<NodeVisitor<'_>>,
        workspace: &mut Workspace,
    ) -> Flow<(Answer, bool)> {
        let kept = workspace.shared.take().and_then(|shared| shared.downcast::<Vec<StageSolver>>().ok());
        let mut solvers = kept.unwrap_or_else(|| Box::new(self.nest.stages.iter().map(StageSolver::new).collect()));
        let mut pass = Pass::new(&self.nest, &mut solvers, workspace, visit.map(|visit| visit as _));
        let outlook = pass.expectation(1, self.roots(), path, Question { is_ray, has_costs: self.nest.has_costs() });
        let is_best = !pass.has_learnt;
        drop(pass);
        workspace.shared = Some(solvers);
        let second_stage = self.nest.second_stage();
        Ok(match outlook? {
            Outlook::Finite(policy, cut) => {
                self.checked = vec![policy.objective, policy.violation];
                let scale = second_stage.cost_scale;
                let unscaled = |cut: Cut| {
                    let terms = cut.terms.into_iter().map(|(j, a)| (j, scale * a)).collect();
                    Cut::new(CutKind::Optimality, scale * cut.constant, terms)
                };
                (Answer::new(Value::Exact(self.nest.sign * policy.objective), cut.map(unscaled)), is_best)
            }
            Outlook::Infeasible(cut) => (Answer::new(Value::Infeasible, Some(cut)), true),
            Outlook::Unbounded => (Answer::new(Value::Unbounded, None), true),
        })
    }

    /// Finds the best plan at `point`, for `visit` to see.
    pub fn evaluate_recourse(
        &mut self,
        point: &[f64],
        visit: Option<NodeVisitor<'_>>,
        workspace: &mut Workspace,
    ) -> Flow<Value> {
        loop {
            if let (answer, true) = self.pass((point, false), None, workspace)? {
                // A pass with a visitor takes no short cuts, so there is only one.
                let visited = visit.map(|visit| self.pass((point, false), Some(visit), workspace)).transpose()?;
                return Ok(visited.map_or(answer, |visited| visited.0).value);
            }
        }
    }
}

impl Oracle for Subtrees {
    fn profile(&self) -> Profile {
        self.nest.profile(self.nodes.len(), self.roots().map(|root| root.1).sum())
    }

    /// The first cut comes from a ray instead.
    fn floor(&mut self, _master: &Program, _workspace: &mut Workspace) -> Flow<f64> {
        Ok(if self.profile().least_cost.is_finite() { f64::NEG_INFINITY } else { 0.0 })
    }

    fn evaluate(&mut self, query: &Query<'_>, workspace: &mut Workspace) -> Flow<Answer> {
        let may_stop_short = !self.nest.second_stage().master.has_integers();
        loop {
            workspace.stop.check()?;
            let (answer, is_best) = self.pass((query.point, false), None, workspace)?;
            let is_enough = match (answer.value, answer.cuts.last(), query.estimate) {
                (Value::Exact(cost), Some(cut), Some(estimate)) => {
                    may_stop_short && cut.value(query.point) - estimate >= ENOUGH * (cost - estimate).abs()
                }
                (.., estimate) => estimate.is_none(),
            };
            if is_best || is_enough {
                return Ok(answer);
            }
        }
    }

    /// As for a [`Group`](super::Group).
    fn complete(&mut self, _point: &[f64], _workspace: &mut Workspace) -> Flow<Vec<f64>> {
        Ok(self.checked.clone())
    }

    fn follow(&mut self, ray: &[f64], workspace: &mut Workspace) -> Flow<Option<Cut>> {
        let (mut answer, _) = self.pass((ray, true), None, workspace)?;
        if matches!(answer.value, Value::Exact(_)) && answer.cuts.is_empty() {
            return Err(Error::solver("the duals of the second stage prove no cut along a ray").into());
        }
        Ok(answer.cuts.pop())
    }

    fn fingerprint(&self) -> Option<u64> {
        Some(self.nest.digest.word(self.nodes.start as u64).word(self.nodes.end as u64).0)
    }
}
