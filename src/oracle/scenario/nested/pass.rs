//! One pass over a part of the scenario tree, depth first.
//!
//! A node solves its LP, hands its solution to its children, and takes their expected cut. It then solves again, so that
//! its own cut knows of theirs. The solutions on the way down are a plan for every scenario, and give an upper bound.
//!
//! A node whose LP is unbounded hands its ray down instead. Either a cut ends it, or the whole subtree has that ray.

use hashbrown::HashMap;

use super::nest::Nest;
use super::stage::StageSolver;
use crate::Error;
use crate::block::{At, Cut, CutKind, CutSum, Terms};
use crate::oracle::scenario::workspace::Relaxed;
use crate::oracle::{Value, Workspace};
use crate::stop::Flow;
use crate::tolerance::{NOISE, ROUNDING, SOLVER, Sum};

// None of these is tuned.
/// A node gives up after this many solves in one visit.
const MOST_SOLVES: usize = 10_000;
/// A pass remembers states of about this many numbers together.
const MEMORY: usize = 1 << 18;
/// States are the same if they differ only in this many of their last bits.
const IGNORED_BITS: u32 = 10;

/// Is shown each node's stage, a scenario through it, and its values as the user has them. A later showing counts.
pub(crate) type NodeVisitor<'a> = &'a mut dyn FnMut(usize, usize, &[f64]);

/// What the nodes below a node are asked.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Question {
    /// Whether the earlier columns are a direction, and not a point.
    pub is_ray: bool,
    /// If not, they need only be feasible.
    pub has_costs: bool,
}

/// The plan that a pass found for some subtrees, checked against the user's own numbers.
#[derive(Clone, Copy, Default)]
pub(super) struct Policy {
    pub objective: f64,
    pub violation: f64,
}

/// What some subtrees come to, given the columns before them.
#[derive(Clone)]
pub(super) enum Outlook<C = Option<Cut>> {
    /// With the cut, or what it is made from.
    Finite(Policy, C),
    Infeasible(Cut),
    Unbounded,
}

pub(super) struct Pass<'a> {
    nest: &'a Nest,
    solvers: &'a mut [StageSolver],
    workspace: &'a mut Workspace,
    visit: Option<NodeVisitor<'a>>,
    /// Nodes with the same future and the same state have the same children.
    memory: HashMap<(usize, usize, Question, Vec<u64>), Outlook>,
    remembered: usize,
    /// Whether any stage got a cut. If none did, the plan is the best.
    pub has_learnt: bool,
}

fn trouble<T>(what: &str) -> Flow<T> {
    Err(Error::solver(format!("{what} in a later stage; the model may be badly scaled")).into())
}

impl Question {
    fn at(self, path: &[f64]) -> At<'_> {
        if self.is_ray { At::Ray(path) } else { At::Point(path) }
    }

    /// Whether an estimate is so far below a cut that an LP would see it.
    fn is_violated(self, cut: &Cut, path: &[f64], estimate: f64) -> bool {
        let terms = cut.terms.iter().map(|&(j, a)| a * path[j as usize]);
        let Sum { value, size } = Sum::of(terms.chain((!self.is_ray).then_some(cut.constant)));
        value - estimate > if self.is_ray { NOISE * (1.0 + size) } else { SOLVER + ROUNDING * size }
    }
}

impl<'a> Pass<'a> {
    pub fn new(
        nest: &'a Nest,
        solvers: &'a mut [StageSolver],
        workspace: &'a mut Workspace,
        visit: Option<NodeVisitor<'a>>,
    ) -> Self {
        Self { nest, solvers, workspace, visit, memory: HashMap::new(), remembered: 0, has_learnt: false }
    }

    /// The sum over some nodes of a stage, each given by a scenario through it and by its weight. `path` has the columns
    /// of all earlier stages.
    pub fn expectation(
        &mut self,
        stage: usize,
        nodes: impl Iterator<Item = (usize, f64)>,
        path: &[f64],
        question: Question,
    ) -> Flow<Outlook> {
        let (mut terms, mut total, mut is_unbounded) = (Terms::default(), Policy::default(), false);
        let mut sum = CutSum::new(&mut terms);
        for (scenario, weight) in nodes {
            let has_costs = question.has_costs && weight > 0.0;
            match self.node(stage, scenario, path, Question { has_costs, ..question })? {
                Outlook::Finite(policy, relaxed) => {
                    total.objective += weight * policy.objective;
                    total.violation = total.violation.max(policy.violation);
                    if has_costs {
                        self.solvers[stage - 1].own.add_cut(&mut sum, weight, &relaxed, question.at(path));
                    }
                }
                Outlook::Infeasible(cut) => return Ok(Outlook::Infeasible(cut)),
                Outlook::Unbounded => is_unbounded = true,
            }
        }
        Ok(if is_unbounded { Outlook::Unbounded } else { Outlook::Finite(total, sum.finish(CutKind::Optimality)) })
    }

    /// The expectation over a node's children. `path` ends with the node's own columns.
    fn children(&mut self, stage: usize, scenario: usize, path: &[f64], question: Question) -> Flow<Outlook> {
        let (tree, next) = (&self.nest.tree, &self.nest.stages[stage]);
        let rough = |&j: &usize| if path[j].abs() < 0.1 * ROUNDING { 0 } else { path[j].to_bits() >> IGNORED_BITS };
        let key = (stage, tree.future_of(scenario, stage), question, next.state.iter().map(rough).collect::<Vec<_>>());
        if let Some(known) = self.memory.get(&key) {
            return Ok(known.clone());
        }
        self.workspace.stop.check()?;
        let own = tree.probability(scenario, stage);
        let weight = |child: usize| if own > 0.0 { tree.probability(child, stage + 1) / own } else { 0.0 };
        let children = tree.children(scenario, stage).map(|child| (child, weight(child)));
        let outlook = self.expectation(stage + 1, children, path, question)?;
        if self.visit.is_none() {
            self.remembered += 1 + key.3.len();
            if self.remembered > MEMORY {
                (self.memory, self.remembered) = Default::default();
            }
            self.memory.insert(key, outlook.clone());
        }
        Ok(outlook)
    }

    /// One node with all that is below it. The stage's LP is left at the node's last solution.
    fn node(&mut self, stage: usize, scenario: usize, before: &[f64], question: Question) -> Flow<Outlook<Relaxed>> {
        let (nest, is_last) = (self.nest, self.nest.tree.is_last(stage));
        if !is_last {
            self.solvers[stage - 1].turn_to(nest.tree.future_of(scenario, stage));
        }
        let mut found = None;
        for _ in 0..MOST_SOLVES {
            let solver = &mut self.solvers[stage - 1];
            let node = (&nest.stages[stage - 1], scenario);
            let relaxed = solver.solve(node, question.has_costs, question.at(before), self.workspace)?;
            match (relaxed.value(), found) {
                (Value::Exact(_), Some(policy)) => return Ok(Outlook::Finite(policy, relaxed)),
                (Value::Exact(_), None) => {}
                (Value::Unbounded, _) if !is_last && self.end_ray(stage, scenario, before.len())? => continue,
                (Value::Unbounded, _) => return self.unbounded_if_feasible(stage, scenario, before, question),
                (Value::Infeasible | Value::AtLeast(_), _) => {
                    let Relaxed::Solved(mut answer, _) = relaxed else { break };
                    let cut = answer.cuts.pop().filter(|cut| cut.kind == CutKind::Feasibility);
                    return cut
                        .map_or_else(|| trouble("no cut shows why a node fails"), |cut| Ok(Outlook::Infeasible(cut)));
                }
            }

            let own = self.check(stage, scenario, question);
            if is_last {
                return Ok(Outlook::Finite(own, relaxed));
            }
            let mut path = [before, self.solvers[stage - 1].own.values()].concat();
            let estimate = path.pop().unwrap_or_default();
            let (later, cut) = match self.children(stage, scenario, &path, question)? {
                Outlook::Finite(later, cut) => (later, cut),
                Outlook::Infeasible(cut) if self.add(stage, cut.clone(), false) => continue,
                Outlook::Infeasible(_) => break,
                Outlook::Unbounded => return Ok(Outlook::Unbounded),
            };
            let policy =
                Policy { objective: own.objective + later.objective, violation: own.violation.max(later.violation) };
            let Some(cut) = cut else { return trouble("the duals prove no cut") };
            let is_violated = question.has_costs && question.is_violated(&cut, &path, estimate);
            if !(is_violated && self.add(stage, cut, question.is_ray)) {
                return Ok(Outlook::Finite(policy, relaxed));
            }
            // The slope along a ray must be exact, so there the node goes on until its children agree.
            found = (!question.is_ray).then_some(policy);
        }
        trouble("the cuts do not settle")
    }

    /// Checks the solution of the node that was last solved in a stage, and shows it to the visitor.
    fn check(&mut self, stage: usize, scenario: usize, question: Question) -> Policy {
        if question.is_ray {
            return Policy::default();
        }
        let (objective, violation, values) = self.solvers[stage - 1].own.check();
        self.visit.iter_mut().for_each(|visit| visit(stage, scenario, values));
        Policy { objective, violation }
    }

    fn add(&mut self, stage: usize, cut: Cut, ends_ray: bool) -> bool {
        let is_new = self.solvers[stage - 1].add(cut, ends_ray);
        self.has_learnt |= is_new;
        is_new
    }

    /// Adds a cut that ends a ray of an unbounded node. Returns `false` if the later stages have that ray too.
    fn end_ray(&mut self, stage: usize, scenario: usize, ancestors: usize) -> Flow<bool> {
        let Some(ray) = self.solvers[stage - 1].steepest_ray(ancestors, self.workspace)? else {
            return trouble("a node is unbounded but has no ray");
        };
        let (own_cost, question) =
            (self.solvers[stage - 1].own.block().program.objective(&ray), Question { is_ray: true, has_costs: true });
        let mut path = [vec![0.0; ancestors], ray].concat();
        let estimate = path.pop().unwrap_or_default();
        match self.children(stage, scenario, &path, question)? {
            Outlook::Unbounded => Ok(false),
            Outlook::Finite(_, Some(cut)) if !question.is_violated(&cut, &path, estimate) => {
                let slope = own_cost - estimate + cut.slope_along(&path);
                if slope < -SOLVER { Ok(false) } else { trouble("a ray is almost level") }
            }
            Outlook::Finite(_, Some(cut)) | Outlook::Infeasible(cut) if self.add(stage, cut.clone(), true) => Ok(true),
            Outlook::Finite(..) | Outlook::Infeasible(_) => trouble("no cut ends a ray"),
        }
    }

    /// For a node whose subtree has a ray.
    fn unbounded_if_feasible(
        &mut self,
        stage: usize,
        scenario: usize,
        before: &[f64],
        question: Question,
    ) -> Flow<Outlook<Relaxed>> {
        if !question.has_costs {
            return trouble("a node with no costs is unbounded");
        }
        Ok(match self.node(stage, scenario, before, Question { has_costs: false, ..question })? {
            Outlook::Infeasible(cut) => Outlook::Infeasible(cut),
            Outlook::Finite(..) | Outlook::Unbounded => Outlook::Unbounded,
        })
    }
}
