//! Rules that rest on foreign keys.

use super::{Rewrite, Rule, Site};
use crate::unf::{Arena, Fold, Kind, Level, Named, Node, Op, Rewriter, Scalar, Spj, Unf, Uses};

/// A source of `spj` with a foreign key to the source `parent` of `lookup`, on all of whose columns `lookup` joins the
/// two. Returns it, and the key's columns as those of the child and of the parent. `as_child` gives what a value of
/// `lookup` is in `spj`.
fn joining_key(
    arena: &Arena,
    spj: &Spj,
    (lookup, parent): (&Spj, usize),
    as_child: impl Fn(Scalar) -> Option<Scalar>,
) -> Option<(usize, Vec<(usize, usize)>)> {
    let Kind::Table(table) = *arena.kind(&lookup.sources[parent]) else { return None };
    let mut equated = Vec::new();
    for &test in &lookup.filter {
        let Node::Call(Op::Eq, args) = arena.node(test) else { continue };
        for (own, other) in [(args[0], args[1]), (args[1], args[0])] {
            if let Some((_, column)) = arena.as_column(own).filter(|&(source, _)| source == parent)
                && let Some((child, reference)) = as_child(other).and_then(|x| arena.as_column(x))
                && arena.written_alike(own, other)
            {
                equated.push((child, (reference, column)));
            }
        }
    }
    equated.iter().find_map(|&(child, _)| {
        let Kind::Table(child_table) = *arena.kind(&spj.sources[child]) else { return None };
        let keys = arena.catalog[child_table].foreign_keys.iter().filter(|key| key.parent == table);
        keys.map(|key| key.columns.iter().copied().zip(key.parent_columns.iter().copied()).collect::<Vec<_>>())
            .find(|pairs| pairs.iter().all(|&pair| equated.contains(&(child, pair))))
            .map(|pairs| (child, pairs))
    })
}

pub static JOIN_ON_FOREIGN_KEY: Rule = Rule {
    about: Named {
        name: "join-on-foreign-key",
        why: "A foreign key that is not NULL has exactly one parent, so a join that reads nothing else of the parent is idle.",
    },
    level: Level::Deep,
    rewrite: Rewrite::Source(join_on_foreign_key),
};

/// `SELECT emp.id FROM emp JOIN dept ON dept.id = emp.dept` becomes `SELECT id FROM emp WHERE dept IS NOT NULL`.
/// The join the other way round repeats a department for each of its employees.
fn join_on_foreign_key(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let Kind::Table(table) = *arena.kind(site.source(index)) else { return None };
    arena.catalog[table].keys.first()?;
    let of_another = |x: Scalar| arena.as_column(x).is_some_and(|(source, _)| source != index).then_some(x);
    let (child, pairs) = joining_key(arena, site.spj, (site.spj, index), of_another)?;
    let is_joined = |column: &usize| pairs.iter().any(|(_, joined)| joined == column);
    let read_early = site.spj.sources[..child].iter().any(|source| !source.args.is_empty());
    if !arena.catalog[table].keys.iter().any(|key| key.columns.iter().all(is_joined))
        || !site.spj.columns_read(arena, index).iter().all(is_joined)
        || index < child && read_early
    {
        return None;
    }
    let mut outputs = site.nulls(arena, index);
    for (reference, column) in pairs {
        outputs[column] = arena.column(site.source(child).relation, child - usize::from(index < child), reference);
    }
    Some(arena.splice(site.spj, index, Spj { outputs, ..Spj::default() }).into())
}

pub static PARENT_EXISTS: Rule = Rule {
    about: Named {
        name: "parent-exists",
        why: "The row that a foreign key names always exists, unless the key is NULL.",
    },
    level: Level::Deep,
    rewrite: Rewrite::Arm(parent_exists),
};

/// `WHERE EXISTS (SELECT 1 FROM dept WHERE id = emp.dept)` becomes `WHERE emp.dept IS NOT NULL`.
/// The parent need not pass any further condition.
fn parent_exists(arena: &mut Arena, site: &Site) -> Option<Unf> {
    let (test, child, pairs) = site.spj.subqueries(arena).into_iter().find_map(|(test, fold, body)| {
        let Node::Call(_, args) = arena.node(test) else { return None };
        let (child, pairs) =
            (fold == Fold::Exists).then(|| finds_parent(arena, site.spj, &arena.body(body), args))??;
        Some((test, child, pairs))
    })?;
    let present: Vec<Scalar> = (pairs.into_iter())
        .map(|(reference, _)| {
            let value = arena.column(site.source(child).relation, child, reference);
            arena.not_null(value)
        })
        .collect();
    let found = arena.and(present);
    Some(Rewriter::new(Uses::SUBQUERIES, &mut |_, x| (x == test).then_some(found)).spj(arena, site.spj).into())
}

/// The same as [`joining_key`], if `rows`, given `args`, are just the parent that a foreign key names.
fn finds_parent(arena: &Arena, spj: &Spj, rows: &Unf, args: &[Scalar]) -> Option<(usize, Vec<(usize, usize)>)> {
    let lookup = rows.only_arm().filter(|arm| arm.sources.len() == 1)?;
    let passed = |x: Scalar| if let Node::Param(at) = *arena.node(x) { Some(args[at]) } else { None };
    joining_key(arena, spj, (lookup, 0), passed).filter(|(_, pairs)| pairs.len() == lookup.filter.len())
}

pub static PARENT_JOINS: Rule = Rule {
    about: Named {
        name: "parent-always-joins",
        why: "An outer join along a foreign key that is never NULL always finds the parent, so it pads nothing.",
    },
    level: Level::Deep,
    rewrite: Rewrite::Source(parent_joins),
};

/// `emp LEFT JOIN dept ON dept.id = emp.dept` becomes `emp JOIN dept ON dept.id = emp.dept`, if `dept` is NOT NULL.
/// A NULL key has no parent, and is padded.
fn parent_joins(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let source = Some(site.source(index)).filter(|source| *arena.kind(source) == Kind::Padded)?;
    let partners = arena.input(source);
    let (child, pairs) = finds_parent(arena, site.spj, &partners, &source.args)?;
    let columns = &arena.relation(site.source(child).relation).columns;
    pairs.iter().all(|&(reference, _)| !columns[reference].nullable).then(|| site.replace(arena, index, &partners))
}
