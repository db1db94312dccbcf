//! The first tree, from the old potentials.

use super::spanning::NONE;
use super::{Arc, Graph};

impl Graph {
    /// Sends each leaf's supply along its cheapest arcs, and hangs it from the last of them.
    pub(super) fn start_leaves(&mut self) {
        self.offers.resize_with(self.potentials.len(), Vec::new);
        self.offers.iter_mut().for_each(Vec::clear);
        for (index, arc) in (0..).zip(&self.arcs) {
            let (tail, head) = (arc.tail as usize, arc.head as usize);
            if self.is_leaf[head] && self.supplies[head] < 0.0 {
                self.offers[head].push(((arc.cost - self.potentials[tail]) as f32, index));
            } else if self.is_leaf[tail] && self.supplies[tail] > 0.0 {
                self.offers[tail].push(((arc.cost + self.potentials[head]) as f32, index));
            }
        }
        for (leaf, offers) in self.offers.iter_mut().enumerate() {
            for taken in 0..offers.len() {
                // Most leaves need a few arcs, and a sort would cost more than finding each of them.
                if taken < 4 {
                    let cheaper = |best: usize, k: usize| if offers[k].0 < offers[best].0 { k } else { best };
                    let cheapest = (taken + 1..offers.len()).fold(taken, cheaper);
                    offers.swap(taken, cheapest);
                } else if taken == 4 {
                    offers[4..].sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
                }
                let index = offers[taken].1 as usize;
                let (arc, need) = (self.arcs[index], self.supplies[leaf].abs());
                let is_last = need <= self.capacities[index] + self.tolerances[leaf];
                let amount = need.min(self.capacities[index]);
                (self.flows[index], self.states[index]) = (amount, if is_last { 0.0 } else { -1.0 });
                self.supplies[arc.tail as usize] -= amount;
                self.supplies[arc.head as usize] += amount;
                if is_last {
                    let is_tail = arc.tail as usize == leaf;
                    self.tree.hang(
                        leaf as u32,
                        if is_tail { arc.head } else { arc.tail },
                        (index as u32, is_tail),
                        &self.arcs,
                    );
                    break;
                }
            }
        }
    }

    /// Hangs every other node from the ground, by one of its two artificial arcs.
    pub(super) fn start_others(&mut self) {
        let ground = self.ground();
        for node in 0..ground {
            if self.tree.parent(node) == NONE {
                let (supply, potential) = (self.supplies[node as usize], self.potentials[node as usize]);
                let link = (self.arcs.len() as u32 + u32::from(supply < 0.0), supply >= 0.0);
                self.push(Arc { tail: node, head: ground, cost: potential }, f64::INFINITY);
                self.push(Arc { tail: ground, head: node, cost: -potential }, f64::INFINITY);
                self.tree.hang(node, ground, link, &self.arcs);
                self.flows.extend([supply.max(0.0), (-supply).max(0.0)]);
                self.states.extend(if supply < 0.0 { [1.0, 0.0] } else { [0.0, 1.0] });
            }
        }
    }
}
