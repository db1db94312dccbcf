//! A convex block, with what its methods keep from one master point to the next.

use crate::block::{Block, Side, Sides};
use crate::oracle::slack::SlackLp;
use crate::presolve::{Affine, Epigraph, scale};

pub(crate) struct Subproblem {
    /// Its owner may move its bounds, and take the sides off its rows and put them back.
    pub block: Block,
    pub(super) epigraphs: Vec<Epigraph>,
    /// The solvers see costs divided by this.
    pub(super) unit: f64,
    /// At the point in hand.
    pub(super) sides: Sides,
    pub(super) finite_sides: Vec<(usize, Side)>,
    pub(super) planes: Option<Planes>,
    /// About how large each epigraph's column is, for the scaling of its cone.
    pub(super) heights: Vec<f64>,
}

pub(super) struct Tangent {
    pub epigraph: usize,
    pub plane: Affine,
    /// What its row is multiplied by.
    pub scale: f64,
    pub age: u32,
}

#[derive(Default)]
pub(super) struct Planes {
    pub lp: Option<SlackLp>,
    pub tangents: Vec<Tangent>,
    /// A point that another method has found near the optimum.
    pub seed: Option<Vec<f64>>,
    /// Whether that point is known to be good enough.
    pub is_polishing: bool,
}

impl Subproblem {
    pub fn new(mut block: Block) -> Self {
        let epigraphs = std::mem::take(&mut block.epigraphs);
        block.program.integer.fill(false);
        Self {
            unit: scale::cost_scale(block.program.cost.iter().copied()),
            sides: Sides::default(),
            finite_sides: SlackLp::finite_sides(&block),
            planes: None,
            heights: vec![1.0; epigraphs.len()],
            epigraphs,
            block,
        }
    }
}

/// The value of a column in an epigraph: one of the block's own, or past them one of the master's.
pub(super) fn lookup<'a>(own: &'a [f64], master: &'a [f64]) -> impl Fn(usize) -> f64 + 'a {
    move |j| if j < own.len() { own[j] } else { master[j - own.len()] }
}
