//! A model, its split and the method, each in a line.

use std::cell::OnceCell;

use crate::model::Names;
use crate::presolve::{Deeds, Problem};
use crate::structure::Loosened;
use crate::{Algorithm, Backend, Model, Sense, StochasticModel};

pub(super) const NAMES_SHOWN: usize = 4;

/// The first few names, each in quotes.
pub(super) fn listed(lines: &[usize], names: &Names) -> String {
    let mut first = lines.to_vec();
    first.sort_unstable();
    let shown: Vec<_> = first.iter().take(NAMES_SHOWN).map(|&k| format!("{:?}", names.get(k))).collect();
    shown.join(", ") + if first.len() > NAMES_SHOWN { ", ..." } else { "" }
}

pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The least and the greatest size among numbers that are neither zero nor infinite.
pub(super) fn range(lists: &[&[f64]]) -> Option<(f64, f64)> {
    let (mut least, mut most) = (f64::INFINITY, 0.0);
    let mut take = |numbers: &[f64]| {
        for size in numbers.iter().map(|number| number.abs()) {
            if (size < least || size > most) && size > 0.0 && size < f64::INFINITY {
                (least, most) = (least.min(size), size.max(most));
            }
        }
    };
    for list in lists {
        // Most stretches of a large model are like the one before but for their signs, which is far quicker to see.
        let (stretches, rest) = list.as_chunks::<16>();
        let mut last = &[0.0_f64; 16];
        for stretch in stretches {
            if stretch.iter().zip(last).fold(0, |bits, (a, b)| bits | (a.to_bits() ^ b.to_bits())) << 1 != 0 {
                take(stretch);
                last = stretch;
            }
        }
        take(rest);
    }
    (most > 0.0).then_some((least, most))
}

/// The lines about a model. They are worked out when first needed, and only once.
pub(crate) struct Sizes<'a>(&'a Model, OnceCell<[String; 2]>);

impl<'a> Sizes<'a> {
    pub fn of(model: &'a Model) -> Self {
        Self(model, OnceCell::new())
    }

    pub fn lines(&self) -> &[String; 2] {
        self.1.get_or_init(|| [self.counts(), self.ranges()])
    }

    fn counts(&self) -> String {
        let linear = &self.0.linear;
        format!(
            "Model     {} {} ({} integer), {}, {}",
            if self.0.sense == Sense::Minimize { "minimise over" } else { "maximise over" },
            count(linear.columns(), "column"),
            linear.integer.iter().filter(|&&integer| integer).count(),
            count(linear.rows.len(), "row"),
            count(linear.rows.matrix.nonzeros(), "nonzero"),
        )
    }

    fn ranges(&self) -> String {
        let linear = &self.0.linear;
        let ranges = [
            ("matrix", range(&[&linear.rows.matrix.values])),
            ("costs", range(&[&linear.cost])),
            ("bounds", range(&[&linear.lower, &linear.upper])),
            ("right-hand sides", range(&[&linear.rows.lower, &linear.rows.upper])),
        ];
        let parts =
            ranges.into_iter().filter_map(|(name, range)| range.map(|(a, b)| format!("{name} {a:.0e} to {b:.0e}")));
        format!("Ranges    {}", parts.collect::<Vec<_>>().join(", "))
    }
}

pub(crate) fn scenario_line(model: &StochasticModel, scenarios: usize) -> String {
    let drawn = model.sampled.map_or(String::new(), |(_, seed)| format!(", a sample with seed {seed},"));
    let distributions = count(model.scenarios.distributions.len(), "distribution");
    let stages = if model.stages == 2 { "a second stage".into() } else { count(model.stages - 1, "later stage") };
    let later = count(model.column_stages.iter().filter(|&&stage| stage > 0).count(), "column");
    let risk = model.aversion.map(|risk| format!("; CVaR at {} has the weight {}", risk.level, risk.weight));
    format!(
        "Scenarios {scenarios}{drawn} from {distributions}, each with {stages} of {later}{}",
        risk.unwrap_or_default()
    )
}

/// What links a model's blocks, in its own names.
pub(crate) fn loosened(loosened: &Loosened, problem: &Problem, model: &Model) -> String {
    let columns = |columns: &[usize]| {
        let named: Vec<usize> = columns.iter().filter_map(|&j| problem.origin[j]).collect();
        (!columns.is_empty())
            .then(|| format!("{} ({})", count(columns.len(), "column"), listed(&named, &model.column_names)))
    };
    let Loosened { linking_columns, ends, budgeted_rows, budgets } = loosened;
    let rows = budgeted_rows.iter().map(|&i| problem.row_origin(i)).filter(|&i| i < model.row_names.len());
    let rows = format!("{} ({})", count(budgeted_rows.len(), "row"), listed(&Vec::from_iter(rows), &model.row_names));
    let parts = [
        columns(linking_columns).map(|columns| format!("{columns} in the master")),
        columns(ends).map(|columns| format!("stretches that end at {columns}")),
        (*budgets > 0).then(|| format!("{} for {rows}", count(*budgets, "budget"))),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join("; ")
}

#[derive(Clone, Debug)]
pub(crate) struct Summary {
    pub master_columns: usize,
    pub master_integers: usize,
    pub master_rows: usize,
    /// Each kind of block, with how many there are of it.
    pub block_kinds: Vec<(&'static str, usize)>,
    /// In columns.
    pub largest_block: usize,
    /// How many more blocks there are than estimates.
    pub aggregated: usize,
    /// What presolve did, if anything.
    pub presolved: Option<Deeds>,
    /// See [`loosened`].
    pub loosened: Option<String>,
    pub algorithm: Algorithm,
    pub reason: String,
}

impl Summary {
    /// With no blocks.
    pub fn of_master(master: &crate::model::Program, algorithm: Algorithm, reason: &str) -> Self {
        Self {
            master_columns: master.columns(),
            master_integers: master.integer.iter().filter(|&&integer| integer).count(),
            master_rows: master.rows.len(),
            block_kinds: Vec::new(),
            largest_block: 0,
            aggregated: 0,
            presolved: None,
            loosened: None,
            algorithm,
            reason: reason.into(),
        }
    }

    /// The number of blocks before aggregation.
    pub fn blocks(&self) -> usize {
        self.block_kinds.iter().map(|kind| kind.1).sum::<usize>() + self.aggregated
    }

    /// What was done to the model before it was split, if anything.
    pub fn preparation_lines(&self) -> impl Iterator<Item = String> {
        let presolve = self.presolved.as_ref().map(|deeds| {
            let deeds: Vec<_> = deeds.0.iter().map(|(deed, number)| format!("{deed}: {number}")).collect();
            format!("Presolve  {}", deeds.join("; "))
        });
        presolve.into_iter().chain(self.loosened.as_ref().map(|found| format!("Linking   {found}")))
    }

    pub fn split_line(&self) -> String {
        let columns = count(self.master_columns, "column");
        let master =
            format!("a master of {columns} ({} integer) and {}", self.master_integers, count(self.master_rows, "row"));
        if self.blocks() == 0 {
            return format!("Split     {master}; no blocks");
        }
        let kinds: Vec<_> = self.block_kinds.iter().map(|(kind, number)| format!("{number} {kind}")).collect();
        let (blocks, largest) = (count(self.blocks(), "block"), count(self.largest_block, "column"));
        let blocks = match self.aggregated {
            0 => blocks,
            more => format!("{} blocks in {}", self.blocks(), count(self.blocks() - more, "group")),
        };
        format!("Split     {master}; {blocks} of up to {largest} ({})", kinds.join(", "))
    }

    pub fn method_line(&self, backend: Backend) -> String {
        format!("Method    {} on {backend}: {}", self.algorithm, self.reason)
    }
}

#[cfg(test)]
mod tests {
    use super::range;

    #[test]
    fn a_range_leaves_out_zeros_and_infinities_wherever_its_ends_stand() {
        assert_eq!(range(&[&[], &[0.0, -0.0, f64::INFINITY, f64::NEG_INFINITY]]), None);
        for length in 1..70 {
            for place in 0..length {
                let mut list = Vec::from_iter([0.0, 3.0, f64::NEG_INFINITY].into_iter().cycle().take(length));
                list[place] = -0.5;
                assert_eq!(range(&[&list, &[4.0]]), Some((0.5, 4.0)));
                list[place] = -7.0;
                assert_eq!(range(&[&[2.0], &list]), Some((2.0, 7.0)));
            }
        }
    }
}
