//! The oracle of a group of scenarios, for the L-shaped method (Van Slyke and Wets 1969).
//!
//! The master has one estimate for the group, and its cut is the sum of the scenarios' cuts:
//!
//! ```text
//! t >= sum_s p_s cut_s(x)
//! ```
//!
//! A group holds no LP and no model, only which scenarios are its own and the basis that each had last.

mod bunching;
mod factors;
mod nested;
mod recourse;
mod second_stage;
mod tally;
mod workspace;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use nested::{Nest, Subtrees};
pub(crate) use recourse::Recourse;
pub(crate) use second_stage::SecondStage;

use super::integer::{self, Finding, Memory, Recalled};
use super::{Answer, EFFORTS, Goal, Oracle, Profile, Query, Value, Workspace};
use crate::block::{At, Cut, CutKind, CutSum, Terms};
use crate::digest::Digest;
use crate::model::Program;
use crate::model::stochastic::Scenarios;
use crate::stop::Flow;
use crate::tolerance::SOLVER;
use bunching::CachedBasis;
use tally::Tally;
use workspace::{Relaxed, ScenarioWorkspace};

/// The clock is read once in this many scenarios, since one may take less time than that does. Untuned.
const STOP_INTERVAL: usize = 64;
/// The scenarios' feasibility-only cuts serve if their sum closes this share of the estimate's shortfall. Untuned.
const LEAST_PROGRESS: f64 = 0.1;

/// A scenario's MIP counts as the work of this many of its LPs. Untuned.
const LPS_PER_MIP: u64 = 5;

/// Is shown each scenario that has been solved: its objective and its values, as the user has them.
pub(crate) type Visitor<'a> = &'a mut dyn FnMut(f64, &[f64]);

pub(crate) struct Group {
    recourse: Arc<Recourse>,
    scenarios: Scenarios,
    range: Range<usize>,
    /// The sum of its scenarios' probabilities.
    probability: f64,
    cached_bases: Vec<Option<Arc<CachedBasis>>>,
    /// What the check against the user's own data made of the last exact answer: the scenarios' objectives times
    /// their probabilities, and the largest violation.
    checked: Vec<f64>,
    decided: Memory,
    /// The MIPs that have been searched since the work was last taken.
    searches: u64,
}

/// What each scenario is asked in one pass over the group.
#[derive(Clone, Copy)]
struct Sweep<'a> {
    at: At<'a>,
    /// For the feasibility-only subproblem, the estimate of one scenario's cost.
    estimate: Option<f64>,
    goal: Goal,
    /// The effort with which the MIP of a scenario is searched, if its relaxation's solution is fractional.
    effort: Option<usize>,
}

impl<'a> Sweep<'a> {
    /// For the relaxations' costs and classical cuts.
    fn relaxed(at: At<'a>) -> Self {
        Self { at, estimate: None, goal: Goal::Explore, effort: None }
    }

    fn exact(point: &'a [f64], effort: usize) -> Self {
        Self { effort: Some(effort), ..Self::relaxed(At::Point(point)) }
    }
}

impl Group {
    pub fn new(recourse: Arc<Recourse>, scenarios: &Scenarios, range: Range<usize>) -> Self {
        let scenarios = scenarios.part(range.clone());
        Self {
            probability: range.clone().map(|scenario| scenarios.probability(scenario)).sum(),
            recourse,
            scenarios,
            range,
            cached_bases: Vec::new(),
            checked: vec![0.0, f64::INFINITY],
            decided: Memory::default(),
            searches: 0,
        }
    }

    /// Solves every scenario exactly at `point`, for `visit` to see.
    pub fn evaluate_recourse(&mut self, point: &[f64], visit: Visitor<'_>, workspace: &mut Workspace) -> Flow<Value> {
        let finding = self.with_workspace(workspace, |group, own, workspace| {
            group.sweep_in(own, Sweep::exact(point, EFFORTS - 1), visit, workspace)
        })?;
        self.checked = finding.columns;
        Ok(finding.answer.value)
    }

    /// Lends `work` the thread's scenario workspace.
    fn with_workspace<T>(
        &mut self,
        workspace: &mut Workspace,
        work: impl FnOnce(&mut Self, &mut ScenarioWorkspace, &mut Workspace) -> T,
    ) -> T {
        let kept = workspace.shared.take().and_then(|shared| shared.downcast::<ScenarioWorkspace>().ok());
        let mut own = kept.unwrap_or_else(|| Box::new(ScenarioWorkspace::new(&self.recourse)));
        let result = work(self, &mut own, workspace);
        workspace.shared = Some(own);
        result
    }

    fn sweep(&mut self, sweep: Sweep<'_>, workspace: &mut Workspace) -> Flow<Finding> {
        self.with_workspace(workspace, |group, own, workspace| group.sweep_in(own, sweep, &mut |_, _| (), workspace))
    }

    /// Solves the scenarios in turn, until one is infeasible.
    fn sweep_in(
        &mut self,
        own: &mut ScenarioWorkspace,
        Sweep { at, estimate, goal, effort }: Sweep<'_>,
        visit: Visitor<'_>,
        workspace: &mut Workspace,
    ) -> Flow<Finding> {
        let SecondStage { block, cost_scale, .. } = &self.recourse.second_stage;
        let has_integers = block.program.has_integers();
        let point = if let At::Point(point) = at { Some(point) } else { None };
        let infeasible = |cut| Ok(Finding::closed(Value::Infeasible, cut, Vec::new()));
        let mut terms = Terms::default();
        let is_coupling_shared = self.recourse.second_stage.random_links().next().is_none();
        let mut sum = if is_coupling_shared {
            CutSum::with_coupling(&mut terms, &block.coupling)
        } else {
            CutSum::new(&mut terms)
        };
        let mut tally = Tally::default();
        self.cached_bases.resize(self.range.len(), None);
        own.aim(at);
        for (place, scenario) in self.range.clone().enumerate() {
            if place.is_multiple_of(STOP_INTERVAL) && self.range.len() > 1 {
                workspace.stop.check()?;
            }
            let probability = own.load(&self.scenarios, scenario, at);
            let weight = probability * cost_scale;
            let estimate = estimate.filter(|_| probability > 0.0);
            let relaxed = own.solve(at, (estimate, goal), &mut self.cached_bases[place], workspace)?;
            let value = relaxed.value();
            let (mut cost, mut bound) = match (value, relaxed) {
                (Value::Exact(cost) | Value::AtLeast(cost), relaxed) => {
                    own.add_cut(&mut sum, weight, &relaxed, at);
                    (cost, cost)
                }
                (Value::Infeasible, Relaxed::Solved(answer, duals)) => {
                    let later = (&self.scenarios, scenario + 1..self.range.end);
                    let deepest = duals.map_or(Ok(None), |duals| own.deepest_cut(&duals, later, at, workspace))?;
                    let own_cut = answer.cuts.into_iter().find(|cut| cut.kind == CutKind::Feasibility);
                    return infeasible(deepest.or(own_cut));
                }
                _ => (0.0, 0.0),
            };
            tally.is_unbounded |= value == Value::Unbounded;
            tally.relaxed += weight * cost;

            let is_solved = match value {
                Value::Exact(_) => {
                    !has_integers || (point.is_some() && integer::is_whole(&block.program, own.values()))
                }
                Value::Unbounded => !has_integers,
                Value::AtLeast(_) | Value::Infeasible => false,
            };
            if let Some((point, effort)) = point.zip(effort).filter(|_| !is_solved) {
                let mut program = own.block().program_at(at);
                // If the relaxation is unbounded, so is the scenario as soon as it has any solution.
                if value == Value::Unbounded {
                    program.cost.fill(0.0);
                }
                self.searches += 1;
                let basis = self.cached_bases[place].as_ref().map(|cached| cached.basis());
                let Some(found) = integer::complete(program, effort, basis, workspace)? else {
                    return infeasible(Some(integer::no_good(&block.links, point)));
                };
                tally.is_open |= !found.is_best();
                (*own.values(), cost, bound) = (found.values, found.cost, found.bound);
            } else {
                tally.is_fractional |= !is_solved;
            }
            tally.cost += weight * cost;
            tally.bound += weight * bound;

            if point.is_some() && !tally.is_fractional && !tally.is_unbounded {
                let (objective, violation, values) = own.check();
                tally.objective += probability * objective;
                tally.violation = tally.violation.max(violation);
                visit(objective, values);
            }
        }
        Ok(tally.finding(sum.finish(CutKind::Optimality), &block.links, point))
    }

    /// What the relaxations say.
    ///
    /// For the feasibility-only subproblem each scenario gets an equal share of the estimate. That may be a poor guess
    /// of its cost, so if the sum of their cuts gains too little, the classical cuts take its place.
    fn relaxations(&mut self, query: &Query<'_>, workspace: &mut Workspace) -> Flow<Finding> {
        let classical = Sweep::relaxed(At::Point(query.point));
        let is_asked = self.recourse.options.is_feasibility_only() && self.probability > 0.0;
        let Some(estimate) = query.estimate.filter(|_| is_asked) else { return self.sweep(classical, workspace) };
        let share = estimate / (self.probability * self.recourse.second_stage.cost_scale);
        let finding = self.sweep(Sweep { estimate: Some(share), goal: query.goal, ..classical }, workspace)?;

        let gain = finding.answer.cuts.last().map_or(f64::NEG_INFINITY, |cut| cut.value(query.point) - estimate);
        let gains_enough = match finding.answer.value {
            Value::Exact(cost) => cost <= estimate || gain >= LEAST_PROGRESS * (cost - estimate),
            Value::AtLeast(_) => gain > 0.0,
            Value::Infeasible | Value::Unbounded => true,
        };
        if gains_enough || self.range.len() == 1 { Ok(finding) } else { self.sweep(classical, workspace) }
    }

    /// What the scenarios cost with every column at its cheaper bound.
    fn box_floor(&self, own: &mut ScenarioWorkspace, at: At<'_>) -> f64 {
        own.aim(at);
        let floor = |scenario| {
            let weight = own.load(&self.scenarios, scenario, at) * own.second_stage.cost_scale;
            let program = &own.second_stage.block.program;
            weight * program.cost.iter().enumerate().map(|(j, &cost)| program.activity_bounds(j, cost).0).sum::<f64>()
        };
        self.range.clone().map(floor).sum()
    }
}

impl Oracle for Group {
    fn profile(&self) -> Profile {
        self.recourse.profile(self.range.len(), self.probability)
    }

    fn floor(&mut self, master: &Program, workspace: &mut Workspace) -> Flow<f64> {
        let at = At::Loosest(master);
        let floor = self.with_workspace(workspace, |group, own, _| group.box_floor(own, at));
        // Under a continuous master the first cut does as well, and a floor would cost one more round.
        if floor.is_finite() || !master.has_integers() {
            return Ok(floor);
        }
        Ok(match self.sweep(Sweep::relaxed(at), workspace)?.answer.value {
            Value::Exact(cost) | Value::AtLeast(cost) => cost - SOLVER * cost.abs(),
            Value::Infeasible | Value::Unbounded => f64::NEG_INFINITY,
        })
    }

    fn evaluate(&mut self, query: &Query<'_>, workspace: &mut Workspace) -> Flow<Answer> {
        let recourse = self.recourse.clone();
        let block = &recourse.second_stage.block;
        let recalled = block.program.has_integers().then(|| self.decided.recall(&block.links, query));
        let answer;
        (answer, self.checked) = match recalled {
            Some(Recalled::Answer(answer, checked)) => (answer, checked),
            Some(Recalled::Search(effort)) => {
                let finding = self.sweep(Sweep::exact(query.point, effort), workspace)?;
                self.decided.keep(&block.links, query, finding, effort)
            }
            Some(Recalled::Nothing) | None => {
                let finding = self.relaxations(query, workspace)?;
                (finding.answer, finding.columns)
            }
        };
        Ok(answer)
    }

    /// A group's two columns are its checked objective and its largest violation.
    fn complete(&mut self, _point: &[f64], _workspace: &mut Workspace) -> Flow<Vec<f64>> {
        Ok(self.checked.clone())
    }

    fn follow(&mut self, ray: &[f64], workspace: &mut Workspace) -> Flow<Option<Cut>> {
        Ok(self.sweep(Sweep::relaxed(At::Ray(ray)), workspace)?.answer.cuts.pop())
    }

    fn take_work(&mut self) -> u64 {
        match std::mem::take(&mut self.searches) {
            0 => 0,
            searches => searches * LPS_PER_MIP * self.recourse.profile(1, 1.0).work as u64,
        }
    }

    fn fingerprint(&self) -> Option<u64> {
        let range =
            Digest(self.recourse.second_stage.digest().0).word(self.range.start as u64).word(self.range.end as u64);
        Some(self.scenarios.digest(range).0)
    }
}
