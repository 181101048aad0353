//! Growth. Pairs whose ids differ only in a size, as `joins-4-off` and `joins-40-off` do, are one shape.

use crate::pairs::Run;
use crate::table::{Table, millis, ratio};

pub fn table(runs: &[Run]) -> Table {
    let mut table =
        Table::new("Ten times the size", "pair | verdict | ms | at ten times: verdict | at ten times: ms | ratio");
    for run in runs.iter().filter(|run| run.file.name.contains("scale")) {
        for small in &run.answers {
            let Some((id, larger)) = small.id.as_str().and_then(|id| Some((id, tenfold(id)?))) else { continue };
            let Some(large) = run.answers.iter().find(|answer| answer.id == larger) else { continue };
            let [before, after] = [small, large].map(|answer| Some(answer.micros));
            let verdicts = [small, large].map(|answer| answer.verdict.clone());
            let [first, second] = verdicts;
            table.row(vec![id.to_string(), first, millis(before), second, millis(after), ratio(after, before)]);
        }
    }
    table
}

/// The id with a zero after its last number.
fn tenfold(id: &str) -> Option<String> {
    let (head, tail) = id.split_at(id.rfind(|c: char| c.is_ascii_digit())? + 1);
    Some(format!("{head}0{tail}"))
}
