//! Blocks: their data, how they are cut out of a problem and tightened, and the formula of a cut.

mod cut;
mod linear;
mod network;
mod split;
mod tighten;

pub(crate) use cut::{Certificate, Cut, CutKind, DualTolerance, Terms};
pub(crate) use linear::{At, Block, Side, Sides};
pub(crate) use network::network_weights;
pub(crate) use split::Split;
