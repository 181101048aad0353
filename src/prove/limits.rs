//! Two queries that end in ORDER BY and LIMIT are compared by what goes into it.

use super::steps::{Path, Step};
use super::{Context, Pair};
use crate::plan::Direction;
use crate::unf::{Goal, Kind, Level, Limit, Named, Normalizer, RelationId, Scalar, Source, Spj, Ties, Unf};

static SAME_LIMIT: Named = Named {
    name: "same-limit",
    why: "The same ORDER BY and LIMIT on equal rows with equal sort keys has the same possible results.",
};

static SAME_ORDER: Named = Named {
    name: "same-order",
    why: "The sort keys differ, but every row has as many rows before it in one query as in the other, so the order is the same.",
};

impl Context<'_> {
    /// The two sources' limits, if they keep the same positions.
    pub fn same_counts(&self, sources: [&Source; 2]) -> Option<[Limit; 2]> {
        let [Kind::Limit(first), Kind::Limit(second)] = sources.map(|source| self.arena.kind(source)) else {
            return None;
        };
        let same = (first.count, first.offset) == (second.count, second.offset)
            || first.counts(&self.arena).is_some_and(|counts| Some(counts) == second.counts(&self.arena));
        (same && first.with_ties == second.with_ties).then(|| [first.clone(), second.clone()])
    }

    /// Whether two limits sort alike, given that their keys are equal.
    pub fn sorts_alike(&self, sources: [&Source; 2]) -> bool {
        let [a, b] = sources.map(|source| self.arena.relation(source.relation));
        let (Kind::Limit(first), Kind::Limit(second)) = (&a.kind, &b.kind) else { return false };
        let alike = |(&(x, up), &(y, down)): (&(usize, Direction), &(usize, Direction))| {
            let nullable = a.columns[x].nullable && b.columns[y].nullable;
            up.descending == down.descending && (up.nulls_first == down.nulls_first || !nullable)
        };
        first.order.len() == second.order.len() && first.order.iter().zip(&second.order).all(alike)
    }

    /// Whether the results are proved equal, if both queries end in a sort that keeps the same positions.
    pub fn under_limit(&mut self, pair: &Pair, level: Level) -> Option<bool> {
        let arms = [pair.rows[0].only_arm()?, pair.rows[1].only_arm()?];
        if arms.iter().any(|arm| arm.sources.len() != 1 || !arm.filter.is_empty()) {
            return None;
        }
        let sources = arms.map(|arm| &arm.sources[0]);
        let limits = self.same_counts(sources)?;
        let paths = sources.map(|source| Path::of_operator(source.relation));
        let takes_one = !limits[0].with_ties && limits[0].counts(&self.arena) == Some((0, Some(1)));
        let mark = self.log.mark();
        let mut outcome = None;
        for by_rank in [false, true] {
            if outcome == Some(true) || if by_rank { level < Level::Deep } else { !self.sorts_alike(sources) } {
                continue;
            }
            let [first, second] = [0, 1].map(|side| self.sort_input(arms[side], side, by_rank.then_some(level)));
            let inner =
                Pair { rows: [first?, second?], args: pair.args.clone(), paths: paths.map(|path| path.child(0)) };
            self.log.rewind(mark);
            // Which row can come first does not depend on how often each occurs.
            let equal = self.with_share(if level < Level::Deep { 1 } else { 2 }, |this| {
                match takes_one && level >= Level::Deep {
                    true => this.equal_sets(inner, level, &mut [false; 2]),
                    false => this.equal_results(inner, level),
                }
            });
            let (about, title) =
                if by_rank { (&SAME_ORDER, "The same order") } else { (&SAME_LIMIT, "The same order and limit") };
            self.log.push(Step::new(about, title, paths));
            outcome = Some(equal);
        }
        outcome
    }

    /// The rows that `arm` would return without its limit, each with its sort keys or, given the level at which to
    /// normalise it, with its rank. `None` if they depend on the limit's own choice.
    fn sort_input(&mut self, arm: &Spj, side: usize, ranked: Option<Level>) -> Option<Unf> {
        self.arena.side = side;
        let (arena, source) = (&mut self.arena, &arm.sources[0]);
        let Kind::Limit(limit) = arena.kind(source).clone() else { return None };
        let (input, row) = (arena.input(source), arena.columns(source.relation, 0));
        let keys: Vec<Scalar> = match ranked {
            Some(_) => vec![arena.rank(&input, &limit.order, &row, &source.args)],
            None => limit.order.iter().map(|&(column, _)| row[column]).collect(),
        };
        let keyed = arm.with_outputs([&arm.outputs[..], &keys].concat());
        let rows = input.map(|input| {
            let part = arena.open(input, &source.args, 0);
            Spj { label: input.label.clone(), ..arena.splice(&keyed, 0, part) }
        });
        let is_reread = |relation: &RelationId| arena.relation(*relation).kind.ties() == limit.ties;
        if limit.ties != Ties::None && arena.relations_in(&rows).iter().any(is_reread) {
            return None;
        }
        let Some(level) = ranked else { return Some(rows) };
        let mut normalizer = Normalizer::new(level, self.deadline(), self.explain);
        let rows = normalizer.unf(&mut self.arena, &rows, Goal::Bag);
        self.log.rewrites.take_from(normalizer);
        Some(rows)
    }
}
