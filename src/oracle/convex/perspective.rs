//! Perspective cuts (Frangioni and Gentile 2006).
//!
//! If a binary `x` must be 1 for `y` to differ from 0, a cost of `y^2` is `y^2 / x` at every integer point. Between
//! them the second is far larger, and so are its cuts.

use crate::block::{Block, Side};
use crate::model::Program;
use crate::presolve::{Affine, ConvexFunction};

/// The bounds of a column that move with one binary alone.
pub(super) struct Switching {
    pub binary: usize,
    pub off: (f64, f64),
    pub on: (f64, f64),
}

impl Switching {
    /// Returns `None` if the bounds do not move, move otherwise, or cross.
    pub fn of(block: &Block, column: usize, master: &Program) -> Option<Self> {
        let moving = &block.moving;
        let all = [Side::Lower, Side::Upper].into_iter().flat_map(|side| block.moving_bounds(column, side));
        let mut links = all.flat_map(|k| moving.slopes.line(k)).map(|term| term.0);
        let binary = links.next().filter(|&link| master.is_binary(link) && links.all(|other| other == link))?;
        let [off, on] = [0.0, 1.0].map(|x| {
            let limit = |k: usize| moving.constant[k] + x * moving.slopes.line(k).map(|term| term.1).sum::<f64>();
            let bound = |side, tighter: fn(f64, f64) -> f64| {
                block.moving_bounds(column, side).map(limit).fold(block.fixed_bound(column, side), tighter)
            };
            (bound(Side::Lower, f64::max), bound(Side::Upper, f64::min))
        });
        (off.0 <= off.1 && on.0 <= on.1).then_some(Self { binary, off, on })
    }
}

/// Turns each square in the cost whose column a binary switches off into its perspective.
pub(super) fn strengthen(block: &mut Block, master: &Program) {
    let own = block.program.columns();
    for k in 0..block.epigraphs.len() {
        let epigraph = &block.epigraphs[k];
        let (ConvexFunction::Power(2.0), true, [argument]) =
            (&epigraph.function, epigraph.is_cost, &epigraph.arguments[..])
        else {
            continue;
        };
        let (&[(j, a)], 0.0) = (&argument.terms[..], argument.constant) else { continue };
        if let Some(Switching { binary, off: (0.0, 0.0), on }) =
            (j < own).then(|| Switching::of(block, j, master)).flatten()
        {
            let epigraph = &mut block.epigraphs[k];
            epigraph.function = ConvexFunction::Perspective((a * on.0).min(a * on.1), (a * on.0).max(a * on.1));
            epigraph.arguments.push(Affine::column(own + binary));
        }
    }
}
