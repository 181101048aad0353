//! What names are in sight, and the resolution of a column's name.

use std::ops::Range;
use std::sync::Arc;

use sqlparser::ast::Ident;

use super::coerce::Term;
use super::rebase::{deepen, shift_right};
use super::window::Window;
use super::{Binder, refuse};
use crate::plan::{AggregateCall, Expr, ExprKind, Span, TableId, WindowCall};
use crate::sql::failure::{Failure, Result, counted, suggestion};
use crate::sql::schema::{Body, path_span};
use crate::sql::syntax::{is_listed, span};

/// A name, and what it stands for over the frame's row.
#[derive(Clone)]
pub(super) struct Field {
    pub name: Arc<str>,
    pub expr: Expr,
    pub barred: Option<Arc<str>>,
}

/// A named item of FROM.
#[derive(Clone)]
pub(super) struct Relation {
    pub name: Arc<str>,
    pub table: Option<TableId>,
    pub fields: Range<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Scope {
    pub fields: Vec<Field>,
    pub relations: Vec<Relation>,
    /// The fields that need no qualifier, in the order of `*`.
    pub star: Vec<usize>,
    /// Whether it holds Calcite's `(VALUES)`, which has no rows and so stands for a table with any columns.
    pub open: bool,
}

/// Where in a query an expression stands, and so what it may hold.
#[derive(Clone, Copy, Default)]
pub(super) struct Clause {
    pub name: &'static str,
    pub aggregates: bool,
    pub windows: bool,
}

impl Clause {
    pub const SELECT: Clause = Clause { name: "SELECT", aggregates: true, windows: true };
    pub const HAVING: Clause = Clause { name: "HAVING", aggregates: true, windows: false };
    pub const WINDOW: Clause = Clause { name: "another window function", aggregates: true, windows: false };
    pub const WHERE: Clause = Clause::plain("WHERE");
    pub const ON: Clause = Clause::plain("a join's condition");
    pub const FROM: Clause = Clause::plain("FROM");
    pub const GROUP_BY: Clause = Clause::plain("GROUP BY");
    pub const AGGREGATE: Clause = Clause::plain("an aggregate");
    pub const VALUES: Clause = Clause::plain("VALUES");
    pub const LIMIT: Clause = Clause::plain("LIMIT");
    pub const CONSTRAINT: Clause = Clause::plain("a constraint");

    const fn plain(name: &'static str) -> Clause {
        Clause { name, aggregates: false, windows: false }
    }
}

/// One row of the evaluation stack, and the calls that its SELECT has collected.
#[derive(Default)]
pub(super) struct Frame {
    pub scope: Scope,
    /// The row to the left of a lateral join is on the stack, but only LATERAL items see its names.
    pub hidden: bool,
    pub clause: Clause,
    pub aggregates: Vec<AggregateCall>,
    pub windows: Vec<WindowCall>,
    /// The arguments of each GROUPING(…).
    pub groupings: Vec<(Vec<Expr>, Span)>,
    pub named_windows: Vec<(String, Window)>,
    /// Where the row's columns are named outside aggregates, to place the error if one is not grouped.
    pub mentions: Vec<(usize, Span)>,
}

impl Frame {
    pub fn new(scope: Scope, clause: Clause) -> Frame {
        Frame { scope, clause, ..Frame::default() }
    }
}

impl Scope {
    /// The scope of one relation. Without a name, its columns take no qualifier.
    pub fn of(name: Option<Arc<str>>, table: Option<TableId>, fields: Vec<Field>) -> Scope {
        let relations = name.map(|name| Relation { name, table, fields: 0..fields.len() }).into_iter().collect();
        Scope { star: (0..fields.len()).collect(), fields, relations, open: false }
    }

    /// Adds the names of a row that is joined on after `width` columns.
    pub fn append(&mut self, Scope { mut fields, relations, star, open }: Scope, width: usize) {
        let first = self.fields.len();
        fields.iter_mut().for_each(|field| shift_right(&mut field.expr, width));
        self.fields.append(&mut fields);
        let moved = |Relation { name, table, fields }| Relation {
            name,
            table,
            fields: fields.start + first..fields.end + first,
        };
        self.relations.extend(relations.into_iter().map(moved));
        self.star.extend(star.into_iter().map(|field| field + first));
        self.open |= open;
    }

    /// Leaves one column in sight, as a domain's `value`.
    pub fn keep_as_value(&mut self, column: usize) {
        *self = Scope::of(None, None, vec![Field { name: "value".into(), ..self.fields[column].clone() }]);
    }

    /// Gives new names to the first columns.
    pub fn rename(&mut self, names: &[&Ident]) -> Result<()> {
        if let Some(extra) = names.get(self.star.len()) {
            let message = format!("{} for only {}", counted(names.len(), "name"), counted(self.star.len(), "column"));
            return Err(Failure::invalid(span(extra.span), message));
        }
        self.star.iter().zip(names).for_each(|(field, name)| self.fields[*field].name = name.value.as_str().into());
        Ok(())
    }

    /// The name of a field with its relation's, for messages.
    pub fn qualified(&self, field: usize) -> String {
        let name = &self.fields[field].name;
        let owner = self.relations.iter().find(|relation| relation.fields.contains(&field));
        owner.map_or_else(|| name.to_string(), |relation| format!("{}.{name}", relation.name))
    }

    /// The fields that are plain columns, with their positions in the row.
    pub fn columns(&self) -> impl Iterator<Item = (usize, usize)> {
        self.fields.iter().enumerate().filter_map(|(field, Field { expr, .. })| match expr.kind {
            ExprKind::Column { index, .. } => Some((field, index)),
            _ => None,
        })
    }
}

/// The words that are calls without brackets. PostgreSQL reserves them, so they win over a column.
const NILADIC: &str = "current_date current_time current_timestamp localtime localtimestamp current_user \
    current_role current_catalog current_schema session_user user";
const SYSTEM_COLUMNS: &str = "ctid xmin xmax cmin cmax tableoid";

impl Binder<'_> {
    pub fn names_match(&self, declared: &str, written: &str) -> bool {
        declared.len() == written.len()
            && (declared == written || (declared.eq_ignore_ascii_case(written) && self.is_loose()))
    }

    pub fn table_scope(&mut self, table: TableId, name: Arc<str>) -> Scope {
        let (columns, traits) = (&self.schema.catalog[table].columns, self.schema.traits(table));
        self.bare_varchar |= traits.iter().any(|traits| traits.bare_varchar);
        let fields = columns.iter().zip(traits).enumerate().map(|(index, (column, traits))| Field {
            name: column.name.clone(),
            expr: Expr::column(index, column.ty.clone()),
            barred: traits.barred.clone(),
        });
        Scope::of(Some(name), Some(table), fields.collect())
    }

    /// The frames whose names are in sight, innermost first, each with its depth.
    fn visible(&self) -> impl Iterator<Item = (usize, &Scope)> {
        let frames = self.frames.iter().rev().enumerate();
        frames.filter(|(_, frame)| !frame.hidden).map(|(depth, frame)| (depth, &frame.scope))
    }

    /// The one field of that name among `candidates`.
    pub fn pick(&self, scope: &Scope, candidates: impl Iterator<Item = usize>, name: &Ident) -> Result<Option<usize>> {
        let mut found = candidates.filter(|field| self.names_match(&scope.fields[*field].name, &name.value));
        let (first, second) = (found.next(), found.next());
        let (Some(first), Some(second)) = (first, second) else { return Ok(first) };
        let (first, second) = (scope.qualified(first), scope.qualified(second));
        let advice = if first == second {
            "give its two sources different aliases".into()
        } else {
            format!("write `{first}` or `{second}`")
        };
        Err(Failure::invalid(span(name.span), format!("the column `{}` is ambiguous; {advice}", name.value)))
    }

    /// The relation that a qualifier names, and the depth of its frame.
    pub fn relation(&self, name: &Ident) -> Result<(usize, &Scope, &Relation)> {
        let found = self.visible().find_map(|(depth, scope)| {
            let relation = scope.relations.iter().find(|relation| self.names_match(&relation.name, &name.value));
            relation.map(|relation| (depth, scope, relation))
        });
        found.ok_or_else(|| self.missing_relation(name))
    }

    #[cold]
    fn missing_relation(&self, name: &Ident) -> Failure {
        let relations = || self.visible().flat_map(|(_, scope)| &scope.relations);
        let aliased = relations()
            .find(|relation| relation.table.is_some_and(|table| *self.schema.catalog[table].name == name.value));
        let advice = match aliased {
            Some(relation) => format!("; use its alias, `{}`", relation.name),
            None => suggestion(&name.value, relations().map(|relation| &*relation.name)),
        };
        Failure::invalid(span(name.span), format!("no table `{}` in sight here{advice}", name.value))
    }

    pub fn column(&mut self, path: &[Ident]) -> Result<Term> {
        let place = path_span(path);
        let (found, open) = match path {
            [] => (None, false),
            [name] => {
                let niladic =
                    name.quote_style.is_none() && name.value.starts_with(['c', 'l', 's', 'u']) && name.value.len() >= 4;
                let niladic = niladic && NILADIC.contains(&name.value) && is_listed(NILADIC, &name.value);
                let found = if niladic && !self.is_loose() { None } else { self.unqualified(name)? };
                if niladic && found.is_none() {
                    return self.function(&name.value, Vec::new(), place);
                }
                (found, self.frames.last().is_some_and(|frame| frame.scope.open))
            }
            [.., qualifier, name] => {
                let (depth, scope, relation) = self.relation(qualifier)?;
                if let (Some(table), 3..) = (relation.table, path.len()) {
                    let meant = &self.schema.find(&path[..path.len() - 1], self.dialect)?.body;
                    refuse(
                        place,
                        &[(
                            !matches!(meant, Body::Table(own) if *own == table),
                            "a table that a namesake in another schema hides",
                        )],
                    )?;
                }
                let field = self.pick(scope, relation.fields.clone(), name)?;
                (field.map(|field| (depth, field)), scope.open && relation.fields.is_empty())
            }
        };
        match found {
            Some((depth, field)) => Ok(Term::typed(self.read(depth, field, place)?, place)),
            None if open => Ok(Term::null(place)),
            None => Err(self.missing_column(path)),
        }
    }

    fn unqualified(&self, name: &Ident) -> Result<Option<(usize, usize)>> {
        for (depth, scope) in self.visible() {
            if let Some(field) = self.pick(scope, scope.star.iter().copied(), name)? {
                return Ok(Some((depth, field)));
            }
        }
        Ok(None)
    }

    /// The value of a field of the frame at `depth`.
    pub fn read(&mut self, depth: usize, field: usize, place: Span) -> Result<Expr> {
        let frame = self.frame_at(depth);
        let Field { name, expr, barred } = &frame.scope.fields[field];
        if let Some(construct) = barred {
            return Err(Failure::unsupported(place, format_args!("{construct}, which the column `{name}` has,")));
        }
        let mut expr = expr.clone();
        match expr.kind {
            ExprKind::Column { index, .. } if frame.clause.aggregates => frame.mentions.push((index, place)),
            ExprKind::Column { .. } => {}
            _ => self.charge(expr.own_size(), place)?,
        }
        deepen(&mut expr, depth);
        Ok(expr)
    }

    #[cold]
    fn missing_column(&self, path: &[Ident]) -> Failure {
        let (place, name) = (path_span(path), path.last().map_or("", |name| &name.value));
        let mut relations: Vec<(&Scope, &Relation)> = self
            .visible()
            .flat_map(|(_, scope)| scope.relations.iter().map(move |relation| (scope, relation)))
            .collect();
        if is_listed(SYSTEM_COLUMNS, name) {
            return Failure::unsupported(place, format_args!("the system column `{name}`"));
        }
        if let [.., qualifier, _] = path {
            relations.retain(|(_, relation)| self.names_match(&relation.name, &qualifier.value));
        } else if relations.iter().any(|(_, relation)| *relation.name == *name) {
            return Failure::unsupported(place, format_args!("the whole row `{name}` as a value"));
        }
        let fields = relations.iter().flat_map(|(scope, relation)| &scope.fields[relation.fields.clone()]);
        let mut advice = suggestion(name, fields.map(|field| &*field.name));
        if advice.is_empty() && path.len() == 1 && path[0].quote_style.is_some() {
            advice = format!("; for a string, use single quotes: '{name}'");
        }
        let shown = |relation: &Relation| {
            relation.table.map_or(&relation.name, |table| &self.schema.catalog[table].name).clone()
        };
        let mut sources: Vec<Arc<str>> = relations.iter().take(4).map(|(_, relation)| shown(relation)).collect();
        sources.dedup();
        let sources =
            if sources.is_empty() || relations.len() > 4 { "sight here".into() } else { sources.join(" or ") };
        Failure::invalid(place, format!("no column `{name}` in {sources}{advice}"))
    }
}
