//! A model, its split and the method, each in a line.

use crate::{Algorithm, Backend, Model, Sense, StochasticModel};

pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The least and the greatest size among numbers that are neither zero nor infinite.
pub(super) fn range<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> Option<(f64, f64)> {
    // Most numbers of a large model repeat the one before, and are passed over at once.
    let mut last = 0;
    let sizes = numbers.into_iter().map(|number| number.abs());
    let new = sizes.filter(|size| std::mem::replace(&mut last, size.to_bits()) != size.to_bits());
    new.filter(|size| *size > 0.0 && size.is_finite())
        .map(|size| (size, size))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

pub(crate) struct Sizes<'a>(&'a Model);

impl<'a> Sizes<'a> {
    pub fn of(model: &'a Model) -> Self {
        Self(model)
    }

    pub fn line(&self) -> String {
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

    pub fn ranges(&self) -> String {
        let linear = &self.0.linear;
        let ranges = [
            ("matrix", range(&linear.rows.matrix.values)),
            ("costs", range(&linear.cost)),
            ("bounds", range(linear.lower.iter().chain(&linear.upper))),
            ("right-hand sides", range(linear.rows.lower.iter().chain(&linear.rows.upper))),
        ];
        let parts =
            ranges.into_iter().filter_map(|(name, range)| range.map(|(a, b)| format!("{name} {a:.0e} to {b:.0e}")));
        format!("Ranges    {}", parts.collect::<Vec<_>>().join(", "))
    }
}

pub(crate) fn scenario_line(model: &StochasticModel, scenarios: usize) -> String {
    let drawn = model.scenarios.sample.map_or(String::new(), |(_, seed)| format!(", a sample with seed {seed},"));
    let distributions = count(model.scenarios.distributions.len(), "distribution");
    let later = count(model.is_first.iter().filter(|&&is_first| !is_first).count(), "column");
    format!("Scenarios {scenarios}{drawn} from {distributions}, each with a second stage of {later}")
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
    pub bundled: usize,
    pub algorithm: Algorithm,
    pub reason: String,
}

impl Summary {
    pub fn blocks(&self) -> usize {
        self.block_kinds.iter().map(|kind| kind.1).sum()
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
        let blocks = match self.bundled {
            0 => blocks,
            more => format!("{} blocks in {}", self.blocks() + more, count(self.blocks(), "bundle")),
        };
        format!("Split     {master}; {blocks} of up to {largest} ({})", kinds.join(", "))
    }

    pub fn method_line(&self, backend: Backend) -> String {
        format!("Method    {} on {backend}: {}", self.algorithm, self.reason)
    }
}
