//! Which columns are the master's, and how the rest fall into blocks.

use crate::model::DisjointSets;
use crate::presolve::Problem;

const MASTER: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Partition {
    /// Each of the problem's columns has a block, or `MASTER`. Blocks are numbered by their first columns.
    homes: Vec<u32>,
    pub blocks: usize,
}

impl Partition {
    /// Everything in the master.
    pub fn whole(problem: &Problem) -> Self {
        Self { homes: vec![MASTER; problem.program.columns()], blocks: 0 }
    }

    /// The integer columns in the master, and the rest in as many blocks as the rows allow.
    pub fn automatic(problem: &Problem) -> Self {
        Self::join(problem, |j| problem.program.integer[j], |_| None)
    }

    /// The model's columns that are marked in the master, and the rest in as many blocks as the rows allow.
    pub fn with_master(problem: &Problem, is_master: &[bool]) -> Self {
        Self::join(
            problem,
            |j| problem.origin[j].map_or(problem.program.integer[j], |origin| is_master[origin]),
            |_| None,
        )
    }

    /// By a label for each of the model's columns: 0 for the master, and one block for each other label.
    pub fn from_labels(problem: &Problem, labels: &[u32]) -> Self {
        let label = |j: usize| problem.origin[j].map(|origin| labels[origin]);
        let is_master = |j: usize| label(j).map_or(problem.program.integer[j], |label| label == 0);
        Self::join(problem, is_master, |j| label(j).filter(|&label| label != 0))
    }

    /// By a name for each column's block, or `None` for the master.
    pub(super) fn from_homes(homes: &[Option<usize>]) -> Self {
        let mut numbers = hashbrown::HashMap::new();
        let mut number = |name: usize| {
            let next = numbers.len() as u32;
            *numbers.entry(name).or_insert(next)
        };
        Self { homes: homes.iter().map(|home| home.map_or(MASTER, &mut number)).collect(), blocks: numbers.len() }
    }

    /// The block that has most of the columns outside the master, and how many.
    pub(super) fn dominant_block(&self) -> Option<(usize, usize)> {
        let mut sizes = vec![0; self.blocks];
        (0..self.homes.len()).filter_map(|j| self.block_of(j)).for_each(|block| sizes[block] += 1);
        let total: usize = sizes.iter().sum();
        sizes.into_iter().enumerate().find(|&(_, size)| 2 * size > total)
    }

    /// Makes each block a part of its leader, which is itself or an earlier one.
    pub(super) fn merge(&mut self, leaders: &[usize]) {
        let homes: Vec<_> = (0..self.homes.len()).map(|j| self.block_of(j).map(|block| leaders[block])).collect();
        *self = Self::from_homes(&homes);
    }

    pub fn block_of(&self, column: usize) -> Option<usize> {
        (self.homes[column] != MASTER).then_some(self.homes[column] as usize)
    }

    /// Joins the columns outside the master that share a row or a label.
    fn join(problem: &Problem, is_master: impl Fn(usize) -> bool, label: impl Fn(usize) -> Option<u32>) -> Self {
        let program = &problem.program;
        let mut sets = DisjointSets::new(program.columns());
        let mut first_with_label = std::collections::HashMap::new();
        let mut is_master: Vec<bool> = (0..program.columns()).map(is_master).collect();
        problem.pinned.iter().for_each(|&j| is_master[j] = true);
        problem.epigraphs.iter().for_each(|epigraph| is_master[epigraph.column] = false);
        for j in (0..program.columns()).filter(|&j| !is_master[j]) {
            if let Some(label) = label(j) {
                sets.join(*first_with_label.entry(label).or_insert(j), j);
            }
        }
        let rows = &program.rows;
        for i in (0..rows.len()).filter(|&i| rows.lower[i].is_finite() || rows.upper[i].is_finite()) {
            sets.join_all(rows.matrix.line(i).map(|(j, _)| j).filter(|&j| !is_master[j]));
        }
        for columns in problem.nonlinear_groups() {
            sets.join_all(columns.into_iter().filter(|&j| !is_master[j]));
        }
        let mut homes = vec![MASTER; program.columns()];
        let mut blocks = 0;
        for j in (0..program.columns()).filter(|&j| !is_master[j]) {
            let first = sets.first(j);
            blocks += usize::from(first == j);
            homes[j] = if first == j { blocks as u32 - 1 } else { homes[first] };
        }
        Self { homes, blocks }
    }
}
