//! COUNT and SUM.

use super::{Agenda, Law, Urgency, state_about};
use crate::prove::Context;
use crate::prove::lineup::{self, Sum};
use crate::prove::session::{Round, Session};
use crate::unf::{Arena, Fold, Named, Scalar, Shape};

/// How many ways of lining up the rows of two sums are tried.
const MAX_VARIANTS: usize = 3;

static SIGN: Named = Named {
    name: "sign-of-total",
    why: "A total is positive only if some row adds a positive amount, and is if none adds a negative one; so a count is 0 exactly when there is no row.",
};

static FEW_ROWS: Named = Named {
    name: "few-rows",
    why: "A count is 2 or more exactly when there are two different rows, and a total of one row is that row's value.",
};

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
        agenda.offer(session, Law::FewRows(atom), generation, Urgency::Unlikely);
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

fn propose_pairs(session: &mut Session, context: &mut Context, round: &mut Round, agenda: &mut Agenda) {
    let mut sums: Vec<(Scalar, Sum, usize)> = Vec::new();
    for operand in session.encoder.sums.clone() {
        let sum = Sum::of(&mut context.arena, operand).without_constant_factor(&mut context.arena);
        let atoms = atoms_of(session, context, &sum);
        let generation = atoms.iter().map(|&atom| session.atoms[atom].generation).max();
        if let Some(generation) =
            generation.filter(|&born| agenda.wants(born, Urgency::Likely) && atoms.iter().all(|&atom| round.has(atom)))
        {
            let value = sum.of_totals(&mut context.arena);
            if sums.iter().all(|(known, ..)| *known != value) {
                sums.push((value, sum, generation));
            }
        }
    }
    for (index, (a, first, a_born)) in sums.iter().enumerate() {
        for (b, second, b_born) in &sums[..index] {
            let (pair, generation) = ([*a.min(b), *a.max(b)], *a_born.max(b_born));
            let Some(variant) =
                (0..MAX_VARIANTS).find(|&variant| !session.applied.contains(&Law::SameTotals(pair, variant)))
            else {
                continue;
            };
            let Some(alike) = lineup::resemblance(context, first, second) else { continue };
            let urgency = if alike && variant == 0 { Urgency::Likely } else { Urgency::Unlikely };
            let equal = context.arena.eq(*a, *b);
            if agenda.wants(generation, urgency) && session.truth(context, round, equal, generation) != Some(true) {
                agenda.offer(session, Law::SameTotals(pair, variant), generation, urgency);
            }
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
    let Some(parts) = lineup::parts(context, &sum, variant) else { return };
    let arena = &mut context.arena;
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
    let law = session.encode_law(context, law, generation);
    session.state(&SAME_TOTALS, vec![a, b], law);
    let atoms = atoms_of(session, context, &sum);
    if let Some(&first) = atoms.first() {
        session.atoms[first].laws.push((atoms, law));
    }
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
