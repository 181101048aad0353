//! Sort orders as conditions.

use super::{Arena, Capture, Scalar, Unf};
use crate::plan::Direction;

/// Sort keys, as columns.
pub type Order = [(usize, Direction)];

pub fn sort_columns(order: &Order) -> impl Iterator<Item = usize> + '_ {
    order.iter().map(|&(column, _)| column)
}

impl Arena<'_> {
    /// Whether row `a` sorts strictly before row `b`.
    pub fn sorts_before(&mut self, order: &Order, a: &[Scalar], b: &[Scalar]) -> Scalar {
        order.iter().rev().fold(Scalar::FALSE, |later, &(column, direction)| {
            let (a, b) = (a[column], b[column]);
            let less = if direction.descending { self.lt(b, a) } else { self.lt(a, b) };
            let (null, present) = if direction.nulls_first { (a, b) } else { (b, a) };
            let by_null = [self.is_null(null), self.not_null(present)];
            let tied = [self.same(a, b), later];
            let ways = [self.is_true(less), self.and(by_null), self.and(tied)];
            self.or(ways)
        })
    }

    /// How many rows of `input`, which takes `params`, sort strictly before `row`.
    pub fn rank(&mut self, input: &Unf, order: &Order, row: &[Scalar], params: &[Scalar]) -> Scalar {
        let mut capture = Capture::after(params);
        let row = capture.params(self, row);
        let earlier = self.restrict(input, &mut |arena, other| arena.sorts_before(order, other, &row));
        self.count(&earlier, &capture.args)
    }
}
