//! Laws about single values, stated only once a model breaks them.

use super::constraints::{self, table_of};
use super::{Agenda, Law, Urgency, state_about};
use crate::plan::{IntWidth, Type, Value};
use crate::prove::Context;
use crate::prove::session::{Round, Session};
use crate::solver::Rational;
use crate::unf::{Named, Op, Scalar};

static RANGE: Named = Named { name: "column-type", why: "A column holds only numbers that fit its type." };

static EVALUATE: Named = Named {
    name: "evaluate",
    why: "Where a text equals a constant, a function of it has the value that it has on that constant.",
};

pub(super) fn propose(session: &mut Session, context: &mut Context, round: &mut Round, agenda: &mut Agenda) {
    for (&(row, column), sym) in &session.encoder.vars {
        let Some(known) = session.rows.get(&row).filter(|known| agenda.wants(known.generation, Urgency::Likely)) else {
            continue;
        };
        if let Some((low, high)) = limits(context, row, column).filter(|_| round.rows.contains(&row))
            && let Some(value) = round.model.number(&session.encoder.terms, sym.value)
            && (value < Rational::from(low) || value > Rational::from(high))
        {
            agenda.offer(session, Law::Range(row, column), known.generation, Urgency::Likely);
        }
    }
    for atom in round.atoms.clone() {
        let generation = session.atoms[atom].generation;
        let Some((Op::Apply(_), args)) = context.arena.as_call(session.atoms[atom].scalar) else { continue };
        let constant = |&arg: &Scalar| {
            if context.arena.as_const(arg).is_some() {
                return Some(arg);
            }
            let value =
                (*context.arena.ty(arg) == Type::TEXT).then(|| session.encoder.sym(&mut context.arena, arg).value)?;
            let position = round.model.number(&session.encoder.terms, value)?;
            let (text, true) = session.encoder.texts.floor(&position)? else { return None };
            Some(context.arena.constant(Value::Text(text.into()), &Type::TEXT))
        };
        if let Some(constants) = args.iter().map(constant).collect::<Option<Vec<_>>>() {
            agenda.offer(session, Law::Evaluate(atom, constants), generation, Urgency::Likely);
        }
    }
}

/// Whole numbers between which a table's column lies. `bigint` has none: it also stands for MySQL's unsigned one.
fn limits(context: &Context, row: usize, column: usize) -> Option<(i64, i64)> {
    match table_of(context, row).filter(|(_, table)| !table.overflows)?.1.columns.get(column)?.ty {
        Type::Int(IntWidth::Small) => Some((i16::MIN.into(), i16::MAX.into())),
        Type::Int(IntWidth::Regular) => Some((i32::MIN.into(), i32::MAX.into())),
        Type::Numeric(Some(digits)) => {
            let whole_digits = (i64::from(digits.precision) - i64::from(digits.scale)).max(0);
            10i64.checked_pow(whole_digits.try_into().ok()?).map(|limit| (-limit, limit))
        }
        _ => None,
    }
}

pub(super) fn range(session: &mut Session, context: &mut Context, row: usize, column: usize) {
    let Some((low, high)) = limits(context, row, column) else { return };
    let (value, present) = (context.rows.var(&mut context.arena, row, column), context.present(row));
    let arena = &mut context.arena;
    let (low, high) = (arena.int(low), arena.int(high));
    let outside = [arena.lt(value, low), arena.lt(high, value)];
    let broken = [present, arena.or(outside)];
    let broken = arena.and(broken);
    let law = arena.fails(broken);
    constraints::state(session, context, &RANGE, row, law, Vec::new());
}

pub(super) fn evaluate(session: &mut Session, context: &mut Context, atom: usize, constants: &[Scalar]) {
    let (call, arena) = (session.atoms[atom].scalar, &mut context.arena);
    let Some((op, args)) = arena.as_call(call) else { return };
    let result = arena.rebuild(call, op, constants);
    if arena.as_const(result).is_some() {
        let (given, same) = (arena.same_rows(&args, constants), arena.same(call, result));
        let law = arena.implies(given, same);
        state_about(session, context, &EVALUATE, atom, law);
    }
}
