//! Parameters. Each takes its type from its first telling use, and has that one type throughout.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::coerce::same_kind;
use crate::plan::{ExprKind, Query, Type};
use crate::sql::failure::{Failure, Result};

#[derive(Default)]
pub(super) struct Parameters {
    types: BTreeMap<Arc<str>, Type>,
    guessed: bool,
}

impl Parameters {
    pub fn known(&self, name: &str) -> Option<&Type> {
        self.types.get(name)
    }

    /// The parameter's type, which becomes `wanted` if it has none yet.
    pub fn infer(&mut self, name: &Arc<str>, wanted: Type) -> Type {
        self.types.entry(name.clone()).or_insert(wanted).clone()
    }

    /// The parameter's type where the use tells nothing, as in `$1 IS NULL`.
    pub fn guess(&mut self, name: &str) -> Type {
        self.guessed |= !self.types.contains_key(name);
        self.known(name).cloned().unwrap_or(Type::TEXT)
    }

    /// Whether a later use may have told a type that an earlier one lacked, so that the query must be bound again.
    pub fn were_guessed(&self) -> bool {
        self.guessed && !self.types.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        !self.guessed && self.types.is_empty()
    }
}

/// Checks that each parameter is one value in both queries, which it is only if it has one type in both.
pub fn check_parameters(queries: [&Query; 2]) -> Result<()> {
    let mut types: BTreeMap<&str, &Type> = BTreeMap::new();
    let mut clash = None;
    for plan in queries.iter().flat_map(|query| query.plan.descendants()) {
        for expr in plan.op.exprs() {
            expr.walk(&mut |part| {
                if let ExprKind::Parameter(name) = &part.kind {
                    let first = *types.entry(name).or_insert(&part.ty);
                    clash = clash.or((!same_kind(first, &part.ty)).then_some((name, first, &part.ty, plan.span)));
                }
            });
        }
    }
    let Some((name, first, second, place)) = clash else { return Ok(()) };
    let mut failure = Failure::unsupported(place, format_args!("{name} as both {first} and {second}"));
    failure.message += &format!("; give it one type in both queries, as in CAST({name} AS {first})");
    Err(failure)
}
