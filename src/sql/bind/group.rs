//! GROUP BY: its keys, and the sets of them that ROLLUP, CUBE and GROUPING SETS stand for.

use sqlparser::ast::{Expr as Ast, GroupByExpr, GroupByWithModifier};

use super::Binder;
use super::call::row_arguments;
use super::expr::unnested;
use super::regroup::{Slot, own_slots};
use super::scope::Frame;
use super::select::Item;
use crate::plan::{Expr, Span};
use crate::sql::failure::{Failure, Result};
use crate::sql::limits::GROUPING_SETS;

pub(super) type Sets = Vec<Vec<usize>>;

/// The keys, each once, and the sets of them that are grouped by.
pub(super) struct Grouping {
    pub keys: Vec<Expr>,
    pub sets: Sets,
}

impl Grouping {
    /// That of a query with aggregates and no GROUP BY.
    pub fn whole() -> Grouping {
        Grouping { keys: Vec::new(), sets: vec![Vec::new()] }
    }
}

fn product(left: &Sets, right: &Sets) -> Result<Sets> {
    GROUPING_SETS.check(left.len() * right.len(), Span::default())?;
    Ok(left.iter().flat_map(|start| right.iter().map(move |end| [&start[..], end].concat())).collect())
}

fn rollup(parts: &Sets) -> Result<Sets> {
    GROUPING_SETS.check(parts.len(), Span::default())?;
    Ok((0..=parts.len()).rev().map(|length| parts[..length].concat()).collect())
}

fn cube(parts: &Sets) -> Result<Sets> {
    parts.iter().try_fold(vec![Vec::new()], |sets, part| product(&sets, &vec![part.clone(), Vec::new()]))
}

impl Binder<'_> {
    pub fn group_by(&mut self, clause: &GroupByExpr, items: &[Item]) -> Result<Option<Grouping>> {
        let GroupByExpr::Expressions(elements, modifiers) = clause else {
            return Err(Failure::unsupported(Span::default(), "GROUP BY ALL"));
        };
        let (mut keys, mut sets) = (Vec::new(), vec![Vec::new()]);
        match &modifiers[..] {
            [] if elements.is_empty() => return Ok(None),
            [] => {
                for element in elements {
                    match &self.element(element, items, &mut keys)?[..] {
                        [only] => sets.iter_mut().for_each(|set| set.extend(only)),
                        several => sets = product(&sets, &several.to_vec())?,
                    }
                    self.charge(sets.len() * (1 + sets[0].len() / 8), Span::default())?;
                }
            }
            [GroupByWithModifier::Rollup] => {
                sets = rollup(&self.parts(elements.iter().map(std::slice::from_ref), items, &mut keys)?)?
            }
            [GroupByWithModifier::Cube] => {
                sets = cube(&self.parts(elements.iter().map(std::slice::from_ref), items, &mut keys)?)?
            }
            _ => return Err(Failure::unsupported(Span::default(), "this modifier of GROUP BY")),
        }
        for set in &mut sets {
            set.sort_unstable();
            set.dedup();
        }
        Ok(Some(Grouping { keys, sets }))
    }

    /// The sets that one element of GROUP BY stands for.
    fn element(&mut self, element: &Ast, items: &[Item], keys: &mut Vec<Expr>) -> Result<Sets> {
        let nested = |keyword| if let Ast::Function(call) = element { row_arguments(call, keyword) } else { None };
        match (element, nested("rollup"), nested("cube")) {
            (Ast::Rollup(parts), ..) => rollup(&self.parts(parts.iter().map(Vec::as_slice), items, keys)?),
            (Ast::Cube(parts), ..) => cube(&self.parts(parts.iter().map(Vec::as_slice), items, keys)?),
            (_, Some(parts), _) => rollup(&self.parts(parts.into_iter().map(std::slice::from_ref), items, keys)?),
            (_, _, Some(parts)) => cube(&self.parts(parts.into_iter().map(std::slice::from_ref), items, keys)?),
            (Ast::GroupingSets(choices), ..) => {
                let mut sets = Vec::new();
                for choice in choices {
                    sets.append(&mut match &choice[..] {
                        [only] => self.element(only, items, keys)?,
                        several => self.parts([several].into_iter(), items, keys)?,
                    });
                    GROUPING_SETS.check(sets.len(), Span::default())?;
                }
                Ok(sets)
            }
            _ => self.parts([std::slice::from_ref(element)].into_iter(), items, keys),
        }
    }

    /// Each list of expressions as positions among the keys. Brackets around several keys mean nothing.
    fn parts<'t>(
        &mut self,
        lists: impl Iterator<Item = &'t [Ast]>,
        items: &[Item],
        keys: &mut Vec<Expr>,
    ) -> Result<Sets> {
        let mut parts = Vec::new();
        for list in lists {
            let (mut part, mut pending) = (Vec::new(), list.iter().rev().collect::<Vec<_>>());
            while let Some(tree) = pending.pop() {
                if let Ast::Tuple(inner) = unnested(tree) {
                    pending.extend(inner.iter().rev());
                    continue;
                }
                let key = self.group_key(tree, items)?;
                self.charge(keys.len() / 8, Span::default())?;
                part.push(keys.iter().position(|other| *other == key).unwrap_or_else(|| {
                    keys.push(key);
                    keys.len() - 1
                }));
            }
            parts.push(part);
        }
        Ok(parts)
    }

    /// A name means a column of FROM before a column of the result; a number means a position, except in Calcite.
    fn group_key(&mut self, tree: &Ast, items: &[Item]) -> Result<Expr> {
        let in_from = |name| {
            self.frames
                .last()
                .map_or(Ok(None), |Frame { scope, .. }| self.pick(scope, scope.star.iter().copied(), name))
        };
        let position = match unnested(tree) {
            Ast::Identifier(name) if in_from(name)?.is_some() => None,
            Ast::Value(_) if self.is_calcite() => None,
            other => self.output_position(other, items, "GROUP BY")?,
        };
        let Some(Item { term, .. }) = position.map(|position| &items[position]) else { return self.expr(tree) };
        let (mut key, mut plain) = (self.copy(&term.expr, term.span)?, true);
        own_slots(&mut key, 0, &mut |_, slot, _| plain &= matches!(slot, Slot::Input(_)));
        if plain {
            Ok(key)
        } else {
            Err(Failure::invalid(term.span, "GROUP BY cannot name an aggregate or a window function"))
        }
    }
}
