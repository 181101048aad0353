//! VeriAgg: corresponding input rows fall into corresponding groups.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Qpsr, Scope, Then};
use crate::plan::AggregateFunction;
use crate::prove::Context;
use crate::prove::rows::Row;
use crate::prove::steps::{Claim, ClaimForm, Obligation, Step};
use crate::unf::{AggregateSpec, Arena, Kind, Named, Node, Relation, Rewriter, Scalar, Shape, Source, Uses};

static VERI_AGG: Named = Named {
    name: "veri-agg",
    why: "If two input rows share a group in one query exactly when they do in the other, the groups correspond, and the same aggregate of the same values is equal.",
};

/// One side's GROUP BY.
struct Grouping<'a> {
    keys: usize,
    grouped: bool,
    calls: &'a [AggregateSpec],
    relation: &'a Relation,
}

impl<'a> Grouping<'a> {
    fn of(relation: &'a Relation) -> Option<Grouping<'a>> {
        let Kind::Aggregate { keys, grouped, calls } = &relation.kind else { return None };
        Some(Grouping { keys: *keys, grouped: *grouped, calls, relation })
    }
}

/// The values on which a call's result depends. A plain COUNT sees only whether a row counts.
fn inputs_of(arena: &mut Arena, call: &AggregateSpec, row: &[Scalar]) -> Vec<Scalar> {
    let args: Vec<Scalar> = call.args.iter().map(|&column| row[column]).collect();
    if call.function != AggregateFunction::Count || call.distinct {
        return arena.with_forms(&args);
    }
    let present: Vec<Scalar> = args.into_iter().map(|arg| arena.not_null(arg)).collect();
    vec![arena.and(present)]
}

impl Context<'_> {
    pub(super) fn veri_agg(&mut self, sources: [&Source; 2], scope: &Scope, then: Then) -> bool {
        let relations = sources.map(|source| self.arena.relation(source.relation).clone());
        let (Some(a), Some(b)) = (Grouping::of(&relations[0]), Grouping::of(&relations[1])) else { return false };
        let step = || Step::new(&VERI_AGG, "The groups correspond", scope.paths);
        let spans = sources.map(|source| source.label.span);
        if a.grouped != b.grouped {
            self.log.fail(
                step(),
                "only one query has GROUP BY, and the other returns a row even on empty input",
                spans,
            );
            return false;
        }
        let inputs = sources.map(|source| self.arena.input(source));
        if inputs.iter().any(|input| input.arms.is_empty()) {
            self.log.fail(step(), "an aggregate has no input", spans);
            return false;
        }
        self.veri_union([&inputs[0], &inputs[1]], &scope.child([0, 0]), None, &mut |this, mut input| {
            let mut asked = Vec::new();
            if a.grouped {
                asked.push(
                    this.same_keys([a.keys, b.keys], scope, &mut input)
                        .unwrap_or_else(|| this.same_groups([a.keys, b.keys], scope, &input)),
                );
                if !asked[0].holds() {
                    this.log.fail(
                        step().asking(asked),
                        "two rows may share a group in one query and not in the other",
                        spans,
                    );
                    return false;
                }
            }
            let qpsr = this.of_groups([&a, &b], scope, input, &mut asked);
            this.proceed(step().asking(asked), qpsr, then)
        })
    }

    /// Equal keys make equal groups, and that is a question about one pair of rows instead of two. If they are equal,
    /// the first query's keys stand for both from here on.
    fn same_keys(&mut self, keys: [usize; 2], scope: &Scope, input: &mut Qpsr) -> Option<Rc<Obligation>> {
        let [a, b] = [0, 1].map(|side| input.cols[side][..keys[side]].to_vec());
        let computed = |keys: &[Scalar]| keys.iter().any(|&key| self.arena.as_call(key).is_some());
        let same_types = a.iter().map(|&key| self.arena.ty(key)).eq(b.iter().map(|&key| self.arena.ty(key)));
        if !same_types || !computed(&a) || a.iter().all(|key| b.contains(key)) {
            return None;
        }
        let rows = [&a, &b].map(|keys| self.arena.with_forms(keys));
        let claim = Claim {
            question: "Can a row have different grouping keys in the two queries?",
            form: ClaimForm::SameRows(rows),
        };
        let obligation = Some(self.ask_within(claim, scope, input)).filter(|obligation| obligation.holds())?;
        input.cols[1][..a.len()].copy_from_slice(&a);
        Some(obligation)
    }

    fn same_groups(&mut self, keys: [usize; 2], scope: &Scope, input: &Qpsr) -> Rc<Obligation> {
        let copy = self.second_copy(input);
        let together = [0, 1]
            .map(|side| vec![self.arena.same_rows(&input.cols[side][..keys[side]], &copy.cols[side][..keys[side]])]);
        let mut both = input.clone();
        both.absorb(&copy);
        let question = "Can two rows share a group in one query and not in the other?";
        self.ask_within(Claim { question, form: ClaimForm::SameTruth(together) }, scope, &both)
    }

    /// Another arbitrary pair of rows. Only the QPSR's own variables are renamed: an enclosing query's row stays.
    fn second_copy(&mut self, qpsr: &Qpsr) -> Qpsr {
        let first = self.rows.len();
        let renamed: FxHashMap<usize, usize> = qpsr.rows.iter().copied().zip(first..).collect();
        let mut rename = |arena: &mut Arena, x: Scalar| match *arena.node(x) {
            Node::Var { row, column } => {
                Some(arena.intern(Node::Var { row: *renamed.get(&row)?, column }, arena.shape(x).clone()))
            }
            _ => None,
        };
        let mut rewriter = Rewriter::new(Uses::VARS, &mut rename);
        for &row in &qpsr.rows {
            let mut copy = self.rows[row].clone();
            match &mut copy {
                Row::Of { source, .. } => source.args = rewriter.all(&mut self.arena, &source.args),
                Row::Free { names, .. } => names.iter_mut().for_each(|name| name.push('′')),
            }
            self.rows.add(copy);
        }
        let mut copy = |xs: &Vec<Scalar>| rewriter.all(&mut self.arena, xs);
        let cols = qpsr.cols.each_ref().map(&mut copy);
        Qpsr {
            cols,
            cond: copy(&qpsr.cond),
            assign: copy(&qpsr.assign),
            rows: (first..first + qpsr.rows.len()).collect(),
        }
    }

    /// The QPSR of two corresponding groups. Calls that are proved equal share a variable.
    fn of_groups(
        &mut self,
        sides: [&Grouping; 2],
        scope: &Scope,
        input: Qpsr,
        asked: &mut Vec<Rc<Obligation>>,
    ) -> Qpsr {
        let mut known: Vec<(usize, &AggregateSpec, Vec<Scalar>)> = Vec::new();
        let (mut shapes, mut slots) = (Vec::new(), [Vec::new(), Vec::new()]);
        for (side, grouping) in sides.into_iter().enumerate() {
            for (position, (call, shape)) in
                grouping.calls.iter().zip(&grouping.relation.columns[grouping.keys..]).enumerate()
            {
                let values = inputs_of(&mut self.arena, call, &input.cols[side]);
                let alike = |other: &AggregateSpec| {
                    (&other.function, other.distinct, &other.opaque) == (&call.function, call.distinct, &call.opaque)
                };
                // Values of different types are the same if both are always NULL, but they cannot share a variable.
                let fits = |slot: usize| shapes.get(slot).is_some_and(|known: &Shape| known.ty == shape.ty);
                let plainly = known
                    .iter()
                    .position(|(_, other, theirs)| alike(other) && *theirs == values)
                    .filter(|&slot| fits(slot));
                let twin = plainly.or_else(|| {
                    let mut nearest_first: Vec<usize> = (0..known.len()).collect();
                    nearest_first.sort_by_key(|slot| slot.abs_diff(position));
                    nearest_first.into_iter().find(|&slot| {
                        let (of, other, theirs) = &known[slot];
                        let question = "Can two aggregates of the same kind be given different values?";
                        let claim = Claim { question, form: ClaimForm::SameRows([theirs.clone(), values.clone()]) };
                        let obligation = (*of < side && alike(other) && fits(slot) && self.has_budget())
                            .then(|| self.ask_within(claim, scope, &input));
                        obligation
                            .filter(|obligation| obligation.holds())
                            .map(|obligation| asked.push(obligation))
                            .is_some()
                    })
                });
                slots[side].push(twin.unwrap_or(known.len()));
                if twin.is_none() {
                    known.push((side, call, values));
                    shapes.push(shape.clone());
                }
            }
        }
        let (row, results) =
            self.free_row(shapes, |this, slot| this.name_of_call(known[slot].1, &input.cols[known[slot].0]));
        // Without GROUP BY there may be no input row, so nothing is known of one.
        let mut qpsr = if sides[0].grouped { input.clone() } else { Qpsr::default() };
        qpsr.rows.push(row);
        for ((_, call, values), &result) in known.iter().zip(&results) {
            if call.function == AggregateFunction::Count {
                let least =
                    self.arena.int(i64::from(sides[0].grouped && values[..] == [Scalar::TRUE] && !call.distinct));
                qpsr.assign.push(self.arena.le(least, result));
            }
        }
        qpsr.cols = [0, 1].map(|side| {
            input.cols[side][..sides[side].keys]
                .iter()
                .copied()
                .chain(slots[side].iter().map(|&slot| results[slot]))
                .collect()
        });
        qpsr
    }
}
