//! The order in which the two halves take turns: cheapest first, and the first to succeed decides.

use super::{notes, reason};
use crate::plan::{Catalog, Query};
use crate::prove::{DEFAULT_UNITS, Prover};
use crate::refute::Refuter;
use crate::report::Input;
use crate::{Half, Options, Report, Semantics, Verdict, sql};

/// The whole report on two bound queries.
pub(crate) fn decide(catalog: &Catalog, queries: [&Query; 2], options: &Options) -> Report {
    if let Err(failure) = sql::check_parameters(queries) {
        return reason::refusal(&failure, Input::Q2, options);
    }
    let mut report = Report::new(Verdict::Unknown, options);
    report.notes = notes::compare(queries, options.semantics);
    let units = DEFAULT_UNITS.saturating_mul(options.effort.max(1).into());

    let mut prover = (options.only != Some(Half::Refute)).then(|| Prover::new(catalog, queries, options));
    let mut proved = prover.as_mut().is_some_and(Prover::quick);
    let mut refuter = (!proved && options.only != Some(Half::Prove))
        .then(|| Refuter::new(catalog, queries, options.semantics, options.effort.max(1)));
    let mut found = refuter.as_mut().and_then(|refuter| {
        let hints = prover.as_mut().map(Prover::hints).unwrap_or_default();
        refuter.try_hints(&hints).or_else(|| refuter.sample())
    });
    // Two different sets may still be one inside the other, which only the deep proof shows.
    if !proved && (found.is_none() || (options.explain && options.semantics == Semantics::Set)) {
        proved = prover.as_mut().is_some_and(|prover| prover.deep(units)) && found.is_none();
    }
    if !proved && found.is_none() {
        found = refuter.as_mut().and_then(Refuter::search);
    }

    let mut stopped = None;
    if let Some(outcome) = prover.map(Prover::finish) {
        stopped = outcome.stopped;
        report.proof = outcome.proof;
        report.contained = outcome.contained;
        if proved || report.contained.is_some() {
            report.assumptions = outcome.assumptions;
            report.constraints = outcome.constraints;
        }
    }
    if let Some(confirmed) = found {
        report.verdict = Verdict::Different;
        report.counterexample = Some(confirmed.report(catalog, queries));
    } else if proved {
        report.verdict = Verdict::Equivalent;
    } else {
        report.search = refuter.map(|refuter| refuter.extent());
        report.reason = Some(reason::undecided(stopped.as_ref(), report.search.as_ref()));
        report.place = stopped.and_then(|(_, place)| place);
    }
    report
}

/// Whether the prover alone shows the queries equivalent, within a budget of `units` of work.
pub(crate) fn prove_within(catalog: &Catalog, queries: [&Query; 2], options: &Options, units: u64) -> bool {
    if sql::check_parameters(queries).is_err() {
        return false;
    }
    let mut prover = Prover::new(catalog, queries, options);
    prover.quick() || prover.deep(units)
}
