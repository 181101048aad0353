//! The files in `tests/cases`. A line that fits no rule of the format is a failure, so no case is lost in silence.
//!
//! ```sql
//! -- schema
//! CREATE TABLE emp (id int PRIMARY KEY, pay int);
//!
//! -- case: grouping on a key is a projection
//! -- expect: equivalent by ungroup-on-key
//! SELECT id, SUM(pay) FROM emp GROUP BY id;
//! SELECT id, pay FROM emp;
//! ```
//!
//! A schema holds until the next one. A case may also have the lines `-- dialect: calcite` and `-- semantics: set`.

use std::fs;
use std::path::Path;

use bagproof::{Options, Report};
use serde::de::DeserializeOwned;

pub struct Case {
    /// The file, the line and the name.
    pub title: String,
    pub schema: String,
    pub queries: [String; 2],
    pub options: Options,
    pub expect: Expect,
}

pub enum Expect {
    /// `equivalent [by NAME, …]`: the rules, steps or facts that the proof must use.
    Equivalent { by: Vec<String> },
    /// `different`
    Different,
    /// `unknown [saying TEXT]`: a part of the reason.
    Unknown { saying: String },
    /// `error [saying TEXT]`
    Error { saying: String },
}

impl Case {
    pub fn check(&self, adjust: impl FnOnce(&mut Options)) -> Report {
        let mut options = self.options.clone();
        adjust(&mut options);
        bagproof::check(&self.schema, &self.queries[0], &self.queries[1], &options)
    }
}

/// Every case whose title holds the text in the environment variable `CASES`.
pub fn selected() -> Vec<Case> {
    let filter = std::env::var("CASES").unwrap_or_default();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let mut cases = Vec::new();
    for path in paths.iter().filter(|path| path.extension().is_some_and(|extension| extension == "sql")) {
        let name = format!("tests/cases/{}", path.file_name().unwrap().display());
        cases.extend(parse(&name, &fs::read_to_string(path).unwrap()).unwrap_or_else(|fault| panic!("{fault}")));
    }
    cases.retain(|case| case.title.contains(&filter));
    assert!(!cases.is_empty(), "no case has `{filter}` in its file's name or its own");
    cases
}

fn parse(file: &str, text: &str) -> Result<Vec<Case>, String> {
    let lines: Vec<(&str, usize)> = text.lines().zip(1..).collect();
    let starts_block = |line: &str| line.trim_end() == "-- schema" || line.starts_with("-- case:");
    let (mut schema, mut cases) = (String::new(), Vec::new());
    for block in lines.chunk_by(|_, (line, _)| !starts_block(line)) {
        let (first, number) = block[0];
        let body: Vec<&str> = block[1..].iter().map(|(line, _)| *line).collect();
        if let Some(name) = first.strip_prefix("-- case:") {
            let title = format!("{file}:{number}: {}", name.trim());
            cases.push(case(&title, &schema, &body).map_err(|fault| format!("{title}: {fault}"))?);
        } else if starts_block(first) {
            schema = body.join("\n");
        } else if let Some((_, number)) = block.iter().find(|(line, _)| !is_remark(line)) {
            return Err(format!("{file}:{number}: SQL before the first `-- schema` or `-- case:`"));
        }
    }
    Ok(cases)
}

fn case(title: &str, schema: &str, body: &[&str]) -> Result<Case, String> {
    let (mut options, mut expect) = (Options::default(), None);
    let (mut queries, mut open) = (Vec::new(), Vec::new());
    for &line in body {
        if let Some(text) = line.strip_prefix("-- expect:") {
            expect = Some(expectation(text.trim())?);
        } else if let Some(name) = line.strip_prefix("-- dialect:") {
            options.dialect = named(name)?;
        } else if let Some(name) = line.strip_prefix("-- semantics:") {
            options.semantics = named(name)?;
        } else if !(open.is_empty() && is_remark(line)) {
            open.push(line);
            if line.trim_end().ends_with(';') {
                queries.push(std::mem::take(&mut open).join("\n"));
            }
        }
    }
    let queries = queries.try_into().ok().filter(|_| open.is_empty());
    Ok(Case {
        title: title.to_string(),
        schema: schema.to_string(),
        queries: queries.ok_or("expected two queries, each with `;` at the end of its last line")?,
        options,
        expect: expect.ok_or("no `-- expect:` line")?,
    })
}

fn expectation(text: &str) -> Result<Expect, String> {
    let (verdict, rest) = text.split_once(' ').unwrap_or((text, ""));
    let (keyword, detail) = rest.split_once(' ').unwrap_or((rest, ""));
    Ok(match (verdict, keyword) {
        ("equivalent", "") => Expect::Equivalent { by: Vec::new() },
        ("equivalent", "by") => Expect::Equivalent { by: detail.split(',').map(|name| name.trim().into()).collect() },
        ("different", "") => Expect::Different,
        ("unknown", "" | "saying") => Expect::Unknown { saying: detail.into() },
        ("error", "" | "saying") => Expect::Error { saying: detail.into() },
        _ => return Err(format!("`{text}` is no expectation")),
    })
}

fn named<T: DeserializeOwned>(name: &str) -> Result<T, String> {
    serde_json::from_value(name.trim().into()).map_err(|error| error.to_string())
}

fn is_remark(line: &str) -> bool {
    line.trim().is_empty() || line.starts_with("--")
}

#[test]
fn a_malformed_case_is_refused() {
    for (text, fault) in [
        ("SELECT 1;", "f:1: SQL before"),
        ("-- case: a\nSELECT 1;\nSELECT 2;", "f:1: a: no `-- expect:`"),
        ("-- case: a\n-- expect: same\nSELECT 1;\nSELECT 2;", "no expectation"),
        ("-- case: a\n-- expect: different\nSELECT 1;", "two queries"),
        ("-- case: a\n-- expect: different\nSELECT 1;\nSELECT 2;\nSELECT 3", "two queries"),
        ("-- case: a\n-- expect: different\nSELECT 1;\nSELECT 2;\n--case: b\nSELECT 1;\nSELECT 2;", "two queries"),
    ] {
        assert!(parse("f", text).err().is_some_and(|message| message.contains(fault)), "{text}");
    }
}
