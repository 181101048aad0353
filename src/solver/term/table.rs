//! Tables keyed by term. Handles are dense, so an array does what a hash table would, and sooner. A term and its
//! negation are one key.

use std::ops::{Deref, Index};

use super::{Term, Terms};

#[derive(Clone, Debug)]
pub struct TermMap<V>(Vec<Option<V>>);

impl<V> Default for TermMap<V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<V> TermMap<V> {
    /// With room for all the terms built so far.
    pub fn over(terms: &Terms) -> Self {
        Self(std::iter::repeat_with(|| None).take(terms.size()).collect())
    }

    pub fn get(&self, term: Term) -> Option<&V> {
        self.0.get(term.index())?.as_ref()
    }

    pub fn contains(&self, term: Term) -> bool {
        self.get(term).is_some()
    }

    /// Returns whether the term is new.
    pub fn insert(&mut self, term: Term, value: V) -> bool {
        if term.index() >= self.0.len() {
            self.0.resize_with(term.index() + 1, || None);
        }
        self.0[term.index()].replace(value).is_none()
    }
}

impl<V> Index<Term> for TermMap<V> {
    type Output = V;

    fn index(&self, term: Term) -> &V {
        self.get(term).expect("the term has been entered")
    }
}

/// Distinct terms, in the order in which they came.
pub struct TermSequence {
    terms: Vec<Term>,
    places: TermMap<u32>,
}

impl TermSequence {
    pub fn over(terms: &Terms) -> Self {
        Self { terms: Vec::with_capacity(terms.size() / 4), places: TermMap::over(terms) }
    }

    /// Returns whether the term is new.
    pub fn insert(&mut self, term: Term) -> bool {
        let is_new = !self.places.contains(term);
        if is_new {
            self.places.insert(term, self.terms.len() as u32);
            self.terms.push(term);
        }
        is_new
    }

    pub fn place(&self, term: Term) -> Option<usize> {
        self.places.get(term).map(|&place| place as usize)
    }
}

impl Deref for TermSequence {
    type Target = [Term];

    fn deref(&self) -> &[Term] {
        &self.terms
    }
}
