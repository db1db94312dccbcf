//! Aggregation: many blocks share one estimate, since one for each would make the master cost far more than they do.

use super::Partition;
use crate::model::Program;

/// How many estimates the blocks of one kind share. `docs/benchmarks.md` gives what aggregation is worth.
pub(super) const GROUPS: usize = 32;

/// Only blocks of one kind are merged, so that a group keeps their special solver.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    BoundsOnly,
    OneRow,
    Lp,
    Integer,
}

/// Each block's kind, and its number of columns.
fn describe(partition: &Partition, program: &Program) -> Vec<(Kind, usize)> {
    let mut blocks = vec![(Kind::BoundsOnly, 0); partition.blocks];
    for i in 0..program.rows.len() {
        let mut homes = program.rows.matrix.line(i).filter_map(|(j, _)| partition.block_of(j));
        if let (Some(k), Some(_)) = (homes.next(), homes.next()) {
            blocks[k].0 = if blocks[k].0 == Kind::BoundsOnly { Kind::OneRow } else { Kind::Lp };
        }
    }
    for (j, k) in (0..program.columns()).filter_map(|j| Some((j, partition.block_of(j)?))) {
        blocks[k] = (if program.integer[j] { Kind::Integer } else { blocks[k].0 }, blocks[k].1 + 1);
    }
    blocks
}

/// Splits a sequence of sizes into about `groups` runs of the same size, and returns the run of each.
pub(super) fn runs(sizes: impl Iterator<Item = usize> + Clone, groups: usize) -> impl Iterator<Item = usize> {
    let total = sizes.clone().sum::<usize>().max(1);
    sizes.scan(0, move |before, size| Some(std::mem::replace(before, *before + size) * groups / total))
}

/// Merges the blocks of each kind of which there are too many.
pub(crate) fn aggregate(partition: &mut Partition, program: &Program) {
    let blocks = describe(partition, program);
    let master_columns = program.columns() - blocks.iter().map(|block| block.1).sum::<usize>();
    // A block with several rows has cuts of many shapes, and a sum of such blocks needs far more of them. So these are
    // merged only if their estimates would be most of the master.
    let most = [(Kind::BoundsOnly, GROUPS), (Kind::OneRow, GROUPS), (Kind::Lp, GROUPS.max(master_columns))];
    let mut leaders: Vec<usize> = (0..blocks.len()).collect();
    for (kind, most) in most {
        let members: Vec<usize> = (0..blocks.len()).filter(|&k| blocks[k].0 == kind).collect();
        if members.len() > 2 * most {
            let mut firsts = [None; GROUPS];
            for (&k, group) in members.iter().zip(runs(members.iter().map(|&k| blocks[k].1), GROUPS)) {
                leaders[k] = *firsts[group].get_or_insert(k);
            }
        }
    }
    partition.merge(&leaders);
}
