//! Stabilisers. Each keeps the points at which the blocks are asked from jumping between far corners of the master.

mod in_out;
mod trust_region;

pub(super) use in_out::InOut;
pub(super) use trust_region::TrustRegion;
