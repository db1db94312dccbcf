//! Stabilisers. Each keeps the points at which the blocks are asked from jumping between far corners of the master.

mod analytic_centre;
mod cholesky;
mod in_out;
mod level;
mod stabilizer;
mod trust_region;

pub(super) use stabilizer::{Phase, Situation, Stabilizer, Unstabilized, Visit};

/// Returns the stabiliser if it suits the situation.
type Offer = fn(&Situation<'_, '_>) -> Option<Box<dyn Stabilizer>>;

/// The first that suits is taken.
const STABILIZERS: &[Offer] = &[level::offer, in_out::offer, trust_region::offer];

pub(super) fn choose(situation: &Situation<'_, '_>) -> Box<dyn Stabilizer> {
    let mut allowed = STABILIZERS.iter().filter(|_| situation.run.options.stabilization);
    allowed.find_map(|offer| offer(situation)).unwrap_or_else(|| Box::new(Unstabilized))
}
