//! LIMIT, windows, recursion, INTERSECT ALL and EXCEPT ALL: the same operator on equal inputs has the same results.
//!
//! Where ties leave a result open, pairing two operators says that they break ties alike. Then the queries have the
//! same possible results, provided that no choice of one query is paired with two of the other.

use rustc_hash::FxHashSet;

use super::steps::{Path, Step};
use super::tableau::origins;
use super::{Context, Pair};
use crate::unf::{Goal, Kind, Label, Level, Named, Normalizer, Scalar, Shape, Source, Spj, Ties, Unf, WindowSpec};

/// How many ways of matching two operators' columns are tried.
const MAX_MATCHINGS: usize = 4;

static SAME_INPUTS: Named = Named {
    name: "same-inputs",
    why: "The two queries apply the same operator to inputs that were just proved equal, so from here on the two count as one.",
};

/// An operator, and how a query reads it.
struct Reading {
    source: Source,
    columns: Vec<usize>,
}

impl Context<'_> {
    fn opaque_readings(&self, unf: &Unf) -> Vec<Reading> {
        let mut readings: Vec<Reading> = Vec::new();
        self.arena.visit_arms(unf, &mut |arm| {
            for (index, source) in
                arm.sources.iter().enumerate().filter(|(_, source)| self.arena.kind(source).is_opaque())
            {
                let columns = arm.columns_read(&self.arena, index);
                match readings.iter_mut().find(|known| known.source.relation == source.relation) {
                    Some(known) => known.columns.extend(
                        columns.into_iter().filter(|column| !known.columns.contains(column)).collect::<Vec<_>>(),
                    ),
                    None => readings.push(Reading { source: source.clone(), columns }),
                }
            }
        });
        readings.sort_by_key(|reading| reading.source.relation);
        readings
    }

    /// Makes the second query read the first one's opaque operators wherever its own are proved to be the same.
    pub fn share_operators(&mut self, pair: &mut Pair, level: Level) {
        if !self.arena.has_relation(Kind::is_opaque) {
            return;
        }
        let first = self.opaque_readings(&pair.rows[0]);
        let (mut tried, mut coupled) = (FxHashSet::default(), Vec::new());
        'again: while self.has_budget() {
            let second = self.opaque_readings(&pair.rows[1]);
            for own in
                second.iter().filter(|own| first.iter().all(|known| known.source.relation != own.source.relation))
            {
                for other in first.iter().filter(|other| tried.insert((other.source.relation, own.source.relation))) {
                    let ties = [other, own].map(|reading| self.arena.kind(&reading.source).ties());
                    let is_one_operator = |readings: &[Reading], ties| {
                        readings.iter().filter(|r| self.arena.kind(&r.source).ties() == ties).count() == 1
                    };
                    let open = !ties.contains(&Ties::None);
                    if open
                        && (coupled.contains(&ties[0])
                            || !is_one_operator(&first, ties[0])
                            || !is_one_operator(&second, ties[1]))
                    {
                        continue;
                    }
                    if let Some(columns) = self.same_operator([other, own], level) {
                        coupled.extend(open.then_some(ties[0]));
                        pair.rows[1] = self.redirect(&pair.rows[1], own, other, &columns);
                        continue 'again;
                    }
                }
            }
            return;
        }
    }

    /// `unf` reading `to` in place of `from`. `columns` pairs each column of `from` that is read with one of `to`.
    fn redirect(&mut self, unf: &Unf, from: &Reading, to: &Reading, columns: &[(usize, usize)]) -> Unf {
        self.arena.side = 1;
        let params = self.arena.own_params(&from.source.args);
        let mut view = Spj::scan(&mut self.arena, Source { args: params.clone(), ..to.source.clone() });
        let shapes = self.arena.relation(from.source.relation).columns.clone();
        let column = |(own, shape): (usize, &Shape)| match columns.iter().find(|&&(_, known)| known == own) {
            Some(&(theirs, _)) => view.outputs[theirs],
            None => self.arena.null(&shape.ty),
        };
        view.outputs = shapes.iter().enumerate().map(column).collect();
        let view = self.arena.source(Kind::Nested, &[&view.into()], shapes, &params, Label::default());
        // No optional rule may run here: one that changed `to` would part it from the first query's copy.
        let mut normalizer = Normalizer::new(Level::Required, self.deadline(), false);
        normalizer.keep(to.source.relation, &mut self.arena, &to.source.args);
        normalizer.replace(from.source.relation, view);
        normalizer.unf(&mut self.arena, unf, Goal::Bag)
    }

    /// Proves that two operators have the same results. Returns which column of the first each one read of the second is.
    fn same_operator(&mut self, readings: [&Reading; 2], level: Level) -> Option<Vec<(usize, usize)>> {
        let sources = readings.map(|reading| &reading.source);
        let [a, b] = sources.map(|source| self.arena.relation(source.relation).clone());
        let param_shapes =
            sources.map(|source| source.args.iter().map(|&arg| self.arena.shape(arg).or_null()).collect::<Vec<_>>());
        if param_shapes[0] != param_shapes[1] {
            return None;
        }
        let matchings = match (&a.kind, &b.kind) {
            (Kind::Limit(_), Kind::Limit(_)) => {
                let [first, second] = self.same_counts(sources).filter(|_| self.sorts_alike(sources))?;
                let keys = first.order.iter().zip(&second.order).map(|(a, b)| (a.0, b.0)).collect();
                self.matchings(readings, keys, &readings[1].columns)
            }
            (Kind::Window { calls: first, .. }, Kind::Window { calls: second, .. }) => {
                self.window_matchings(readings, [first, second])
            }
            (first, second) if first == second && a.columns.len() == b.columns.len() => {
                vec![(0..a.columns.len()).map(|column| (column, column)).collect()]
            }
            _ => return None,
        };
        let paths = sources.map(|source| Path::of_operator(source.relation));
        let (_, args) = self.free_row(param_shapes[0].clone(), |_, at| format!("outer value {}", at + 1));
        let same_types =
            |columns: &Vec<(usize, usize)>| columns.iter().all(|&(x, y)| a.columns[x].ty == b.columns[y].ty);
        matchings.into_iter().filter(same_types).find(|columns| {
            let mark = self.log.mark();
            let equal = (0..a.inputs.len()).all(|input| {
                let rows = [(0, &a), (1, &b)].map(|(side, relation)| {
                    self.arena.side = side;
                    self.arena.body(relation.inputs[input]).map(|arm| {
                        let picked = columns.iter().filter_map(|pair| arm.outputs.get([pair.0, pair.1][side])).copied();
                        arm.with_outputs(self.arena.with_forms(&picked.collect::<Vec<Scalar>>()))
                    })
                });
                let pair = Pair { rows, args: args.clone(), paths: paths.map(|path| path.child(input)) };
                self.with_share(2, |this| this.equal_bags(&pair, level))
            });
            if equal {
                self.log.push(Step::new(&SAME_INPUTS, "The same operator on equal inputs", paths))
            } else {
                self.log.rewind(mark)
            }
            equal
        })
    }

    /// Ways to extend `fixed` with a column of the first operator's input for each of `wanted` in the second's.
    fn matchings(
        &self,
        readings: [&Reading; 2],
        fixed: Vec<(usize, usize)>,
        wanted: &[usize],
    ) -> Vec<Vec<(usize, usize)>> {
        let inputs = readings.map(|reading| self.arena.input(&reading.source));
        let (Some(first), Some(second)) = (inputs[0].arms.first(), inputs[1].arms.first()) else { return Vec::new() };
        let mut matchings = vec![fixed.clone()];
        for &own in wanted.iter().filter(|&&own| fixed.iter().all(|&(_, known)| known != own)) {
            let (value, from) = (second.outputs[own], origins(&self.arena, second, second.outputs[own]));
            let mut candidates: Vec<usize> = (0..first.outputs.len())
                .filter(|&other| self.arena.ty(first.outputs[other]) == self.arena.ty(value))
                .collect();
            candidates.sort_by_cached_key(|&other| {
                let theirs = origins(&self.arena, first, first.outputs[other]);
                (
                    !theirs.iter().any(|origin| from.contains(origin)),
                    !readings[0].columns.contains(&other),
                    theirs.first() != from.first(),
                    other != own,
                )
            });
            let longer = candidates
                .iter()
                .flat_map(|&other| matchings.iter().map(move |known| [&known[..], &[(other, own)]].concat()));
            matchings = longer.take(MAX_MATCHINGS).collect();
        }
        matchings
    }

    fn window_matchings(&self, readings: [&Reading; 2], calls: [&[WindowSpec]; 2]) -> Vec<Vec<(usize, usize)>> {
        let widths =
            [0, 1].map(|side| self.arena.relation(readings[side].source.relation).columns.len() - calls[side].len());
        let outline = |call: &WindowSpec| {
            let mut blank = call.clone();
            let columns: Vec<usize> = blank.columns_mut().map(std::mem::take).collect();
            (blank, columns)
        };
        let (mut results, passed): (Vec<usize>, Vec<usize>) =
            readings[1].columns.iter().partition(|&&column| column >= widths[1]);
        results.sort_unstable();
        let (mut fixed, mut taken) = (Vec::new(), Vec::new());
        for own in results {
            let (blank, read) = outline(&calls[1][own - widths[1]]);
            let Some(other) =
                (0..calls[0].len()).find(|other| !taken.contains(other) && outline(&calls[0][*other]).0 == blank)
            else {
                return Vec::new();
            };
            taken.push(other);
            fixed.extend(outline(&calls[0][other]).1.into_iter().zip(read).chain([(widths[0] + other, own)]));
        }
        self.matchings(readings, fixed, &passed)
    }
}
