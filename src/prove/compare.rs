//! Which method compares two normal forms.

use super::Context;
use super::steps::Path;
use crate::plan::Span;
use crate::unf::{Level, Scalar, Unf};

/// Two bags to be proved equal, for any values of the parameters `args`.
#[derive(Clone)]
pub struct Pair {
    pub rows: [Unf; 2],
    pub args: Vec<Scalar>,
    pub paths: [Path; 2],
}

impl Pair {
    pub fn spans(&self) -> [Span; 2] {
        self.rows.each_ref().map(|rows| rows.arms.iter().fold(Span::default(), |all, arm| all.join(arm.label.span)))
    }
}

impl Context<'_> {
    /// Proves two whole results equal as bags.
    pub fn equal_results(&mut self, pair: Pair, level: Level) -> bool {
        if let Some(equal) = self.under_limit(&pair, level) {
            return equal;
        }
        let mut pair = pair;
        self.share_operators(&mut pair, level);
        self.equal_bags(&pair, level)
    }

    /// Proves two bags equal, taking opaque operators as they are.
    pub fn equal_bags(&mut self, pair: &Pair, level: Level) -> bool {
        if level < Level::Deep || pair.rows[0] == pair.rows[1] {
            return self.by_pairing(pair);
        }
        let mark = self.log.mark();
        if pair.rows.iter().all(|rows| self.arena.is_duplicate_free(rows)) {
            return self.is_contained(pair, 0) && self.is_contained(pair, 1);
        }
        self.with_share(8, |this| this.by_pairing(pair)) || {
            self.log.rewind(mark);
            self.by_counting(pair, level)
        }
    }

    /// Proves two whole results equal as sets, and records in `contained` each direction that holds.
    pub fn equal_sets(&mut self, pair: Pair, level: Level, contained: &mut [bool; 2]) -> bool {
        let (mut shared, mark) = (pair.clone(), self.log.mark());
        self.share_operators(&mut shared, level);
        if level > Level::Required {
            let holds = [0, 1].map(|side| self.with_share(3, |this| this.is_contained(&shared, side)));
            *contained = [contained[0] || holds[0], contained[1] || holds[1]];
            if holds == [true, true] {
                return true;
            }
        }
        // Equal bags are equal sets, and their rows may be easier to pair off than to find.
        self.log.rewind(mark);
        let furthest = self.log.furthest.clone();
        let equal = self.equal_results(pair, level);
        if !furthest.is_empty() {
            self.log.furthest = furthest;
        }
        equal
    }
}
