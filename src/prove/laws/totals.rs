//! COUNT and SUM.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Agenda, Law, Urgency, state_about};
use crate::plan::Value;
use crate::prove::Context;
use crate::prove::lineup::{self, Sum};
use crate::prove::session::{Round, Session};
use crate::solver::Term;
use crate::unf::{Arena, Fold, Named, Scalar, Shape};

/// How many ways of lining up the rows of two sums are tried.
const MAX_VARIANTS: usize = 3;

/// Among more sums than this, only those that the formula compares are tried against each other.
const MAX_GUESSED: usize = 16;

static SIGN: Named = Named {
    name: "sign-of-total",
    why: "A total is positive only if some row adds a positive amount, and is if none adds a negative one; so a count is 0 exactly when there is no row.",
};

static FEW_ROWS: Named = Named {
    name: "few-rows",
    why: "A count is 2 or more exactly when there are two different rows, and a total of one row is that row's value.",
};

static FEW_VALUES: Named = Named {
    name: "few-values",
    why: "Rows that are told apart by a value from a short list can be added up one value at a time.",
};

static ONE_SIDED: Named =
    Named { name: "one-sided-count", why: "If one count has every row of another and a row more, it is larger." };

static SAME_TOTALS: Named = Named {
    name: "row-by-row",
    why: "If one total is larger than another, then for some row of the tables it adds more than the other does.",
};

pub(super) fn propose(session: &mut Session, context: &mut Context, round: &mut Round, agenda: &mut Agenda) {
    let mut any = false;
    for &atom in &round.atoms {
        let Some((Fold::Total, body, _)) = context.arena.as_subquery(session.atoms[atom].scalar) else { continue };
        let generation = session.atoms[atom].generation;
        let urgency = if context.arena.is_count(body) { Urgency::Direct } else { Urgency::Unlikely };
        agenda.offer(session, Law::Sign(atom), generation, urgency);
        let is_small = |&x: &Scalar| matches!(context.arena.as_const(x), Some(Value::Int(1 | 2)));
        let total = session.atoms[atom].scalar;
        let is_few = session.encoder.compared.iter().any(|both| both.contains(&total) && both.iter().any(is_small));
        agenda.offer(
            session,
            Law::FewRows(atom),
            generation,
            if is_few { urgency.max(Urgency::Likely) } else { Urgency::Unlikely },
        );
        if context.tableaux.of(&mut context.arena, body).is_some_and(|tableau| !tableau.listed.is_empty()) {
            agenda.offer(session, Law::FewValues(atom), generation, Urgency::Likely);
        }
        any = true;
    }
    if any {
        propose_pairs(session, context, round, agenda);
    }
}

/// The totals that `sum` combines, as atoms.
fn atoms_of(session: &mut Session, context: &mut Context, sum: &Sum) -> Vec<usize> {
    sum.totals.iter().filter_map(|&(total, _)| session.atom(context, total)).collect()
}

/// A combination of totals that occurs in the formula.
struct Candidate {
    value: Scalar,
    sum: Sum,
    generation: usize,
    /// The operands that hold it.
    operands: Vec<Scalar>,
}

/// The sums on which the round rests, one for those that the model makes the same.
fn candidates(session: &mut Session, context: &mut Context, round: &mut Round, agenda: &Agenda) -> Vec<Candidate> {
    let mut found: IndexMap<Vec<(Term, Scalar)>, Candidate, FxBuildHasher> = IndexMap::default();
    for operand in session.encoder.sums.clone() {
        let sum = Sum::of(&mut context.arena, operand).without_constant_factor(&mut context.arena);
        let atoms = atoms_of(session, context, &sum);
        let Some(generation) = atoms.iter().map(|&atom| session.atoms[atom].generation).max() else { continue };
        if agenda.wants(generation, Urgency::Likely) && atoms.iter().all(|&atom| round.has(atom)) {
            let classes =
                atoms.iter().map(|&atom| round.model.class(&session.encoder.terms, session.atoms[atom].sym.value));
            let entry = found.entry(classes.zip(sum.totals.iter().map(|&(_, factor)| factor)).collect());
            let value = sum.of_totals(&mut context.arena);
            entry.or_insert(Candidate { value, sum, generation, operands: Vec::new() }).operands.push(operand);
        }
    }
    found.into_values().collect()
}

fn propose_pairs(session: &mut Session, context: &mut Context, round: &mut Round, agenda: &mut Agenda) {
    let sums = candidates(session, context, round, agenda);
    let holder: FxHashMap<Scalar, usize> =
        sums.iter().enumerate().flat_map(|(at, sum)| sum.operands.iter().map(move |&operand| (operand, at))).collect();
    let compared = session.encoder.compared.iter().filter_map(|[a, b]| Some((*holder.get(a)?, *holder.get(b)?)));
    let mut pairs: IndexMap<(usize, usize), bool, FxBuildHasher> =
        compared.filter(|(a, b)| a != b).map(|(a, b)| ((a.max(b), a.min(b)), true)).collect();
    if sums.len() <= MAX_GUESSED || pairs.is_empty() {
        (0..sums.len()).for_each(|a| (0..a).for_each(|b| _ = pairs.entry((a, b)).or_insert(false)));
    }
    context.arena.charge(4 * pairs.len() as u64);
    for ((a, b), is_compared) in pairs {
        let (a, b) = (&sums[a], &sums[b]);
        let (pair, generation) = ([a.value.min(b.value), a.value.max(b.value)], a.generation.max(b.generation));
        if is_compared {
            agenda.offer(session, Law::OneSided(pair), generation, Urgency::Unlikely);
        }
        let untried = (0..MAX_VARIANTS).find(|&variant| !session.applied.contains(&Law::SameTotals(pair, variant)));
        let (Some(variant), Some(alike)) = (untried, lineup::resemblance(context, &a.sum, &b.sum)) else { continue };
        let has_edges = lineup::has_edge(context, &a.sum) && lineup::has_edge(context, &b.sum);
        let urgency = if alike && variant == 0 { Urgency::Likely } else { Urgency::Unlikely };
        if !(alike || is_compared || has_edges || generation == 0) || !agenda.wants(generation, urgency) {
            continue;
        }
        let equal = context.arena.eq(a.value, b.value);
        let equal = session.encode_law(context, equal, generation);
        if round.model.truth(&session.encoder.terms, equal) != Some(true) {
            agenda.offer(session, Law::SameTotals(pair, variant), generation, urgency);
        } else if variant == 0 && has_edges {
            agenda.offer(session, Law::SameTotals(pair, variant), generation, Urgency::Unlikely);
        }
    }
}

pub(super) fn same_totals(
    session: &mut Session,
    context: &mut Context,
    [a, b]: [Scalar; 2],
    variant: usize,
    generation: usize,
) {
    let difference = context.arena.subtract(a, b);
    let sum = Sum::of(&mut context.arena, difference);
    let Some(parts) = lineup::parts(context, &sum, variant, true) else { return };
    let arena = &mut context.arena;
    let difference = parts.iter().fold(difference, |rest, part| arena.subtract(rest, part.set_aside));
    let zero = arena.int(0);
    let mut both_signs = Vec::new();
    for positive in [true, false] {
        let mut beyond_zero = |x: Scalar| if positive { arena.lt(zero, x) } else { arena.lt(x, zero) };
        let (premise, mut reasons) =
            (beyond_zero(difference), parts.iter().map(|part| beyond_zero(part.amount)).collect::<Vec<_>>());
        reasons.extend(parts.iter().map(|part| part.ambiguous));
        let reason = arena.or(reasons);
        both_signs.push(arena.implies(premise, reason));
    }
    let law = arena.and(both_signs);
    state_between(session, context, &SAME_TOTALS, [a, b], law, generation);
}

/// Asserts `formula` as a law about all the totals of two sums together.
fn state_between(
    session: &mut Session,
    context: &mut Context,
    law: &'static Named,
    [a, b]: [Scalar; 2],
    formula: Scalar,
    generation: usize,
) {
    let term = session.encode_law(context, formula, generation);
    session.state(law, vec![a, b], term);
    let difference = context.arena.subtract(a, b);
    let sum = Sum::of(&mut context.arena, difference);
    let atoms = atoms_of(session, context, &sum);
    if let Some(&first) = atoms.first() {
        session.atoms[first].laws.push((atoms, term));
    }
}

pub(super) fn one_sided(session: &mut Session, context: &mut Context, [a, b]: [Scalar; 2], generation: usize) {
    let Some([only_a, only_b]) = lineup::unmatched(context, [a, b]) else { return };
    let arena = &mut context.arena;
    let both_ways =
        [(only_a, only_b, arena.lt(b, a)), (only_b, only_a, arena.lt(a, b))].map(|(more, fewer, larger)| {
            let explained = arena.or([fewer, larger]);
            arena.implies(more, explained)
        });
    let law = arena.and(both_ways);
    state_between(session, context, &ONE_SIDED, [a, b], law, generation);
}

pub(super) fn few_values(session: &mut Session, context: &mut Context, atom: usize) {
    let total = session.atoms[atom].scalar;
    let Some((_, body, args)) = context.arena.as_subquery(total) else { return };
    let Some(tableau) = context.tableaux.of(&mut context.arena, body) else { return };
    let (arena, index) = (&mut context.arena, tableau.values(&tableau.index));
    let mut sum = arena.int(0);
    for &value in &tableau.listed {
        let amount = tableau.amount_at(arena, &index, &[value], &args);
        sum = arena.add(sum, amount);
    }
    let law = arena.eq(total, sum);
    state_about(session, context, &FEW_VALUES, atom, law);
}

pub(super) fn sign(session: &mut Session, context: &mut Context, atom: usize) {
    let (total, arena) = (session.atoms[atom].scalar, &mut context.arena);
    let Some((_, body, args)) = arena.as_subquery(total) else { return };
    let (rows, zero) = (arena.body(body), arena.int(0));
    let [up, down] = [true, false].map(|positive| {
        let beyond_zero = |arena: &mut Arena, x: Scalar| if positive { arena.lt(zero, x) } else { arena.lt(x, zero) };
        let adding = arena.restrict(&rows, &mut |arena, row| beyond_zero(arena, row[0]));
        let adding = arena.without_distinct(&adding);
        (beyond_zero(arena, total), arena.exists(&adding, &args))
    });
    let mut laws = Vec::new();
    for ((beyond, some_row), (_, some_opposite)) in [(up, down), (down, up)] {
        let explained = arena.or([beyond, some_opposite]);
        laws.extend([arena.implies(beyond, some_row), arena.implies(some_row, explained)]);
    }
    let law = arena.and(laws);
    state_about(session, context, &SIGN, atom, law);
}

pub(super) fn few_rows(session: &mut Session, context: &mut Context, atom: usize) {
    let total = session.atoms[atom].scalar;
    let Some((_, body, args)) = context.arena.as_subquery(total) else { return };
    let Some(tableau) = context.tableaux.of(&mut context.arena, body) else { return };
    let arena = &mut context.arena;
    let two = tableau.two_rows(arena, &[], &args);
    let law = if arena.is_count(body) {
        let one = arena.int(1);
        let several = arena.lt(one, total);
        arena.same(several, two)
    } else {
        let rows = arena.without_distinct(&arena.body(body));
        let value = arena.subquery(Fold::Max, &rows, &args, Shape { nullable: true, ..arena.shape(total).clone() });
        let zero = arena.int(0);
        let value = arena.coalesce(&[value, zero]);
        let is_value = arena.eq(total, value);
        arena.or([two, is_value])
    };
    state_about(session, context, &FEW_ROWS, atom, law);
}
