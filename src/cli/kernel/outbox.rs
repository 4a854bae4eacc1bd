//! The messages that wait to be written to one peer, so that a peer that reads slowly delays nobody else.

use std::collections::VecDeque;
use std::io::Write;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use crate::runtime::parallel::lock;

/// The bytes of a whole message. Peers that are sent the same one share it.
pub type Message = Arc<[u8]>;

/// A message is dropped once this many bytes wait behind it. So the newest are kept, which tell how a cell ended.
const BACKLOG: usize = 32 << 20;

/// What a message costs in memory besides its bytes.
const OVERHEAD: usize = 64;

#[derive(Default)]
pub struct Outbox {
    queue: Mutex<Queue>,
    changed: Condvar,
}

#[derive(Default)]
struct Queue {
    messages: VecDeque<Message>,
    /// The sum of their costs.
    cost: usize,
    /// Whether one that has left the queue is still being written.
    is_writing: bool,
    is_closed: bool,
}

fn cost(message: &Message) -> usize {
    message.len() + OVERHEAD
}

impl Queue {
    fn pop(&mut self) -> Option<Message> {
        self.messages.pop_front().inspect(|message| self.cost -= cost(message))
    }
}

impl Outbox {
    /// Never waits for the peer.
    pub fn push(&self, message: Message) {
        let mut queue = lock(&self.queue);
        queue.cost += cost(&message);
        queue.messages.push_back(message);
        while queue.cost - cost(&queue.messages[0]) > BACKLOG {
            queue.pop();
        }
        self.changed.notify_all();
    }

    /// Writes the messages as they come, until the outbox is closed or a write fails.
    pub fn deliver(&self, stream: &mut dyn Write) {
        while self.next().is_some_and(|message| stream.write_all(&message).is_ok()) {}
        self.close();
    }

    fn next(&self) -> Option<Message> {
        let mut queue = lock(&self.queue);
        queue.is_writing = false;
        self.changed.notify_all();
        let is_idle = |queue: &mut Queue| queue.messages.is_empty() && !queue.is_closed;
        let mut queue = self.changed.wait_while(queue, is_idle).unwrap_or_else(PoisonError::into_inner);
        queue.is_writing = true;
        if queue.is_closed { None } else { queue.pop() }
    }

    pub fn close(&self) {
        lock(&self.queue).is_closed = true;
        self.changed.notify_all();
    }

    /// Waits until everything is written, but for no longer than this.
    pub fn flush(&self, patience: Duration) {
        let is_busy = |queue: &mut Queue| !queue.is_closed && (queue.is_writing || !queue.messages.is_empty());
        drop(self.changed.wait_timeout_while(lock(&self.queue), patience, is_busy));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first bytes of the messages that a peer gets, if it starts to read after all of these were sent.
    fn kept(sizes: &[usize]) -> Vec<u8> {
        let outbox = Outbox::default();
        (0..).zip(sizes).for_each(|(label, &size)| outbox.push(vec![label; size].into()));
        std::iter::from_fn(|| lock(&outbox.queue).pop()).map(|message| message[0]).collect()
    }

    #[test]
    fn only_the_oldest_messages_beyond_the_backlog_are_dropped() {
        assert_eq!(kept(&[BACKLOG / 2; 5]), [3, 4]);
        assert_eq!(kept(&[2 * BACKLOG, 1, 1]), [0, 1, 2]);
    }
}
