//! A block's rows as an LP in which one shared slack relaxes them all.
//!
//! With the slack minimised it measures the largest violation. With the slack fixed it minimises the block's cost.

use super::Workspace;
use crate::Result;
use crate::backend::{Lp, LpStatus};
use crate::block::{Block, CutKind, Side, Sides};
use crate::model::{Program, Rows};
use crate::stop::Flow;

/// What is minimised.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Aim {
    /// The cost, with every row widened by this margin.
    Cost(f64),
    /// The largest violation of a row.
    Violation,
}

impl Aim {
    pub fn kind(self) -> CutKind {
        if self == Self::Violation { CutKind::Feasibility } else { CutKind::Optimality }
    }

    pub fn margin(self) -> f64 {
        if let Self::Cost(margin) = self { margin } else { 0.0 }
    }
}

pub(super) struct SlackLp {
    pub lp: Box<dyn Lp>,
    /// The block's row and side for each of the LP's first rows. The owner may add rows with a lower side after them.
    sources: Vec<(usize, Side)>,
    kind: CutKind,
}

impl SlackLp {
    /// `sides` lists those that may ever be finite.
    pub fn new(block: &Block, sides: &[(usize, Side)], workspace: &Workspace) -> Result<Self> {
        let own = &block.program;
        let mut program = Program { cost: vec![0.0; own.columns()], rows: Rows::default(), ..own.clone() };
        let slack = program.push_column(0.0, f64::INFINITY, 1.0, false);
        for &(i, side) in sides {
            let (lower, sign, upper) =
                if side == Side::Lower { (0.0, 1.0, f64::INFINITY) } else { (f64::NEG_INFINITY, -1.0, 0.0) };
            program.rows.push(lower, own.rows.matrix.line(i).chain([(slack, sign)]), upper);
        }
        Ok(Self {
            lp: workspace.solver.lp(&program, &workspace.stop)?,
            sources: sides.into(),
            kind: CutKind::Feasibility,
        })
    }

    /// The sides of a block's rows that are finite.
    pub fn finite_sides(block: &Block) -> Vec<(usize, Side)> {
        let all = (0..block.program.rows.len()).flat_map(|i| [(i, Side::Lower), (i, Side::Upper)]);
        all.filter(|&(i, side)| block.row_side(i, side).is_finite()).collect()
    }

    /// The number of rows before those that the owner has added.
    pub fn own_rows(&self) -> usize {
        self.sources.len()
    }

    /// Solves with costs counted in `unit`, and with these lower sides for the added rows.
    pub fn solve(&mut self, block: &Block, sides: &Sides, aim: Aim, unit: f64, added: &[f64]) -> Flow<LpStatus> {
        if std::mem::replace(&mut self.kind, aim.kind()) != aim.kind() {
            let weight = f64::from(aim != Aim::Violation);
            let costs: Vec<f64> = block.program.cost.iter().map(|d| weight * d / unit).chain([1.0 - weight]).collect();
            self.lp.set_costs(&costs)?;
        }
        let limits = self.sources.iter().map(|&(i, side)| match side {
            Side::Lower => (sides.row_lower[i], f64::INFINITY),
            Side::Upper => (f64::NEG_INFINITY, sides.row_upper[i]),
        });
        let (lower, upper): (Vec<_>, Vec<_>) = limits.chain(added.iter().map(|&side| (side, f64::INFINITY))).unzip();
        self.lp.set_row_bounds(&lower, &upper)?;
        let most = if aim == Aim::Violation { f64::INFINITY } else { aim.margin() };
        self.lp
            .set_column_bounds(&[&sides.lower[..], &[aim.margin()]].concat(), &[&sides.upper[..], &[most]].concat())?;
        self.lp.solve()
    }

    /// The multipliers of the block's rows, times `factor`.
    pub fn multipliers(&self, block: &Block, factor: f64) -> Vec<f64> {
        let mut multipliers = vec![0.0; block.program.rows.len()];
        self.sources.iter().zip(self.lp.duals()).for_each(|(&(i, _), dual)| multipliers[i] += factor * dual);
        multipliers
    }
}
