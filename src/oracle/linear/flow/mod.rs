//! Minimum-cost flow by pivots on a spanning tree (Ahuja, Magnanti and Orlin 1993, chapter 11), from old potentials.
//!
//! The last node is the ground. It takes up any imbalance, and its potential is 0. Every other node may also trade
//! with it over artificial arcs, at its old potential give or take a margin. The margin widens until nobody trades,
//! so only the flow that is cheapest to move gets moved (the boxstep method of Marsten, Hogan and Blankenship 1975).

mod spanning;
mod start;

use crate::stop::{Flow, Stop};
use spanning::Tree;

/// The first margin, as a share of a typical cost.
const FIRST_MARGIN: f64 = 1.0 / 128.0;
const MARGIN_GROWTH: f64 = 2.0;
/// After this many steps the margin jumps to a width at which only an infeasible network still trades.
const MARGIN_STEPS: u32 = 14;
/// An arc is on the shortlist if it is within this share of the margin from being gainful.
const NEAR: f64 = 0.3;
/// Each stretch of the shortlist draws on this many parts of the network.
const SAMPLED_PARTS: usize = 100;

#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub tail: u32,
    pub head: u32,
    pub cost: f64,
}

pub(super) enum Balance {
    Reached,
    /// These nodes together have more supply (`true`) or demand than their arcs can carry.
    Impossible(Vec<u32>, bool),
    /// A cycle of negative cost has no limit, or the pivots did not end.
    Undecided,
}

#[derive(Default)]
pub(super) struct Graph {
    /// An arc's reduced cost is `cost - potential[tail] + potential[head]`.
    pub potentials: Vec<f64>,
    /// What each node must send out.
    pub supplies: Vec<f64>,
    /// The imbalance of each node that counts as none.
    pub tolerances: Vec<f64>,
    /// Nodes that share no arc. Each starts on its cheapest arcs.
    pub is_leaf: Vec<bool>,
    pub arcs: Vec<Arc>,
    pub flows: Vec<f64>,
    capacities: Vec<f64>,
    /// 1 for an empty arc, -1 for a full one, and 0 for one in the tree.
    states: Vec<f32>,
    tree: Tree,
    /// The arcs that were nearly gainful when all were last looked at, each with its index.
    shortlist: Vec<(Arc, u32)>,
    next_arc: usize,
    /// The same in their own order, kept for its memory.
    unshuffled: Vec<(Arc, u32)>,

    /// The arcs of each leaf that could balance it, with prices that are good enough for a start.
    offers: Vec<Vec<(f32, u32)>>,
}

impl Graph {
    fn ground(&self) -> u32 {
        self.potentials.len() as u32 - 1
    }

    pub fn clear_arcs(&mut self) {
        self.arcs.clear();
        self.capacities.clear();
    }

    #[inline]
    pub fn push(&mut self, arc: Arc, capacity: f64) {
        self.arcs.push(arc);
        self.capacities.push(capacity);
    }

    /// Finds the cheapest flow. `typical` is the size of a cost, and reduced costs within `tie` count as zero.
    pub fn balance(&mut self, typical: f64, tie: f64, stop: &Stop) -> Flow<Balance> {
        let real = self.arcs.len();
        self.flows.clear();
        self.flows.resize(real, 0.0);
        self.states.clear();
        self.states.resize(real, 1.0);
        self.tree.reset(&self.is_leaf);
        self.start_leaves();
        self.start_others();

        let (mut margin, mut pivots_left) = (0.0, 1000 + 50 * self.arcs.len());
        for step in 0..=MARGIN_STEPS {
            let widening = if step < MARGIN_STEPS {
                FIRST_MARGIN * typical * MARGIN_GROWTH.powi(step as i32)
            } else {
                let dearest = self.arcs.iter().fold(typical, |dearest, arc| dearest.max(arc.cost.abs()));
                4.0 * dearest * self.potentials.len() as f64
            };
            margin += widening;
            self.arcs[real..].iter_mut().for_each(|arc| arc.cost += widening);
            let tie = tie.max(1e-14 * margin);
            while self.make_shortlist(tie, NEAR * margin) {
                while let Some(entering) = self.price(tie) {
                    pivots_left -= 1;

                    if pivots_left.is_multiple_of(1024) {
                        stop.check()?;
                    }
                    if pivots_left == 0 || !self.pivot(entering) {
                        return Ok(Balance::Undecided);
                    }
                }
                // While nodes still trade, a wider margin helps more than the last few arcs do.
                if step < MARGIN_STEPS && self.trader(real).is_some() {
                    break;
                }
            }
            if self.trader(real).is_none() {
                return Ok(Balance::Reached);
            }
        }
        let is_supply = self.trader(real).is_some_and(|arc| arc.head == self.ground());
        let sign = if is_supply { 1.0 } else { -1.0 };
        let nodes = (0..self.ground()).filter(|&node| sign * self.potentials[node as usize] > 0.5 * margin);
        Ok(Balance::Impossible(nodes.collect(), is_supply))
    }

    /// An artificial arc that carries flow.
    fn trader(&self, real: usize) -> Option<Arc> {
        let trades = |&(arc, &flow): &(&Arc, &f64)| flow > self.tolerances[arc.tail.min(arc.head) as usize];
        self.arcs[real..].iter().zip(&self.flows[real..]).find(trades).map(|(arc, _)| *arc)
    }

    /// Lists the arcs whose reduced costs are within `near` of a gain. Returns whether any arc has one.
    fn make_shortlist(&mut self, tie: f64, near: f64) -> bool {
        self.tree.update_all(&self.arcs, &mut self.potentials);
        self.next_arc = 0;
        let (mut near_arcs, mut is_gainful) = (std::mem::take(&mut self.unshuffled), false);
        near_arcs.clear();
        for ((index, arc), &state) in (0..).zip(&self.arcs).zip(&self.states) {
            let reduced = arc.cost - self.potentials[arc.tail as usize] + self.potentials[arc.head as usize];
            if f64::from(state) * reduced < near {
                is_gainful |= f64::from(state) * reduced < -tie;
                near_arcs.push((*arc, index));
            }
        }
        // Neighbouring arcs mostly share a node. A stretch that samples the whole network finds far better pivots.
        let step = near_arcs.len().div_ceil(SAMPLED_PARTS);
        self.shortlist.clear();
        (0..step).for_each(|first| self.shortlist.extend(near_arcs[first..].iter().step_by(step)));
        self.unshuffled = near_arcs;
        is_gainful
    }

    /// The most gainful arc within the next stretch of the shortlist that has one.
    fn price(&mut self, tie: f64) -> Option<usize> {
        let count = self.shortlist.len();
        let (stretch, mut seen) = ((count.isqrt() / 2).max(32), 0);
        let potential = |node: u32| self.tree.potential(node, &self.potentials);
        while seen < count {
            let span = self.next_arc..(self.next_arc + stretch).min(count);
            let (mut best, mut least) = (None, -tie);
            for &(arc, index) in &self.shortlist[span.clone()] {
                let gain =
                    f64::from(self.states[index as usize]) * (arc.cost - potential(arc.tail) + potential(arc.head));
                if gain < least {
                    (best, least) = (Some(index as usize), gain);
                }
            }
            seen += span.len();
            self.next_arc = span.end % count;
            if best.is_some() {
                return best;
            }
        }
        None
    }

    /// Pushes flow round the cycle that `entering` closes. Returns whether any arc limits it.
    fn pivot(&mut self, entering: usize) -> bool {
        let (arc, way) = (self.arcs[entering], f64::from(self.states[entering]));
        // The flow goes down the tree to `from`, along the entering arc, and up the tree from `to`.
        let (from, to) = if way > 0.0 { (arc.tail, arc.head) } else { (arc.head, arc.tail) };
        [from, to].into_iter().for_each(|end| self.tree.refresh(end, &self.arcs, &mut self.potentials));
        let apex = self.tree.apex(from, to);
        let (mut amount, mut leaving) = (self.capacities[entering], None);
        for (end, is_upward) in [(from, false), (to, true)] {
            for (node, index, points_up) in self.tree.path(end, apex) {
                let rises = points_up == is_upward;
                let room = if rises { self.capacities[index] - self.flows[index] } else { self.flows[index] };
                // Of several arcs that block, the last one round the cycle leaves, which guards against cycling.
                if room < amount || (room == amount && is_upward && room.is_finite()) {
                    (amount, leaving) = (room, Some((node, index, rises, end)));
                }
            }
        }
        if amount.is_infinite() {
            return false;
        } else if amount > 0.0 {
            self.flows[entering] += way * amount;
            for (end, is_upward) in [(from, false), (to, true)] {
                for (_, index, points_up) in self.tree.path(end, apex) {
                    let change = if points_up == is_upward { amount } else { -amount };
                    self.flows[index] = (self.flows[index] + change).max(0.0).min(self.capacities[index]);
                }
            }
        }
        let (index, is_full) = leaving.map_or((entering, way > 0.0), |(_, index, rises, _)| (index, rises));
        (self.flows[index], self.states[index]) = if is_full { (self.capacities[index], -1.0) } else { (0.0, 1.0) };
        if let Some((top, _, _, end)) = leaving {
            self.states[entering] = 0.0;
            self.tree.rehang(
                end,
                top,
                if end == from { to } else { from },
                (entering as u32, end == arc.tail),
                &self.arcs,
            );
            self.tree.update(end, &self.arcs, &mut self.potentials);
        }
        true
    }
}
