//! A deterministic bound on work: the same input stops at the same step on every machine.

/// A step is about one hash look-up or one small arithmetic operation.
const STEPS_PER_UNIT: u64 = 50;

/// Work that may still be done. A unit is roughly a microsecond of a native release build.
#[derive(Clone, Debug)]
pub struct Budget {
    steps: u64,
}

/// The budget ran out, or a search reached the depth at which it gives up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

impl Budget {
    pub fn new(units: u64) -> Self {
        Self { steps: units.saturating_mul(STEPS_PER_UNIT) }
    }

    /// Whether the work was affordable. If it was not, nothing is left.
    pub fn spend(&mut self, units: u64) -> bool {
        self.charge(units.saturating_mul(STEPS_PER_UNIT)).is_ok()
    }

    pub fn left(&self) -> u64 {
        self.steps / STEPS_PER_UNIT
    }

    pub(super) fn charge(&mut self, steps: u64) -> Result<(), Exhausted> {
        let affordable = steps <= self.steps;
        self.steps = self.steps.saturating_sub(steps);
        if affordable { Ok(()) } else { Err(Exhausted) }
    }

    /// Charges `steps` for each of `count` items.
    pub(super) fn charge_each(&mut self, count: usize, steps: u64) -> Result<(), Exhausted> {
        self.charge((count as u64).saturating_mul(steps))
    }
}
