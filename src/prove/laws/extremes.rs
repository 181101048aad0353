//! MIN and MAX, defined by EXISTS; and that a finite table has a first row in any order.

use super::{Agenda, Law, Urgency, state_about};
use crate::prove::Context;
use crate::prove::session::{Round, Session};
use crate::unf::{Capture, Fold, Named, Node, Op, Scalar, Uses};

static EXTREME: Named = Named {
    name: "extreme",
    why: "A minimum or maximum is the value of some row, no row goes beyond it, and it is NULL only if no row has a value.",
};

static FARTHEST: Named = Named {
    name: "farthest-witness",
    why: "Tables are finite, so among the rows that lie beyond some value there is one that lies farthest.",
};

pub(super) fn propose(session: &mut Session, context: &mut Context, round: &mut Round, agenda: &mut Agenda) {
    for &atom in &round.atoms {
        if let Some((Fold::Min | Fold::Max, ..)) = context.arena.as_subquery(session.atoms[atom].scalar) {
            agenda.offer(session, Law::Extreme(atom), session.atoms[atom].generation, Urgency::Direct);
        }
    }
}

pub(super) fn define(session: &mut Session, context: &mut Context, atom: usize) {
    let (extreme, arena) = (session.atoms[atom].scalar, &mut context.arena);
    let Some((fold, body, args)) = arena.as_subquery(extreme) else { return };
    let mut capture = Capture::after(&args);
    let (rows, bound) = (arena.body(body), capture.param(arena, extreme));
    let attaining = arena.restrict(&rows, &mut |arena, row| arena.eq(row[0], bound));
    let exceeding = arena.restrict(&rows, &mut |arena, row| {
        let beyond = if fold == Fold::Max { arena.lt(bound, row[0]) } else { arena.lt(row[0], bound) };
        let unbounded = [arena.is_null(bound), arena.not_null(row[0])];
        let unbounded = arena.and(unbounded);
        arena.or([beyond, unbounded])
    });
    let attained = [arena.is_null(extreme), arena.exists(&attaining, &capture.args)];
    let exceeded = arena.exists(&exceeding, &capture.args);
    let both = [arena.or(attained), arena.not(exceeded)];
    let law = arena.and(both);
    state_about(session, context, &EXTREME, atom, law);
}

/// If an EXISTS asks for a row beyond a given value: the expression compared, and whether it is to be smaller. Its
/// witness may call for another beyond that, without end. Of several comparisons, the one with the newest row counts.
pub(super) fn descent(context: &Context, exists: Scalar) -> Option<(Scalar, bool)> {
    let arena = &context.arena;
    let (_, body, args) = arena.as_subquery(exists)?;
    let mut pending = arena.body(body).only_arm()?.filter.clone();
    let mut found = Vec::new();
    while let Some(test) = pending.pop().filter(|_| found.len() + pending.len() < 100) {
        match arena.node(test) {
            Node::Call(Op::And | Op::Or | Op::IsTrue, parts) => pending.extend(parts),
            Node::Call(Op::Lt, sides) => {
                for (own, given) in [(0, 1), (1, 0)] {
                    if let Node::Param(at) = *arena.node(sides[given]) {
                        let vars = arena.parts([args[at]], Uses::VARS).into_iter();
                        let rows = vars
                            .filter_map(|x| if let Node::Var { row, .. } = *arena.node(x) { Some(row) } else { None });
                        found.extend(rows.max().map(|newest| (newest, sides[own], own == 0)));
                    }
                }
            }
            _ => {}
        }
    }
    found.into_iter().max().map(|(_, value, smaller)| (value, smaller))
}

/// Says which of the possible witnesses an EXISTS has. Nothing else does, so the choice is free.
pub(super) fn farthest(session: &mut Session, context: &mut Context, atom: usize) {
    let exists = session.atoms[atom].scalar;
    let (Some((value, smaller)), Some((witness, _))) = (descent(context, exists), &session.atoms[atom].witness) else {
        return;
    };
    let arena = &mut context.arena;
    let Some((_, body, args)) = arena.as_subquery(exists) else { return };
    let reached = context.rows.evaluate(arena, &[value], witness, &args)[0];
    let mut capture = Capture::after(&args);
    let reached = capture.param(arena, reached);
    let farther = arena.restrict(&arena.body(body), &mut |arena, _| {
        if smaller { arena.lt(value, reached) } else { arena.lt(reached, value) }
    });
    let beaten = arena.exists(&farther, &capture.args);
    let unbeaten = arena.not(beaten);
    let law = arena.implies(exists, unbeaten);
    state_about(session, context, &FARTHEST, atom, law);
}
