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
