use serde_json::{Value, json};

use crate::{Folder, assert_has};

const WORKLOAD: &str = "\
SELECT name FROM emp WHERE salary > 10;
SELECT name FROM emp WHERE salary >= 10; -- a near miss; it stands alone
SELECT e.name FROM emp e WHERE NOT e.salary < 11;
SELECT nme FROM emp;
SELECT name FROM (SELECT * FROM emp WHERE salary + 1 > 11) rich;
SELECT dept FROM emp GROUP BY dept; SELECT DISTINCT dept FROM emp;
SELECT dept FROM emp;
SELECT random() FROM emp;
SELECT random() FROM emp
";

fn overlap(queries: &str, flags: &str) -> Value {
    let ran =
        Folder::with(&[]).feed(&format!("overlap --schema schema.sql - --format json {flags}"), queries.as_bytes());
    assert_eq!(ran.code, 0, "{}", ran.err);
    ran.json()
}

/// The text of each use of each shared sub-query, none of which spans two lines.
fn shared(queries: &str) -> Vec<Vec<&str>> {
    let text = |used: &Value| {
        let [line, start, end] = ["/start/line", "/start/column", "/end/column"]
            .map(|path| used["span"].pointer(path).unwrap().as_u64().unwrap() as usize - 1);
        &queries.lines().nth(line).unwrap()[start..end]
    };
    let report = overlap(queries, "");
    let groups = report["shared"].as_array().unwrap().iter();
    groups.map(|shared| shared["uses"].as_array().unwrap().iter().map(text).collect()).collect()
}

#[test]
fn classes_hold_the_proved_and_no_others() {
    let report = overlap(WORKLOAD, "");
    assert_eq!(report["queries"], 10);
    assert_eq!(report["classes"], json!([[0, 2, 4], [5, 6]]));
    assert_eq!(report["unread"][0]["query"], 3);
    assert_eq!(report["unread"][0]["span"]["start"], json!({"line": 4, "column": 8}));
    assert_eq!(report["locations"][6]["span"]["start"], json!({"line": 6, "column": 37}));
    for (figure, value) in [
        ("queries_with_overlap", 5),
        ("equivalent_pairs", 4),
        ("pairs_with_join_or_aggregate", 1),
        ("highest_frequency", 3),
    ] {
        assert_eq!(report["figures"][figure], value, "{figure}");
    }
}

#[test]
fn classes_follow_the_semantics() {
    assert_eq!(overlap(WORKLOAD, "--semantics set")["classes"], json!([[0, 2, 4], [5, 6, 7]]));
    let sorted = "SELECT id FROM emp ORDER BY id; SELECT id FROM emp ORDER BY id DESC; SELECT id FROM emp ORDER BY 1";
    assert_eq!(overlap(sorted, "")["classes"], json!([[0, 1, 2]]));
    assert_eq!(overlap(sorted, "--semantics ordered")["classes"], json!([[0, 2]]));
}

#[test]
fn shared_subqueries_come_with_their_places_and_the_largest_saving_first() {
    let queries = "\
SELECT id FROM emp WHERE salary = (SELECT MAX(salary) FROM emp);
SELECT name FROM emp WHERE salary < (SELECT MAX(e.salary) FROM emp e);
WITH big AS (SELECT dept FROM emp GROUP BY dept HAVING COUNT(*) > 2) SELECT COUNT(*) FROM big;
SELECT id FROM emp WHERE dept IN (SELECT dept FROM emp GROUP BY 1 HAVING COUNT(id) >= 3);
SELECT dept FROM emp GROUP BY dept HAVING 2 < COUNT(1);";
    let large = vec![
        "SELECT dept FROM emp GROUP BY dept HAVING COUNT(*) > 2",
        "SELECT dept FROM emp GROUP BY 1 HAVING COUNT(id) >= 3",
        "SELECT dept FROM emp GROUP BY dept HAVING 2 < COUNT(1)",
    ];
    assert_eq!(shared(queries), [large, vec!["SELECT MAX(salary) FROM emp", "SELECT MAX(e.salary) FROM emp e"]]);
}

#[test]
fn what_saves_nothing_or_cannot_run_alone_is_not_shared() {
    for queries in [
        // Bare scans.
        "SELECT id FROM emp WHERE dept IN (SELECT id FROM emp); SELECT name FROM (SELECT * FROM emp) e WHERE id IN (SELECT id FROM emp)",
        // Correlated, each to another row.
        "SELECT (SELECT MAX(id) FROM emp WHERE dept = e.id) FROM emp e; SELECT (SELECT MAX(id) FROM emp WHERE dept = e.id) FROM (SELECT 1 AS id) e",
        // Twice in one query.
        "SELECT (SELECT MAX(id) FROM emp), (SELECT MAX(id) FROM emp); SELECT 1",
        // Inside queries that are equivalent as a whole.
        "SELECT id FROM emp WHERE id = (SELECT MAX(dept) FROM emp); SELECT id FROM emp WHERE (SELECT MAX(dept) FROM emp) = id",
        // Steps of different recursions.
        "WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT n + 1 FROM r WHERE n < 5) SELECT n FROM r;\nWITH RECURSIVE r(n) AS (SELECT 2 UNION SELECT n + 1 FROM r WHERE n < 5) SELECT n FROM r",
    ] {
        assert_eq!(shared(queries), Vec::<Vec<&str>>::new(), "{queries}");
    }
}

#[test]
fn queries_that_only_constants_tell_apart_cost_few_comparisons_on_any_number_of_threads() {
    let two = |n: usize| format!("SELECT name FROM emp WHERE id = {n}; SELECT name FROM emp WHERE {n} = id;\n");
    let queries: String = (0..200).map(|n| two(n * 1000)).collect();
    let report = overlap(&queries, "--jobs 1");
    assert_eq!(report["classes"], (0..200).map(|n| json!([2 * n, 2 * n + 1])).collect::<Value>());
    assert!(report["figures"]["pairs_compared"].as_u64().unwrap() < 2000);
    assert_eq!(report, overlap(&queries, "--jobs 3"));
}

#[test]
fn a_folder_is_read_in_order_of_name() {
    let folder = Folder::with(&[
        ("b/late.SQL", "\n  SELECT id FROM emp WHERE 1 < dept"),
        ("a.sql", "SELECT id FROM emp WHERE dept > 1;\nSELECT 'open"),
        ("notes.txt", "SELECT 1"),
        (".hidden/c.sql", "SELECT 1"),
    ]);
    let report = folder.run("overlap --schema schema.sql . --format json").json();
    assert_eq!((&report["files"], &report["classes"]), (&json!(["./a.sql", "./b/late.SQL"]), &json!([[0, 2]])));
    let ran = folder.run("overlap --schema schema.sql .");
    let class =
        "Class 1: 2 equivalent queries\n  ./a.sql:1:1  SELECT id FROM emp WHERE dept > 1\n  ./b/late.SQL:2:3  SELECT";
    assert_has(&ran.out, &[class, "Not read\n  ./a.sql:2:"]);
    assert_eq!((ran.code, ran.err.as_str()), (0, ""));
}

#[test]
fn an_empty_workload_has_no_classes_and_a_broken_schema_is_an_error() {
    assert_eq!(overlap("-- nothing\n", "")["queries"], 0);
    let ran = Folder::with(&[("bad.sql", "CREATE TABLE t (a int")]).run("overlap --schema bad.sql -");
    assert_eq!(ran.code, 2);
    assert_has(&ran.err, &["bad.sql:1:"]);
}
