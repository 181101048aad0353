//! MIN and MAX, defined by EXISTS.

use super::{Agenda, Law, Urgency, state_about};
use crate::prove::Context;
use crate::prove::session::{Round, Session};
use crate::unf::{Capture, Fold, Named};

static EXTREME: Named = Named {
    name: "extreme",
    why: "A minimum or maximum is the value of some row, no row goes beyond it, and it is NULL only if no row has a value.",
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
