//! `--steps`: the rules that fired, both normal forms, and the comparison from the leaves up.

use std::io::{self, Write};

use bagproof::report::{Answer, Formula, Input, Obligation, Proof, Step, Tree};

use super::{ASIDE, BAD, GOOD, Sources, counted, heading, label, printable};

pub fn write(out: &mut dyn Write, proof: &Proof, sources: &Sources) -> io::Result<()> {
    for (input, normal_form) in [Input::Q1, Input::Q2].into_iter().zip(&proof.trees) {
        let name = &sources[input].name;
        let rewrites: Vec<_> = proof.rewrites.iter().filter(|rewrite| rewrite.query == input).collect();
        if !rewrites.is_empty() {
            heading(out, &format!("Rules applied to {name}"))?;
        }
        for run in rewrites.chunk_by(|a, b| a.rule == b.rule) {
            let times = if run.len() > 1 { format!(" ({} times)", run.len()) } else { String::new() };
            writeln!(out, "  {}{times}: {}", run[0].rule, printable(&run[0].why))?;
        }
        heading(out, &format!("Normal form of {name}"))?;
        tree(out, normal_form, "  ", "  ")?;
    }
    omitted(out, proof.omitted_rewrites, "more use of a rule", "more uses of rules")?;
    for (comparison, number) in proof.steps.iter().zip(1..) {
        step(out, number, comparison)?;
    }
    omitted(out, proof.omitted_steps, "more step", "more steps")
}

fn omitted(out: &mut dyn Write, count: usize, one: &str, many: &str) -> io::Result<()> {
    if count == 0 { Ok(()) } else { writeln!(out, "\nNot shown: {}.", counted(count, one, many)) }
}

/// `lead` starts the node's own line, and `indent` each line below it.
fn tree(out: &mut dyn Write, node: &Tree, lead: &str, indent: &str) -> io::Result<()> {
    writeln!(out, "{lead}{} {}", printable(&node.title), label(&format!("[{}]", node.id), ASIDE))?;
    let stem = if node.children.is_empty() { ' ' } else { '│' };
    for detail in &node.details {
        writeln!(out, "{indent}{stem} {}", printable(detail))?;
    }
    for (child, position) in node.children.iter().zip(1..) {
        let (branch, below) = if position == node.children.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        tree(out, child, &format!("{indent}{branch}"), &format!("{indent}{below}"))?;
    }
    Ok(())
}

fn step(out: &mut dyn Write, number: usize, step: &Step) -> io::Result<()> {
    heading(out, &format!("Step {number}: {} ({})", step.title, step.name))?;
    writeln!(out, "  {}", label(&step.why, ASIDE))?;
    if step.nodes.iter().all(|ids| !ids.is_empty()) {
        let [first, second] = step.nodes.each_ref().map(|ids| joined(ids.iter().map(|id| format!("[{id}]"))));
        field(out, "nodes", &format!("{first} against {second}"))?;
    }
    if let Some(qpsr) = &step.qpsr {
        let row = |columns: &[Formula]| joined(columns.iter().map(|column| column.plain.clone()));
        field(out, "COLS1", &row(&qpsr.cols1))?;
        field(out, "COLS2", &row(&qpsr.cols2))?;
        field(out, "COND", &qpsr.cond.plain)?;
        field(out, "ASSIGN", &qpsr.assign.plain)?;
    }
    step.obligations.iter().try_for_each(|asked| obligation(out, asked))?;
    writeln!(out, "  {}", if step.holds { label("holds", GOOD) } else { label("fails", BAD) })
}

fn obligation(out: &mut dyn Write, asked: &Obligation) -> io::Result<()> {
    field(out, "asked", &asked.question)?;
    if asked.premises.plain != "true" {
        field(out, "given", &asked.premises.plain)?;
    }
    field(out, "formula", &asked.formula.plain)?;
    for short in &asked.names {
        field(out, "where", &format!("{} is {}", short.name, short.value))?;
    }
    for fact in &asked.facts {
        field(out, "law", &format!("{}: {}", fact.name, fact.why))?;
    }
    let answer = match asked.answer {
        Answer::Sat => "sat",
        Answer::Unsat => "unsat",
        Answer::Unknown => "unknown",
    };
    field(out, answer, &asked.meaning)?;
    if asked.model.is_empty() {
        return Ok(());
    }
    field(out, "model", &joined(asked.model.iter().map(|binding| format!("{} = {}", binding.name, binding.value))))
}

fn field(out: &mut dyn Write, name: &str, text: &str) -> io::Result<()> {
    let names = [name].into_iter().chain(std::iter::repeat(""));
    names.zip(text.split('\n')).try_for_each(|(name, line)| writeln!(out, "  {name:8} {}", printable(line)))
}

fn joined(parts: impl Iterator<Item = String>) -> String {
    parts.collect::<Vec<_>>().join(", ")
}
