//! Clauses, and varisat under a budget.
//!
//! Three facts about varisat shape this file.
//! - It has no budget, but stops when its proof writer fails, so a writer that counts bytes is one. Only its own proof
//!   format allows added clauses and assumptions. A stopped engine is dead, so the clauses are kept to start another.
//! - It frees a variable that it has proved constant, and hands out freed slots in the order of a hash set, which
//!   differs between 32 and 64 bits. An engine that is to take more clauses therefore gets a guard literal in every
//!   clause: nothing is constant but under the guard, so nothing is freed.
//! - It consumes assumptions as it solves, so they are set before every call.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;

use smallvec::SmallVec;
pub use varisat::Lit;
use varisat::{ExtendFormula, ProofFormat};

use super::budget::{Budget, Exhausted};

const STEPS_TO_START: u64 = 200;
const STEPS_PER_LOADED_LITERAL: u64 = 3;
const STEPS_PER_DECIDED_VARIABLE: u64 = 4;
const STEPS_PER_PROOF_BYTE: u64 = 3;
/// Propagation slows as learned clauses pile up: a byte costs one step more for each so many bytes of the same call.
const BYTES_PER_SLOWDOWN: u64 = 300_000;

pub struct Sat {
    /// Every clause, end to end.
    literals: Vec<Lit>,
    ends: Vec<usize>,
    /// For each variable, the value that unit clauses force.
    forced: Vec<Option<bool>>,
    contradictory: bool,
    engine: Option<Engine>,
    model: Vec<bool>,
}

struct Engine {
    solver: varisat::Solver<'static>,
    meter: Meter,
    guarded: bool,
    /// How many of the clauses and of the variables it has been given.
    clauses: usize,
    variables: usize,
}

/// A proof writer that pays for what it is given, and fails when it cannot.
#[derive(Clone)]
struct Meter(Rc<RefCell<Reading>>);

struct Reading {
    budget: Budget,
    bytes: u64,
}

impl io::Write for Meter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let reading = &mut *self.0.borrow_mut();
        reading.bytes += bytes.len() as u64;
        let paid = reading.budget.charge_each(bytes.len(), STEPS_PER_PROOF_BYTE + reading.bytes / BYTES_PER_SLOWDOWN);
        paid.map(|()| bytes.len()).map_err(|Exhausted| io::ErrorKind::QuotaExceeded.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Engine {
    fn new(guarded: bool) -> Self {
        let meter = Meter(Rc::new(RefCell::new(Reading { budget: Budget::new(0), bytes: 0 })));
        let mut solver = varisat::Solver::new();
        solver.write_proof(meter.clone(), ProofFormat::Varisat);
        Self { solver, meter, guarded, clauses: 0, variables: 0 }
    }
}

impl Default for Sat {
    fn default() -> Self {
        let forced = vec![Some(true)];
        Self { literals: Vec::new(), ends: Vec::new(), forced, contradictory: false, engine: None, model: Vec::new() }
    }
}

impl Sat {
    /// The literal that always holds. No engine is told so, and a guarded one uses it as its guard.
    pub fn truth() -> Lit {
        Lit::from_index(0, true)
    }

    pub fn fresh(&mut self) -> Lit {
        self.forced.push(None);
        Lit::from_index(self.forced.len() - 1, true)
    }

    fn forced(&self, literal: Lit) -> Option<bool> {
        self.forced[literal.index()].map(|value| value == literal.is_positive())
    }

    pub fn add(&mut self, clause: &[Lit]) {
        if clause.iter().any(|&literal| self.forced(literal) == Some(true)) {
            return;
        }
        let start = self.literals.len();
        for &literal in clause {
            if self.forced(literal).is_none() {
                self.literals.push(literal);
            }
        }
        self.ends.push(self.literals.len());
        match self.literals[start..] {
            [] => self.contradictory = true,
            [unit] => self.forced[unit.index()] = Some(unit.is_positive()),
            _ => {}
        }
    }

    /// Makes `gate` the conjunction of the parts.
    pub fn add_conjunction(&mut self, gate: Lit, parts: &[Lit]) {
        parts.iter().for_each(|&part| self.add(&[!gate, part]));
        self.add(&parts.iter().map(|&part| !part).chain([gate]).collect::<SmallVec<[Lit; 8]>>());
    }

    /// Makes `gate` equal to `then` where the condition holds, and to `otherwise` elsewhere.
    pub fn add_choice(&mut self, gate: Lit, condition: Lit, then: Lit, otherwise: Lit) {
        for (skipped, branch) in [(!condition, then), (condition, otherwise)] {
            self.add(&[skipped, !gate, branch]);
            self.add(&[skipped, gate, !branch]);
        }
    }

    /// The literal's value in the last model.
    pub fn value(&self, literal: Lit) -> bool {
        self.model.get(literal.index()).copied().unwrap_or(false) == literal.is_positive()
    }

    /// Whether the clauses and the assumptions have a model. Only a guarded engine is kept, with what it has learned.
    pub fn solve(&mut self, guarded: bool, assumptions: &[Lit], budget: &mut Budget) -> Result<bool, Exhausted> {
        if self.contradictory || assumptions.iter().any(|&literal| self.forced(literal) == Some(false)) {
            return Ok(false);
        }
        let mut engine = match self.engine.take() {
            Some(engine) => engine,
            None => budget.charge(STEPS_TO_START).map(|()| Engine::new(guarded))?,
        };
        budget.charge_each(self.literals.len() - self.start(engine.clauses), STEPS_PER_LOADED_LITERAL)?;
        budget.charge_each(self.forced.len(), STEPS_PER_DECIDED_VARIABLE)?;
        engine.meter.0.replace(Reading { budget: budget.clone(), bytes: 0 });
        self.load(&mut engine);
        let guard = guarded.then(Self::truth);
        let open = assumptions.iter().copied().filter(|&literal| self.forced(literal).is_none());
        engine.solver.assume(&guard.into_iter().chain(open).collect::<Vec<_>>());
        let answer = engine.solver.solve();
        budget.clone_from(&engine.meter.0.borrow().budget);
        let satisfiable = answer.map_err(|_| Exhausted)?;
        if let Some(model) = engine.solver.model() {
            self.model.clear();
            self.model.extend(self.forced.iter().map(|forced| forced.unwrap_or(false)));
            for literal in model.into_iter().filter(|literal| self.forced[literal.index()].is_none()) {
                self.model[literal.index()] = literal.is_positive();
            }
        }
        self.contradictory = !satisfiable && assumptions.is_empty();
        self.engine = guarded.then_some(engine);
        Ok(satisfiable)
    }

    fn start(&self, clause: usize) -> usize {
        clause.checked_sub(1).map_or(0, |previous| self.ends[previous])
    }

    /// Gives the engine the clauses that it lacks, without the variables that were forced before it met them.
    fn load(&self, engine: &mut Engine) {
        let mut clause = Vec::new();
        for index in engine.clauses..self.ends.len() {
            let literals = &self.literals[self.start(index)..self.ends[index]];
            clause.clear();
            match *literals {
                [unit] if unit.index() < engine.variables => clause.push(unit),
                _ if literals.iter().any(|&literal| self.forced(literal) == Some(true)) => continue,
                _ => clause.extend(literals.iter().filter(|&&literal| self.forced(literal).is_none())),
            }
            clause.extend(engine.guarded.then(|| !Self::truth()));
            engine.solver.add_clause(&clause);
        }
        (engine.clauses, engine.variables) = (self.ends.len(), self.forced.len());
    }
}
