//! Sorting, grouping, and the choices that they leave open.
//!
//! Wherever PostgreSQL may go more than one way, evaluation asks [`Ties`] which. Running again after each
//! [`Ties::advance`] then visits every way once. Identical rows are interchangeable, so they offer no choice.

use std::cmp::Ordering;

use crate::plan::{Direction, Row, Value};

#[derive(Default)]
pub struct Ties {
    /// For each choice of this run, the option taken and how many there are.
    path: Vec<(usize, usize)>,
    made: usize,
}

impl Ties {
    fn choose(&mut self, options: usize) -> usize {
        if options <= 1 {
            return 0;
        }
        if self.made == self.path.len() {
            self.path.push((0, options));
        }
        self.made += 1;
        self.path[self.made - 1].0
    }

    /// How many choices this run has made.
    pub fn made(&self) -> usize {
        self.made
    }

    /// How many ways there are if every run offers the choices that this one did.
    pub fn estimate(&self) -> u64 {
        self.path.iter().fold(1, |ways, (_, options)| ways.saturating_mul(*options as u64))
    }

    /// Prepares the next run, if any way is left.
    pub fn advance(&mut self) -> bool {
        self.made = 0;
        while let Some((taken, options)) = self.path.pop() {
            if taken + 1 < options {
                self.path.push((taken + 1, options));
                return true;
            }
        }
        false
    }

    /// One of the items, of which there is at least one: the 1.0 or the 1.00 that stands for a group.
    pub fn pick<T: PartialEq>(&mut self, items: impl IntoIterator<Item = T>) -> T {
        let mut kinds = Vec::new();
        for item in items {
            if !kinds.contains(&item) {
                kinds.push(item);
            }
        }
        kinds.swap_remove(self.choose(kinds.len()))
    }

    /// Puts `positions` in some order.
    pub fn shuffle(&mut self, positions: &mut [usize], rows: &[Row]) {
        if positions.len() < 2 {
            return;
        }
        let mut kinds = kinds(positions, rows);
        for position in positions {
            let kind = self.choose(kinds.len());
            *position = kinds[kind].pop().unwrap_or(*position);
            if kinds[kind].is_empty() {
                kinds.swap_remove(kind);
            }
        }
    }

    /// Some `count` of `positions`.
    pub fn take(&mut self, mut count: usize, positions: &[usize], rows: &[Row]) -> Vec<usize> {
        if count == 0 || count == positions.len() {
            return positions[..count].to_vec();
        }
        let (mut taken, mut left) = (Vec::new(), positions.len());
        for kind in kinds(positions, rows) {
            left -= kind.len();
            let (least, most) = (count.saturating_sub(left), count.min(kind.len()));
            let share = most - self.choose(most - least + 1);
            taken.extend(&kind[..share]);
            count -= share;
        }
        taken
    }
}

/// The positions, grouped by identical rows.
fn kinds(positions: &[usize], rows: &[Row]) -> Vec<Vec<usize>> {
    let mut kinds = indexmap::IndexMap::<_, Vec<usize>, rustc_hash::FxBuildHasher>::default();
    for &position in positions {
        kinds.entry(&rows[position]).or_default().push(position);
    }
    kinds.into_values().collect()
}

pub fn compare_rows(a: &[Value], b: &[Value]) -> Ordering {
    a.iter().zip(b).map(|(a, b)| a.compare(b)).find(|ordering| ordering.is_ne()).unwrap_or(Ordering::Equal)
}

pub fn compare_in(direction: Direction, a: &Value, b: &Value) -> Ordering {
    let reversed = if a.is_null() || b.is_null() { direction.nulls_first } else { direction.descending };
    if reversed { b.compare(a) } else { a.compare(b) }
}

/// The positions of `keys` in order, as runs of equal keys. Columns without a direction ascend.
pub fn runs(keys: &[Row], directions: &[Direction]) -> Vec<Vec<usize>> {
    let compare = |a: &usize, b: &usize| {
        let (a, b) = (&keys[*a], &keys[*b]);
        let directed = directions.iter().zip(a.iter().zip(b)).map(|(direction, (a, b))| compare_in(*direction, a, b));
        let rest = || compare_rows(&a[directions.len()..], &b[directions.len()..]);
        directed.fold(Ordering::Equal, Ordering::then).then_with(rest)
    };
    let mut positions: Vec<usize> = (0..keys.len()).collect();
    positions.sort_by(compare);
    positions.chunk_by(|a, b| compare(a, b).is_eq()).map(<[_]>::to_vec).collect()
}
