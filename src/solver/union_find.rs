//! Disjoint sets over the numbers below a length.

#[derive(Default)]
pub struct UnionFind {
    parent: Vec<usize>,
    size: Vec<usize>,
}

impl UnionFind {
    pub fn new(len: usize) -> Self {
        Self { parent: (0..len).collect(), size: vec![1; len] }
    }

    /// The root of the set. Union by size keeps the walk logarithmic.
    pub fn find(&self, mut item: usize) -> usize {
        while self.parent[item] != item {
            item = self.parent[item];
        }
        item
    }

    /// Joins two sets. Returns the item of the smaller set and then the other, or `None` if they were one already.
    pub fn union(&mut self, a: usize, b: usize) -> Option<(usize, usize)> {
        let (root_a, root_b) = (self.find(a), self.find(b));
        if root_a == root_b {
            return None;
        }
        let (small, large, items) =
            if self.size[root_a] < self.size[root_b] { (root_a, root_b, (a, b)) } else { (root_b, root_a, (b, a)) };
        self.parent[small] = large;
        self.size[large] += self.size[small];
        Some(items)
    }
}
