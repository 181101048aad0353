//! Two totals against each other.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Agenda, Law, Urgency};
use crate::prove::Context;
use crate::prove::lineup::{self, Sum};
use crate::prove::session::{Round, Session};
use crate::solver::Term;
use crate::unf::{Named, Scalar};

/// How many ways of lining up the rows of two sums are tried.
const MAX_VARIANTS: usize = 3;

/// Among more sums than this, only those that the formula compares are tried against each other.
const MAX_GUESSED: usize = 16;

static ONE_SIDED: Named =
    Named { name: "one-sided-count", why: "If one count has every row of another and a row more, it is larger." };

static SAME_TOTALS: Named = Named {
    name: "row-by-row",
    why: "If one total is larger than another, then for some row of the tables it adds more than the other does.",
};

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

pub(super) fn propose(session: &mut Session, context: &mut Context, round: &mut Round, agenda: &mut Agenda) {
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
