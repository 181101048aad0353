//! The circuits against the evaluator, on random databases within their domains.

use fastrand::Rng;

use super::cell::Cell;
use super::machine::{Machine, Row, Run, Scope};
use super::measure::{magnitude, power_of_ten};
use super::round;
use crate::eval::Program;
use crate::plan::{Catalog, Database, Query, Value};
use crate::refute::survey::Survey;
use crate::refute::violation;
use crate::solver::{Answer, Budget, Model, Solver, Term};
use crate::{Dialect, sql};

const SCHEMA: &str = "
    CREATE TYPE mood AS ENUM ('low', 'fine', 'high');
    CREATE TABLE p (id int PRIMARY KEY, n smallint CHECK (n <> 3), s varchar(3) UNIQUE, m mood,
                    twice int GENERATED ALWAYS AS (n * 2) STORED);
    CREATE TABLE c (k int REFERENCES p, a int, b int NOT NULL, x numeric(5, 2), f float8, t text, ok boolean,
                    d date, at timestamp, code char(3));
    CREATE UNIQUE INDEX ON c (b) WHERE ok;";

const QUERIES: &[&str] = &[
    "SELECT a + b, a - 7, -a, a * b, a / b, a % b, a / -3, a % 4, abs(a), sign(a), twice FROM c, p",
    "SELECT x * a, x / b, round(x / 3, 1), trunc(x), ceil(x), floor(x), x::int, (x * x)::numeric(9, 1), x % 2 FROM c",
    "SELECT f + a, f / 4, f::int, round(f), power(f, 2), a::float8 < f FROM c",
    "SELECT a < b, a >= b AND ok, NOT ok OR a = 2, a IS DISTINCT FROM k, ok IS TRUE, ok::int, ok < (a > 1) FROM c",
    "SELECT CASE WHEN a = 0 THEN 1 WHEN ok THEN b / a END, coalesce(a, k, 9), nullif(a, b), greatest(a, k, 2) FROM c",
    "SELECT t < s, t = 'b', t LIKE 'a%', upper(t) || s, length(t), coalesce(t, 'zz'), least(t, s), a::text FROM c, p",
    "SELECT code = 'a', code::text, m > 'low', CASE WHEN ok THEN 'yes' ELSE t END FROM c, p",
    "SELECT d + a, d - at::date, at + interval '1 day', at + interval '1 month', extract(month FROM d), d < at,
            at - d::timestamp, date_trunc('month', at) FROM c",
    "SELECT id, a FROM p LEFT JOIN c ON k = id AND a > 0",
    "SELECT id, a FROM p FULL JOIN c ON n = a",
    "SELECT id, a FROM c RIGHT JOIN p ON a < n",
    "SELECT id, v FROM p LEFT JOIN LATERAL (SELECT a + n AS v FROM c WHERE k = id) l ON v > 0",
    "SELECT n IN (SELECT a FROM c), n > ALL (SELECT a FROM c WHERE ok), EXISTS (SELECT 1 FROM c WHERE k = id),
            (SELECT a FROM c WHERE b = n) FROM p",
    "SELECT ok, count(*), count(a), count(DISTINCT a), sum(a), avg(a), min(t), max(x), bool_and(a > 0),
            sum(b) FILTER (WHERE a > 0), var_pop(a), var_samp(a) FROM c GROUP BY ok",
    "SELECT count(*), sum(x), avg(DISTINCT a), max(d), bool_or(ok) FROM c WHERE a > 1",
    "SELECT ok, k, grouping(ok, k), count(*) FROM c GROUP BY CUBE (ok, k)",
    "SELECT id, s, count(*) FROM p, c GROUP BY id",
    "SELECT DISTINCT ok, k FROM c",
    "SELECT a FROM c UNION SELECT n FROM p UNION ALL VALUES (1), (NULL)",
    "SELECT a > 0 FROM c INTERSECT ALL SELECT n > 0 FROM p",
    "SELECT a > 0 FROM c EXCEPT ALL SELECT n > 0 FROM p",
    "(SELECT k FROM c INTERSECT SELECT id FROM p) EXCEPT SELECT n FROM p",
    "SELECT a, t FROM c ORDER BY a DESC, t NULLS FIRST LIMIT 1 OFFSET 1",
    "SELECT a FROM c ORDER BY ok FETCH FIRST 1 ROW WITH TIES",
    "SELECT b, rank() OVER w, dense_rank() OVER w, percent_rank() OVER w, cume_dist() OVER w, sum(b) OVER w
       FROM c WINDOW w AS (PARTITION BY ok IS NULL ORDER BY a DESC)",
    "SELECT b, row_number() OVER w, ntile(2) OVER w, lag(a) OVER w, lead(a, 2, 0) OVER w, first_value(t) OVER w,
            last_value(a) OVER w, nth_value(a, 2) OVER w FROM c WINDOW w AS (ORDER BY b, a)",
    "SELECT b, sum(b) OVER (ORDER BY b ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING),
            count(*) OVER (ORDER BY a DESC RANGE BETWEEN 4 PRECEDING AND 1 PRECEDING),
            count(*) OVER (ORDER BY d RANGE BETWEEN interval '3 days' PRECEDING AND CURRENT ROW),
            min(b) OVER (ORDER BY a GROUPS BETWEEN CURRENT ROW AND 1 FOLLOWING) FROM c",
    "WITH RECURSIVE r(v) AS (SELECT n::int FROM p UNION SELECT v + 4 FROM r WHERE v < 5) SELECT v FROM r",
    "SELECT a < $1, a + $1 FROM c",
];

fn solve(machine: &mut Machine, solver: &mut Solver, assumptions: &[Term]) -> Option<Model> {
    match solver.check(&mut machine.terms, assumptions, machine.budget) {
        Answer::Sat(model) => Some(model),
        Answer::Unsat | Answer::Unknown => None,
    }
}

/// Random wishes about the tables, as many of them as can be met.
fn random_model(machine: &mut Machine, solver: &mut Solver, rng: &mut Rng) -> Run<Model> {
    let mut wishes = Vec::new();
    for rows in machine.tables.clone().values() {
        for row in rows.iter() {
            wishes.push(row.present.negated_if(rng.u8(..6) == 0));
            for (cell, other) in row.cells.iter().zip(&rows[rng.usize(..rows.len())].cells) {
                let small = Value::Int(rng.i64(-4..8)).into();
                let relations = [machine.equal(cell, other)?, machine.less(other, cell)?, machine.equal(cell, &small)?];
                wishes.extend([cell.null.negated_if(rng.u8(..5) > 0), relations[rng.usize(..3)]]);
            }
        }
    }
    rng.shuffle(&mut wishes);
    let mut granted = Vec::new();
    for wish in wishes {
        granted.push(wish);
        if solve(machine, solver, &granted).is_none() {
            granted.pop();
        }
    }
    Ok(solve(machine, solver, &granted).expect("the constraints can be met"))
}

/// Conditions that fix every unknown to the database, also those that the solver had no cause to decide.
fn pins(machine: &mut Machine, database: &Database) -> Run<Vec<Term>> {
    let mut pins = Vec::new();
    for (name, cell) in machine.parameters.clone() {
        pins.push(machine.same(&[cell], &[database.parameters[&name].clone().into()])?);
    }
    for (id, rows) in machine.tables.clone() {
        for (slot, row) in rows.iter().enumerate() {
            let values = database.tables.get(&id).and_then(|rows| rows.get(slot));
            pins.push(row.present.negated_if(values.is_none()));
            let cells: Vec<Cell> = values.into_iter().flatten().cloned().map(Cell::from).collect();
            pins.push(machine.same(&row.cells, &cells)?);
        }
    }
    Ok(pins)
}

/// Whether the row is there and holds the values, but for the rounding of quotients.
fn holds(machine: &mut Machine, row: &Row, values: &[Value]) -> Run<Term> {
    let mut agreements = vec![row.present];
    for (cell, value) in row.cells.iter().zip(values) {
        if let Some(number) = magnitude(value) {
            let (own, terms) = (machine.number(cell), &mut machine.terms);
            let [low, high] = [&number - &power_of_ten(-6), &number + &power_of_ten(-6)];
            agreements.extend([cell.null, own.less(terms, &low.into())].map(Term::negated));
            agreements.push(own.less(terms, &high.into()));
        } else {
            agreements.push(machine.same(std::slice::from_ref(cell), &[value.clone().into()])?);
        }
    }
    Ok(machine.terms.and(&agreements))
}

/// Returns how many rows were compared.
fn compare(catalog: &Catalog, query: &Query, text: &str) -> Run<usize> {
    let (survey, mut budget) = (Survey::new(catalog, &[query]), Budget::new(u64::MAX));
    let machine = &mut Machine::new(&mut budget);
    machine.declare(catalog, &survey, round(3, false))?;
    let rows = machine.run(&query.plan, &Scope::TOP)?;
    let solver = &mut Solver::new();
    machine.required.iter().chain(&machine.cautions).for_each(|&term| solver.assert(term));
    let mut compared = 0;
    for seed in 0..6 {
        let mut model = random_model(machine, solver, &mut Rng::with_seed(seed))?;
        let database = machine.database(catalog, &survey, &mut model);
        let context = format!("{text}\non {database:?}");
        if machine.tables.len() == catalog.tables.len() {
            assert_eq!(violation(catalog, &database), None, "{context}");
        }
        let expected = Program::new(query).glance(&database, &mut 1_000_000, None).expect(&context).rows;
        let pins = pins(machine, &database)?;
        let model = &mut solve(machine, solver, &pins).expect(&context);
        let present = rows.iter().filter(|row| model.truth(&machine.terms, row.present) != Some(false));
        let mut unmatched: Vec<&Row> = present.collect();
        for values in &expected {
            let conditions = unmatched.iter().map(|row| holds(machine, row, values)).collect::<Run<Vec<_>>>()?;
            let found = conditions.iter().position(|&holds| model.truth(&machine.terms, holds) == Some(true));
            unmatched.swap_remove(found.unwrap_or_else(|| panic!("{values:?} is missing from {context}")));
        }
        assert!(unmatched.is_empty(), "too many rows from {context}");
        compared += expected.len();
    }
    Ok(compared)
}

#[test]
fn circuits_return_what_the_evaluator_does() {
    let schema = sql::Schema::parse(SCHEMA, Dialect::Postgres).unwrap();
    for text in QUERIES {
        let query = sql::bind(&schema, text, Dialect::Postgres).expect(text);
        assert!(compare(&schema.catalog, &query, text).unwrap() > 0, "no rows from {text}");
    }
}
