//! `bagproof batch`: one answer for each line, in input order, in memory that does not grow with the input.
//!
//! The reader hands each line to the workers with a slot for its answer, and the same slots, in order, to the writer.
//! Both queues are bounded, so a slow pair or a slow consumer holds the reader back.

mod lines;
mod pair;
mod schemas;

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use bagproof::Verdict;
use lines::{Line, Lines};
use pair::{Answer, Checker};

use crate::arguments::Batch;
use crate::failure::{Failure, unless_pipe_closed};
use crate::{smtlib, source};

/// How many answers may wait behind a slow pair.
const WINDOW: usize = 4096;

type Outcome = Result<Answer, Failure>;
type Job = (Line, SyncSender<Outcome>);

pub fn run(arguments: &Batch) -> Result<ExitCode, Failure> {
    let started = Instant::now();
    let lines = Lines::new(source::open(&arguments.pairs)?);
    let export = arguments.method.smtlib.as_deref().map(smtlib::Folder::create).transpose()?;
    let checker = Arc::new(Checker::new(arguments.method.options(), export));

    // No thread is joined: once the output is closed, the process ends without waiting for input or for a verdict.
    let (jobs, queue) = sync_channel::<Job>(arguments.threads.count());
    let queue = Arc::new(Mutex::new(queue));
    for _ in 0..arguments.threads.count() {
        let (queue, checker) = (Arc::clone(&queue), Arc::clone(&checker));
        crate::worker().spawn(move || work(&queue, &checker)).map_err(Failure::Thread)?;
    }
    let (slots, in_order) = sync_channel(WINDOW);
    let path = arguments.pairs.clone();
    let lines = lines.map(move |line| line.map_err(|error| source::unreadable(&path, error)));
    std::thread::Builder::new().spawn(move || deal(lines, &jobs, &slots)).map_err(Failure::Thread)?;

    let mut tally = Tally::default();
    let mut out = io::stdout().lock();
    for slot in in_order {
        let answer = slot.recv().map_err(|_| Failure::Panic)??;
        if let Err(error) = answer.write(&mut out) {
            return unless_pipe_closed(Err(error)).map(|()| ExitCode::SUCCESS);
        }
        tally.count(answer.verdict);
    }
    unless_pipe_closed(out.flush())?;
    crate::tell(format_args!("{tally} in {:.2} s", started.elapsed().as_secs_f64()));
    Ok(ExitCode::SUCCESS)
}

fn deal(
    lines: impl Iterator<Item = Result<Line, Failure>>,
    jobs: &SyncSender<Job>,
    slots: &SyncSender<Receiver<Outcome>>,
) -> Option<()> {
    for line in lines {
        let (answer, slot) = sync_channel(1);
        slots.send(slot).ok()?;
        match line {
            Ok(line) => jobs.send((line, answer)).ok()?,
            Err(failure) => return answer.send(Err(failure)).ok(),
        }
    }
    Some(())
}

fn work(queue: &Mutex<Receiver<Job>>, checker: &Checker) -> Option<()> {
    loop {
        let (line, slot) = queue.lock().ok()?.recv().ok()?;
        slot.send(checker.answer(line)).ok()?;
    }
}

#[derive(Default)]
struct Tally {
    equivalent: u64,
    different: u64,
    unknown: u64,
    error: u64,
}

impl Tally {
    fn count(&mut self, verdict: Verdict) {
        *match verdict {
            Verdict::Equivalent => &mut self.equivalent,
            Verdict::Different => &mut self.different,
            Verdict::Unknown => &mut self.unknown,
            Verdict::Error => &mut self.error,
        } += 1;
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Tally { equivalent, different, unknown, error } = self;
        let pairs = crate::render::counted(equivalent + different + unknown + error, "pair", "pairs");
        write!(f, "{pairs}: {equivalent} equivalent, {different} different, {unknown} unknown, {error} error")
    }
}
