//! VeriUnion: the arms correspond one to one. An outer join that was not expanded is a union of two kinds of row.

use super::{Qpsr, Scope, Then};
use crate::prove::Context;
use crate::prove::steps::{Claim, ClaimForm, Step};
use crate::solver::Term;
use crate::symbolic::Encoder;
use crate::unf::{Named, RelationId, Scalar, Shape, Source, Spj, Unf};

/// How many partners are tried for one arm, likeliest first.
const MAX_PARTNERS: usize = 8;

static VERI_UNION: Named = Named {
    name: "veri-union",
    why: "Each part of one union corresponds to its own part of the other, so all their rows do.",
};

static VERI_OUTER: Named = Named {
    name: "veri-outer-join",
    why: "A row has corresponding partners in both outer joins, so it is padded with NULLs in both or in neither.",
};

static EMPTY_TABLE: Named =
    Named { name: "empty-table", why: "A part whose condition is never true returns no rows, and needs no partner." };

/// What each pair of arms must pass, beyond corresponding.
type ArmCheck<'t> = Option<&'t mut dyn FnMut(&mut Context, &Qpsr) -> bool>;

impl Context<'_> {
    pub(super) fn veri_union(&mut self, unions: [&Unf; 2], scope: &Scope, mut check: ArmCheck, then: Then) -> bool {
        let mut passes = |this: &mut Context, qpsr: &Qpsr| check.as_mut().is_none_or(|check| check(this, qpsr));
        let mark = self.log.mark();
        if let [Some(a), Some(b)] = unions.map(Unf::only_arm)
            && self.veri_spj([a, b], &scope.child([0, 0]), &mut |this, qpsr| passes(this, &qpsr) && then(this, qpsr))
        {
            return true;
        }
        let tried = unions.iter().all(|union| union.arms.len() == 1);
        let prints = if tried { Default::default() } else { self.fingerprints(unions, scope) };
        let mut unpaired: Vec<usize> = (0..unions[1].arms.len()).collect();
        let mut paired = Vec::new();
        for (own, arm) in unions[0].arms.iter().enumerate() {
            let candidates = if tried { Vec::new() } else { self.likeliest(&prints[0][own], &prints[1], &unpaired) };
            let partner = candidates.into_iter().find(|&other| {
                self.veri_spj([arm, &unions[1].arms[other]], &scope.child([own, other]), &mut |this, qpsr| {
                    passes(this, &qpsr).then(|| paired.push(qpsr)).is_some()
                })
            });
            unpaired.retain(|&other| Some(other) != partner);
            if partner.is_none() && !self.is_empty(arm, 0, own, scope) {
                return self.lacks_partner(arm, 0, scope, mark, tried);
            }
        }
        if let Some(&other) = unpaired.iter().find(|&&other| !self.is_empty(&unions[1].arms[other], 1, other, scope)) {
            return self.lacks_partner(&unions[1].arms[other], 1, scope, mark, tried);
        }
        let qpsr = self.one_of(&paired, unions);
        let done = self.proceed(Step::new(&VERI_UNION, "The parts of the unions correspond", scope.paths), qpsr, then);
        if !done {
            self.log.rewind(mark);
        }
        done
    }

    /// Those of the arms `among` that are most like `own`, best first.
    fn likeliest(&mut self, own: &Fingerprint, others: &[Fingerprint], among: &[usize]) -> Vec<usize> {
        self.arena.charge(among.len() as u64 / 4);
        let mut best = Vec::new();
        if self.has_budget() {
            for &other in among {
                let distance = own.distance(&others[other]);
                let place = best.partition_point(|(known, _)| *known <= distance);
                if place < MAX_PARTNERS {
                    best.insert(place, (distance, other));
                    best.truncate(MAX_PARTNERS);
                }
            }
        }
        best.into_iter().map(|(_, other)| other).collect()
    }

    fn lacks_partner(&mut self, arm: &Spj, side: usize, scope: &Scope, mark: usize, explained: bool) -> bool {
        if !explained {
            let mut spans = [Default::default(); 2];
            spans[side] = arm.label.span;
            self.log.fail(
                Step::new(&VERI_UNION, "Pair off the parts of the unions", scope.paths),
                "one part of a union or an outer join has no counterpart in the other query",
                spans,
            );
        }
        self.log.rewind(mark);
        false
    }

    /// The paper's empty-table rule, for conditions that it takes the solver to see through.
    fn is_empty(&mut self, arm: &Spj, side: usize, position: usize, scope: &Scope) -> bool {
        if !self.optional_rules || arm.filter.is_empty() {
            return false;
        }
        let (rows, cond) = self.witness(arm, &scope.args[side]);
        let claim = Claim { question: "Can this part return a row?", form: ClaimForm::Never(Scalar::TRUE) };
        let obligation = self.ask_within(claim, scope, &Qpsr { cond, rows, ..Qpsr::default() });
        let mut paths = scope.paths;
        paths[side] = paths[side].child(position);
        let holds = obligation.holds();
        if holds {
            self.log.push(Step::new(&EMPTY_TABLE, "A part that is always empty", paths).asking([obligation]));
        }
        holds
    }

    /// A pair of rows that comes from any one of `arms`.
    fn one_of(&mut self, arms: &[Qpsr], unions: [&Unf; 2]) -> Qpsr {
        let (row, which) = self.free_row(vec![Shape::INTEGER], |_, _| "part".into());
        let mut qpsr = Qpsr { rows: vec![row], ..Qpsr::default() };
        let (mut chosen, mut ways) = (Vec::new(), Vec::new());
        for (number, arm) in (1..).zip(arms) {
            let number = self.arena.int(number);
            chosen.push(self.arena.eq(which[0], number));
            ways.push(self.arena.and(chosen.last().into_iter().chain(&arm.cond).copied()));
            qpsr.assign.extend(&arm.assign);
            qpsr.rows.extend(&arm.rows);
        }
        qpsr.cond = vec![self.arena.or(ways)];
        let cols = [0, 1].map(|side| {
            let shapes = unions[side].shapes(&self.arena);
            let column = |(column, shape): (usize, Shape)| {
                let mut branches: Vec<Scalar> =
                    chosen.iter().zip(arms).flat_map(|(&chosen, arm)| [chosen, arm.cols[side][column]]).collect();
                branches.push(branches.last().copied().unwrap_or_else(|| self.arena.null(&shape.ty)));
                self.arena.case(&branches)
            };
            shapes.into_iter().enumerate().map(column).collect()
        });
        self.assigned(qpsr, cols)
    }

    /// `qpsr` with these columns, each CASE among them behind a variable that ASSIGN defines.
    fn assigned(&mut self, mut qpsr: Qpsr, mut cols: [Vec<Scalar>; 2]) -> Qpsr {
        let mut defined: Vec<Scalar> = Vec::new();
        for &x in cols.iter().flatten() {
            if self.arena.as_call(x).is_some() && !defined.contains(&x) {
                defined.push(x);
            }
        }
        let shapes = defined.iter().map(|&x| self.arena.shape(x).clone()).collect();
        let (row, vars) = self.free_row(shapes, |_, column| format!("value{}", column + 1));
        qpsr.rows.push(row);
        for (&x, &var) in defined.iter().zip(&vars) {
            qpsr.assign.push(self.arena.interchangeable(var, x));
            cols.iter_mut().flatten().filter(|column| **column == x).for_each(|column| *column = var);
        }
        Qpsr { cols, ..qpsr }
    }

    pub(super) fn veri_padded(&mut self, sources: [&Source; 2], scope: &Scope, then: Then) -> bool {
        let inputs = sources.map(|source| self.arena.input(source));
        self.veri_union([&inputs[0], &inputs[1]], &scope.child([0, 0]), None, &mut |this, partners| {
            let (row, found) = this.free_row(vec![Shape::boolean(false)], |_, _| "has a partner".into());
            let all = this.arena.and(partners.cond.iter().copied());
            let cond = vec![this.arena.implies(found[0], all)];
            let cols = [0, 1].map(|side| {
                let relation = this.arena.relation(sources[side].relation).clone();
                let column = |(at, shape): (usize, &Shape)| match partners.cols[side].get(at) {
                    Some(&value) => this.arena.only_if(found[0], value),
                    None => this.arena.null(&shape.ty),
                };
                relation.columns.iter().enumerate().map(column).collect()
            });
            let qpsr = Qpsr { cols, cond, assign: partners.assign, rows: [&partners.rows[..], &[row]].concat() };
            this.proceed(Step::new(&VERI_OUTER, "The outer joins correspond", scope.paths), qpsr, then)
        })
    }

    /// The arms' conditions and outputs as solver terms over one set of rows, where many spellings of a thing coincide.
    fn fingerprints(&mut self, unions: [&Unf; 2], scope: &Scope) -> [Vec<Fingerprint>; 2] {
        let mut encoder = Encoder::default();
        let mut common: Vec<((RelationId, usize), usize)> = Vec::new();
        [0, 1].map(|side| {
            let print = |arm: &Spj| {
                let mut rows = Vec::new();
                for (index, source) in arm.sources.iter().enumerate() {
                    let key = (
                        source.relation,
                        arm.sources[..index].iter().filter(|other| other.relation == source.relation).count(),
                    );
                    if common.iter().all(|(known, _)| *known != key) {
                        common.push((key, self.row_of(Source { args: Vec::new(), ..source.clone() }, String::new())));
                    }
                    rows.extend(common.iter().find(|(known, _)| *known == key).map(|&(_, row)| row));
                }
                let [filter, outputs] = [&arm.filter, &arm.outputs]
                    .map(|xs| self.rows.evaluate(&mut self.arena, xs, &rows, &scope.args[side]));
                let filter = self.arena.and(filter);
                rows.sort_unstable();
                let outputs = outputs.into_iter().map(|x| encoder.sym(&mut self.arena, x).value).collect();
                Fingerprint { rows, filter: encoder.holds(&mut self.arena, filter), outputs }
            };
            unions[side].arms.iter().map(print).collect()
        })
    }
}

struct Fingerprint {
    rows: Vec<usize>,
    filter: Term,
    outputs: Vec<Term>,
}

impl Fingerprint {
    fn distance(&self, other: &Fingerprint) -> impl Ord + use<> {
        let unshared = self.outputs.iter().filter(|output| !other.outputs.contains(output)).count();
        (
            self.rows.len() != other.rows.len(),
            self.rows != other.rows,
            self.filter != other.filter,
            self.outputs != other.outputs,
            unshared,
        )
    }
}
