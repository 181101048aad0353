//! A column's definition: its type, and the constraints that are written on it.

use sqlparser::ast::Ident;

use super::constraints::{Constraint, Rule};
use super::keys::KeyPart;
use super::reader::{Reader, Statement};
use super::types::{Declared, opaque};
use crate::plan::{
    Builtin, Check, Comparison, DateField, Expr, Function, Generated, IntWidth, TableColumn, TableId, Type, Value,
};
use crate::sql::failure::{Failure, Result};
use crate::sql::limits::COLUMNS;
use crate::sql::syntax::{Cursor, Flavour, TypeName, is_listed, quote, span};

/// The words that end a type or a default.
const OPTIONS: &str = "constraint not null primary unique references check default collate generated as \
    auto_increment autoincrement comment on";
/// Collations that order by code point.
const PLAIN_COLLATIONS: &str = "c posix default binary ucs_basic c.utf8 c.utf-8 pg_c_utf8";

impl Statement<'_> {
    /// Passes over the expression after DEFAULT. Counterexamples set every column, so it never matters.
    pub fn skip_default(&mut self) {
        self.parser.skip();
        while !self.at_item_end() && !is_listed(OPTIONS, self.parser.word(0)) {
            self.parser.skip();
        }
    }
}

impl Reader {
    pub fn column<'a>(
        &mut self,
        statement: &mut Statement<'a>,
        table: TableId,
        constraints: &mut Vec<Constraint<'a>>,
    ) -> Result<()> {
        let name = statement.path()?.swap_remove(0);
        let place = span(name.span);
        let index = self.schema.catalog[table].columns.len();
        COLUMNS.check(index + 1, place)?;
        if self.schema.catalog[table].columns.iter().any(|column| *column.name == name.value) {
            return Err(Failure::invalid(place, format!("the column `{}` is defined twice", name.value)));
        }
        let (mut declared, labels) = self.column_type(statement)?;
        let mut generated = None;
        while !statement.at_item_end() {
            let place = statement.parser.here();
            let rule = self.column_option(statement, &name, &mut declared, &mut generated)?;
            constraints.extend(rule.map(|rule| statement.qualified(rule, place)));
        }
        let Declared { ty, traits, not_null, checks, precision, range } = declared;
        let sql_name = quote(&name.value);
        let bounds = range.map(|range| range_check(index, &sql_name, &ty, range));
        let choices = labels.map(|labels| label_check(index, &sql_name, &labels));
        constraints.extend(checks.into_iter().map(|text| Constraint::new(Rule::Domain(index, text), place)));
        let target = &mut self.schema.catalog.tables[table.0];
        target.checks.extend(bounds.into_iter().chain(choices));
        target.unverified.checks.extend(precision.map(|digits| precision_check(index, &sql_name, &ty, digits)));
        target.columns.push(TableColumn { name: name.value.into(), sql_name, ty, not_null, generated });
        self.schema.traits[table.0].push(traits);
        Ok(())
    }

    /// The type, and the labels of MySQL's `enum(…)`.
    pub fn column_type(&mut self, statement: &mut Statement) -> Result<(Declared, Option<Vec<String>>)> {
        if statement.at_item_end() || is_listed(OPTIONS, statement.parser.word(0)) {
            if self.style.flavour == Flavour::Sqlite {
                return Ok((Declared::barred("any", "a column without a type"), None));
            }
            return Err(statement.parser.unexpected("a type"));
        }
        let written = TypeName::parse(&mut statement.parser).ok_or_else(|| statement.parser.unexpected("a type"))?;
        let declared = self.schema.declared(&written)?.unwrap_or_else(|| {
            let (name, declared) = (&written.name.value, Declared::plain(opaque(&written)));
            self.note(format!("The type {name} is not known: its values are only taken to have an order."));
            self.schema.types.insert(name.clone(), declared.clone());
            declared
        });
        let labels = (written.name.value == "enum" && !written.modifiers.is_empty()).then_some(written.modifiers);
        Ok((declared, labels))
    }

    fn column_option<'a>(
        &self,
        statement: &mut Statement<'a>,
        name: &Ident,
        declared: &mut Declared,
        generated: &mut Option<Generated>,
    ) -> Result<Option<Rule<'a>>> {
        let own = || vec![KeyPart::Column(name.clone())];
        let parser = &mut statement.parser;
        if parser.eat("not null") || parser.eat_any(&["auto_increment", "autoincrement"]) {
            declared.not_null = true;
        } else if parser.eat("primary key") {
            return Ok(Some(Rule::Key { parts: own(), primary: true, nulls_collide: false, filter: None }));
        } else if parser.eat("unique") {
            parser.eat("key");
            let nulls_collide = statement.nulls_collide();
            return Ok(Some(Rule::Key { parts: own(), primary: false, nulls_collide, filter: None }));
        } else if parser.eat("references") {
            return Ok(Some(Rule::Reference(statement.target(vec![name.clone()])?)));
        } else if parser.eat("check") {
            return Ok(Some(Rule::Check(statement.bracketed()?)));
        } else if parser.eat_any(&["default", "on update"]) {
            statement.skip_default();
        } else if parser.eat("generated always as identity") {
            (declared.not_null, *generated) = (true, Some(Generated::Identity));
            statement.skip_brackets();
        } else if parser.eat("generated by default as identity") {
            declared.not_null = true;
            statement.skip_brackets();
        } else if parser.eat_any(&["generated always as", "as"]) {
            return Ok(Some(Rule::Computed(name.clone(), statement.bracketed()?)));
        } else if parser.eat("collate") {
            self.collate(statement, declared)?;
        } else if parser.eat_any(&["unsigned", "zerofill"]) {
            make_unsigned(declared);
        } else if parser.eat_any(&[
            "constraint",
            "comment",
            "character set",
            "charset",
            "compression",
            "storage",
            "on conflict",
            "after",
            "srid",
        ]) {
            parser.step();
        } else if !parser.eat_any(&["null", "signed", "binary", "stored", "virtual", "asc", "desc", "first", "visible"])
        {
            return Err(parser.unexpected("a constraint such as NOT NULL, or `,` before the next column"));
        }
        Ok(None)
    }

    /// MySQL's collations are all ignored, with a note: even its default one differs from PostgreSQL's.
    pub fn collate(&self, statement: &mut Statement, declared: &mut Declared) -> Result<()> {
        let collation = statement.path()?.pop().map(|name| name.value).unwrap_or_default();
        if self.style.flavour != Flavour::MySql && !is_plain_collation(&collation) {
            declared.traits.barred = Some(format!("the collation {collation}").into());
        }
        Ok(())
    }
}

pub(in crate::sql) fn is_plain_collation(name: &str) -> bool {
    is_listed(PLAIN_COLLATIONS, &name.to_ascii_lowercase())
}

/// Takes the next wider type, which holds every unsigned value. `bigint` has none, and stays.
pub(super) fn make_unsigned(declared: &mut Declared) {
    let (ty, most) = match (&declared.ty, declared.range) {
        (_, Some((0, _))) => return,
        (ty, Some((_, most))) => (ty.clone(), 2 * most + 1),
        (Type::Int(IntWidth::Small), None) => (Type::INT, u16::MAX.into()),
        (Type::Int(IntWidth::Regular), None) => (Type::BIGINT, u32::MAX.into()),
        (ty, None) if ty.is_number() => (ty.clone(), i64::MAX),
        _ => return,
    };
    (declared.ty, declared.range) = (ty, Some((0, most)));
}

fn compared(index: usize, comparison: Comparison, value: Value, ty: &Type) -> Expr {
    let operands = vec![Expr::column(index, ty.clone()), Expr::literal(value, ty.clone())];
    Expr::call(Function::Compare(comparison), operands, Type::Bool)
}

fn range_check(index: usize, name: &str, ty: &Type, (least, most): (i64, i64)) -> Check {
    let bound = |comparison, bound: i64| {
        compared(index, comparison, Value::parse(&bound.to_string(), ty).unwrap_or(Value::Null), ty)
    };
    if most == i64::MAX {
        return Check { predicate: bound(Comparison::Ge, least), text: format!("{name} >= {least}") };
    }
    let both = vec![bound(Comparison::Ge, least), bound(Comparison::Le, most)];
    Check { predicate: Expr::call(Function::And, both, Type::Bool), text: format!("{name} BETWEEN {least} AND {most}") }
}

/// `timestamp(0)` rounds what it is given, so a counterexample must not rest on a finer value.
fn precision_check(index: usize, name: &str, ty: &Type, digits: i64) -> Check {
    let seconds =
        Expr::call(Function::Extract(DateField::Second), vec![Expr::column(index, ty.clone())], Type::NUMERIC);
    let places = Expr::literal(Value::Int(digits), Type::INT);
    let rounded = Expr::call(Function::Builtin(Builtin::Round), vec![seconds.clone(), places], Type::NUMERIC);
    let predicate = Expr::call(Function::Compare(Comparison::Eq), vec![seconds, rounded], Type::Bool);
    Check { predicate, text: format!("{name} has at most {digits} digits of a second") }
}

/// MySQL's enum compares as text, so it is text with a CHECK.
fn label_check(index: usize, name: &str, labels: &[String]) -> Check {
    let values = || labels.iter().map(|label| Value::Text(label.as_str().into()));
    let tests = values().map(|value| compared(index, Comparison::Eq, value, &Type::TEXT)).collect();
    let list: Vec<String> = values().map(|value| value.to_sql()).collect();
    Check { predicate: Expr::call(Function::Or, tests, Type::Bool), text: format!("{name} IN ({})", list.join(", ")) }
}
