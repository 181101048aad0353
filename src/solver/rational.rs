//! Exact rational numbers.
//!
//! A value is in lowest terms with a positive denominator, and is `Small` whenever it fits, so that equal numbers
//! have equal representations.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Repr);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, i64),
    Big(Box<BigRational>),
}

use Repr::{Big, Small};

impl Rational {
    pub const ZERO: Self = Self(Small(0, 1));
    pub const ONE: Self = Self(Small(1, 1));
    pub const MINUS_ONE: Self = Self(Small(-1, 1));

    /// The denominator must not be zero.
    pub fn ratio(numerator: BigInt, denominator: BigInt) -> Self {
        BigRational::new(numerator, denominator).into()
    }

    fn reduced(numerator: i128, denominator: i128) -> Self {
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(n), Ok(1)) => Self(Small(n, 1)),
            (Ok(n), Ok(d)) if d > 0 => {
                let divisor = n.unsigned_abs().gcd(&d.unsigned_abs()) as i64;
                Self(Small(n / divisor, d / divisor))
            }
            _ => Self::ratio(numerator.into(), denominator.into()),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
    }

    pub fn is_one(&self) -> bool {
        matches!(self.0, Small(1, 1))
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Small(n, _) => *n < 0,
            Big(big) => big.is_negative(),
        }
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_, d) => *d == 1,
            Big(big) => big.is_integer(),
        }
    }

    pub fn floor(&self) -> Self {
        match &self.0 {
            Small(n, d) => n.div_euclid(*d).into(),
            Big(big) => big.floor().into(),
        }
    }

    /// The greatest multiple of a positive unit that is not above the number.
    pub fn floor_to(&self, unit: &Self) -> Self {
        &(self / unit).floor() * unit
    }

    pub fn ceil(&self) -> Self {
        if self.is_integer() { self.clone() } else { &self.floor() + &Self::ONE }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The largest rational of which both are whole multiples.
    pub fn gcd(&self, other: &Self) -> Self {
        if let (Small(a, b), Small(c, d)) = (&self.0, &other.0) {
            let denominator = if b == d { i128::from(*b) } else { i128::from(b / b.gcd(d)) * i128::from(*d) };
            return Self::reduced(a.unsigned_abs().gcd(&c.unsigned_abs()).into(), denominator);
        }
        let (a, b) = (self.to_big(), other.to_big());
        Self::ratio(a.numer().gcd(b.numer()), a.denom().lcm(b.denom()))
    }

    /// The value, if it is an integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Small(n, 1) => Some(n),
            _ => None,
        }
    }

    pub fn to_big(&self) -> BigRational {
        match &self.0 {
            Small(n, d) => BigRational::new_raw((*n).into(), (*d).into()),
            Big(big) => (**big).clone(),
        }
    }

    /// The budget steps that an operation on this number takes. Reducing a big one is quadratic in its length.
    pub(super) fn cost(&self) -> u64 {
        match &self.0 {
            Small(_, 1) => 1,
            Small(..) => 4,
            Big(big) => {
                let bits = big.numer().bits() + big.denom().bits();
                2 * bits + bits * bits / 512
            }
        }
    }

    /// Applies `small` to `a/b` and `c/d` where both fit in words: no product of two words overflows 128 bits.
    #[inline]
    fn combine(
        &self,
        other: &Self,
        small: impl FnOnce(i128, i128, i128, i128) -> (i128, i128),
        big: fn(BigRational, BigRational) -> BigRational,
    ) -> Self {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => {
                let (numerator, denominator) = small(a.into(), b.into(), c.into(), d.into());
                Self::reduced(numerator, denominator)
            }
            _ => big(self.to_big(), other.to_big()).into(),
        }
    }
}

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Rational {
    fn from(value: i64) -> Self {
        Self(Small(value, 1))
    }
}

impl From<BigInt> for Rational {
    fn from(value: BigInt) -> Self {
        BigRational::from_integer(value).into()
    }
}

impl From<BigRational> for Rational {
    fn from(value: BigRational) -> Self {
        match (value.numer().to_i64(), value.denom().to_i64()) {
            (Some(n), Some(d)) => Self(Small(n, d)),
            _ => Self(Big(Box::new(value))),
        }
    }
}

impl Add for &Rational {
    type Output = Rational;
    fn add(self, other: Self) -> Rational {
        self.combine(other, |a, b, c, d| (a * d + c * b, b * d), |x, y| x + y)
    }
}

impl Sub for &Rational {
    type Output = Rational;
    fn sub(self, other: Self) -> Rational {
        self.combine(other, |a, b, c, d| (a * d - c * b, b * d), |x, y| x - y)
    }
}

impl Mul for &Rational {
    type Output = Rational;
    fn mul(self, other: Self) -> Rational {
        self.combine(other, |a, b, c, d| (a * c, b * d), |x, y| x * y)
    }
}

/// Panics on a zero divisor, as the integers do.
impl Div for &Rational {
    type Output = Rational;
    fn div(self, other: Self) -> Rational {
        self.combine(other, |a, b, c, d| (a * d * c.signum(), b * c.abs()), |x, y| x / y)
    }
}

impl Neg for &Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        &Rational::ZERO - self
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b))),
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(n, 1) => write!(f, "{n}"),
            Small(n, d) => write!(f, "{n}/{d}"),
            Big(big) => write!(f, "{big}"),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
