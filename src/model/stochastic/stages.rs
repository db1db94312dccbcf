//! The core model sorted into its stages, and the models that are built from them.

use std::sync::Arc;

use super::StochasticModel;
use super::copies::Copies;
use super::entry::Entry;
use super::instance::Instance;
use super::tree::Tree;
use crate::model::{Model, Program};
use crate::{Error, Result};

/// The most columns, rows and nonzeros, together, of a whole model.
const WHOLE_LIMIT: usize = 200_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Stages {
    /// The first stage alone: its columns, and the rows that hold nothing else and nothing random.
    pub first: Model,
    /// All later stages. Its columns are a path's, and its rows those of a path after the first stage's.
    pub later: Instance,
    pub tree: Arc<Tree>,
    pub columns: Copies,
    pub rows: Copies,
}

impl Stages {
    /// The model's scenarios must be few enough to list.
    pub fn new(model: &StochasticModel) -> Self {
        let (core, whole, row_stages) = (&model.core, &model.core.linear, model.row_stages());
        let tree = Arc::new(Tree::new(&model.scenarios, &model.entry_stages(&row_stages), model.stages));
        let (columns, rows) = (Copies::new(&model.column_stages, tree.clone()), Copies::new(&row_stages, tree.clone()));

        let (mut first, mut later) = (Model::new(), Program::default());
        (first.name, first.sense, first.offset) = (core.name.clone(), core.sense, core.offset);
        for &j in &columns.origins {
            let push =
                |to: &mut Program| to.push_column(whole.lower[j], whole.upper[j], whole.cost[j], whole.integer[j]);
            if push(&mut later) < columns.first() {
                push(&mut first.linear);
                first.semi.push(core.semi[j]);
                first.column_names.push(core.column_names.get(j));
            }
        }

        let mut random = vec![Vec::new(); whole.rows.len()];
        for &entry in &model.entries {
            if let Entry::Coefficient(i, j) = entry {
                random[i].push((columns.places[j], 0.0));
            }
        }
        for &i in &rows.origins {
            let mut line: Vec<_> = whole.rows.matrix.line(i).map(|(j, a)| (columns.places[j], a)).collect();
            if row_stages[i] == 0 {
                first.linear.rows.push(whole.rows.lower[i], line, whole.rows.upper[i]);
                first.row_names.push(core.row_names.get(i));
                continue;
            }
            line.append(&mut random[i]);
            line.sort_by_key(|entry| entry.0);
            line.dedup_by_key(|entry| entry.0);
            later.rows.push(whole.rows.lower[i], line, whole.rows.upper[i]);
        }

        let moved = |entry: &Entry| entry.moved(|i| rows.places[i] - rows.first(), |j| columns.places[j]);
        let mut later = Instance::new(later, columns.first(), model.entries.iter().map(moved));
        let products = core.curved_objective.products.iter().map(|&product| placed(product, |j| columns.places[j]));
        (first.curved_objective.products, later.products) =
            products.partition(|&((_, j), _)| (j as usize) < columns.first());
        Self { first, later, tree, columns, rows }
    }

    /// A later stage's rows in [`later`](Self::later).
    pub fn later_rows(&self, stage: usize) -> std::ops::Range<usize> {
        let span = self.rows.span(stage);
        span.start - self.rows.first()..span.end - self.rows.first()
    }

    /// Adds to `target` a node's copy of a stage, with the numbers that `instance` holds and its costs times `weight`.
    /// `index` gives the target's column for each place in the path.
    fn append(
        &self,
        (target, core): (&mut Model, &Model),
        instance: &Instance,
        (stage, node, weight): (usize, usize, f64),
        index: impl Fn(usize) -> usize,
    ) {
        let (program, own) = (&instance.program, self.columns.span(stage));
        for (j, &origin) in own.clone().zip(&self.columns.origins[own.clone()]) {
            let cost = weight * program.cost[j] + 0.0;
            target.linear.push_column(program.lower[j], program.upper[j], cost, program.integer[j]);
            target.semi.push(core.semi[origin]);
            target.column_names.push(&Copies::name(core.column_names.get(origin), stage, node));
        }
        for (i, &origin) in self.later_rows(stage).zip(&self.rows.origins[self.rows.span(stage)]) {
            let line = program.rows.matrix.line(i).filter(|entry| entry.1 != 0.0).map(|(j, a)| (index(j), a));
            target.linear.rows.push(program.rows.lower[i], line, program.rows.upper[i]);
            target.row_names.push(&Copies::name(core.row_names.get(origin), stage, node));
        }
        let products = instance.products.iter().filter(|&&((_, j), _)| own.contains(&(j as usize)) && weight != 0.0);
        target.curved_objective.products.extend(products.map(|&(pair, q)| placed((pair, weight * q), &index)));
    }

    /// One path through all stages, with these values of the random entries.
    pub fn path(&self, core: &Model, values: &[f64]) -> Model {
        let (mut path, mut instance) = (self.first.clone(), self.later.clone());
        instance.load(values);
        for stage in 1..self.tree.stages() {
            self.append((&mut path, core), &instance, (stage, 0, 1.0), |j| j);
        }
        path
    }

    /// The nonzeros of the deterministic equivalent.
    pub fn whole_nonzeros(&self) -> usize {
        let starts = &self.later.program.rows.matrix.starts;
        let of_stage = |stage: usize| {
            let rows = self.later_rows(stage);
            self.tree.nodes(stage) * (starts[rows.end] - starts[rows.start])
        };
        self.first.linear.rows.matrix.nonzeros() + (1..self.tree.stages()).map(of_stage).sum::<usize>()
    }

    /// The deterministic equivalent of a valid model.
    pub fn whole(&self, model: &StochasticModel) -> Result<Model> {
        let size = self.columns.total() + self.rows.total() + self.whole_nonzeros();
        if size > WHOLE_LIMIT {
            return Err(Error::unsupported(format!(
                "the whole model would have {size} columns, rows and nonzeros, and the limit is {WHOLE_LIMIT}; take a \
                 sample with --sample N --seed S, or StochasticModel::sample"
            )));
        }
        let (mut whole, mut instance) = (self.first.clone(), self.later.clone());
        let mut values = vec![0.0; model.entries.len()];
        for stage in 1..self.tree.stages() {
            for node in 0..self.tree.nodes(stage) {
                let scenario = self.tree.scenario_of(stage, node);
                let of_scenario = model.scenarios.fill(scenario, &mut values);
                let weight =
                    if self.tree.is_last(stage) { of_scenario } else { self.tree.probability(scenario, stage) };
                instance.load(&values);
                let index = |j: usize| self.columns.index(scenario, j);
                self.append((&mut whole, &model.core), &instance, (stage, node, weight), index);
            }
        }
        whole.curved_objective.products.sort_by_key(|product| product.0);
        Ok(whole)
    }
}

/// A quadratic term over other indices, the lesser first.
fn placed(((i, j), q): ((u32, u32), f64), index: impl Fn(usize) -> usize) -> ((u32, u32), f64) {
    let (i, j) = (index(i as usize) as u32, index(j as usize) as u32);
    ((i.min(j), i.max(j)), q)
}
