//! What a stabiliser may do in a round of cuts on the master's LP: restrict that LP, or move the query point.

use std::sync::Arc;

use crate::oracle::{Goal, Value};
use crate::search::exit::Searching;
use crate::search::heuristics::Heuristics;
use crate::search::master::MasterPoint;
use crate::search::relaxation::{Relaxation, Vertex};
use crate::search::run::Run;
use crate::separate::Round;
use crate::stop::Flow;
use crate::tolerance::CLEARLY_VISIBLE;

/// The loop that asks for a stabiliser.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::search) enum Phase {
    Root,
    /// The classic loop on a master with no integer columns.
    ContinuousMaster,
}

pub(in crate::search) struct Situation<'r, 'a> {
    pub phase: Phase,
    pub run: &'r Run<'a>,
    pub heuristics: &'r Heuristics,
    /// The LP's first vertex.
    pub vertex: &'r Vertex,
}

/// A point at which the blocks have been asked.
pub(in crate::search) struct Visit<'a> {
    pub point: &'a [f64],
    /// What it costs, as far as is known. That is infinite if it is infeasible.
    pub cost: f64,
    /// Whether all blocks were asked, and the point meets the master's rows.
    pub is_evaluated: bool,
    /// What the master's vertex promised.
    pub promised: f64,
    /// The incumbent's point and cost before the visit.
    pub incumbent: Option<(Arc<[f64]>, f64)>,
}

impl<'a> Visit<'a> {
    /// A visit that is about to be made.
    pub fn to(point: &'a [f64], vertex: &Vertex, run: &Run<'_>) -> Self {
        let incumbent = run.separator.incumbent.as_ref().map(|incumbent| (incumbent.point.clone(), incumbent.cost));
        Self { point, cost: f64::INFINITY, is_evaluated: false, promised: vertex.cost, incumbent }
    }
}

/// A point at which the blocks are asked before the vertex.
pub(in crate::search) enum Query {
    /// Its cuts are wanted if they cut off the vertex.
    Between(Vec<f64>),
    /// Its cuts are also wanted if they cut off the point itself, with its own estimates.
    Centre(MasterPoint),
}

pub(in crate::search) trait Stabilizer {
    /// Solves the master for the next round. Returns `None` if it is infeasible.
    fn vertex(&mut self, run: &mut Run<'_>, relaxation: &mut Relaxation) -> Searching<Option<Vertex>> {
        relaxation.solve(run)
    }

    /// Whether the last vertex is not the master's optimum, so that it gave no bound.
    fn binds(&self) -> bool {
        false
    }

    /// Lets the next vertex be the master's optimum.
    fn release(&mut self) {}

    /// The blocks are asked at the vertex only if this gives no cut.
    fn query(&mut self, _vertex: &[f64]) -> Option<Query> {
        None
    }

    /// The cost of the best point of the relaxation, if it keeps one.
    fn least_cost(&self) -> f64 {
        f64::INFINITY
    }

    fn learn(&mut self, _visit: &Visit<'_>) {}
}

pub(in crate::search) struct Unstabilized;

impl Stabilizer for Unstabilized {}

impl dyn Stabilizer {
    /// Asks the blocks at `x` for cuts that the vertex or the `centre` violates.
    fn visit(
        &mut self,
        run: &mut Run<'_>,
        x: &[f64],
        vertex: &Vertex,
        centre: Option<&MasterPoint>,
        goal: Goal,
    ) -> Flow<Round> {
        let x = run.separator.clamp(x, false);
        let (mut visit, layout) = (Visit::to(&x, vertex, run), &run.layout);
        let targets = || centre.into_iter().chain([&vertex.point]);
        let wanted = |cut: &_| targets().any(|point| layout.violation(cut, point) > CLEARLY_VISIBLE);
        let round = run.separator.evaluate(&x, Some(&centre.unwrap_or(&vertex.point).estimates), goal, wanted)?;
        visit.is_evaluated = run.separator.master.meets_rows(&x);
        if let Value::Exact(cost) | Value::AtLeast(cost) = round.value {
            visit.cost = cost;
        }
        self.learn(&visit);
        Ok(round)
    }

    /// Visits the query point. Returns `None` if there is none, or if it gives no cut.
    pub fn visit_query_point(&mut self, run: &mut Run<'_>, vertex: &Vertex) -> Flow<Option<Round>> {
        let round = match self.query(&vertex.point.x) {
            None => return Ok(None),
            Some(Query::Between(x)) => self.visit(run, &x, vertex, None, Goal::Explore)?,
            Some(Query::Centre(centre)) => {
                let goal = if run.separator.master.has_integers() { Goal::Explore } else { Goal::Candidate };
                self.visit(run, &centre.x, vertex, Some(&centre), goal)?
            }
        };
        Ok(Some(round).filter(|round| !round.cuts.is_empty()))
    }

    pub fn visit_vertex(&mut self, run: &mut Run<'_>, vertex: &Vertex) -> Flow<Round> {
        self.visit(run, &vertex.point.x, vertex, None, Goal::Separate)
    }
}
