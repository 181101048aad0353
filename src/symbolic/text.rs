//! Text as numbers. Only order is kept: between any two constants there is room for any number of other texts.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Unbounded};

use super::{Encoder, Sym};
use crate::solver::{Rational, Term};

/// The positions of the constants met so far, in the order of their code points.
#[derive(Default)]
pub struct Texts {
    positions: BTreeMap<String, Rational>,
}

impl Texts {
    pub fn position(&mut self, text: &str) -> Rational {
        if let Some(known) = self.positions.get(text) {
            return known.clone();
        }
        let below = self.positions.range::<str, _>((Unbounded, Excluded(text))).next_back();
        let above = self.positions.range::<str, _>((Excluded(text), Unbounded)).next();
        let gap = Rational::from(1024);
        let position = match (below, above) {
            (Some((_, below)), Some((_, above))) => &(below + above) / &Rational::from(2),
            (Some((_, below)), None) => below + &gap,
            (None, Some((_, above))) => above - &gap,
            (None, None) => gap,
        };
        self.positions.insert(text.into(), position.clone());
        position
    }

    /// The last constant at or before `position`, and whether it is right there.
    pub fn floor(&self, position: &Rational) -> Option<(&str, bool)> {
        let (text, at) = self.positions.iter().take_while(|(_, at)| *at <= position).last()?;
        Some((text, at == position))
    }
}

impl Encoder {
    /// `text LIKE pattern`, if the pattern is a plain text, or one followed by `%`.
    pub(super) fn like(&mut self, text: Sym, pattern: &str) -> Option<Term> {
        let (mut prefix, mut letters) = (String::new(), pattern.chars());
        while let Some(letter) = letters.next() {
            match letter {
                '%' => return letters.all(|rest| rest == '%').then(|| self.starts_with(text, &prefix))?,
                '_' => return None,
                '\\' => prefix.push(letters.next()?),
                _ => prefix.push(letter),
            }
        }
        let whole = self.text(&prefix);
        Some(self.terms.eq(text.value, whole))
    }

    /// The texts that start with a prefix run from it up to the prefix with its last character raised by one.
    pub(super) fn starts_with(&mut self, text: Sym, prefix: &str) -> Option<Term> {
        let mut beyond = prefix.to_string();
        let Some(last) = beyond.pop() else { return Some(Term::TRUE) };
        beyond.push(char::from_u32(u32::from(last) + 1)?);
        let (low, high) = (self.text(prefix), self.text(&beyond));
        let within = [self.terms.le(low, text.value), self.terms.lt(text.value, high)];
        Some(self.terms.and(&within))
    }

    pub(super) fn text(&mut self, text: &str) -> Term {
        let position = self.texts.position(text);
        self.terms.number(position)
    }
}
