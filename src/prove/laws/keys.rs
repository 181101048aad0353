//! Two rows that agree on a key are one.

use super::constraints::table_of;
use super::{Agenda, Law, Urgency};
use crate::prove::Context;
use crate::prove::rows::PRESENT;
use crate::prove::session::{Round, Session};
use crate::unf::{self, Kind, Named, ROW_ID, Scalar, Source};

static KEY: Named = Named { name: "key", why: "Two rows that agree on a key are the same row." };

/// Something on which no two rows of a source agree.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Unique {
    Columns(Vec<usize>),
    /// One of the table's unique indexes that are partial or on expressions.
    Index(usize),
}

fn keys_of(context: &Context, source: &Source) -> Vec<Unique> {
    let (mut keys, mut indexes) = (vec![vec![ROW_ID]], &[][..]);
    match context.arena.kind(source) {
        Kind::Table(table) => {
            keys.extend(context.arena.catalog[*table].keys.iter().map(|key| key.columns.clone()));
            indexes = &context.arena.catalog[*table].unique_indexes;
        }
        Kind::Aggregate { keys: count, .. } => keys.push((0..*count).collect()),
        Kind::Limit(limit) if !limit.with_ties && matches!(limit.counts(&context.arena), Some((_, Some(1)))) => {
            keys.push(Vec::new())
        }
        _ => {}
    }
    keys.into_iter()
        .map(Unique::Columns)
        .chain((0..indexes.len()).filter(|&at| indexes[at].exact).map(Unique::Index))
        .collect()
}

/// When two rows exist, come from the same source and agree on a key.
fn collide(context: &mut Context, [a, b]: [usize; 2], key: &Unique) -> Scalar {
    let mut tests = vec![context.present(a), context.present(b)];
    let [first, second] =
        [a, b].map(|row| context.rows.source(row).map(|source| source.args.clone()).unwrap_or_default());
    tests.extend(first.into_iter().zip(second).map(|(x, y)| context.arena.interchangeable(x, y)));
    let (Some((first, nulls_collide)), Some((second, _))) =
        (entry(context, a, key, &mut tests), entry(context, b, key, &mut tests))
    else {
        return Scalar::FALSE;
    };
    for (x, y) in first.into_iter().zip(second) {
        tests.push(if nulls_collide { context.arena.same(x, y) } else { context.arena.eq(x, y) });
    }
    context.arena.and(tests)
}

/// A row's values of a key, and whether NULLs in them collide. Adds to `tests` when the key covers the row.
fn entry(context: &mut Context, row: usize, key: &Unique, tests: &mut Vec<Scalar>) -> Option<(Vec<Scalar>, bool)> {
    let table = table_of(context, row).map(|(_, table)| table);
    match key {
        Unique::Columns(columns) => Some((
            columns.iter().map(|&column| context.rows.var(&mut context.arena, row, column)).collect(),
            table.is_none_or(|table| table.keys.iter().any(|known| known.columns == *columns && known.nulls_collide)),
        )),
        Unique::Index(index) => {
            let (index, row) = (&table?.unique_indexes[*index], context.rows.vars(&mut context.arena, row));
            let mut lower = |expr| unf::lower_check(&mut context.arena, expr, &row);
            tests.push(index.filter.as_ref().map_or(Some(Scalar::TRUE), &mut lower)?);
            Some((index.on.iter().map(lower).collect::<Option<_>>()?, index.nulls_collide))
        }
    }
}

pub(super) fn propose(
    session: &mut Session,
    context: &mut Context,
    round: &mut Round,
    agenda: &mut Agenda,
    rows: [usize; 2],
) {
    let generation = session.rows[&rows[0]].generation.max(session.rows[&rows[1]].generation);
    let (Some(source), Some(other)) = (context.rows.source(rows[0]), context.rows.source(rows[1])) else { return };
    if source.relation != other.relation || !agenda.wants(generation, Urgency::Direct) {
        return;
    }
    for key in keys_of(context, source) {
        let is_mentioned = |&column: &usize| rows.iter().all(|&row| session.encoder.vars.contains_key(&(row, column)));
        if matches!(&key, Unique::Columns(columns) if !columns.iter().all(is_mentioned)) {
            continue;
        }
        let collision = collide(context, rows, &key);
        // The solver has not met an index's expressions yet, so the model need not settle them.
        if !session.truth(context, round, collision, generation).unwrap_or(matches!(key, Unique::Index(_))) {
            continue;
        }
        let mentioned = session.encoder.vars.keys().filter(|(row, column)| rows.contains(row) && *column != PRESENT);
        let mut columns: Vec<usize> = mentioned.map(|&(_, column)| column).collect();
        columns.sort_unstable();
        columns.dedup();
        let agreement = agree(context, rows, &columns);
        if session.truth(context, round, agreement, generation) != Some(true) {
            agenda.offer(session, Law::Key(rows, key, columns), generation, Urgency::Direct);
        }
    }
}

fn agree(context: &mut Context, rows: [usize; 2], columns: &[usize]) -> Scalar {
    let same = |&column: &usize| {
        let [x, y] = rows.map(|row| context.rows.var(&mut context.arena, row, column));
        context.arena.interchangeable(x, y)
    };
    let tests: Vec<Scalar> = columns.iter().map(same).collect();
    context.arena.and(tests)
}

pub(super) fn key(session: &mut Session, context: &mut Context, rows: [usize; 2], key: &Unique, columns: &[usize]) {
    let (collision, agreement) = (collide(context, rows, key), agree(context, rows, columns));
    let law = context.arena.implies(collision, agreement);
    let law = session.encode(context, law, session.rows[&rows[0]].generation);
    session.state(&KEY, rows.map(|row| context.present(row)).into(), law);
}
