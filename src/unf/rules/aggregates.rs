//! Rules about GROUP BY.

use super::{Rewrite, Rule, Site};
use crate::plan::AggregateFunction::{Count, Max, Min, Other, Sum};
use crate::unf::relation::Opaque;
use crate::unf::{
    AggregateSpec, Arena, Capture, Fold, Form, Kind, Label, Level, Named, Op, Scalar, Shape, Spj, Unf, Uses,
};

pub static AGGREGATE_OF_NOTHING: Rule = Rule {
    about: Named {
        name: "aggregate-of-nothing",
        why: "Without GROUP BY, an aggregate of no rows is still one row: COUNT is 0 and the others are NULL.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(aggregate_of_nothing),
};

/// `SELECT COUNT(*), MAX(a) FROM t WHERE FALSE` becomes `SELECT 0, NULL`.
/// With GROUP BY there is no row at all.
fn aggregate_of_nothing(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let relation = arena.relation(site.source(index).relation).clone();
    let Kind::Aggregate { grouped: false, calls, .. } = &relation.kind else { return None };
    if !arena.body(relation.inputs[0]).arms.is_empty() || calls.iter().any(|call| call.opaque.is_some()) {
        return None;
    }
    let nulls = site.nulls(arena, index);
    let outputs =
        calls.iter().zip(nulls).map(|(call, null)| if call.function == Count { arena.int(0) } else { null }).collect();
    Some(site.replace(arena, index, &Spj { outputs, ..Spj::default() }.into()))
}

pub static PUSH_PREDICATE: Rule = Rule {
    about: Named {
        name: "push-predicate",
        why: "A condition on the grouping columns keeps or drops whole groups, or whole partitions of a window, so it can be tested first.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(push_predicate),
};

/// `GROUP BY a HAVING a > 1` becomes `WHERE a > 1 GROUP BY a`.
/// An aggregate without GROUP BY returns its row whatever was filtered out before it.
fn push_predicate(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let kind = arena.kind(site.source(index));
    let is_key = |column: usize| match kind {
        Kind::Aggregate { keys, grouped: true, .. } => column < *keys,
        Kind::Window { calls, .. } => !arena.reads_forms && calls.iter().all(|call| call.partition.contains(&column)),
        _ => false,
    };
    if !matches!(kind, Kind::Aggregate { .. } | Kind::Window { .. }) {
        return None;
    }
    let on_keys = |&test: &Scalar| {
        let columns = arena.columns_in([test]);
        !columns.is_empty()
            && columns.iter().all(|&(source, column)| source == index && is_key(column))
            && !arena.uses(test, Uses::PARAMS)
            && !arena.uses(test, Uses::SUBQUERIES)
    };
    let (pushed, kept): (Vec<Scalar>, Vec<Scalar>) = site.spj.filter.iter().copied().partition(on_keys);
    if pushed.is_empty() {
        return None;
    }
    let (kind, input) = (kind.clone(), arena.input(site.source(index)));
    let input = arena.restrict(&input, &mut |arena, row| {
        let tests = arena.instantiate(&pushed, &[], &mut |_, _, column| Some(row[column]));
        arena.and(tests)
    });
    let mut result = site.rebuild(arena, index, kind, &input);
    result.arms[0].filter = kept;
    Some(result)
}

pub static MERGE_AGGREGATES: Rule = Rule {
    about: Named {
        name: "merge-aggregates",
        why: "Summing sums or counts, or taking the least of minimums or the largest of maximums, is one aggregate over the coarser groups.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(merge_aggregates),
};

/// `SELECT a, SUM(n) FROM (SELECT a, COUNT(*) n FROM t GROUP BY a, b) s GROUP BY a` becomes
/// `SELECT a, COUNT(*) FROM t GROUP BY a`.
/// COUNT of COUNT counts groups, a DISTINCT aggregate does not add up, and a SUM of no counts is NULL, not 0.
fn merge_aggregates(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let outer = arena.relation(site.source(index).relation).clone();
    let Kind::Aggregate { keys, grouped, calls } = &outer.kind else { return None };
    let between = arena.body(outer.inputs[0]);
    let between = between.only_arm().filter(|arm| arm.filter.is_empty())?;
    let [inner] = &between.sources[..] else { return None };
    let Kind::Aggregate { keys: inner_keys, grouped: true, calls: inner_calls } = arena.kind(inner) else {
        return None;
    };
    let picked: Vec<usize> = between.outputs.iter().map(|&x| Some(arena.as_column(x)?.1)).collect::<Option<_>>()?;
    let mut columns = picked[..*keys].to_vec();
    if columns.iter().any(|column| column >= inner_keys) {
        return None;
    }
    let mut merged = Vec::new();
    for call in calls {
        let partial = &inner_calls[picked[*call.args.first()?].checked_sub(*inner_keys)?];
        let plain = [call, partial].iter().all(|call| !call.distinct && call.opaque.is_none());
        let adds_up = matches!((&call.function, &partial.function), (Sum, Sum) | (Min, Min) | (Max, Max))
            || *grouped && matches!((&call.function, &partial.function), (Sum, Count));
        if !plain || !adds_up {
            return None;
        }
        merged.push(AggregateSpec { args: (columns.len()..).take(partial.args.len()).collect(), ..partial.clone() });
        columns.extend(&partial.args);
    }
    let rows = arena.input(inner).select(&columns).map(|arm| arena.open(arm, &inner.args, 0));
    Some(site.rebuild(arena, index, Kind::Aggregate { keys: *keys, grouped: *grouped, calls: merged }, &rows))
}

pub static UNFOLD_AGGREGATE: Rule = Rule {
    about: Named {
        name: "unfold-aggregate",
        why: "GROUP BY returns each distinct key once, and each aggregate is a sub-query over the rows with that key.",
    },
    level: Level::Deep,
    rewrite: Rewrite::Source(unfold_aggregate),
};

/// `SELECT a, MAX(b) FROM t GROUP BY a` becomes
/// `SELECT a, (SELECT MAX(b) FROM t WHERE a IS NOT DISTINCT FROM k.a) FROM (SELECT DISTINCT a FROM t) k`.
/// With `=` in place of IS NOT DISTINCT FROM, the NULL group would lose its rows.
fn unfold_aggregate(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let relation = arena.relation(site.source(index).relation).clone();
    let Kind::Aggregate { keys, grouped, calls } = &relation.kind else { return None };
    if relation.kind.is_distinct() {
        return None;
    }
    let (input, params) = (arena.body(relation.inputs[0]), site.params(arena, index));
    let mut groups = Spj::default();
    if *grouped {
        let key_rows = input.map(|arm| arm.select(0..*keys));
        let distinct = arena.distinct(&key_rows, &relation.columns[..*keys], &params, site.source(index).label.clone());
        groups = Spj::scan(arena, distinct);
    }
    let mut capture = Capture::after(&params);
    let key = capture.params(arena, &groups.outputs);
    let members = arena.matching(&input, &key);
    for (call, shape) in calls.iter().zip(&relation.columns[*keys..]) {
        groups.outputs.push(as_subquery(arena, call, &members, &capture.args, shape));
    }
    Some(site.replace(arena, index, &groups.into()))
}

/// The aggregate of `rows`, as sub-queries. `shape` is what is known of its result.
pub(super) fn as_subquery(
    arena: &mut Arena,
    call: &AggregateSpec,
    rows: &Unf,
    args: &[Scalar],
    shape: &Shape,
) -> Scalar {
    let mut rows = rows.select(&call.args);
    if let Some(opaque) = &call.opaque {
        rows = rows.map(|arm| rows_taken(arena, arm, call, opaque));
        let (columns, opaque) =
            (call.args.len() - usize::from(opaque.filtered), Opaque { filtered: false, ..opaque.clone() });
        let spec = AggregateSpec { args: (0..columns).collect(), opaque: Some(opaque), ..call.clone() };
        let fold = Fold::Opaque(arena.aggregates.insert_full(spec).0);
        return arena.subquery(fold, &rows, args, shape.or_null());
    }
    rows = arena.restrict(&rows, &mut |arena, row| {
        let present: Vec<Scalar> = row.iter().map(|&x| arena.not_null(x)).collect();
        arena.and(present)
    });
    let any = arena.exists(&rows, args);
    if call.distinct && !rows.arms.is_empty() {
        let (params, columns) = (arena.own_params(args), rows.shapes(arena));
        let distinct = arena.distinct(&rows, &columns, &params, Label::default());
        rows = Spj::scan(arena, distinct).into();
    }
    let value = match call.function {
        Count => return arena.count(&rows, args),
        Min => arena.subquery(Fold::Min, &rows, args, shape.or_null()),
        Max => arena.subquery(Fold::Max, &rows, args, shape.or_null()),
        _ => {
            let total = arena.subquery(Fold::Total, &rows, args, Shape { nullable: false, ..shape.clone() });
            // A group has a row, so the sum of a column that is never NULL has a value.
            if shape.nullable { arena.sum(any, total) } else { total }
        }
    };
    // Later rules keep the value but not how it is written. A sum has the largest scale among its terms.
    let form = match shape.form {
        _ if !arena.reads_forms => return value,
        Form::Null | Form::Chosen => return value,
        Form::Fixed(form) => arena.int(form),
        Form::Free => {
            let forms = rows.map(|arm| arm.with_outputs(vec![arena.form_of(arm.outputs[0])]));
            arena.subquery(Fold::Max, &forms, args, Shape::INTEGER.or_null())
        }
    };
    arena.formed(value, form)
}

/// The rows of `arm`, which returns an opaque call's arguments, that the call takes notice of.
fn rows_taken(arena: &mut Arena, arm: &Spj, call: &AggregateSpec, opaque: &Opaque) -> Spj {
    let (mut arm, mut tests) = (arm.clone(), Vec::new());
    tests.extend(opaque.filtered.then(|| arm.outputs.remove(opaque.types.len() + opaque.order.len())));
    // Every aggregate that has a name of its own here skips NULLs.
    if !matches!(call.function, Other(_)) {
        tests.push(arena.not_null(arm.outputs[0]));
    }
    let mut arm = arm.filtered(arena, tests);
    for at in 0..arm.outputs.len() {
        // A CASE whose outcome the filter now settles.
        while let Some((Op::Case, branches)) = arena.as_call(arm.outputs[at])
            && let [condition, value, otherwise] = branches[..]
        {
            let opposite = arena.fails(condition);
            let mut is_known = |test: Scalar| arena.conjuncts([test]).iter().all(|part| arm.filter.contains(part));
            arm.outputs[at] = match (is_known(condition), is_known(opposite)) {
                (true, _) => value,
                (_, true) => otherwise,
                _ => break,
            };
        }
    }
    arm
}
