//! The oracle of a group of scenarios. The master has one estimate for the group: its share of the expected cost.
//!
//! A group holds no LP and no model, only which scenarios are its own and the basis that each had last.

mod bunching;
mod duals;
mod factors;
mod second_stage;
mod workspace;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use second_stage::SecondStage;

use super::integer::{self, Finding, Memory, Recalled};
use super::{Answer, EFFORTS, Oracle, Profile, Query, Value, Workspace};
use crate::block::{At, Cut, CutKind};
use crate::digest::Digest;
use crate::model::Program;
use crate::model::stochastic::Scenarios;
use crate::stop::Flow;
use crate::tolerance::SOLVER;
use bunching::CachedBasis;
use duals::{CutSum, Duals};
use workspace::{ScenarioWorkspace, Solved};

/// Is shown each scenario that has been solved: its objective and its values, as the user has them.
pub(crate) type Visitor<'a> = &'a mut dyn FnMut(f64, &[f64]);

pub(crate) struct Group {
    second_stage: Arc<SecondStage>,
    scenarios: Scenarios,
    range: Range<usize>,
    cached_bases: Vec<Option<Arc<CachedBasis>>>,
    /// What the check against the user's own data made of the last exact answer: the scenarios' objectives times
    /// their probabilities, and the largest violation.
    checked: Vec<f64>,
    decided: Memory,
}

/// What the scenarios add up to.
#[derive(Default)]
struct Tally {
    /// Of the solutions, of the relaxations, and of what is proved.
    cost: f64,
    relaxed: f64,
    bound: f64,
    /// Whether some scenario has no solution yet, one that may not be its best, or an unbounded relaxation.
    is_fractional: bool,
    is_open: bool,
    is_unbounded: bool,
    /// From the check against the user's own numbers.
    objective: f64,
    violation: f64,
}

impl Tally {
    fn finding(self, cut: Option<Cut>, links: &[usize], point: Option<&[f64]>) -> Finding {
        let (value, cut) = match (self.is_unbounded, self.is_fractional, point) {
            (true, false, _) => (Value::Unbounded, None),
            (true, true, _) => (Value::AtLeast(f64::NEG_INFINITY), None),
            (_, true, _) => (Value::AtLeast(self.relaxed), cut),
            (.., Some(point)) if self.bound > self.relaxed => {
                (Value::Exact(self.cost), cut.map(|cut| integer::lift(cut, self.bound, links, point)))
            }
            _ => (Value::Exact(self.cost), cut),
        };
        let open_bound = (self.is_open && !self.is_unbounded).then_some(self.bound);
        Finding { open_bound, ..Finding::closed(value, cut, vec![self.objective, self.violation]) }
    }
}

impl Group {
    pub fn new(second_stage: Arc<SecondStage>, scenarios: &Scenarios, range: Range<usize>) -> Self {
        let scenarios = scenarios.part(range.clone());
        Self {
            second_stage,
            scenarios,
            range,
            cached_bases: Vec::new(),
            checked: vec![0.0, f64::INFINITY],
            decided: Memory::default(),
        }
    }

    /// Solves every scenario exactly at `point`, for `visit` to see.
    pub fn evaluate_recourse(&mut self, point: &[f64], visit: Visitor<'_>, workspace: &mut Workspace) -> Flow<Value> {
        let finding = self.sweep(At::Point(point), Some(EFFORTS - 1), visit, workspace)?;
        self.checked = finding.columns;
        Ok(finding.answer.value)
    }

    /// Lends `work` the thread's scenario workspace.
    fn with_scenario_workspace<T>(
        &mut self,
        workspace: &mut Workspace,
        work: impl FnOnce(&mut Self, &mut ScenarioWorkspace, &mut Workspace) -> T,
    ) -> T {
        let kept = workspace.shared.take().and_then(|shared| shared.downcast::<ScenarioWorkspace>().ok());
        let mut scenario_workspace = kept.unwrap_or_else(|| Box::new(ScenarioWorkspace::new(&self.second_stage)));
        let result = work(self, &mut scenario_workspace, workspace);
        workspace.shared = Some(scenario_workspace);
        result
    }

    /// Solves the scenarios' relaxations and, given an `effort`, searches the MIP of each whose solution is fractional.
    fn sweep(
        &mut self,
        at: At<'_>,
        effort: Option<usize>,
        visit: Visitor<'_>,
        workspace: &mut Workspace,
    ) -> Flow<Finding> {
        self.cached_bases.resize(self.range.len(), None);
        let has_integers = self.second_stage.program.has_integers();
        let point = if let At::Point(point) = at { Some(point) } else { None };
        let infeasible = |cut| Ok(Finding::closed(Value::Infeasible, cut, Vec::new()));
        let (mut sum, mut tally) = (CutSum::new(&self.second_stage), Tally::default());
        self.with_scenario_workspace(workspace, |group, scenario_workspace, workspace| {
            scenario_workspace.aim(at);
            for (place, scenario) in group.range.clone().enumerate() {
                if place % 64 == 63 || (place == 0 && group.range.len() > 1) {
                    workspace.stop.check()?;
                }
                let probability = scenario_workspace.load(&group.scenarios, scenario, at);
                let weight = probability * group.second_stage.cost_scale;
                let relaxed = match scenario_workspace.solve(&mut group.cached_bases[place], workspace)? {
                    Solved::Optimal(cost, cached) => {
                        sum.add(weight, cached.as_ref().map(|cached| &cached.duals), &scenario_workspace.second_stage);
                        Some(cost)
                    }
                    Solved::Unbounded if matches!(at, At::Loosest(_)) => {
                        return Ok(Finding::closed(Value::Unbounded, None, Vec::new()));
                    }
                    Solved::Unbounded => None,
                    Solved::Infeasible(None) => return infeasible(Some(Cut::impossible())),
                    Solved::Infeasible(Some(duals)) => {
                        return infeasible(group.deepest_cut(scenario_workspace, &duals, scenario, at, workspace));
                    }
                };
                tally.is_unbounded |= relaxed.is_none();
                let (mut cost, mut bound) = (relaxed.unwrap_or(0.0), relaxed.unwrap_or(0.0));
                tally.relaxed += weight * cost;
                let is_solved = !has_integers
                    || (relaxed.is_some()
                        && integer::is_whole(&group.second_stage.program, scenario_workspace.values()));
                if let Some((point, effort)) = point.zip(effort).filter(|_| !is_solved) {
                    let mut program = scenario_workspace.second_stage.with_sides(&scenario_workspace.sides);
                    if relaxed.is_none() {
                        program.cost.fill(0.0);
                    }
                    let basis = group.cached_bases[place].as_ref().map(|cached| cached.basis());
                    let Some(found) = integer::complete(program, effort, basis, workspace)? else {
                        return infeasible(Some(integer::no_good(&group.second_stage.links, point)));
                    };
                    tally.is_open |= !found.is_best();
                    (*scenario_workspace.values(), cost, bound) = (found.values, found.cost, found.bound);
                } else {
                    tally.is_fractional |= !is_solved;
                }
                tally.cost += weight * cost;
                tally.bound += weight * bound;
                if point.is_some() && !tally.is_fractional && !tally.is_unbounded {
                    let (objective, violation, values) = scenario_workspace.check();
                    tally.objective += probability * objective;
                    tally.violation = tally.violation.max(violation);
                    visit(objective, values);
                }
            }
            let cut = sum.cut(CutKind::Optimality, &group.second_stage, &mut workspace.terms);
            Ok(tally.finding(cut, &group.second_stage.links, point))
        })
    }

    /// The feasibility cut of `duals`, for that scenario from `first` on which they show to be furthest from feasible.
    fn deepest_cut(
        &self,
        scenario_workspace: &mut ScenarioWorkspace,
        duals: &Duals,
        first: usize,
        at: At<'_>,
        workspace: &mut Workspace,
    ) -> Option<Cut> {
        let (key, mut deepest) =
            (scenario_workspace.second_stage.matrix_key, (duals.value(&scenario_workspace.sides), first));
        for scenario in first + 1..self.range.end {
            scenario_workspace.load(&self.scenarios, scenario, at);
            let miss = duals.value(&scenario_workspace.sides);
            if scenario_workspace.second_stage.matrix_key == key && miss > deepest.0 {
                deepest = (miss, scenario);
            }
        }
        scenario_workspace.load(&self.scenarios, deepest.1, at);
        let mut sum = CutSum::new(&self.second_stage);
        sum.add(1.0, Some(duals), &scenario_workspace.second_stage);
        sum.cut(CutKind::Feasibility, &self.second_stage, &mut workspace.terms)
    }

    /// What the scenarios cost with every column at its cheaper bound.
    fn box_floor(&self, scenario_workspace: &mut ScenarioWorkspace, at: At<'_>) -> f64 {
        scenario_workspace.aim(at);
        let floor = |scenario| {
            let weight = scenario_workspace.load(&self.scenarios, scenario, at) * self.second_stage.cost_scale;
            let program = &scenario_workspace.second_stage.program;
            weight * program.cost.iter().enumerate().map(|(j, &cost)| program.activity_bounds(j, cost).0).sum::<f64>()
        };
        self.range.clone().map(floor).sum()
    }
}

impl Oracle for Group {
    fn profile(&self) -> Profile {
        let SecondStage { program, coupling, links, least_cost, .. } = &*self.second_stage;
        let mut relaxing_directions: Vec<_> =
            self.second_stage.linked.iter().flat_map(|entry| [(entry.1, true), (entry.1, false)]).collect();
        for i in 0..program.rows.len() {
            for (side, is_lower) in [(program.rows.lower[i], true), (program.rows.upper[i], false)] {
                relaxing_directions
                    .extend(coupling.line(i).filter(|_| side.is_finite()).map(|(j, t)| (j, (t > 0.0) == is_lower)));
            }
        }
        relaxing_directions.sort_unstable();
        relaxing_directions.dedup();
        let probability: f64 = self.range.clone().map(|scenario| self.scenarios.probability(scenario)).sum();
        Profile {
            kind: if program.has_integers() { "of integer scenarios" } else { "of scenarios" },
            links: links.clone(),
            relaxing_directions,
            // Rare scenarios must not make a cost look smaller than any that the user wrote, divided among the groups.
            least_cost: if probability > 0.0 { least_cost * probability.max(1e-3) } else { f64::INFINITY },
            has_strong_cuts: false,
            is_cheap: false,
            is_integer: program.has_integers(),
            work: self.range.len() * (20_000 + 200 * program.rows.matrix.nonzeros()),
        }
    }

    fn floor(&mut self, master: &Program, workspace: &mut Workspace) -> Flow<f64> {
        let at = At::Loosest(master);
        let floor = self
            .with_scenario_workspace(workspace, |group, scenario_workspace, _| group.box_floor(scenario_workspace, at));
        if floor.is_finite() {
            return Ok(floor);
        }
        Ok(match self.sweep(at, None, &mut |_, _| (), workspace)?.answer.value {
            Value::Exact(cost) | Value::AtLeast(cost) => cost - SOLVER * cost.abs(),
            Value::Infeasible | Value::Unbounded => f64::NEG_INFINITY,
        })
    }

    fn evaluate(&mut self, query: &Query<'_>, workspace: &mut Workspace) -> Flow<Answer> {
        let at = At::Point(query.point);
        let recalled =
            self.second_stage.program.has_integers().then(|| self.decided.recall(&self.second_stage.links, query));
        let answer;
        (answer, self.checked) = match recalled {
            Some(Recalled::Answer(answer, checked)) => (answer, checked),
            Some(Recalled::Search(effort)) => {
                let finding = self.sweep(at, Some(effort), &mut |_, _| (), workspace)?;
                self.decided.keep(&self.second_stage.links, query, finding, effort)
            }
            Some(Recalled::Nothing) | None => {
                let finding = self.sweep(at, None, &mut |_, _| (), workspace)?;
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
        let has_cost = self.second_stage.least_cost.is_finite();
        self.sweep(At::Ray(ray), None, &mut |_, _| (), workspace)?.answer.into_ray_cut(has_cost)
    }

    fn fingerprint(&self) -> Option<u64> {
        let range = Digest(self.second_stage.digest().0).word(self.range.start as u64).word(self.range.end as u64);
        Some(self.scenarios.digest(range).0)
    }
}
