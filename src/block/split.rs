//! Sorting a problem's columns and rows into the master and the blocks, as a partition says.

use super::linear::BlockBuilder;
use super::{Block, Cut, tighten};
use crate::model::Program;
use crate::presolve::{Problem, big_m, bounds};
use crate::stop::{Flow, Stop};
use crate::structure::Partition;

/// A problem in pieces. Master columns keep the problem's order among themselves, as do a block's.
#[derive(Debug)]
pub(crate) struct Split {
    /// The master's own columns and rows, with no estimates.
    pub master: Program,
    /// The problem's index of each master column.
    pub master_columns: Vec<usize>,
    /// The problem's index of each master row.
    pub master_rows: Vec<u32>,
    pub blocks: Vec<Block>,
    /// The problem's index of each row of each block.
    pub block_rows: Vec<Vec<u32>>,
    /// Master rows that the blocks imply.
    pub implied: Vec<Cut>,
}

impl Split {
    pub fn new(problem: &Problem, partition: &Partition, tightening: bool, stop: &Stop) -> Flow<Self> {
        let whole = &problem.program;
        let mut master = Program::default();
        let (mut master_columns, mut master_rows) = (Vec::new(), Vec::new());
        let mut builders: Vec<_> = (0..partition.blocks).map(|_| BlockBuilder::default()).collect();
        // Each column's index within the master or its block.
        let places: Vec<usize> = (0..whole.columns())
            .map(|j| {
                let (columns, program) = match partition.block_of(j) {
                    None => (&mut master_columns, &mut master),
                    Some(k) => builders[k].columns_mut(),
                };
                columns.push(j);
                program.push_column(whole.lower[j], whole.upper[j], whole.cost[j], whole.integer[j])
            })
            .collect();

        let is_epigraph = problem.epigraph_columns();
        let mut block_rows = vec![Vec::new(); partition.blocks];
        let (mut own, mut linked) = (Vec::new(), Vec::new());
        for i in 0..whole.rows.len() {
            if i.is_multiple_of(1024) {
                stop.check()?;
            }
            let (lower, upper) = (whole.rows.lower[i], whole.rows.upper[i]);
            if lower.is_infinite() && upper.is_infinite() {
                continue;
            }
            own.clear();
            linked.clear();
            let mut block = None;
            for (j, a) in whole.rows.matrix.line(i) {
                let home = partition.block_of(j);
                block = block.or(home);
                if home.is_some() { &mut own } else { &mut linked }.push((places[j], a));
            }
            match block {
                // A limit on an epigraph's column stays a row, so that it can be violated like any other.
                Some(k) if own.len() == 1 && is_epigraph.get(builders[k].0.columns[own[0].0]) == Some(&true) => {
                    builders[k].0.push_row(lower, own.iter().copied(), linked.iter().copied(), upper);
                }
                Some(k) => builders[k].push_row(lower, &own, &linked, upper),
                None => master.rows.push(lower, linked.iter().copied(), upper),
            }
            match block {
                Some(k) => block_rows[k].resize(builders[k].0.program.rows.len(), i as u32),
                None => master_rows.push(i as u32),
            }
        }

        hand_out(problem, partition, &places, &mut builders);

        let finish = |mut builder: BlockBuilder| {
            stop.check()?;
            if tightening && builder.0.epigraphs.iter().all(|epigraph| epigraph.is_cost) {
                tighten::strengthen(&mut builder, &master);
            }
            Ok(builder.finish(&master))
        };
        let blocks: Vec<Block> = builders.into_iter().map(finish).collect::<Flow<_>>()?;
        stop.check()?;
        let implied = if tightening { tighten::implied_rows(&blocks, &master) } else { Vec::new() };
        if tightening {
            big_m::shrink(&mut master, |_| {
                let (lower, upper) = bounds::implied_bounds(whole);
                master_columns.iter().map(|&j| (lower[j], upper[j])).unzip()
            });
        }
        tighten::allow_for_rounding(&mut master);
        Ok(Self { master, master_columns, master_rows, blocks, block_rows, implied })
    }
}

/// Gives each block its epigraphs and indicator rows. `places` has each column's index within the master or its block.
fn hand_out(problem: &Problem, partition: &Partition, places: &[usize], builders: &mut [BlockBuilder]) {
    let place = |j: usize, own: usize| places[j] + if partition.block_of(j).is_some() { 0 } else { own };
    for epigraph in &problem.epigraphs {
        if let Some(k) = partition.block_of(epigraph.column) {
            let (block, mut epigraph) = (&mut builders[k].0, epigraph.clone());
            epigraph.renumber(|j| place(j, block.program.columns()));
            block.epigraphs.push(epigraph);
        }
    }
    for indicator in &problem.indicator_rows {
        if let Some(k) = indicator.columns().find_map(|j| partition.block_of(j)) {
            let (block, mut indicator) = (&mut builders[k].0, indicator.clone());
            indicator.renumber(|j| place(j, block.program.columns()));
            block.indicator_rows.push(indicator);
        }
    }
}
