//! What the runs so far have exercised, which steers the search for a counterexample. It never affects a result.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::machine::address;
use crate::plan::Value;

const MAX_NEAR_MISSES: usize = 24;
const ALL_ORDERINGS: u32 = 0b111;

#[derive(Default)]
pub struct Coverage {
    /// For each operator, expression or call, the set of things that it has done.
    seen: FxHashMap<usize, u32>,
    /// Whether something happened for the first time since this was last cleared.
    pub novel: bool,
    /// Operands of comparisons that have yet to come out less, equal and greater.
    pub near_misses: Vec<(Value, Value)>,
    /// The most rows that one group or partition has had in this run.
    pub largest_group: usize,
    comparisons: usize,
}

impl Coverage {
    pub fn start_run(&mut self) {
        self.novel = false;
        self.largest_group = 0;
        self.near_misses.clear();
    }

    /// Notes that `site` did thing number `event`, and returns all that it has done.
    pub(super) fn note<T>(&mut self, site: &T, event: u32) -> u32 {
        let seen = self.seen.entry(address(site)).or_default();
        self.novel |= *seen & (1 << event) == 0;
        *seen |= 1 << event;
        *seen
    }

    /// Takes the events from `first` to `first + 5`.
    pub(super) fn note_count<T>(&mut self, site: &T, first: u32, count: usize) {
        self.note(site, first + if count < 5 { count as u32 } else { 5 });
    }

    pub(super) fn note_comparison<T>(&mut self, site: &T, a: &Value, b: &Value, ordering: Ordering) {
        if a.is_null() || b.is_null() {
            self.note(site, 3 + u32::from(a.is_null()) + 2 * u32::from(b.is_null()));
        } else if self.note(site, (ordering as i32 + 1) as u32) & ALL_ORDERINGS != ALL_ORDERINGS {
            self.comparisons = (self.comparisons + 1) % MAX_NEAR_MISSES;
            if self.near_misses.len() < MAX_NEAR_MISSES {
                self.near_misses.push((a.clone(), b.clone()));
            } else if self.comparisons == 0 {
                self.near_misses.rotate_left(1);
                self.near_misses[0] = (a.clone(), b.clone());
            }
        }
    }
}
