//! Blocks that are the same but for a positive factor on their costs have the same optimum, so one stands for all.
//!
//! A row over most of the blocks counts as one more cost, and must have the same factor. The weighted mean of two twins'
//! solutions then costs what they did, puts as much into that row, and solves both.

use hashbrown::HashMap;

use super::remainder::CANCELLED;
use super::{Rule, Work};
use crate::digest::Digest;
use crate::model::{DisjointSets, Matrix};

pub(super) const RULE: Rule = Rule { apply, deed: "blocks merged with their twins" };

/// A row counts as a cost if it holds one in this many of all the blocks' columns, and at least `LEAST_SHARED`. Untuned.
const SHARED: usize = 4;
const LEAST_SHARED: usize = 16;
/// How many costs are compared first. Untuned.
const GLANCE: usize = 8;

/// A number's first digits, for a hash.
fn roughly(number: f64) -> u64 {
    (number as f32).to_bits().into()
}

/// The blocks, without the rows that count as costs.
struct Blocks {
    /// Each block's columns, and its rows. There is a line for each column, which is empty unless a block starts there.
    columns: Matrix,
    rows: Matrix,
    /// Each column's place in its block.
    places: Vec<u32>,
    /// By column, with the objective as row 0.
    costs: Matrix,
}

/// Lists the members by their homes.
fn by_home(homes: impl Iterator<Item = Option<usize>>, count: usize) -> Matrix {
    let mut members = Matrix::default();
    homes.for_each(|home| members.push(home.map(|home| (home, 0.0))));
    members.transposed(count)
}

impl Blocks {
    fn of(work: &Work) -> Self {
        let (count, rows) = (work.program.columns(), work.program.rows.len());
        let is_own = |j: usize| !work.is_master[j] && !work.is_removed[j];
        let shared_length = LEAST_SHARED.max((0..count).filter(|&j| is_own(j)).count() / SHARED);
        let (mut sets, mut costs, mut firsts) = (DisjointSets::new(count), Matrix::default(), vec![None; rows]);
        costs.push(work.program.cost.iter().copied().enumerate().filter(|entry| entry.1 != 0.0));
        for (i, first) in firsts.iter_mut().enumerate() {
            if work.line(i).len() >= shared_length && work.block_part(i).count() >= shared_length {
                costs.push(work.block_part(i));
            } else {
                *first = sets.join_all(work.block_part(i).map(|(j, _)| j));
            }
        }
        let columns = by_home((0..count).map(|j| is_own(j).then(|| sets.first(j))), count);
        let mut places = vec![0; count];
        (0..count).for_each(|block| columns.line(block).zip(0..).for_each(|((j, _), place)| places[j] = place));
        let rows = by_home(firsts.into_iter().map(|first| first.map(|j| sets.first(j))), count);
        Self { columns, rows, places, costs: costs.transposed(count) }
    }

    /// Lists all that twins must have exactly the same.
    fn shape(&self, work: &Work, block: usize, words: &mut Vec<u64>) {
        let program = &work.program;
        words.clear();
        words.push(self.columns.line(block).len() as u64);
        for (j, _) in self.columns.line(block) {
            words.extend([program.lower[j].to_bits(), program.upper[j].to_bits(), self.costs.line(j).len() as u64]);
            words.extend(self.costs.line(j).map(|(row, _)| row as u64));
        }
        for (i, _) in self.rows.line(block) {
            words.extend([program.rows.lower[i].to_bits(), program.rows.upper[i].to_bits(), work.line(i).len() as u64]);
            for (j, a) in work.line(i) {
                words.extend([if work.is_master[j] { !(j as u64) } else { self.places[j].into() }, a.to_bits()]);
            }
        }
    }

    /// The blocks whose first few costs are like another's. In most models there are none.
    fn lookalikes(&self) -> Vec<usize> {
        let glance = |block: usize| Digest::default().words(self.relative_costs(block).take(GLANCE).map(roughly)).0;
        let all = (0..self.columns.lines()).filter(|&block| self.columns.line(block).len() > 0);
        let glances: Vec<(usize, u64)> = all.map(|block| (block, glance(block))).collect();
        let mut counts = HashMap::<u64, usize>::new();
        glances.iter().for_each(|&(_, glance)| *counts.entry(glance).or_default() += 1);
        glances.into_iter().filter(|(_, glance)| counts[glance] > 1).map(|entry| entry.0).collect()
    }

    /// Its costs, divided by the size of the first.
    fn relative_costs(&self, block: usize) -> impl Iterator<Item = f64> {
        let mut unit = None;
        let costs = self.columns.line(block).flat_map(|(j, _)| self.costs.line(j));
        costs.map(move |(_, cost)| cost / *unit.get_or_insert(cost.abs()))
    }
}

fn apply(work: &mut Work) -> usize {
    let blocks = Blocks::of(work);
    let (mut elders, mut twins) = (HashMap::new(), Vec::new());
    let (mut shape, mut elder_shape) = (Vec::new(), Vec::new());
    for block in blocks.lookalikes() {
        if blocks.columns.line(block).any(|(j, _)| work.stays[j] || work.program.integer[j]) {
            continue;
        }
        blocks.shape(work, block, &mut shape);
        let rough_costs = blocks.relative_costs(block).map(roughly);
        let elder = *elders.entry(Digest::default().words(shape.iter().copied().chain(rough_costs)).0).or_insert(block);
        if elder != block {
            blocks.shape(work, elder, &mut elder_shape);
            let mut costs = blocks.relative_costs(block).zip(blocks.relative_costs(elder));
            if shape == elder_shape && costs.all(|(own, other)| (own - other).abs() <= CANCELLED * own.abs()) {
                twins.push((block, elder));
            }
        }
    }
    for &(block, elder) in &twins {
        blocks.rows.line(block).for_each(|(i, _)| work.drop_row(i));
        blocks.columns.line(block).zip(blocks.columns.line(elder)).for_each(|((j, _), (k, _))| work.copy(j, k));
    }
    twins.len()
}
