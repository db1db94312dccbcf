//! The box trust region of Linderoth and Wright (2003).
//!
//! The master is solved within `|x - incumbent| <= radius`. Its point `x` then shows how good the cuts are there:
//!
//! ```text
//! loss = (true cost at x - incumbent's cost) / (incumbent's cost - master's cost at x)
//! ```
//!
//! The box grows while the loss is near -1, and shrinks while it is well above 0. A bound comes only from the master
//! without the box.

use super::stabilizer::{Phase, Situation, Stabilizer, Visit};
use crate::search::exit::Searching;
use crate::search::relaxation::{Relaxation, Vertex};
use crate::search::run::Run;

/// The first radius, and its limits, as shares of the incumbent's largest value. Untuned.
const FIRST_RADIUS: f64 = 0.01;
const RADIUS_RANGE: (f64, f64) = (1e-6, 1e3);
/// A box in which the cuts promise no gain grows by this factor. Untuned.
const SEARCH_GROWTH: f64 = 4.0;
/// The box grows after a step to its edge that brings this share of the promised gain. Both are the paper's.
const GOOD_STEP: f64 = 0.5;
const GROWTH: f64 = 2.0;
/// The box shrinks after one loss above this, or after this many setbacks if the last loss is above 1. Both are the
/// paper's.
const BAD_STEP: f64 = 3.0;
const MOST_SETBACKS: u32 = 3;
/// It is then divided by the loss, within these limits. The upper one is the paper's.
const SHRINKAGE: (f64, f64) = (1.5, 4.0);

#[derive(Default)]
struct TrustRegion {
    radius: Option<f64>,
    /// The points since the last change that were worse than the incumbent.
    setbacks: u32,
    /// Whether the last vertex is there because of the box.
    binds: bool,
}

/// Central cuts keep away from the corners by themselves.
pub(super) fn offer(situation: &Situation<'_, '_>) -> Option<Box<dyn Stabilizer>> {
    let suits = situation.phase == Phase::ContinuousMaster && !situation.run.options.central_cuts;
    suits.then(|| Box::new(TrustRegion::default()) as _)
}

impl Stabilizer for TrustRegion {
    /// The master's best point near the incumbent. The box grows until that promises a gain, or the box plays no part.
    fn vertex(&mut self, run: &mut Run<'_>, relaxation: &mut Relaxation) -> Searching<Option<Vertex>> {
        let centre = run.separator.incumbent.as_ref().map(|incumbent| incumbent.point.clone());
        if let Some(centre) = centre {
            let largest = centre.iter().fold(1.0, |largest: f64, x| largest.max(x.abs()));
            let radius = self.radius.get_or_insert(FIRST_RADIUS * largest);
            *radius = radius.max(RADIUS_RANGE.0 * largest);
            while *radius < RADIUS_RANGE.1 * largest
                && let Some((vertex, binds)) = relaxation.solve_near(run, &centre, *radius)?
            {
                if !binds || vertex.cost < run.cutoff() - run.tolerance() {
                    self.binds = binds;
                    return Ok(Some(vertex));
                }
                *radius *= SEARCH_GROWTH;
            }
            *radius = radius.min(RADIUS_RANGE.1 * largest);
        }
        self.binds = false;
        relaxation.solve(run)
    }

    fn binds(&self) -> bool {
        self.binds
    }

    fn release(&mut self) {
        self.radius = Some(f64::INFINITY);
    }

    fn learn(&mut self, &Visit { point, cost, promised, ref incumbent, .. }: &Visit<'_>) {
        let Some((ref centre, before)) = *incumbent else { return };
        let step = centre.iter().zip(point).map(|(c, x)| (c - x).abs()).fold(0.0, f64::max);
        let Some(radius) = self.radius.as_mut().filter(|_| promised < before && cost.is_finite()) else { return };
        let loss = (cost - before) / (before - promised);
        self.setbacks = if loss > 0.0 { self.setbacks + 1 } else { 0 };
        if loss < -GOOD_STEP && self.binds {
            *radius *= GROWTH;
        } else if loss > BAD_STEP || (self.setbacks >= MOST_SETBACKS && loss > 1.0) {
            *radius = radius.min(step) / loss.clamp(SHRINKAGE.0, SHRINKAGE.1);
            self.setbacks = 0;
        }
    }
}
