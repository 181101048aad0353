//! Seeded random formulas. Each is built twice: as terms, and as a tree that shares no code with the solver, so that
//! a wrong simplification shows too.

use std::io::{Seek, Write};
use std::process::Command;

use fastrand::Rng;
use num_rational::{BigRational, Rational64};

use super::{decide, status};
use crate::solver::{Budget, Rational, Solver, Sort, Symbol, Term, Terms, smtlib};

const INTEGERS: usize = 3;
const DECLARATIONS: &str = "(declare-const x0 Int) (declare-const x1 Int) (declare-const x2 Int)
    (declare-const x3 Real) (declare-const x4 Real) (declare-const p0 Bool) (declare-const p1 Bool)
    (declare-fun f (Real) Int) (declare-fun g (Bool Real) Real) (declare-fun q (Real) Bool)";

enum Tree {
    Number(i64),
    Numeric(usize),
    Boolean(usize),
    Scale(i64, i64, Box<Tree>),
    Call(&'static str, Vec<Tree>),
}

struct Generator {
    rng: Rng,
    /// With reals and functions, which brute force cannot enumerate.
    rich: bool,
}

impl Generator {
    fn number(&mut self, depth: u32) -> Tree {
        let below = depth.saturating_sub(1);
        match self.rng.u32(..if depth == 0 { 4 } else { 11 + 3 * u32::from(self.rich) }) {
            0 => Tree::Number(self.rng.i64(-4..5)),
            1..=4 => Tree::Numeric(self.rng.usize(..if self.rich { 5 } else { INTEGERS })),
            5 => Tree::Call(["+", "-"][self.rng.usize(..2)], vec![self.number(below), self.number(below)]),
            6 => Tree::Scale(self.rng.i64(-5..6), self.rng.i64(1..3), Box::new(self.number(below))),
            7 => Tree::Call("floor", vec![Tree::Scale(1, self.rng.i64(1..6), Box::new(self.number(below)))]),
            8 => Tree::Call("ite", vec![self.formula(below), self.number(below), self.number(below)]),
            9 => Tree::Call(
                "ite",
                vec![self.formula(below), Tree::Number(self.rng.i64(..3).rem_euclid(3)), Tree::Number(1)],
            ),
            10 => Tree::Call("+", vec![self.number(below), self.number(below)]),
            11 | 12 => Tree::Call("f", vec![self.number(below)]),
            _ => Tree::Call("g", vec![self.formula(0), self.number(below)]),
        }
    }

    fn formula(&mut self, depth: u32) -> Tree {
        let below = depth.saturating_sub(1);
        match self.rng.u32(..if depth == 0 { 6 } else { 13 }) {
            0 if self.rich && self.rng.bool() => Tree::Call("q", vec![self.number(below)]),
            0 => Tree::Boolean(self.rng.usize(..2)),
            kind @ 1..=5 => {
                Tree::Call(["=", "=", "=", "<", "<="][kind as usize - 1], vec![self.number(depth), self.number(below)])
            }
            6..=8 => Tree::Call("not", vec![self.formula(depth)]),
            9 => Tree::Call("ite", vec![self.formula(below), self.formula(below), self.formula(below)]),
            kind => Tree::Call(["and", "or", "="][kind as usize - 10], vec![self.formula(below), self.formula(below)]),
        }
    }

    fn problem(&mut self) -> Vec<Tree> {
        let depth = self.rng.u32(1..4);
        (0..self.rng.u32(2..10)).map(|_| self.formula(depth)).collect()
    }
}

struct Vocabulary {
    terms: Terms,
    numeric: [Term; 5],
    boolean: [Term; 2],
    functions: [Symbol; 3],
}

impl Vocabulary {
    fn new() -> Self {
        let mut terms = Terms::new();
        let numeric = [Sort::Int, Sort::Int, Sort::Int, Sort::Real, Sort::Real].map(|sort| terms.var(sort));
        let boolean = [Sort::Bool; 2].map(|sort| terms.var(sort));
        let functions = [Sort::Int, Sort::Real, Sort::Bool].map(|sort| terms.symbol(sort));
        Self { terms, numeric, boolean, functions }
    }

    fn build(&mut self, tree: &Tree) -> Term {
        let (operator, operands) = match tree {
            Tree::Number(value) => return self.terms.int(*value),
            Tree::Numeric(index) => return self.numeric[*index],
            Tree::Boolean(index) => return self.boolean[*index],
            Tree::Scale(numerator, denominator, inner) => {
                let inner = self.build(inner);
                return self.terms.scale(&(&Rational::from(*numerator) / &Rational::from(*denominator)), inner);
            }
            Tree::Call(operator, operands) => (*operator, operands),
        };
        let a: Vec<Term> = operands.iter().map(|operand| self.build(operand)).collect();
        let terms = &mut self.terms;
        match operator {
            "+" => terms.add(a[0], a[1]),
            "-" => terms.sub(a[0], a[1]),
            "floor" => terms.floor(a[0]),
            "ite" => terms.ite(a[0], a[1], a[2]),
            "=" => terms.eq(a[0], a[1]),
            "<" => terms.lt(a[0], a[1]),
            "<=" => terms.le(a[0], a[1]),
            "not" => terms.not(a[0]),
            "and" => terms.and(&a),
            "or" => terms.or(&a),
            "f" => terms.apply(self.functions[0], &a),
            "g" => terms.apply(self.functions[1], &a),
            _ => terms.apply(self.functions[2], &a),
        }
    }
}

impl Tree {
    /// Truth is 1 or 0.
    fn evaluate(&self, integers: [i64; INTEGERS], bits: i64) -> Rational64 {
        let (operator, operands) = match self {
            Self::Number(value) => return (*value).into(),
            Self::Numeric(index) => return integers[*index].into(),
            Self::Boolean(index) => return (bits >> index & 1).into(),
            Self::Scale(n, d, inner) => return inner.evaluate(integers, bits) * Rational64::new(*n, *d),
            Self::Call(operator, operands) => (*operator, operands),
        };
        let a = |index: usize| operands[index].evaluate(integers, bits);
        match operator {
            "+" => a(0) + a(1),
            "-" => a(0) - a(1),
            "floor" => a(0).floor(),
            "ite" => a(if a(0) == 1.into() { 1 } else { 2 }),
            "=" => i64::from(a(0) == a(1)).into(),
            "<" => i64::from(a(0) < a(1)).into(),
            "<=" => i64::from(a(0) <= a(1)).into(),
            "not" => -a(0) + 1,
            "and" => a(0).min(a(1)),
            _ => a(0).max(a(1)),
        }
    }

    /// With every number a real.
    fn text(&self) -> String {
        let real = |value: i64| format!("(- {}.0 {}.0)", value.max(0), (-value).max(0));
        match self {
            Self::Number(value) => real(*value),
            Self::Numeric(index) if *index < INTEGERS => format!("(to_real x{index})"),
            Self::Numeric(index) => format!("x{index}"),
            Self::Boolean(index) => format!("p{index}"),
            Self::Scale(n, d, inner) => format!("(* (/ {} {d}.0) {})", real(*n), inner.text()),
            Self::Call("floor", operands) => format!("(to_real (to_int {}))", operands[0].text()),
            Self::Call("f", operands) => format!("(to_real (f {}))", operands[0].text()),
            Self::Call(operator, operands) => {
                format!("({operator} {})", operands.iter().map(Self::text).collect::<Vec<_>>().join(" "))
            }
        }
    }
}

/// Z3's answer to each script, or `unknown` where it ran out of its own work limit.
fn z3(scripts: &[String]) -> Vec<String> {
    let mut input = tempfile::tempfile().unwrap();
    scripts
        .iter()
        .for_each(|script| writeln!(input, "(push) {} (pop)", script.replace("(set-logic ALL)", "")).unwrap());
    input.rewind().unwrap();
    let output = Command::new("z3").args(["-in", "-t:500"]).stdin(input).output();
    let output = output.expect("these tests need the `z3` command: run `./build.sh test`, or install the package z3");
    let answers: Vec<String> = String::from_utf8_lossy(&output.stdout).lines().map(str::to_owned).collect();
    assert_eq!(answers.len(), scripts.len(), "{:?}", answers.iter().find(|line| line.contains("error")));
    answers
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("BAGPROOF_SOLVER_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn agrees_with_brute_force_in_a_box() {
    let mut satisfiable = 0;
    for seed in seeds(1500) {
        let problem = Generator { rng: Rng::with_seed(seed), rich: false }.problem();
        let mut vocabulary = Vocabulary::new();
        let mut assertions: Vec<Term> = problem.iter().map(|tree| vocabulary.build(tree)).collect();
        let Vocabulary { mut terms, numeric, .. } = vocabulary;
        let (low, high) = (terms.int(-2), terms.int(2));
        assertions.extend(numeric[..INTEGERS].iter().flat_map(|&x| [terms.le(low, x), terms.le(x, high)]));
        let expected = (0..500).any(|n| {
            let integers = [n % 5 - 2, n / 5 % 5 - 2, n / 25 % 5 - 2];
            problem.iter().all(|tree| tree.evaluate(integers, n / 125) == 1.into())
        });
        satisfiable += u64::from(expected);
        assert_eq!(decide(&mut terms, &assertions, 1_000_000), if expected { "sat" } else { "unsat" }, "seed {seed}");
    }
    assert!((seeds(1500).end / 5..seeds(1500).end * 4 / 5).contains(&satisfiable), "{satisfiable} are satisfiable");
}

/// One solver takes the formulas one by one, each first as an assumption. Z3 gets the tree and the exported script.
#[test]
fn agrees_with_z3_incrementally() {
    let (mut scripts, mut ours) = (Vec::new(), Vec::new());
    for seed in seeds(400) {
        let problem = Generator { rng: Rng::with_seed(seed), rich: true }.problem();
        let (mut vocabulary, mut solver, mut assertions) = (Vocabulary::new(), Solver::new(), Vec::new());
        let mut script = DECLARATIONS.to_owned();
        for tree in &problem {
            let formula = vocabulary.build(tree);
            let terms = &mut vocabulary.terms;
            assertions.push(terms.not(formula));
            let answer = solver.check(terms, &[terms.not(formula)], &mut Budget::new(300_000));
            let answer = status(terms, &assertions, answer);
            // A model has been checked already; Z3 need see only a few of those.
            if answer != "sat" || seed % 8 == 0 {
                scripts.push(format!("{script} (assert (not {})) (check-sat)", tree.text()));
                scripts.push(smtlib(terms, &assertions, "unknown"));
                ours.extend([(seed, answer); 2]);
            }
            assertions.pop();
            assertions.push(formula);
            solver.assert(formula);
            script += &format!(" (assert {})", tree.text());
        }
    }
    let mut undecided = Vec::new();
    for ((seed, answer), theirs) in ours.iter().zip(z3(&scripts)) {
        if *answer == "unknown" || theirs == "unknown" {
            undecided.push((seed, answer, theirs));
        } else {
            assert_eq!(*answer, theirs, "seed {seed}");
        }
    }
    assert!(undecided.len() * 100 <= ours.len(), "{undecided:?}");
}

#[test]
fn rationals_agree_with_big_numbers_around_the_word_size() {
    let mut rng = Rng::with_seed(1);
    let mut draw = || {
        let mut part = || [0, i64::MAX, i64::MIN, 1 << 32, rng.i64(..)][rng.usize(..5)].wrapping_add(rng.i64(-2..3));
        let (numerator, denominator) = (part(), part());
        BigRational::new(numerator.into(), if denominator == 0 { 1 } else { denominator }.into())
    };
    for _ in 0..5000 {
        let (a, b) = (draw(), draw());
        let (x, y) = (Rational::from(a.clone()), Rational::from(b.clone()));
        assert_eq!([&x + &y, &x - &y, &x * &y, -&x], [&a + &b, &a - &b, &a * &b, -&a].map(Rational::from));
        assert_eq!((x.floor(), x.ceil(), x.cmp(&y)), (a.floor().into(), a.ceil().into(), a.cmp(&b)));
        if !y.is_zero() {
            assert_eq!(&x / &y, (&a / &b).into());
            assert!((&x / &x.gcd(&y)).is_integer() && (&y / &x.gcd(&y)).is_integer());
        }
    }
}
