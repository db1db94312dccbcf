//! Finding rows whose block parts are parallel, or master rows that are (Bixby and Wagner 1987).

use super::Work;
use super::remainder::CANCELLED;
use super::work::RowSums;

/// A row is compared with this many earlier ones that begin with the same column. Untuned.
const MOST_COMPARISONS: usize = 8;
const NONE: u32 = u32::MAX;

/// Two rows, where the block part of `second` times `factor` is that of `first`.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub first: usize,
    pub second: usize,
    pub factor: f64,
}

/// The block part of row `i`, or all of it if it has none.
fn part(work: &Work, i: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
    let is_master_row = work.block_part(i).next().is_none();
    work.line(i).filter(move |&(j, _)| is_master_row || !work.is_master[j])
}

/// All pairs that are found. A row may be in several.
pub(super) fn pairs(work: &Work) -> Vec<Pair> {
    // Rows are chained by their least block column, and first compared by the sum of their columns' indices.
    let mut latest = vec![NONE; work.program.columns()];
    let mut chain: Vec<(u32, u32)> = Vec::with_capacity(work.program.rows.len());
    let (mut pairs, mut dense) = (Vec::new(), Vec::new());
    for second in 0..work.program.rows.len() {
        let add = |(least, sum): (usize, u32), (j, _): (usize, f64)| (least.min(j), sum.wrapping_add(j as u32 + 1));
        let (least, checksum) = part(work, second).fold((usize::MAX, 0), add);
        let before = latest.get_mut(least).map_or(NONE, |latest| std::mem::replace(latest, second as u32));
        chain.push((before, checksum));
        let earlier = std::iter::successors(Some(before), |&i| chain.get(i as usize).map(|link| link.0));
        for first in earlier.take_while(|&i| i != NONE).take(MOST_COMPARISONS).map(|i| i as usize) {
            if chain[first].1 == checksum {
                pairs.extend(factor(work, first, second, &mut dense).map(|factor| Pair { first, second, factor }));
            }
        }
    }
    pairs
}

/// `dense` is room for a row, and is left all zeros.
fn factor(work: &Work, first: usize, second: usize, dense: &mut Vec<f64>) -> Option<f64> {
    dense.resize(work.program.columns(), 0.0);
    part(work, first).for_each(|(j, a)| dense[j] = a);
    let factor = part(work, second).next().map(|(j, a)| dense[j] / a);
    let fits = |&factor: &f64| {
        let matches =
            |(j, a): (usize, f64)| dense[j] != 0.0 && (factor * a - dense[j]).abs() <= CANCELLED * dense[j].abs();
        part(work, second).all(matches) && part(work, first).count() == part(work, second).count()
    };
    let factor = factor.filter(fits);
    part(work, first).for_each(|(j, _)| dense[j] = 0.0);
    factor
}

impl Pair {
    /// How many times as large `first` is as `second`, each in its own units.
    pub fn growth(self, work: &Work) -> f64 {
        self.factor.abs() * work.unit(self.second) / work.unit(self.first)
    }

    /// The same two rows, with the one of larger entries as `first`.
    pub fn larger_first(self, work: &Work) -> Self {
        if self.growth(work) >= 1.0 - CANCELLED {
            return self;
        }
        Self { first: self.second, second: self.first, factor: 1.0 / self.factor }
    }

    /// The master part of `first`, less that of `second` times the factor.
    pub fn master_difference(self, work: &Work, sums: &mut RowSums) -> Vec<(usize, f64)> {
        work.master_part(self.first).for_each(|(j, a)| sums.add(j, a));
        work.master_part(self.second).for_each(|(j, a)| sums.add(j, -self.factor * a));
        sums.take(work, self.first).collect()
    }

    /// The lower and the upper side of `second` times the factor.
    pub fn second_sides(self, work: &Work) -> (f64, f64) {
        let rows = &work.program.rows;
        let ends = (self.factor * rows.lower[self.second], self.factor * rows.upper[self.second]);
        if self.factor > 0.0 { ends } else { (ends.1, ends.0) }
    }
}
