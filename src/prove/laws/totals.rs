//! What holds of one COUNT or SUM.

use super::{Agenda, Law, Urgency, differences, state_about};
use crate::plan::Value;
use crate::prove::Context;
use crate::prove::session::{Round, Session};
use crate::unf::{Arena, Fold, Named, Scalar, Shape};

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
        differences::propose(session, context, round, agenda);
    }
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
