//! The types and names of results, which are PostgreSQL's, and the shape and places of plans.

use std::sync::Arc;

use super::bound;
use crate::plan::{Column, ExprKind, Op, Plan, Query};

fn plan(query: &str) -> Query {
    bound(query).unwrap_or_else(|failure| panic!("{query}: {failure:?}"))
}

fn column(expression: &str) -> Column {
    plan(&format!("SELECT {expression} FROM every")).plan.columns[0].clone()
}

#[test]
fn types() {
    let expected: [(&str, &[&str]); 11] = [
        ("smallint", &["s + s", "-s", "abs(s)", "nullif(s, b)"]),
        (
            "integer",
            &[
                "s + 1",
                "-2147483648",
                "d - d",
                "length(c)",
                "i / '2'",
                "lag(i) OVER ()",
                "grouping(i) FROM every GROUP BY i --",
            ],
        ),
        ("bigint", &["2147483648", "i * b", "sum(s)", "sum(i)", "count(*)", "rank() OVER ()", "coalesce(i, b)"]),
        (
            "numeric",
            &[
                "1.0",
                "1e3",
                "n + i",
                "sum(b)",
                "avg(i)",
                "round(i, 2)",
                "extract(year FROM d)",
                "nullif(i, 0.5)",
                "max(n)",
            ],
        ),
        ("real", &["r + r", "sum(r)", "coalesce(i, r)", "nullif(r, 1)"]),
        ("double precision", &["r + i", "r * n", "avg(r)", "floor(i)", "round(i)", "2 ^ 3", "date_part('day', d)"]),
        ("text", &["'a'", "NULL", "v || i", "upper(c)", "max(v)", "coalesce(t, c)", "j ->> 'a'"]),
        ("bpchar", &["coalesce(c, t)", "max(c)"]),
        ("date", &["d + 1", "1 + d", "current_date", "date(ts)"]),
        ("timestamp", &["d + interval '1 day'", "ts + '1 hour'", "coalesce(d, ts)", "date_trunc('day', ts)"]),
        ("timestamptz", &["now()", "date_trunc('month', d)"]),
    ];
    for (ty, expressions) in expected {
        for expression in expressions {
            assert_eq!(column(expression).ty.to_string(), ty, "{expression}");
        }
    }
}

#[test]
fn names() {
    let expected = [
        ("every.i", "i"),
        ("i AS \"Total\"", "Total"),
        ("i Total", "total"),
        ("i + 1", "?column?"),
        ("count(*)", "count"),
        ("i::text", "i"),
        ("1::integer", "int4"),
        ("CASE WHEN o THEN 1 END", "case"),
        ("CASE WHEN o THEN 1 ELSE i END", "i"),
        ("(SELECT max(id) FROM emp)", "max"),
        ("EXISTS (SELECT 1)", "exists"),
        ("trim(leading FROM t)", "ltrim"),
    ];
    for (expression, name) in expected {
        assert_eq!(&*column(expression).name, name, "{expression}");
    }
}

fn count(plan: &Arc<Plan>, wanted: fn(&Op) -> bool) -> usize {
    plan.descendants().iter().filter(|part| wanted(&part.op)).count()
}

#[test]
fn a_cte_is_shared_and_a_view_is_not() {
    let scans = |query| count(&plan(query).plan, |op| matches!(op, Op::Scan { .. }));
    assert_eq!(scans("WITH c AS (SELECT id FROM emp) SELECT (SELECT max(id) FROM c) FROM c a, c b"), 1);
    assert_eq!(scans("SELECT 1 FROM rich a, rich b"), 2);
}

#[test]
fn a_chain_is_one_node() {
    let union = plan("SELECT 1 UNION SELECT 2 UNION SELECT 3 EXCEPT SELECT 4").plan;
    assert_eq!(union.op.inputs()[0].op.inputs().len(), 3);
    for length in 2..40 {
        let tests: Vec<String> = (0..length).map(|n| format!("i = {n}")).collect();
        let list: Vec<String> = (0..length).map(|n| n.to_string()).collect();
        let query = plan(&format!("SELECT {}, i IN ({}) FROM every", tests.join(" OR "), list.join(", ")));
        let exprs = query.plan.op.exprs();
        assert!(matches!(&exprs[0].kind, ExprKind::Call(_, operands) if operands.len() == length));
        assert_eq!(exprs[0], exprs[1]);
    }
}

#[test]
fn each_operator_has_the_place_of_its_text() {
    let text = "SELECT dept, max(pay) FROM (SELECT * FROM emp) e JOIN dept d ON (d.id = abs(e.dept)) \
        WHERE pay IN (1, 2) GROUP BY dept HAVING count(*) > 1 ORDER BY 1 LIMIT (2);";
    let query = plan(text);
    let mut places: Vec<&str> = (query.plan.descendants().iter())
        .map(|part| &text[part.span.start.column as usize - 1..part.span.end.column as usize - 1])
        .collect();
    places.sort_by_key(|place| (place.len(), *place));
    let select = &text[..text.find(" ORDER").unwrap()];
    let join = "(SELECT * FROM emp) e JOIN dept d ON (d.id = abs(e.dept))";
    let clauses = ["emp", "dept d", "GROUP BY dept", "SELECT * FROM emp", "HAVING count(*) > 1", "WHERE pay IN (1, 2)"];
    assert_eq!(places, [&clauses[..], &[join, select, text.trim_end_matches(';')]].concat());
}
