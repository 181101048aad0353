//! A query made ready to run on many databases.

use super::audit::{Audit, Risks, holds_subquery};
use super::folding::Folding;
use super::join::Joins;
use super::machine::{Machine, Scope};
use super::ties::{Ties, runs};
use super::{Coverage, Eval, Stop};
use crate::plan::{Database, Op, Plan, Query, Row};

/// The most ways of breaking ties that are tried.
const MAX_WAYS: u64 = 128;
const TOO_MANY_WAYS: Stop = Stop::Uncertain("how ties break");

pub struct Program<'q> {
    pub query: &'q Query,
    joins: Joins<'q>,
    risks: Risks,
}

/// One result that a query may return.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// In the order of the top-level ORDER BY.
    pub rows: Vec<Row>,
    /// The length of each run of rows among which ORDER BY does not decide.
    pub runs: Vec<usize>,
}

/// What a query may return on a database, on which it certainly raises no error.
#[derive(Clone, Debug)]
pub struct Outcomes {
    /// Never empty.
    pub possible: Vec<Outcome>,
    /// Without this there were too many to list, but they all have as many rows as those listed.
    pub complete: bool,
}

impl<'q> Program<'q> {
    pub fn new(query: &'q Query) -> Program<'q> {
        Program { query, joins: Joins::new(&query.plan.descendants()), risks: Risks::of(&query.plan) }
    }

    /// The result under one way of breaking ties and one order of evaluation. It is quick, and promises nothing.
    pub fn glance(&self, database: &Database, fuel: &mut u64, coverage: Option<&mut Coverage>) -> Eval<Outcome> {
        let mut ties = Ties::default();
        let mut machine = Machine::new(&self.joins, database, fuel, &mut ties);
        machine.coverage = coverage;
        self.outcome(&mut machine)
    }

    /// Every result that PostgreSQL may return.
    pub fn outcomes(&self, database: &Database, fuel: &mut u64) -> Eval<Outcomes> {
        let mut possible = Vec::new();
        let complete = self.every_way(database, fuel, |machine| {
            let outcome = self.outcome(machine)?;
            possible.extend((!possible.contains(&outcome)).then_some(outcome));
            Ok(())
        })?;
        if !complete {
            let uncut = below_limit(&self.query.plan).ok_or(TOO_MANY_WAYS)?;
            let mut ties = Ties::default();
            Machine::new(&self.joins, database, fuel, &mut ties).run(uncut, &Scope::EMPTY)?;
            if ties.made() > 0 {
                return Err(TOO_MANY_WAYS);
            }
        }
        let audit = |machine: &mut Machine| {
            Folding::new(machine).plan(&self.query.plan)?;
            Audit::new(machine, &self.risks).plan(&self.query.plan, false, &Scope::EMPTY)
        };
        if self.risks.within(&self.query.plan) && !self.every_way(database, fuel, audit)? {
            return Err(TOO_MANY_WAYS);
        }
        Ok(Outcomes { possible, complete })
    }

    /// Runs once for each way of breaking ties, and says whether it got through them all.
    fn every_way(
        &self,
        database: &Database,
        fuel: &mut u64,
        mut run: impl FnMut(&mut Machine) -> Eval<()>,
    ) -> Eval<bool> {
        let mut ties = Ties::default();
        for _ in 0..MAX_WAYS {
            run(&mut Machine::new(&self.joins, database, fuel, &mut ties))?;
            if ties.estimate() > MAX_WAYS * 8 {
                break;
            }
            if !ties.advance() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn outcome(&self, machine: &mut Machine) -> Eval<Outcome> {
        let Query { plan, width, order } = self.query;
        let rows = machine.run(plan, &Scope::EMPTY)?;
        machine.spend_on_rows(rows.len(), *width)?;
        let returned = |position: usize| rows[position][..*width].to_vec();
        if order.is_empty() {
            return Ok(Outcome { rows: (0..rows.len()).map(returned).collect(), runs: vec![rows.len()] });
        }
        let keys: Vec<Row> = rows.iter().map(|row| order.iter().map(|(key, _)| row[*key].clone()).collect()).collect();
        let runs = runs(&keys, &order.iter().map(|(_, direction)| *direction).collect::<Vec<_>>());
        Ok(Outcome {
            rows: runs.iter().flatten().copied().map(returned).collect(),
            runs: runs.iter().map(Vec::len).collect(),
        })
    }
}

/// The input of a LIMIT that alone decides how many rows the plan returns.
fn below_limit(plan: &Plan) -> Option<&Plan> {
    match &plan.op {
        Op::Project { input, .. } => below_limit(input),
        Op::Limit { input, .. } if !plan.op.exprs().into_iter().any(holds_subquery) => Some(input),
        _ => None,
    }
}
