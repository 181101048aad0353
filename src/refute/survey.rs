//! What the queries suggest about a database that tells them apart.
//!
//! Columns that meet in a comparison, an operator or a foreign key form a *class*, and share the constants that any
//! of them meets. All of this only guides the drawing: a mistake here can lose a counterexample, never make one.

use std::sync::Arc;

use chrono::{Datelike, NaiveDate};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::flow::{Flow, Measure, Node};
use super::values::{FIRST_DAY, fit, nth};
use crate::plan::{Catalog, Database, DateField, Query, TableId, Type, Value};

/// The most rows that are drawn to reach a count.
const MAX_SIZE: i64 = 2500;
const MAX_MEASURES: usize = 64;

pub struct Survey {
    /// The tables that the queries read, then those that rows of these may need.
    pub tables: Vec<TableSurvey>,
    pub read: usize,
    pub parameters: Vec<(Arc<str>, Type, usize)>,
    pub classes: Vec<Class>,
    /// The numbers with which a count of rows is compared.
    pub sizes: Vec<usize>,
    /// How many operators and expressions the queries have.
    pub nodes: u64,
}

pub struct TableSurvey {
    pub id: TableId,
    /// The columns that can matter, each with its class.
    pub used: Vec<(usize, usize)>,
    /// A plain row, whose values the other columns keep.
    pub filler: Vec<Value>,
}

#[derive(Default)]
pub struct Class {
    /// Its columns, by the table's position in the survey.
    pub columns: Vec<(usize, usize)>,
    pub constants: Vec<Value>,
    /// Those of the constants that just one query has.
    pub suspects: Vec<Value>,
}

impl Survey {
    pub fn new(catalog: &Catalog, queries: &[&Query]) -> Survey {
        let mut flow = Flow::new(catalog, queries);
        add_measured_constants(&mut flow);
        let mut used = std::mem::take(&mut flow.used);
        used.iter_mut().for_each(|node| *node = flow.root(*node));
        used.sort_unstable();

        let mut classes = IndexMap::<Node, Class, FxBuildHasher>::default();
        let mut tables = Vec::new();
        for (position, (id, first)) in std::mem::take(&mut flow.tables).into_iter().enumerate() {
            let table = &catalog[id];
            let mut survey = TableSurvey { id, used: Vec::new(), filler: Vec::new() };
            for (index, column) in table.columns.iter().enumerate() {
                let root = flow.root(first + index);
                if used.binary_search(&root).is_ok() {
                    let class = classes.entry(root);
                    survey.used.push((index, class.index()));
                    class.or_default().columns.push((position, index));
                }
                let mut keys = table.foreign_keys.iter().chain(&table.unverified.foreign_keys);
                let needs_no_parent = !column.not_null && keys.any(|key| key.columns.contains(&index));
                survey.filler.push(nth(&column.ty, 0).filter(|_| !needs_no_parent).unwrap_or(Value::Null));
            }
            tables.push(survey);
        }
        let mut parameters = Vec::new();
        for (name, (ty, node)) in std::mem::take(&mut flow.parameters) {
            let class = classes.entry(flow.root(node));
            parameters.push((name, ty, class.index()));
            class.or_default();
        }

        let counts: Vec<Node> = std::mem::take(&mut flow.counts).into_iter().map(|node| flow.root(node)).collect();
        let mut sizes = Vec::new();
        for ((root, value), sole_holder) in holders(&mut flow) {
            if let (true, Some(Value::Int(size @ 2..=MAX_SIZE))) = (counts.contains(&root), whole(&value)) {
                sizes.push(size as usize);
            }
            if let Some(class) = classes.get_mut(&root) {
                class.suspects.extend(sole_holder.is_some_and(|query| query < queries.len()).then(|| value.clone()));
                class.constants.push(value);
            }
        }
        Survey {
            tables,
            read: flow.read,
            parameters,
            classes: classes.into_values().collect(),
            sizes,
            nodes: flow.size,
        }
    }

    /// Puts `new` wherever the class holds `old`, so that rows which joined still do.
    pub fn replace(&self, catalog: &Catalog, database: &mut Database, class: usize, old: &Value, new: &Value) {
        let change = |cell: &mut Value, ty: &Type| {
            if let Some(new) = cell.compare(old).is_eq().then(|| fit(new, ty)).flatten() {
                *cell = new;
            }
        };
        for &(table, column) in &self.classes[class].columns {
            let id = self.tables[table].id;
            let rows = database.tables.get_mut(&id).into_iter().flatten();
            rows.for_each(|row| change(&mut row[column], &catalog[id].columns[column].ty));
        }
        for (name, ty, _) in self.parameters.iter().filter(|(.., of)| *of == class) {
            database.parameters.get_mut(name).into_iter().for_each(|value| change(value, ty));
        }
    }

    pub fn position(&self, table: TableId) -> Option<usize> {
        self.tables.iter().position(|survey| survey.id == table)
    }
}

fn whole(value: &Value) -> Option<Value> {
    matches!(value, Value::Int(_) | Value::Numeric(_) | Value::Float(_)).then(|| fit(value, &Type::BIGINT))?
}

/// Each constant of each class once, with its query if just one has it.
fn holders(flow: &mut Flow) -> IndexMap<(Node, Value), Option<usize>, FxBuildHasher> {
    let mut holders = IndexMap::default();
    for (node, value, query) in std::mem::take(&mut flow.constants) {
        let holder = holders.entry((flow.root(node), value)).or_insert(Some(query));
        *holder = holder.filter(|holder| *holder == query);
    }
    holders
}

/// `EXTRACT(YEAR FROM d) = 2021` suggests days in 2021, and `length(s) > 5` a text of five letters.
fn add_measured_constants(flow: &mut Flow) {
    let mut measures = std::mem::take(&mut flow.measures);
    measures.truncate(MAX_MEASURES);
    // Years first, so that months and days land in them.
    measures.sort_by_key(|(_, measure, _)| !matches!(measure, Measure::Field(DateField::Year)));
    let mut latest_day = FxHashMap::<Node, NaiveDate>::default();
    let given = flow.constants.len();
    for (of, measure, node) in measures {
        for position in 0..given {
            let (holder, value, query) = flow.constants[position].clone();
            let (true, Some(Value::Int(n @ 0..10_000))) = (flow.root(holder) == flow.root(node), whole(&value)) else {
                continue;
            };
            let Measure::Field(field) = measure else {
                flow.constants.push((of, Value::Text("a".repeat(n as usize).into()), query));
                continue;
            };
            let start = latest_day.get(&flow.root(of)).copied().or(NaiveDate::from_epoch_days(FIRST_DAY));
            for day in start.into_iter().flat_map(|start| days_with(start, field, n as u32)).flatten() {
                latest_day.insert(flow.root(of), day);
                flow.constants.push((of, Value::Date(day.to_epoch_days()), query));
            }
        }
    }
}

/// The last and the first day, near `start`, whose field is `n`.
fn days_with(start: NaiveDate, field: DateField, n: u32) -> [Option<NaiveDate>; 2] {
    let months = |year: i32, first: u32, last: u32| {
        [
            (28..=31).rev().find_map(|day| NaiveDate::from_ymd_opt(year, last, day)),
            NaiveDate::from_ymd_opt(year, first, 1),
        ]
    };
    match field {
        DateField::Year if n > 0 => months(n as i32, 1, 12),
        DateField::Quarter if n > 0 => months(start.year(), 3 * n - 2, 3 * n),
        DateField::Month => months(start.year(), n, n),
        DateField::Day => [None, start.with_day(n)],
        DateField::DayOfYear => [None, start.with_ordinal(n)],
        DateField::Week => [None, NaiveDate::from_isoywd_opt(start.year(), n, chrono::Weekday::Mon)],
        DateField::DayOfWeek | DateField::IsoDayOfWeek => {
            [None, start.iter_days().take(7).find(|day| day.weekday().num_days_from_sunday() == n % 7)]
        }
        _ => [None, None],
    }
}
