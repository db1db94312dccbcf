//! A start for a linear program with many scenarios: the solution of a small sample of them.
//!
//! It takes far fewer rounds to get from there to the optimum, and the sample's own rounds are cheap.

use std::time::Instant;

use super::input::Input;
use super::job;
use crate::{Algorithm, Engine};

// `docs/benchmarks.md` has the times that these give. They are otherwise untuned.
/// The sample has one in this many of the scenarios, and is taken only if that makes at least this many.
const SHRINKAGE: usize = 20;
const LEAST_SAMPLE: usize = 50;
/// A sample is not solved more exactly than it can stand for the model.
const GAP: f64 = 1e-3;
/// With so few scenarios, more groups than this would make the master the bottleneck.
const GROUPS: usize = 16;

/// It is only a start, so its failure is none of the solve.
pub(super) fn find(input: &Input<'_>, started: Instant) -> Option<Vec<f64>> {
    let (model, request) = (input.model_to_start().filter(|model| model.stages == 2)?, &input.request);
    let count = Some(input.staged?.scenarios / SHRINKAGE).filter(|&count| count >= LEAST_SAMPLE)?;
    if !request.start.is_empty() || request.start_file.is_some() {
        return None;
    }
    // With its own seed, a sample gives its own first scenarios.
    let sample = model.sample(count, model.sampled.map_or(0, |sampled| sampled.1));
    let mut inner = request.inner(&sample.core, Some(&sample));
    (inner.options.algorithm, inner.options.gap) = (Algorithm::Classic, GAP.max(request.options.gap));
    inner.options.scenarios.groups = Some(GROUPS);
    let staged = inner.staged().ok()?;
    let mut input = Input::new(inner, staged.as_ref());
    input.guess = find(&input, started);
    job::run(input, None, Engine::open, started).ok()?.values
}
