//! Implications between the atoms that compare one form with numbers, stated before the search needs them.
//!
//! `x <= 3` implies `x <= 7`, and `x = 5` excludes `x = 6`. Only neighbours are linked, so the clauses are linear in
//! number, and unit propagation finds the rest.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::sat::{Lit, Sat};
use super::term::Node;
use super::{Rational, Term, Terms};

/// In the order in which marks at one number lie on a line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Relation {
    Below,
    At,
    AtMost,
}

struct Mark {
    number: Rational,
    relation: Relation,
    literal: Lit,
    is_new: bool,
}

/// The atoms over one form.
#[derive(Default)]
struct Line {
    marks: SmallVec<[Mark; 1]>,
    /// Holds if the form equals one of the numbers linked so far.
    taken: Option<Lit>,
    has_new: bool,
}

#[derive(Default)]
pub struct Order {
    /// By `(x, y)` for the form `x - y`, so that `x = y` shares a line with `x < y`, and else by `(form, form)`.
    lines: FxHashMap<(Term, Term), Line>,
    changed: Vec<(Term, Term)>,
}

impl Order {
    pub fn add(&mut self, terms: &Terms, atom: Term, literal: Lit) {
        let (a, b, relation) = match *terms.node(atom) {
            Node::Equal(a, b) => (a, b, Relation::At),
            Node::Bound { form, limit, strict: true } => (form, limit, Relation::Below),
            Node::Bound { form, limit, strict: false } => (form, limit, Relation::AtMost),
            _ => return,
        };
        let (key, number) = match terms.as_number(b) {
            Some(number) => (terms.as_difference(a).unwrap_or((a, a)), number.clone()),
            None => ((a, b), Rational::ZERO),
        };
        let line = self.lines.entry(key).or_default();
        line.marks.push(Mark { number, relation, literal, is_new: true });
        if line.marks.len() > 1 && !std::mem::replace(&mut line.has_new, true) {
            self.changed.push(key);
        }
    }

    /// Links the atoms added since the last call. Returns how many marks it looked at.
    pub fn link(&mut self, sat: &mut Sat) -> usize {
        let lines = &mut self.lines;
        self.changed.drain(..).filter_map(|key| lines.get_mut(&key).map(|line| line.link(sat))).sum()
    }
}

impl Line {
    fn link(&mut self, sat: &mut Sat) -> usize {
        self.marks.sort_by(|a, b| (&a.number, a.relation).cmp(&(&b.number, b.relation)));
        self.link_to_bounds(sat);
        self.exclude_points(sat);
        self.marks.iter_mut().for_each(|mark| mark.is_new = false);
        self.has_new = false;
        self.marks.len()
    }

    /// Every mark implies the next bound above it, and an equality denies the last bound below it.
    fn link_to_bounds(&self, sat: &mut Sat) {
        let mut above: Option<&Mark> = None;
        for mark in self.marks.iter().rev() {
            if let Some(bound) = above.filter(|bound| bound.is_new || mark.is_new) {
                sat.add(&[!mark.literal, bound.literal]);
            }
            above = if mark.relation == Relation::At { above } else { Some(mark) };
        }
        let mut below: Option<&Mark> = None;
        for mark in &self.marks {
            if mark.relation != Relation::At {
                below = Some(mark);
            } else if let Some(bound) = below.filter(|bound| bound.is_new || mark.is_new) {
                sat.add(&[!mark.literal, !bound.literal]);
            }
        }
    }

    /// At most one equality holds, but for two spellings of the same one: `x = y` and `x - y = 0`.
    fn exclude_points(&mut self, sat: &mut Sat) {
        let same_place = |a: &Mark, b: &Mark| a.relation == b.relation && a.number == b.number;
        for twins in self.marks.chunk_by(same_place).filter(|twins| twins[0].relation == Relation::At) {
            // The sort is stable, so the first is the oldest.
            let point = twins[0].literal;
            for twin in twins[1..].iter().filter(|twin| twin.is_new) {
                sat.add(&[!twin.literal, point]);
                sat.add(&[twin.literal, !point]);
            }
            if twins[0].is_new {
                self.taken = Some(self.taken.map_or(point, |earlier| {
                    let taken = sat.fresh();
                    sat.add(&[!earlier, !point]);
                    sat.add(&[!earlier, taken]);
                    sat.add(&[!point, taken]);
                    taken
                }));
            }
        }
    }
}
