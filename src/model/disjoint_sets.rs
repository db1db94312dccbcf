//! Union-find with path halving (Tarjan and van Leeuwen 1984).

/// Disjoint sets of numbers, each known by its least member.
pub(crate) struct DisjointSets(Vec<u32>);

impl DisjointSets {
    pub fn new(size: usize) -> Self {
        Self((0..size as u32).collect())
    }

    pub fn first(&mut self, mut member: usize) -> usize {
        while self.0[member] as usize != member {
            self.0[member] = self.0[self.0[member] as usize];
            member = self.0[member] as usize;
        }
        member
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.first(a), self.first(b));
        self.0[a.max(b)] = a.min(b) as u32;
    }

    /// Puts all `members` into one set. Returns one of them, if there is any.
    pub fn join_all(&mut self, members: impl IntoIterator<Item = usize>) -> Option<usize> {
        let mut members = members.into_iter();
        let first = members.next()?;
        members.for_each(|member| self.join(first, member));
        Some(first)
    }
}
