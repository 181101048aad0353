//! Outer joins. Each is a padded source: the rows that join, or one row of NULLs.

use super::merge::MAX_ARMS;
use super::{Rewrite, Rule, Site};
use crate::unf::{Arena, Fold, Goal, Kind, Level, Named, Op, Scalar, Spj, Unf};

/// n outer joins expand to 2ⁿ arms. An SPJ with more than this many keeps them all, so that two queries that list
/// the same joins in different orders still come out alike.
const MAX_EXPANDED: usize = 4;

fn partners(arena: &Arena, site: &Site, index: usize) -> Option<std::rc::Rc<Unf>> {
    (*arena.kind(site.source(index)) == Kind::Padded).then(|| arena.input(site.source(index)))
}

pub static OUTER_TO_INNER: Rule = Rule {
    about: Named {
        name: "outer-to-inner",
        why: "The condition throws away every row that the outer join pads with NULLs, so an inner join gives the same rows.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(outer_to_inner),
};

/// `r LEFT JOIN s ON p WHERE s.a > 1` becomes `r JOIN s ON p WHERE s.a > 1`.
/// `WHERE s.a IS DISTINCT FROM 1` keeps the padded rows.
fn outer_to_inner(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let partners = partners(arena, site, index)?;
    let nulls = site.nulls(arena, index);
    let padded =
        arena.instantiate(&site.spj.filter, &[], &mut |_, source, column| (source == index).then(|| nulls[column]));
    let padded = Spj::default().filtered(arena, padded);
    padded.is_plainly_empty().then(|| site.replace(arena, index, &partners))
}

pub static OUTER_TO_ANTI: Rule = Rule {
    about: Named {
        name: "outer-to-anti",
        why: "The condition throws away every row that found a partner, so the outer join only asks that there is none.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(outer_to_anti),
};

/// `r LEFT JOIN s ON p WHERE s.id IS NULL` becomes `r WHERE NOT EXISTS (s WHERE p)`.
/// A column that a partner may have NULL in keeps that partner too.
fn outer_to_anti(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let partners = partners(arena, site, index)?;
    let rejects_partners = |&test: &Scalar| {
        let Some((Op::IsNull, tested)) = arena.as_call(test) else { return false };
        let Some((_, column)) = arena.as_column(tested[0]).filter(|&(source, _)| source == index) else { return false };
        partners.arms.iter().all(|arm| arena.has_value(arm, arm.outputs[column]))
    };
    site.spj.filter.iter().any(rejects_partners).then(|| {
        let padding = padding(arena, site, index, &partners);
        site.replace(arena, index, &padding.into())
    })
}

/// The row of NULLs that a source returns if it finds no partners.
fn padding(arena: &mut Arena, site: &Site, index: usize, partners: &Unf) -> Spj {
    let params = site.params(arena, index);
    let found = arena.exists(partners, &params);
    let missing = arena.not(found);
    Spj { outputs: site.nulls(arena, index), label: site.spj.label.clone(), ..Spj::default() }
        .filtered(arena, [missing])
}

pub static DROP_OUTER_JOIN: Rule = Rule {
    about: Named {
        name: "drop-outer-join",
        why: "An outer join whose columns nobody reads loses no row, and here it repeats none that would be counted.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(drop_outer_join),
};

/// `SELECT r.a FROM r LEFT JOIN s ON s.key = r.b` becomes `SELECT a FROM r`.
/// Without the key, a row of `r` is returned once for each partner.
fn drop_outer_join(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let partners = partners(arena, site, index)?;
    let idle =
        site.spj.columns_read(arena, index).is_empty() && (site.goal == Goal::Set || arena.is_key(&partners, []));
    idle.then(|| {
        let nothing = Spj { outputs: site.nulls(arena, index), ..Spj::default() };
        site.replace(arena, index, &nothing.into())
    })
}

pub static EXPAND_OUTER_JOIN: Rule = Rule {
    about: Named {
        name: "expand-outer-join",
        why: "An outer join is the inner join, plus each row that has no partner, padded with NULLs.",
    },
    level: Level::Required,
    rewrite: Rewrite::Source(expand_outer_join),
};

/// `r LEFT JOIN s ON p` becomes `r JOIN s ON p UNION ALL SELECT r.*, NULL FROM r WHERE NOT EXISTS (s WHERE p)`.
/// The second arm is why a condition cannot move between ON and WHERE.
fn expand_outer_join(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let partners = partners(arena, site, index)?;
    let padded = site.spj.sources.iter().filter(|source| *arena.kind(source) == Kind::Padded).count();
    if !site.expands || padded > MAX_EXPANDED || site.siblings + partners.arms.len() >= MAX_ARMS {
        return None;
    }
    let both = partners.arms.iter().cloned().chain([padding(arena, site, index, &partners)]).collect();
    Some(site.distribute(arena, index, &both))
}

pub static OUTER_JOIN_AS_LOOKUP: Rule = Rule {
    about: Named {
        name: "outer-join-as-lookup",
        why: "An outer join that finds at most one partner just looks its values up, as a scalar sub-query does.",
    },
    level: Level::Deep,
    rewrite: Rewrite::Source(outer_join_as_lookup),
};

/// `SELECT s.a FROM r LEFT JOIN s ON s.key = r.b` becomes `SELECT (SELECT a FROM s WHERE key = r.b) FROM r`.
/// Without the key there may be several partners.
fn outer_join_as_lookup(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let partners = partners(arena, site, index).filter(|partners| !arena.reads_forms && arena.is_key(partners, []))?;
    let params = site.params(arena, index);
    let relation = arena.relation(site.source(index).relation).clone();
    let mut outputs = site.nulls(arena, index);
    for column in site.spj.columns_read(arena, index) {
        outputs[column] =
            arena.subquery(Fold::Max, &partners.select(&[column]), &params, relation.columns[column].clone());
    }
    Some(site.replace(arena, index, &Spj { outputs, ..Spj::default() }.into()))
}
