//! The circuits against exact arithmetic.

use fastrand::Rng;

use crate::solver::{Answer, Budget, Fraction, Rational, Solver, Term, Terms, Word};

struct Builder {
    rng: Rng,
    terms: Terms,
    /// They fix each unknown to the value that was drawn for it.
    pins: Vec<Term>,
}

fn truncated(value: &Rational) -> Rational {
    if value.is_negative() { value.ceil() } else { value.floor() }
}

impl Builder {
    fn small(&mut self, low: i64) -> Rational {
        &Rational::from(self.rng.i64(low..7)) / &[1, 1, 1, 2, 3][self.rng.usize(..5)].into()
    }

    fn leaf(&mut self) -> (Fraction, Rational) {
        let (low, step) = (self.small(-9), self.small(1));
        if self.rng.u8(..4) == 0 {
            return (low.clone().into(), low);
        }
        let high = &low + &(&step * &7.into());
        let value = &low + &(&step * &self.rng.i64(0..8).into());
        let word = Word::unknown(&mut self.terms, low, &high, step);
        self.pins.push(word.equal(&mut self.terms, &value.clone().into()));
        (word.into(), value)
    }

    fn expression(&mut self, depth: u32) -> (Fraction, Rational) {
        if depth == 0 {
            return self.leaf();
        }
        let other_depth = self.rng.u32(..depth);
        let ((a, x), (b, y)) = (self.expression(depth - 1), self.expression(other_depth));
        let (terms, half) = (&mut self.terms, &Rational::ONE / &2.into());
        match self.rng.u8(..11) {
            0 => (a.add(terms, &b), &x + &y),
            1 => (a.subtract(terms, &b), &x - &y),
            2 => (a.multiply(terms, &b), &x * &y),
            3 | 4 if !y.is_zero() => (a.divide(terms, &b), &x / &y),
            5 => (a.truncate(terms), truncated(&x)),
            6 => (a.floor(terms), x.floor()),
            7 => (a.round(terms), truncated(&if x.is_negative() { &x - &half } else { &x + &half })),
            8 => (a.abs(terms), x.abs()),
            9 => {
                let conditions = [a.equal(terms, &b), a.less(terms, &b), a.is_zero(terms)];
                (Word::count(terms, &conditions).into(), (i64::from(x <= y) + i64::from(x.is_zero())).into())
            }
            _ => {
                let less = a.less(terms, &b);
                (Fraction::choose(terms, less, &a, &b), x.min(y))
            }
        }
    }
}

#[test]
fn circuits_compute_exact_arithmetic() {
    for seed in 0..1500 {
        let mut builder = Builder { rng: Rng::with_seed(seed), terms: Terms::new(), pins: Vec::new() };
        let (circuit, expected) = builder.expression(1 + seed as u32 % 3);
        let Builder { mut terms, pins, .. } = builder;
        let Answer::Sat(mut model) = Solver::new().check(&mut terms, &pins, &mut Budget::new(10_000)) else {
            panic!("seed {seed}: a drawn value lies outside its word");
        };
        for gap in [-1, 0, 1] {
            let other = Fraction::from(&expected + &(&Rational::from(gap) / &7.into()));
            let comparisons = [other.less(&mut terms, &circuit), circuit.equal(&mut terms, &other)];
            assert_eq!(
                comparisons.map(|term| model.truth(&terms, term)),
                [Some(gap < 0), Some(gap == 0)],
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_product_is_factored() {
    let mut terms = Terms::new();
    let [a, b] = [(); 2].map(|()| Word::unknown(&mut terms, 2.into(), &1000.into(), Rational::ONE));
    let goal = a.multiply(&mut terms, &b).equal(&mut terms, &(673 * 859).into());
    let Answer::Sat(mut model) = Solver::one_shot().check(&mut terms, &[goal], &mut Budget::new(500_000)) else {
        panic!("it has factors");
    };
    assert_eq!(a.value(&terms, &mut model).min(b.value(&terms, &mut model)), 673.into());
}
