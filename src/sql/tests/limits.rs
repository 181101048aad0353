//! Large input binds or is refused by name, on a thread's default stack of 2 MB.

use super::{SCHEMA, bound, schema};
use crate::sql::limits::HEIGHT;
use crate::sql::{FailureKind, bind};
use crate::{Dialect, Options, Verdict, check};

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), core, &close.repeat(depth)].concat()
}

fn numbered(count: usize, part: impl Fn(usize) -> String) -> String {
    (1..=count).map(part).collect()
}

type Shape = fn(usize) -> String;

/// Each shape, with a size at which it must still bind.
const SHAPES: &[(Shape, usize)] = &[
    (|n| format!("SELECT {} FROM emp", nested("(", "id", ")", n)), 200),
    (|n| format!("SELECT {} FROM emp", nested("abs(", "id", ")", n)), 200),
    (|n| format!("SELECT {} FROM emp", nested("CASE WHEN id = 1 THEN ", "id", " END", n)), 200),
    (|n| format!("SELECT {} FROM emp", nested("id = 1 OR (id = 2 AND (", "true", "))", n)), 100),
    (|n| format!("SELECT {} FROM emp", nested("nullif(", "id", ", 1)", n)), 10),
    (|n| format!("SELECT {}", nested("NOT ", "true", "", n)), 200),
    (|n| format!("SELECT {} FROM emp", nested("id + ", "1", "", n)), 350),
    (|n| format!("SELECT {} FROM emp", nested("", "id", "::text::int", n)), 150),
    (|n| format!("SELECT {} FROM emp", nested("", "id = 1", " IS NULL BETWEEN true AND true", n)), 10),
    (|n| format!("SELECT 1 FROM emp WHERE {}", nested("id = 1 OR ", "true", "", n)), 50_000),
    (|n| format!("SELECT 1 FROM emp WHERE id IN ({})", nested("1, ", "2", "", n)), 50_000),
    (|n| nested("SELECT * FROM (", "SELECT 1", ") t", n), 90),
    (|n| nested("SELECT 1 FROM emp WHERE id > 0 AND id IN (", "SELECT 1", ")", n), 60),
    (|n| nested("SELECT max(id) OVER (ORDER BY (", "SELECT 1", ")) FROM emp", n), 40),
    (|n| nested("WITH c AS (", "SELECT 1", ") SELECT * FROM c", n), 90),
    (|n| nested("SELECT 1 UNION ", "SELECT 1", "", n), 1500),
    (|n| nested("SELECT 1 UNION SELECT 1 EXCEPT ", "SELECT 1", "", n), 240),
    (|n| format!("SELECT 1 FROM dept{}", numbered(n, |i| format!(" JOIN dept d{i} USING (id)"))), 400),
    (|n| format!("SELECT 1 FROM dept{}", numbered(n, |i| format!(" FULL JOIN dept d{i} USING (id)"))), 100),
    (|n| format!("SELECT 1 FROM dept{}{}", numbered(n, |i| format!(" JOIN dept d{i}")), " ON true".repeat(n)), 100),
    (
        |n| {
            let chain = numbered(n, |i| format!(", c{i} AS (SELECT a.id FROM c{0} a, c{0} b)", i - 1));
            format!("SELECT (WITH c0 AS (SELECT id){chain} SELECT (SELECT id FROM c{n})) FROM emp GROUP BY id")
        },
        240,
    ),
];

fn on_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn what_people_bring_binds() {
    on_small_stack(|| {
        for (shape, size) in SHAPES {
            let query = bound(&shape(*size)).unwrap_or_else(|failure| panic!("{}: {failure:?}", shape(2)));
            assert!(query.plan.extent.height as usize <= HEIGHT.most);
        }
    });
}

#[test]
fn what_is_larger_binds_or_names_a_limit() {
    on_small_stack(|| {
        for (shape, _) in SHAPES {
            for size in [99, 199, 399, 490, 1990, 30_000] {
                if let Err(failure) = bound(&shape(size)) {
                    assert!(failure.message.contains("past the limit of"), "{}: {failure:?}", shape(2));
                }
                // The parser drops what it has built when it meets an error.
                assert!(bound(&(shape(size) + " )")).is_err());
            }
            assert_eq!(bound(&shape(200_000)).unwrap_err().kind, FailureKind::Invalid);
        }
    });
}

/// The library promises to fit the stack of a main thread, with the proof drawn and the counterexample shrunk.
#[test]
fn what_binds_is_checked_within_eight_megabytes() {
    let test = || {
        for (shape, size) in SHAPES {
            let deepest = [490, 240, 199, *size].map(shape).into_iter().find(|query| bound(query).is_ok()).unwrap();
            let verdict = |other| check(SCHEMA, &deepest, other, &Options::default()).verdict;
            assert!(matches!(verdict(&deepest), Verdict::Equivalent | Verdict::Unknown), "{}", shape(2));
            assert_ne!(verdict("SELECT 2"), Verdict::Equivalent, "{}", shape(2));
        }
    };
    std::thread::Builder::new().stack_size(8 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn views_cannot_expand_without_end() {
    on_small_stack(|| {
        let doubling = numbered(40, |i| format!("CREATE VIEW v{i} AS SELECT a.id FROM v{0} a, v{0} b;", i - 1));
        let schema =
            schema(&format!("{SCHEMA}; CREATE VIEW v0 AS TABLE dept; {doubling} CREATE VIEW own AS TABLE own"));
        for query in ["TABLE v40", "TABLE own"] {
            assert!(bind(&schema, query, Dialect::Postgres).unwrap_err().message.contains("past the limit of"));
        }
    });
}
