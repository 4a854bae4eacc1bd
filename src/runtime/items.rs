//! An iterator behind a pointer, for a function that is compiled once.
//!
//! With `dyn Iterator`, each caller would also compile `nth` and the other methods, used or not.

pub trait Items<T> {
    fn next_item(&mut self) -> Option<T>;
}

impl<I: Iterator> Items<I::Item> for I {
    fn next_item(&mut self) -> Option<I::Item> {
        self.next()
    }
}

impl<T> Iterator for dyn Items<T> + '_ {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.next_item()
    }
}

pub trait Gather: Iterator + Sized {
    /// `collect`, compiled once for each type of item and not for each call. It costs a call for each item, so the loops of
    /// arithmetic keep to `collect`.
    fn gather<C: FromIterator<Self::Item>>(mut self) -> C {
        Counted { least: self.size_hint().0, items: &mut self }.into_collection()
    }
}

impl<I: Iterator> Gather for I {}

/// `Vec::from_iter`, in the same way.
pub fn gathered<I: IntoIterator>(items: I) -> Vec<I::Item> {
    items.into_iter().gather()
}

struct Counted<'i, T> {
    items: &'i mut dyn Items<T>,
    /// How many are still to come, at least.
    least: usize,
}

impl<T> Counted<'_, T> {
    #[inline(never)]
    fn into_collection<C: FromIterator<T>>(self) -> C {
        self.collect()
    }
}

impl<T> Iterator for Counted<'_, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.least = self.least.saturating_sub(1);
        self.items.next_item()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.least, None)
    }
}
