//! `bagproof check`. The exit code is the verdict, whatever becomes of the output.

use std::process::ExitCode;
use std::time::Instant;

use bagproof::{Report, Verdict};
use serde::Serialize;

use crate::arguments::{Check, Format};
use crate::failure::Failure;
use crate::source::{self, Source};
use crate::{render, smtlib};

/// The report, with the two keys of an answer of `batch` that the library knows nothing of.
#[derive(Serialize)]
struct Json<'a> {
    id: (),
    micros: u128,
    #[serde(flatten)]
    report: &'a Report,
}

pub fn run(arguments: &Check) -> Result<ExitCode, Failure> {
    let paths = [arguments.schema.as_path(), &arguments.first, &arguments.second];
    source::standard_input_at_most_once(paths)?;
    let [schema, q1, q2] = paths.map(Source::read);
    let sources = render::Sources { schema: schema?, q1: q1?, q2: q2? };
    let export = arguments.method.smtlib.as_deref().map(smtlib::Folder::create).transpose()?;

    let started = Instant::now();
    let report = bagproof::check(&sources.schema.text, &sources.q1.text, &sources.q2.text, &arguments.method.options());
    let micros = started.elapsed().as_micros();

    if let Some(folder) = export {
        folder.write(1, &report)?;
    }
    match arguments.format {
        Format::Json => render::print_json(&Json { id: (), micros, report: &report })?,
        Format::Text if report.verdict == Verdict::Error => {
            crate::tell(render::error(&report, |input| &sources[input]))
        }
        Format::Text => render::print(|out| render::report(out, &report, &sources, arguments.steps))?,
    }
    Ok(ExitCode::from(match report.verdict {
        Verdict::Equivalent => 0,
        Verdict::Different => 1,
        Verdict::Error => 2,
        Verdict::Unknown => 3,
    }))
}
