//! Holds the checker to the pairs in `tests/cases`, whose format `harness/reader.rs` describes.
//!
//! `CASES=joins cargo test --test cases` runs those with `joins` in their file's name or their own.

mod harness;

use std::collections::BTreeSet;
use std::io::Write;
use std::process::Command;

use bagproof::report::{Answer, Obligation};
use bagproof::{Half, Report, Verdict};
use harness::{Expect, each_case};

#[test]
fn verdicts_are_as_expected() {
    each_case(|case| {
        let report = case.check(|_| {});
        match &case.expect {
            Expect::Equivalent { by } => is(Verdict::Equivalent, &report).and_then(|()| uses(by, &report)),
            Expect::Different => is(Verdict::Different, &report),
            Expect::Unknown { saying } => is(Verdict::Unknown, &report).and_then(|()| says(saying, &report)),
            Expect::Error { saying } => is(Verdict::Error, &report).and_then(|()| says(saying, &report)),
        }?;
        is(report.verdict, &case.check(|options| options.explain = false))
            .map_err(|fault| format!("without `explain`: {fault}"))
    });
}

/// In a whole check the half that succeeds first hides what the other would have said.
#[test]
fn the_other_half_finds_nothing() {
    each_case(|case| {
        let half = match case.expect {
            Expect::Equivalent { .. } => Half::Refute,
            Expect::Different => Half::Prove,
            Expect::Unknown { .. } | Expect::Error { .. } => return Ok(()),
        };
        is(Verdict::Unknown, &case.check(|options| options.only = Some(half)))
    });
}

/// Needs the command `z3`.
#[test]
fn z3_disputes_no_unsat() {
    each_case(|case| {
        let report = case.check(|options| options.only = Some(Half::Prove));
        let asked: Vec<&Obligation> = obligations(&report).collect();
        if asked.is_empty() {
            return Ok(());
        }
        let answers = z3(&asked)?;
        if answers.len() != asked.len() {
            return Err(format!("z3 gave {answers:?} for {} obligations", asked.len()));
        }
        for (obligation, answer) in asked.iter().zip(answers) {
            if answer != "unsat" && (obligation.answer == Answer::Unsat || answer != "sat") {
                return Err(format!("ours is {:?} and z3's {answer} on\n{}", obligation.answer, obligation.smtlib));
            }
        }
        Ok(())
    });
}

fn is(expected: Verdict, report: &Report) -> Result<(), String> {
    if report.verdict == expected {
        return Ok(());
    }
    let detail = report.reason.as_deref().or(report.counterexample.as_ref().map(|found| found.sql.as_str()));
    Err(format!("expected {expected:?}, got {:?}: {}", report.verdict, detail.unwrap_or_default()))
}

fn says(text: &str, report: &Report) -> Result<(), String> {
    match &report.reason {
        Some(reason) if reason.contains(text) => Ok(()),
        reason => Err(format!("expected a reason with `{text}`, got {reason:?}")),
    }
}

fn uses(names: &[String], report: &Report) -> Result<(), String> {
    let proof = report.proof.as_ref().ok_or("the report holds no proof")?;
    let rules = proof.rewrites.iter().map(|rewrite| &rewrite.rule);
    let steps = proof.steps.iter().map(|step| &step.name);
    let facts = obligations(report).flat_map(|obligation| &obligation.facts).map(|fact| &fact.name);
    let used: BTreeSet<&String> = rules.chain(steps).chain(facts).collect();
    match names.iter().find(|name| !used.contains(name)) {
        Some(name) => Err(format!("proved without `{name}`, by {used:?}")),
        None => Ok(()),
    }
}

fn obligations(report: &Report) -> impl Iterator<Item = &Obligation> {
    report.proof.iter().flat_map(|proof| &proof.steps).flat_map(|step| &step.obligations)
}

/// A line for each obligation, unless z3 complains.
fn z3(obligations: &[&Obligation]) -> Result<Vec<String>, String> {
    let mut script = tempfile::NamedTempFile::new().unwrap();
    for obligation in obligations {
        // With a stated status, z3 reports any other answer as an error, even `unsat` where we found no proof.
        let lines = obligation.smtlib.lines().filter(|line| !line.contains(":status") && *line != "(exit)");
        writeln!(script, "{}\n(reset)", lines.collect::<Vec<_>>().join("\n")).unwrap();
    }
    let output = Command::new("z3").args(["-smt2", "-T:300"]).arg(script.path()).output();
    let output = output.map_err(|error| format!("cannot run z3, which `./build.sh test` installs: {error}"))?;
    Ok(String::from_utf8_lossy(&output.stdout).lines().map(String::from).collect())
}
