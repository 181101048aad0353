use std::fs;

use crate::{Folder, Ran, assert_has, utf16};

const CHECK: &str = "check --schema schema.sql a.sql b.sql";
const EQUIVALENT: [&str; 2] = ["SELECT id FROM emp WHERE salary + 5 > 15", "SELECT id FROM emp WHERE salary > 10"];
const DIFFERENT: [&str; 2] = ["SELECT dept FROM emp", "SELECT DISTINCT dept FROM emp"];
const UNKNOWN: [&str; 2] = ["SELECT bonus(salary) FROM emp", "SELECT tax(salary) FROM emp"];
const INVALID: [&str; 2] = ["SELECT id FROM emp", "SELECT id\nFROM emp WHERE name = 'Zoë' AND salry > 1"];

fn folder([first, second]: [&str; 2]) -> Folder {
    Folder::with(&[("a.sql", first), ("b.sql", second)])
}

fn check(queries: [&str; 2], flags: &str) -> Ran {
    folder(queries).run(&format!("{CHECK} {flags}"))
}

#[test]
fn the_exit_code_is_the_verdict_in_both_formats_and_into_a_closed_pipe() {
    for (queries, code, verdict) in
        [(EQUIVALENT, 0, "equivalent"), (DIFFERENT, 1, "different"), (INVALID, 2, "error"), (UNKNOWN, 3, "unknown")]
    {
        let text = check(queries, "");
        assert_eq!(text.code, code);
        assert!(if code == 2 { &text.err } else { &text.out }.starts_with(&format!("{verdict}: ")), "{}", text.out);

        let json = check(queries, "--format json");
        assert_eq!((json.code, &json.json()["verdict"]), (code, &verdict.into()));
        assert_eq!(json.json()["reason"].is_string(), code >= 2);
        assert!(json.json()["micros"].is_u64());

        for format in ["text", "json"] {
            let closed = folder(queries).run_into_closed_pipe(&format!("{CHECK} --format {format}"));
            assert_eq!(closed.code, code, "{}", closed.err);
        }
    }
}

#[test]
fn an_error_underlines_its_cause() {
    let underline = format!("| {}^^^^^\n", " ".repeat("FROM emp WHERE name = 'Zoe' AND ".len()));
    assert_has(&check(INVALID, "").err, &["`salry`", "b.sql:2:33", &underline]);
}

#[test]
fn a_counterexample_is_shown_as_tables_and_as_sql() {
    let ran = check(["SELECT id FROM emp WHERE dept = dept", "SELECT id FROM emp"], "");
    let parts =
        ["Table emp", "| dept |", "| NULL", "Result of a.sql\n  (no rows)", "Result of b.sql", "INSERT INTO emp"];
    assert_has(&ran.out, &parts);
}

#[test]
fn the_proof_is_printed_on_request() {
    assert!(!check(EQUIVALENT, "").out.contains("COLS1"));
    assert_has(&check(EQUIVALENT, "--steps").out, &["Normal form of a.sql", "Normal form of b.sql", "COLS1", "holds"]);
}

#[test]
fn flags_reach_the_checker() {
    assert_eq!(check(DIFFERENT, "--semantics set").code, 0);
    assert_eq!(check(DIFFERENT, "--only prove").code, 3);
    assert_eq!(check(EQUIVALENT, "--only refute").code, 3);
    assert_eq!(check(EQUIVALENT, "--effort 4294967295").code, 0);
    let by_key = ["SELECT id, MAX(salary) FROM emp GROUP BY id", "SELECT id, salary FROM emp"];
    assert_eq!(check(by_key, "").code, 0);
    assert_eq!(check(by_key, "--no-normalize").code, 3);
    let unnamed = ["SELECT t.EXPR$0 FROM (SELECT id + 1 FROM emp) t", "SELECT id + 1 FROM emp"];
    assert_eq!(check(unnamed, "--dialect calcite").code, 0);
    assert_eq!(check(unnamed, "").code, 2);
}

#[test]
fn what_the_verdict_ignores_is_noted() {
    let sorted = ["SELECT id AS a FROM emp ORDER BY id", "SELECT id::bigint AS b FROM emp ORDER BY id DESC"];
    let ran = check(sorted, "");
    assert_eq!(ran.code, 0);
    assert_has(&ran.out, &["names differ: `a` and `b`", "types differ: `integer` and `bigint`", "ORDER BY"]);
    assert_has(&check(sorted, "--semantics ordered").out, &["different: ", "their order is not"]);
    assert!(!check(EQUIVALENT, "").out.contains("Notes"));
}

#[test]
fn a_containment_is_named() {
    let ran = check(["SELECT dept FROM emp", "SELECT dept FROM emp WHERE salary > 1"], "--semantics set");
    assert_has(&ran.out, &["different: ", "every row of b.sql is a row of a.sql"]);
}

#[test]
fn obligations_are_exported_with_their_status() {
    let folder = folder([
        "SELECT id FROM emp WHERE salary > dept AND dept > 3",
        "SELECT id FROM emp WHERE salary > dept AND dept > 3 AND salary > 4",
    ]);
    assert_eq!(folder.run(&format!("{CHECK} --smtlib out/smt")).code, 0);
    let script = fs::read_to_string(folder.0.path().join("out/smt/000001-0001.smt2")).unwrap();
    assert_has(&script, &["(set-info :status unsat)", "(check-sat)"]);
}

#[test]
fn any_encoding_is_read_from_a_file_or_from_standard_input() {
    let folder = folder(["SELECT 'é'", ""]);
    for bytes in [utf16("select 'é';\r\n"), b"\xef\xbb\xbfSELECT '\xc3\xa9'".to_vec(), b"SELECT\xa0'\xe9'".to_vec()] {
        folder.write("b.sql", &bytes);
        assert_eq!(folder.run(CHECK).code, 0);
        assert_eq!(folder.feed("check --schema schema.sql a.sql -", &bytes).code, 0);
    }
}

#[test]
fn colour_comes_only_when_asked_for_and_never_from_the_input() {
    let folder = folder(["SELECT '\x1b[31m'::text AS \"\x1b[31m\"", "SELECT 'x'"]);
    assert!(!folder.run(CHECK).out.contains('\x1b'));
    let coloured = Ran::from(folder.command(CHECK).env("CLICOLOR_FORCE", "1").output().unwrap()).out;
    assert!(coloured.starts_with('\x1b'));
    assert_has(&coloured, &["\\u{1b}[31m"]);
}
