use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use crate::{Folder, Ran, SCHEMA, assert_has, utf16};

fn pair(id: impl Into<Value>, q1: &str, q2: &str) -> Value {
    json!({"id": id.into(), "schema": SCHEMA, "q1": q1, "q2": q2, "source": {"ignored": true}})
}

fn same(id: impl Into<Value>) -> Value {
    pair(id, "SELECT 'é' FROM emp", "SELECT 'é' FROM emp e")
}

fn answers(ran: &Ran) -> Vec<Value> {
    assert_eq!(ran.code, 0, "{}", ran.err);
    ran.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn batch(flags: &str, input: impl AsRef<[u8]>) -> Ran {
    Folder::with(&[]).feed(&format!("batch - {flags}"), input.as_ref())
}

fn column(answers: &[Value], key: &str) -> Value {
    answers.iter().map(|answer| answer[key].clone()).collect()
}

#[test]
fn each_verdict_comes_with_its_keys() {
    let lines = [
        same("a"),
        pair(2, "SELECT dept FROM emp", "SELECT DISTINCT dept FROM emp"),
        pair(json!([3]), "SELECT f(id) FROM emp", "SELECT g(id) FROM emp"),
        pair(Value::Null, "SELECT", "SELECT nope FROM emp"),
    ];
    let ran = batch("", lines.map(|line| format!("{line}\n")).concat());
    let answers = answers(&ran);
    assert_eq!(column(&answers, "id"), json!(["a", 2, [3], null]));
    assert_eq!(column(&answers, "verdict"), json!(["equivalent", "different", "unknown", "error"]));
    assert!(answers.iter().all(|answer| answer["micros"].is_u64()));
    assert!(answers[1]["counterexample"]["sql"].as_str().unwrap().starts_with("INSERT INTO emp"));
    assert_eq!(
        answers.iter().map(|answer| answer["reason"].is_string()).collect::<Vec<_>>(),
        [false, false, true, true]
    );
    assert_has(&ran.err, &["4 pairs: 1 equivalent, 1 different, 1 unknown, 1 error"]);
}

#[test]
fn a_line_overrules_the_flags() {
    let mut line = pair(1, "SELECT dept FROM emp", "SELECT DISTINCT dept FROM emp");
    let plain = line.to_string();
    line["semantics"] = "bag".into();
    let answers = answers(&batch("--semantics set", format!("{plain}\n{line}")));
    assert_eq!(column(&answers, "verdict"), json!(["equivalent", "different"]));
}

#[test]
fn answers_keep_the_order_of_the_input() {
    let line = |id: usize| if id.is_multiple_of(7) { pair(id, "SELECT 1 FROM emp", "SELECT 1") } else { same(id) };
    let input: String = (0..5000).map(|id| format!("{}\n", line(id))).collect();
    assert_eq!(column(&answers(&batch("--jobs 4", input)), "id"), (0..5000).collect::<Value>());
}

#[test]
fn an_answer_comes_before_the_input_ends() {
    let folder = Folder::with(&[]);
    let mut child = folder.command("batch -").spawn().unwrap();
    let mut out = BufReader::new(child.stdout.take().unwrap()).lines();
    for id in 0..3 {
        writeln!(child.stdin.as_ref().unwrap(), "{}", same(id)).unwrap();
        assert_has(&out.next().unwrap().unwrap(), &[&format!("\"id\":{id}")]);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_batch_quietly() {
    let folder = Folder::with(&[("pairs.jsonl", &format!("{}\n", same(1)).repeat(100))]);
    let ran = folder.run_into_closed_pipe("batch pairs.jsonl");
    assert_eq!((ran.code, ran.err.as_str()), (0, ""));
}

#[test]
fn a_bad_line_costs_only_that_line() {
    let with = |key: &str, value: Value| {
        let mut line = same("named");
        line[key] = value;
        line.to_string()
    };
    let bad = [
        ("nonsense".to_string(), Value::Null, "line 1: expected a JSON object"),
        (r#"["id", "", "SELECT 1", "SELECT 1", null, null]"#.into(), Value::Null, "expected a JSON object"),
        (r#"{"id": 1, "schema": "CREATE"#.into(), Value::Null, "EOF"),
        (r#"{"id": 1, "schema": "", "q1": "SELECT 1"}"#.into(), json!(1), "missing field `q2`"),
        (with("q1", json!(7)), json!("named"), "expected a string"),
        (with("dialect", json!("oracle")), json!("named"), "`postgres` or `calcite`"),
        (with("schema", json!("CREATE TABLE t (a int")), json!("named"), "(schema, line 1"),
        (with("q1", json!("(".repeat(100_000))), json!("named"), "limit"),
        (format!("{{\"q1\": {}", "[".repeat(100_000)), Value::Null, "expected a string"),
        ("x".repeat(65 << 20), Value::Null, "limit of 64 MiB"),
    ];
    let input: String = bad.iter().map(|(line, ..)| format!("{line}\n\n{}\n", same(0))).collect();
    let answers = answers(&batch("", input));
    assert_eq!(answers.len(), 2 * bad.len());
    for ((_, id, cause), two) in bad.iter().zip(answers.chunks(2)) {
        assert_eq!((&two[0]["id"], column(two, "verdict")), (id, json!(["error", "equivalent"])), "{cause}");
        assert_has(two[0]["reason"].as_str().unwrap(), &[cause]);
    }
}

#[test]
fn any_encoding_is_read() {
    let text = format!("{}\r\n{}\r\n", same("é"), same("é"));
    let windows_1252: Vec<u8> = text.chars().map(|c| c as u8).collect();
    let joined = format!("\u{feff}{}\n", same("é")).repeat(2);
    for input in [utf16(&text), windows_1252, joined.into_bytes()] {
        let answers = answers(&batch("", input));
        assert_eq!(column(&answers, "id"), json!(["é", "é"]));
        assert_eq!(column(&answers, "verdict"), json!(["equivalent", "equivalent"]));
    }
}

#[test]
fn damaged_lines_each_get_one_answer() {
    let sound = pair(
        1,
        "SELECT dept, COUNT(*) FROM emp WHERE salary IN (1, 2) GROUP BY dept",
        "SELECT (1), 'a' || name FROM emp",
    );
    let mut random = fastrand::Rng::with_seed(1);
    let mut input = Vec::new();
    for _ in 0..3000 {
        let mut line = sound.to_string().into_bytes();
        for _ in 0..random.usize(1..4) {
            let start = random.usize(1..line.len());
            let end = (start + random.usize(0..12)).min(line.len());
            let patch = match random.u8(0..4) {
                0 => Vec::new(),
                1 => vec![random.u8(..)],
                2 => line[start..end].repeat(2),
                _ => random
                    .choice(["\\u0000", "\\ud800", "\\\"", "'", "(", "{", "/*", "$$", "1e999", "\\n"])
                    .unwrap()
                    .into(),
            };
            line.splice(start..end, patch.into_iter().filter(|&byte| byte != b'\n'));
            line.resize(line.len().max(2), b' ');
        }
        input.extend(line.into_iter().chain([b'\n']));
    }
    let ran = batch("--only prove", input);
    assert_eq!(answers(&ran).len(), 3000);
    assert!(!ran.err.contains("panicked"), "{}", ran.err);
}
