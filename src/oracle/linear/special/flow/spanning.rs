//! A spanning tree of a network, rooted at the ground, with the potentials at which its arcs have no reduced cost.
//!
//! Most customers of a transportation problem hang from one site and have no children. Such a *pendant* is in no list
//! of children, and its potential is its parent's plus an offset. So a pivot takes no longer for more customers.

use super::Arc;

pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    /// The arc between it and its parent, and whether that points to the parent.
    arc: u32,
    points_up: bool,
    /// Its potential less its parent's.
    offset: f64,
    /// Whether it is a pendant while it has no children.
    is_leaf: bool,
    is_listed: bool,
    depth: u32,
    first_child: u32,
    next_sibling: u32,
    previous_sibling: u32,
}

const LOOSE: Node = Node {
    parent: NONE,
    arc: NONE,
    points_up: false,
    offset: 0.0,
    is_leaf: false,
    is_listed: false,
    depth: 0,
    first_child: NONE,
    next_sibling: NONE,
    previous_sibling: NONE,
};

#[derive(Default)]
pub(super) struct Tree {
    nodes: Vec<Node>,
    /// For a pendant its parent and the offset. For any other node itself and 0.
    anchors: Vec<(u32, f64)>,
}

impl Tree {
    /// Leaves share no arc.
    pub fn reset(&mut self, is_leaf: &[bool]) {
        self.nodes.clear();
        self.nodes.extend(is_leaf.iter().map(|&is_leaf| Node { is_leaf, ..LOOSE }));
        self.anchors.clear();
        self.anchors.extend((0..is_leaf.len() as u32).map(|node| (node, 0.0)));
    }

    fn at(&mut self, node: u32) -> &mut Node {
        &mut self.nodes[node as usize]
    }

    pub fn parent(&self, node: u32) -> u32 {
        self.nodes[node as usize].parent
    }

    /// A node's potential, even if it is a pendant whose own entry is out of date.
    #[inline]
    pub fn potential(&self, node: u32, potentials: &[f64]) -> f64 {
        let (anchor, offset) = self.anchors[node as usize];
        potentials[anchor as usize] + offset
    }

    fn offset(arc: Arc, points_up: bool) -> f64 {
        if points_up { arc.cost } else { -arc.cost }
    }

    fn list(&mut self, node: u32) {
        let parent = self.parent(node);
        let next_sibling = std::mem::replace(&mut self.at(parent).first_child, node);
        if next_sibling != NONE {
            self.at(next_sibling).previous_sibling = node;
        }
        *self.at(node) = Node { is_listed: true, next_sibling, previous_sibling: NONE, ..*self.at(node) };
        self.anchors[node as usize] = (node, 0.0);
    }

    fn unlist(&mut self, node: u32) {
        let Node { parent, next_sibling, previous_sibling, .. } = *self.at(node);
        match previous_sibling {
            NONE => self.at(parent).first_child = next_sibling,
            previous => self.at(previous).next_sibling = next_sibling,
        }
        if next_sibling != NONE {
            self.at(next_sibling).previous_sibling = previous_sibling;
        }
        self.at(node).is_listed = false;
    }

    /// Lists a node that has a parent, or makes it a pendant, whichever its children call for.
    fn classify(&mut self, node: u32) {
        let own = *self.at(node);
        let is_pendant = own.is_leaf && own.first_child == NONE;
        if is_pendant {
            if own.is_listed {
                self.unlist(node);
            }
            self.anchors[node as usize] = (own.parent, own.offset);
        } else if !own.is_listed && own.parent != NONE {
            self.list(node);
        }
    }

    /// Gives a node another parent, or its first. Depths are right again after [`update`](Self::update).
    pub fn hang(&mut self, node: u32, parent: u32, (arc, points_up): (u32, bool), arcs: &[Arc]) {
        let old = *self.at(node);
        if old.is_listed {
            self.unlist(node);
            self.classify(old.parent);
        }
        let offset = Self::offset(arcs[arc as usize], points_up);
        *self.at(node) = Node { parent, arc, points_up, offset, ..*self.at(node) };
        self.classify(node);
        if self.at(parent).is_leaf {
            self.classify(parent);
        }
    }

    /// Cuts off the subtree under `top`, and hangs it from `parent` by its member `node`.
    pub fn rehang(&mut self, mut node: u32, top: u32, mut parent: u32, mut link: (u32, bool), arcs: &[Arc]) {
        loop {
            let old = *self.at(node);
            self.hang(node, parent, link, arcs);
            if node == top {
                return;
            }
            (parent, node, link) = (node, old.parent, (old.arc, !old.points_up));
        }
    }

    /// The deepest node above both, which must be up to date.
    pub fn apex(&self, mut a: u32, mut b: u32) -> u32 {
        while a != b {
            let deeper = if self.nodes[a as usize].depth >= self.nodes[b as usize].depth { &mut a } else { &mut b };
            *deeper = self.parent(*deeper);
        }
        a
    }

    /// The nodes from `node` up to `apex`, without that one, each with its arc and whether the arc points up.
    pub fn path(&self, mut node: u32, apex: u32) -> impl Iterator<Item = (u32, usize, bool)> {
        std::iter::from_fn(move || {
            let own = self.nodes[node as usize];
            (node != apex).then(|| (std::mem::replace(&mut node, own.parent), own.arc as usize, own.points_up))
        })
    }

    /// Gives one node its depth and potential from its parent's.
    #[inline]
    pub fn refresh(&mut self, node: u32, potentials: &mut [f64]) {
        let parent = self.parent(node);
        if parent != NONE {
            potentials[node as usize] = potentials[parent as usize] + self.at(node).offset;
            self.at(node).depth = self.at(parent).depth + 1;
        }
    }

    /// Refreshes the subtree under `top`, but for the pendants in it.
    pub fn update(&mut self, top: u32, potentials: &mut [f64]) {
        let mut node = top;
        loop {
            self.refresh(node, potentials);
            if self.at(node).first_child != NONE {
                node = self.at(node).first_child;
                continue;
            }
            while node != top && self.at(node).next_sibling == NONE {
                node = self.parent(node);
            }
            if node == top {
                return;
            }
            node = self.at(node).next_sibling;
        }
    }

    /// Refreshes every node, also after a change to the costs of the arcs at the ground.
    pub fn update_all(&mut self, arcs: &[Arc], potentials: &mut [f64]) {
        let ground = self.nodes.len() as u32 - 1;
        for node in 0..ground {
            let own = *self.at(node);
            if own.parent == ground {
                self.at(node).offset = Self::offset(arcs[own.arc as usize], own.points_up);
                self.classify(node);
            }
        }
        self.update(ground, potentials);
        for node in 0..ground {
            if !self.at(node).is_listed {
                self.refresh(node, potentials);
            }
        }
    }
}
