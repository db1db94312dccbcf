//! Choosing the split and the search, and setting up the separator for them.

use std::collections::BTreeMap;

use super::nonlinear;
use super::request::{ChosenPartition, Request};
use super::stochastic::StandIn;
use super::suitability::Suitability;
use crate::backend::Solver;
use crate::decompose::{Cut, Decomposition, Partition, Problem, scale};
use crate::model::Model;
use crate::oracle::{self, Oracle, Profile};
use crate::report::Summary;
use crate::search::Trial;
use crate::separate::{Incumbent, Separator};
use crate::stop::{Flow, Halt, Stop};
use crate::{Algorithm, ErrorKind, Result};

/// How many estimates the blocks of one row share.
const AGGREGATES: usize = 32;

/// A problem in pieces, with the search for it.
pub(super) struct Plan {
    pub shape: Shape,
    pub master: crate::model::Program,
    pub oracles: Vec<Box<dyn Oracle>>,
    pub profiles: Vec<Profile>,
    pub implied: Vec<Cut>,
}

/// Where each column went, and why.
pub(super) struct Shape {
    /// Its program is gone: the master and the oracles hold it.
    pub problem: Problem,
    pub master_columns: Vec<usize>,
    pub block_columns: Vec<Vec<usize>>,
    /// In columns, those of all its scenarios if it has any.
    pub largest_block: usize,
    /// How many more blocks there are than estimates.
    pub aggregated: usize,
    pub trial: Option<Trial>,
    /// Never `Auto`.
    pub algorithm: Algorithm,
    pub reason: String,
    /// See [`Separator::has_ray`].
    pub has_ray: Option<bool>,
    /// How many of the blocks, the last ones, are the user's oracles.
    pub user_blocks: usize,
}

/// A plan that is ready to be searched.
pub(super) struct Split {
    pub shape: Shape,
    pub separator: Separator,
    pub implied: Vec<Cut>,
}

fn prepared(request: &Request<'_>, stop: &Stop) -> Flow<Problem> {
    stop.check()?;
    let mut problem = Problem::new(request.model)?;
    request.shifts.iter().for_each(|shift| shift.apply(&mut problem.program.rows));
    nonlinear::prepare(request, &mut problem)?;
    stop.check()?;
    if request.options.presolve {
        problem.presolve();
    }
    Ok(problem)
}

impl Plan {
    pub fn new(request: &Request<'_>, solver: &dyn Solver, stop: &Stop) -> Flow<Self> {
        Self::choose(request, solver, true, stop)
    }

    /// The same, but `auto` splits whatever can be split, however unsuitable it looks.
    pub fn insisting(request: &Request<'_>, solver: &dyn Solver, stop: &Stop) -> Flow<Self> {
        Self::choose(request, solver, false, stop)
    }

    fn choose(request: &Request<'_>, solver: &dyn Solver, heeds_suitability: bool, stop: &Stop) -> Flow<Self> {
        let chosen_partition = request.chosen_partition()?;
        let asked = request.options.algorithm;
        if let Some(StandIn::Whole(reason)) = request.stand_in {
            return Self::direct(request, reason.into(), stop);
        }
        if asked == Algorithm::Direct {
            return Self::direct(request, "as asked".into(), stop);
        }
        let mut plan = match Self::divided(request, &chosen_partition, true, stop) {
            Err(Halt::Failed(refusal)) if asked == Algorithm::Auto && refusal.kind() == ErrorKind::Options => {
                return Self::direct(request, refusal.to_string(), stop).map_err(|halt| match halt {
                    Halt::Failed(_) => refusal.into(),
                    Halt::Stopped => halt,
                });
            }
            plan => plan?,
        };
        // A master that the user chose asks for Benders, and only a plain model can go to the solver whole.
        let is_open = matches!(chosen_partition, ChosenPartition::Automatic)
            && request.is_plain()
            && !request.options.central_cuts;
        let suitability =
            (asked == Algorithm::Auto && is_open && heeds_suitability).then(|| Suitability::of(&plan, request.model));
        let shape = &mut plan.shape;
        if asked == Algorithm::Auto {
            let can_go_whole = request.outline().is_none() && shape.problem.is_linear;
            if can_go_whole && (plan.oracles.is_empty() || plan.master.columns() == 0) {
                return Self::direct(request, "nothing can be split off".into(), stop);
            }
            (shape.algorithm, shape.reason) = match (plan.master.has_integers(), solver.lazy()) {
                _ if request.options.central_cuts => (Algorithm::Classic, "central cuts are asked for".into()),
                (false, _) => (Algorithm::Classic, "the master is continuous".into()),
                (true, None) => (Algorithm::TwoPhaseClassic, format!("{} has no lazy constraints", solver.backend())),
                (true, Some(_)) => {
                    (Algorithm::SingleTree, "the master has integer columns and the rest splits off".into())
                }
            };
            let aside = if solver.lazy().is_none() { format!("; {}", shape.reason) } else { String::new() };
            match suitability {
                Some(Suitability::Poor(reason)) => return Self::direct(request, reason.into(), stop),
                Some(Suitability::Doubtful(reason, trial)) => {
                    (shape.trial, shape.reason) = (Some(trial), format!("on trial, since {reason}{aside}"));
                }
                Some(Suitability::Good(reason, trial)) => {
                    (shape.trial, shape.reason) = (trial, format!("{reason}{aside}"))
                }
                None => {}
            }
        } else if asked.is_single_tree() && solver.lazy().is_none() {
            shape.algorithm =
                if asked == Algorithm::SingleTree { Algorithm::Classic } else { Algorithm::TwoPhaseClassic };
            shape.reason = format!("{} has no lazy constraints", solver.backend());
            log::warn!("{}, so the classic loop runs in place of a single tree", shape.reason);
        }
        Ok(plan)
    }

    pub fn direct(request: &Request<'_>, reason: String, stop: &Stop) -> Flow<Self> {
        assert!(request.outline().is_none(), "an outline is no whole model, so it has no direct solve");
        let mut problem = prepared(request, stop)?;
        if !problem.is_linear {
            return Err(nonlinear::refusal_of_direct(request, &problem).into());
        } else if !scale::suits_a_solver(&problem.program) {
            problem.scale();
        }
        let partition = Partition::whole(&problem);
        let mut plan = Self::of(request, problem, &partition, stop)?;
        (plan.shape.algorithm, plan.shape.reason) = (Algorithm::Direct, reason);
        Ok(plan)
    }

    /// The split that the user asked for, whether or not it is worth searching. If we `may_aggregate`, many tiny blocks
    /// share an estimate.
    pub fn divided(
        request: &Request<'_>,
        chosen_partition: &ChosenPartition,
        may_aggregate: bool,
        stop: &Stop,
    ) -> Flow<Self> {
        if let Some((outline, model)) = request.outline().zip(request.stochastic) {
            return Ok(outline.plan(model, request.options.algorithm)?);
        }
        let mut problem = prepared(request, stop)?;
        problem.scale();
        stop.check()?;
        let mut partition = match chosen_partition {
            ChosenPartition::Automatic => {
                nonlinear::outer_partition(request, &problem)?.unwrap_or_else(|| Partition::automatic(&problem))
            }

            ChosenPartition::Master(is_master) => Partition::with_master(&problem, is_master),
            ChosenPartition::Labels(labels) => Partition::from_labels(&problem, labels),
        };
        let blocks = partition.blocks;
        if may_aggregate
            && request.is_plain()
            && request.options.blocks == Default::default()
            && !matches!(chosen_partition, ChosenPartition::Labels(_))
        {
            partition.aggregate(&problem, AGGREGATES);
        }
        let mut plan = Self::of(request, problem, &partition, stop)?;
        plan.shape.aggregated = blocks - partition.blocks;
        Ok(plan)
    }

    fn of(request: &Request<'_>, mut problem: Problem, partition: &Partition, stop: &Stop) -> Flow<Self> {
        let options = &request.options;
        problem.fit_indicator_rows(partition)?;
        let has_ray = nonlinear::detect_ray(request, &mut problem)?;
        let Decomposition { master, master_columns, blocks, implied } =
            Decomposition::new(&problem, partition, options.tightening, stop)?;
        let others = nonlinear::other_oracles(request, &problem, &master, &master_columns);
        (problem.program, problem.epigraphs) = Default::default();
        let name = |j: usize| problem.origin[j].map_or("", |origin| request.model.column_names.get(origin)).to_owned();
        let own_columns = blocks.iter().map(|block| block.columns.clone());
        let block_columns = own_columns.chain(others.iter().map(|_| Vec::new())).collect();
        let largest_block = blocks.iter().map(|block| block.columns.len()).max().unwrap_or(0);
        let view = oracle::Master::new(&master, &master_columns);
        let oracle = |block| {
            stop.check()?;
            Ok(oracle::for_block(block, &view, options.blocks, &name)?)
        };
        let oracles: Vec<_> = blocks.into_iter().map(oracle).chain(others.into_iter().map(Ok)).collect::<Flow<_>>()?;
        let profiles = oracles.iter().map(|oracle| oracle.profile()).collect();
        let shape = Shape {
            problem,
            master_columns,
            block_columns,
            largest_block,
            aggregated: 0,
            trial: None,
            algorithm: options.algorithm,
            reason: "as asked".into(),
            has_ray,
            user_blocks: request.oracles.len(),
        };
        Ok(Self { shape, master, oracles, profiles, implied })
    }
}

impl Split {
    pub fn new(plan: Plan, request: &Request<'_>, solver: &dyn Solver, stop: &Stop) -> Result<Self> {
        #[cfg(feature = "mpi")]
        let executor = super::ranks::executor((plan.oracles, &plan.master, &plan.shape), request, solver, stop)?;
        #[cfg(not(feature = "mpi"))]
        let executor = Box::new(crate::separate::Threads::new(plan.oracles, solver, request.options.threads, stop)?);
        let mut separator = Separator::new(plan.master, plan.profiles, executor);
        separator.has_ray = plan.shape.has_ray;
        Ok(Self { shape: plan.shape, separator, implied: plan.implied })
    }
}

impl Shape {
    /// What a point of the model says about the master's columns.
    pub fn to_master(&self, model: &Model, point: &[(usize, f64)]) -> Vec<(usize, f64)> {
        let mut values = vec![None; model.linear.columns()];
        point.iter().for_each(|&(j, value)| values[j] = Some(value));
        let value = |&j: &usize| Some(values[self.problem.origin[j]?]? / self.problem.column_scale[j]);
        self.master_columns.iter().map(value).enumerate().filter_map(|(place, value)| Some((place, value?))).collect()
    }

    pub fn to_model(&self, incumbent: &Incumbent) -> Vec<f64> {
        let mut point = vec![0.0; self.problem.origin.len()];
        let blocks = self
            .block_columns
            .iter()
            .zip(&incumbent.block_columns)
            .flat_map(|(columns, values)| columns.iter().zip(values));
        for (&j, &value) in self.master_columns.iter().zip(incumbent.point.iter()).chain(blocks) {
            point[j] = value;
        }
        self.problem.to_model(&point)
    }

    /// What the user's oracles add to the incumbent's cost.
    pub fn user_cost(&self, incumbent: &Incumbent) -> f64 {
        incumbent.block_costs.iter().rev().take(self.user_blocks).sum()
    }

    /// For each of the model's columns, 0 for the master or one more than its block.
    pub fn labels(&self, model: &Model) -> Vec<u32> {
        let mut labels = vec![0; model.linear.columns()];
        for (columns, label) in self.block_columns.iter().zip(1..) {
            columns.iter().filter_map(|&j| self.problem.origin[j]).for_each(|origin| labels[origin] = label);
        }
        labels
    }

    pub fn summary(&self, separator: &Separator) -> Summary {
        let mut kinds = BTreeMap::new();
        separator.profiles.iter().for_each(|profile| *kinds.entry(profile.kind).or_insert(0) += 1);
        let master = &separator.master;
        Summary {
            master_columns: master.columns(),
            master_integers: master.integer.iter().filter(|&&integer| integer).count(),
            master_rows: master.rows.len(),
            block_kinds: kinds.into_iter().collect(),
            largest_block: self.largest_block,
            aggregated: self.aggregated,
            algorithm: self.algorithm,
            reason: self.reason.clone(),
        }
    }
}
