//! Functions in FROM. Only `generate_series` of integer literals is modelled, as the list of its values.

use std::sync::Arc;

use sqlparser::ast::{FunctionArg, FunctionArgExpr, Ident};

use super::Binder;
use super::from::Input;
use super::scope::{Clause, Scope};
use crate::plan::{Column, Expr, ExprKind, Op, Type, Value};
use crate::sql::failure::{Failure, Result};
use crate::sql::schema::path_span;

const SERIES: &str = "generate_series";
const MOST_VALUES: usize = 1000;

impl Binder<'_> {
    /// The alias names the column too.
    #[inline(never)]
    pub fn table_function(&mut self, path: &[Ident], args: &[FunctionArg], alias: Option<&Ident>) -> Result<Input> {
        let (name, place) = (path.last().map_or("", |name| &name.value), self.outline.call(path_span(path)));
        let standard = path.len() == 1 && name == SERIES && self.schema.routine(SERIES).is_none();
        let (values, ty) = (standard.then(|| self.series(args)).flatten())
            .ok_or_else(|| Failure::unsupported(place, format_args!("the function `{name}` in FROM")))?;
        let name: Arc<str> = alias.map_or(SERIES, |alias| &alias.value).into();
        self.charge(values.len(), place)?;
        let rows = values.into_iter().map(|n| vec![Expr::literal(Value::Int(n), ty.clone())]).collect();
        let plan = self.plan(Op::Values(rows), vec![Column { name: name.clone(), ty }], place)?;
        Ok(Input { scope: self.scope_of(&plan, Some(name)), plan, span: place })
    }

    fn series(&mut self, args: &[FunctionArg]) -> Option<(Vec<i64>, Type)> {
        let (mut numbers, mut ty) = (Vec::new(), Type::INT);
        for arg in args {
            let FunctionArg::Unnamed(FunctionArgExpr::Expr(arg)) = arg else { return None };
            let (bound, _) = self.within(Scope::default(), Clause::FROM, |binder| binder.expr(arg)).ok()?;
            let ExprKind::Literal(Value::Int(n)) = bound.kind else { return None };
            numbers.push(n);
            ty = if bound.ty == Type::BIGINT { Type::BIGINT } else { ty };
        }
        let (first, last, step) = match numbers[..] {
            [first, last] => (first, last, 1),
            [first, last, step] if step != 0 => (first, last, step),
            _ => return None,
        };
        let within = |n: &i64| if step > 0 { *n <= last } else { *n >= last };
        let values = std::iter::successors(Some(first), |n| n.checked_add(step)).take_while(within);
        let values: Vec<i64> = values.take(MOST_VALUES + 1).collect();
        (values.len() <= MOST_VALUES).then_some((values, ty))
    }
}
