//! `bagproof overlap`.

use std::process::ExitCode;

use bagproof::report::Progress;
use bagproof::{Report, Schema};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use crate::arguments::{Format, Overlap};
use crate::failure::Failure;
use crate::render;
use crate::source::{self, Source};

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    overlap: &'a bagproof::report::Overlap,
    /// The names of the texts that `locations` counts.
    files: Vec<&'a str>,
}

pub fn run(arguments: &Overlap) -> Result<ExitCode, Failure> {
    source::standard_input_at_most_once(arguments.workload.iter().chain([&arguments.schema]).map(AsRef::as_ref))?;
    let options = arguments.question.options();
    let schema_source = Source::read(&arguments.schema)?;
    let schema = match Schema::parse(&schema_source.text, options.dialect) {
        Ok(schema) => schema,
        Err(report) => return refuse(&report, &schema_source, arguments.format),
    };
    let paths = source::sql_files(&arguments.workload, &arguments.schema)?;
    let sources = paths.iter().map(|path| Source::read(path)).collect::<Result<Vec<Source>, Failure>>()?;
    let texts: Vec<&str> = sources.iter().map(|source| source.text.as_str()).collect();

    // The bar draws itself only if standard error is a terminal.
    let style = ProgressStyle::with_template("{msg:28} {wide_bar} {pos}/{len} {elapsed}");
    let bar = ProgressBar::new(0).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let overlap = schema.overlap(&texts, &options, arguments.threads.count(), |progress| advance(&bar, progress));
    bar.finish_and_clear();

    match arguments.format {
        Format::Json => {
            let files = sources.iter().map(|source| source.name.as_str()).collect();
            render::print_json(&Json { overlap: &overlap, files })?;
        }
        Format::Text => render::print(|out| render::overlap(out, &overlap, &sources))?,
    }
    Ok(ExitCode::SUCCESS)
}

fn refuse(report: &Report, schema: &Source, format: Format) -> Result<ExitCode, Failure> {
    match format {
        Format::Json => render::print_json(report)?,
        Format::Text => crate::tell(render::error(report, |_| schema)),
    }
    Ok(ExitCode::from(2))
}

fn advance(bar: &ProgressBar, Progress { stage, done, total, .. }: Progress) {
    if done == 1 {
        bar.set_message(stage);
        bar.set_length(total as u64);
    }
    bar.set_position(done as u64);
}
