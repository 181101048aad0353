//! How the sources of one SPJ hang together.

use super::{Arena, Node, Op, Rewriter, Scalar, Spj, Uses};

impl Arena<'_> {
    /// The sources that `xs` read.
    pub fn sources_in(&self, xs: impl IntoIterator<Item = Scalar>) -> Vec<usize> {
        self.columns_in(xs).into_iter().map(|(source, _)| source).collect()
    }

    /// The leaves that the filter makes equal to `value`, after `value` itself.
    pub fn equal_leaves(&self, spj: &Spj, value: Scalar) -> Vec<Scalar> {
        let mut class = vec![value];
        let mut next = 0;
        while let Some(&x) = class.get(next) {
            next += 1;
            for &test in &spj.filter {
                if let Node::Call(Op::Eq | Op::Same, args) = self.node(test)
                    && args.contains(&x)
                {
                    let others: Vec<Scalar> =
                        args.iter().copied().filter(|&arg| self.is_leaf(arg) && !class.contains(&arg)).collect();
                    class.extend(others);
                }
            }
        }
        class
    }

    /// Whether either of two equal values can stand for the other.
    pub fn written_alike(&self, a: Scalar, b: Scalar) -> bool {
        let (a, b) = (self.shape(a), self.shape(b));
        a.ty == b.ty && a.form == b.form && !(self.reads_forms && a.form.varies())
    }

    /// The SPJs whose cross product `spj` is, none of them with outputs. A condition that reads no source is in none.
    pub fn factors(&mut self, spj: &Spj) -> Vec<Spj> {
        let mut group: Vec<usize> = (0..spj.sources.len()).collect();
        let lateral = spj.sources.iter().enumerate().map(|(at, source)| {
            self.sources_in(source.args.iter().copied()).into_iter().chain([at]).collect::<Vec<usize>>()
        });
        let tested: Vec<Vec<usize>> = spj.filter.iter().map(|&test| self.sources_in([test])).collect();
        for link in lateral.chain(tested.iter().cloned()) {
            let joined: Vec<usize> = link.iter().map(|&source| group[source]).collect();
            let first = joined.iter().min().copied().unwrap_or(0);
            group.iter_mut().filter(|leader| joined.contains(leader)).for_each(|leader| *leader = first);
        }
        let factor = |leader: usize| {
            let members: Vec<usize> = (0..group.len()).filter(|&source| group[source] == leader).collect();
            let own = spj.filter.iter().zip(&tested).filter(|(_, read)| read.iter().any(|&at| group[at] == leader));
            let part = Spj {
                sources: members.iter().map(|&source| spj.sources[source].clone()).collect(),
                filter: own.map(|(&test, _)| test).collect(),
                outputs: Vec::new(),
                label: spj.label.clone(),
            };
            let mut renumber = |arena: &mut Arena, x: Scalar| {
                let (source, column) = arena.as_column(x)?;
                Some(arena.moved(x, members.binary_search(&source).ok()?, column))
            };
            Rewriter::new(Uses::COLUMNS, &mut renumber).spj(self, &part)
        };
        (0..group.len()).filter(|&source| group[source] == source).map(factor).collect()
    }
}
