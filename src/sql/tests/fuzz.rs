//! Seeded mutations of valid text. Whatever comes of one, nothing panics, a failure has a place, a plan is well
//! formed, and no pair is both proved and refuted. `FUZZ_ROUNDS` sets a longer run.

use fastrand::Rng;

use super::dumps::{MYSQL, POSTGRES, SQLITE};
use super::{SCHEMA, schema};
use crate::pipeline::prove_within;
use crate::plan::{Column, Expr, ExprKind, Op, Plan};
use crate::refute::Refuter;
use crate::sql::bind::same_kind;
use crate::sql::{Failure, Schema, bind, check_parameters, decode, draft_schema, split};
use crate::{Dialect, Options};

const QUERIES: &[&str] = &[
    "SELECT e.name , d.name FROM emp e LEFT JOIN dept d ON d.id = e.dept WHERE pay BETWEEN 1 AND 2.5 ORDER BY 1 DESC LIMIT 3",
    "SELECT dept , grouping ( dept ) , sum ( pay ) FILTER ( WHERE id > $1 ) FROM emp GROUP BY ROLLUP ( dept , id + 1 ) HAVING count ( * ) > 1",
    "SELECT name , id + 1 IN ( SELECT id FROM dept WHERE id < max ( e.pay ) ) FROM emp e GROUP BY id",
    "SELECT DISTINCT ON ( dept ) lag ( pay , 1 , 0 ) OVER w , sum ( sum ( id ) ) OVER ( w ROWS 1 PRECEDING ) FROM emp GROUP BY id WINDOW w AS ( ORDER BY id )",
    "WITH RECURSIVE r ( n ) AS ( VALUES ( 1 ) UNION ALL SELECT n + 1 FROM r WHERE n < 5 ) SELECT * FROM r , LATERAL ( SELECT n + id FROM rich ) x",
    "SELECT id , name FROM emp FULL JOIN dept USING ( id , name ) EXCEPT ALL SELECT NULL , 'a' UNION ( TABLE dept ORDER BY 1 OFFSET 1 )",
    "SELECT CASE i WHEN 1 THEN c ELSE v END , d + interval '1' day , CAST ( r AS numeric ( 4 , 1 ) ) , t LIKE 'a!%' ESCAPE '!' FROM every",
    "SELECT ( WITH c AS ( SELECT e.id ) SELECT ( SELECT min ( id ) FROM c ) ) FROM emp e WHERE ( id , pay ) < ALL ( SELECT i , n FROM every ) GROUP BY 1 , e.id",
    "SELECT count ( e.* ) , count ( DISTINCT ( n , pay ) ) FROM generate_series ( 1 , 3 ) n LEFT JOIN emp e ON id BETWEEN SYMMETRIC n AND dept & 2",
    "SELECT nullif ( i , ? ) , extract ( year FROM ts ) , i = ANY ( ARRAY [ 1 , 2 ] ) , j ->> 'a' , m < 'glad' FROM every NATURAL JOIN ( VALUES ) q",
];
const SPLINTERS: &[&str] = &[
    "'",
    "\"",
    "`",
    "/*",
    "--",
    "$$",
    "$",
    "\\",
    ";",
    "é",
    "’",
    "\0",
    "[",
    "E'\\",
    "1e",
    "::",
    ".",
    "\n",
    "0",
    "99999999999999999999",
];

fn mutate(rng: &mut Rng, seeds: &[&str]) -> String {
    let pick = |rng: &mut Rng| -> Vec<&str> { seeds[rng.usize(..seeds.len())].split(' ').collect() };
    let mut words = pick(rng);
    for _ in 0..rng.usize(1..3) {
        let (donor, at) = (pick(rng), rng.usize(..=words.len()));
        let from = rng.usize(..donor.len());
        let added = match rng.u8(..8) {
            0 => &SPLINTERS[rng.usize(..SPLINTERS.len())..][..1],
            1..=5 => &donor[from..=from],
            _ => &donor[from..donor.len().min(from + rng.usize(..9))],
        };
        let removed = if rng.bool() { added.len() } else { rng.usize(..4) };
        words.splice(at..words.len().min(at + removed), added.iter().copied());
    }
    let mut bytes = words.join(" ").into_bytes();
    match rng.u8(..16) {
        0 => bytes.truncate(rng.usize(..=bytes.len())),
        1 => bytes.retain(|byte| *byte != b' ' || rng.u8(..4) > 0),
        _ => {}
    }
    decode(&bytes)
}

/// Runs `test` on each mutation, and returns for how many it succeeded.
fn fuzz(seeds: &[&str], test: impl Fn(&str, Dialect) -> Result<(), Failure> + std::panic::RefUnwindSafe) -> u64 {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(10_000, |rounds| rounds.parse().unwrap());
    let succeeds = |seed: &u64| {
        let text = mutate(&mut Rng::with_seed(*seed), seeds);
        let dialect = if seed.is_multiple_of(4) { Dialect::Calcite } else { Dialect::Postgres };
        let outcome =
            std::panic::catch_unwind(|| test(&text, dialect)).unwrap_or_else(|_| panic!("{dialect:?}: {text}"));
        outcome.inspect_err(|failure| assert!(failure.span.is_known(), "{failure:?}: {text}")).is_ok()
    };
    (0..rounds).filter(succeeds).count() as u64
}

/// Every column is one that is on the stack, and has its type.
fn check_expr(expr: &Expr, stack: &[&[Column]]) {
    match &expr.kind {
        ExprKind::Column { depth, index } => assert!(same_kind(&stack[stack.len() - 1 - depth][*index].ty, &expr.ty)),
        ExprKind::Literal(_) | ExprKind::Parameter(_) => {}
        ExprKind::Call(_, args) => args.iter().for_each(|arg| check_expr(arg, stack)),
        ExprKind::Exists(plan) | ExprKind::Scalar(plan) => check_plan(plan, stack),
        ExprKind::Any { rows, test } => {
            check_plan(rows, stack);
            check_expr(test, &[stack, &[&rows.columns]].concat());
        }
    }
}

fn check_plan(plan: &Plan, stack: &[&[Column]]) {
    let inputs = plan.op.inputs();
    for (position, input) in inputs.iter().enumerate() {
        match plan.op {
            Op::Join { lateral: true, .. } if position == 1 => {
                check_plan(input, &[stack, &[&inputs[0].columns]].concat())
            }
            _ => check_plan(input, stack),
        }
        if let Op::Set { .. } | Op::Recursive { .. } = plan.op {
            assert_eq!(input.columns.len(), plan.columns.len());
            assert!(input.columns.iter().zip(&plan.columns).all(|(own, result)| same_kind(&own.ty, &result.ty)));
        }
    }
    let row: Vec<Column> = inputs.iter().flat_map(|input| input.columns.iter().cloned()).collect();
    plan.op.exprs().iter().for_each(|expr| check_expr(expr, &[stack, &[&row]].concat()));
}

#[test]
fn queries() {
    let schema = std::panic::AssertUnwindSafe(schema(SCHEMA));
    let bound = fuzz(QUERIES, |text, dialect| {
        split(text, dialect);
        if let Some(draft) = draft_schema(&[text], dialect) {
            Schema::parse(&draft, dialect).unwrap();
        }
        bind(&schema, text, dialect).map(|query| check_plan(&query.plan, &[]))
    });
    assert!(bound > 200, "only {bound} mutations were valid");
}

/// A mutant that binds meets a query of the corpus, often the one that it came from.
#[test]
fn the_pipeline() {
    const UNITS: u64 = 10_000;
    let schema = std::panic::AssertUnwindSafe(schema(SCHEMA));
    let checked = fuzz(QUERIES, |text, dialect| {
        let shared_start = |seed: &&&str| seed.bytes().zip(text.bytes()).take_while(|(a, b)| a == b).count();
        let mutant = bind(&schema, text, dialect)?;
        let original = bind(&schema, QUERIES.iter().max_by_key(shared_start).unwrap(), dialect)?;
        let (queries, options) = ([&original, &mutant], Options { dialect, ..Options::default() });
        check_parameters(queries)?;
        let proved = prove_within(&schema.catalog, queries, &options, UNITS);
        if let Some(found) = Refuter::new(&schema.catalog, queries, options.semantics, 1).sample() {
            let sql = found.report(&schema.catalog, queries).sql;
            assert!(!proved, "proved, and refuted by {sql}");
        }
        Ok(())
    });
    assert!(checked > 100, "only {checked} mutations were checked");
}

#[test]
fn schemas() {
    let read = fuzz(&[SCHEMA, POSTGRES, MYSQL, SQLITE], |text, dialect| {
        for table in &Schema::parse(text, dialect)?.catalog.tables {
            let row: Vec<Column> =
                table.columns.iter().map(|c| Column { name: c.name.clone(), ty: c.ty.clone() }).collect();
            table.checks.iter().for_each(|check| check_expr(&check.predicate, &[&row]));
            assert!(table.keys.iter().flat_map(|key| &key.columns).all(|column| *column < row.len()));
        }
        Ok(())
    });
    assert!(read > 200, "only {read} mutations were valid");
}
