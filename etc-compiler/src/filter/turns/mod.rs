//! Puts the output of numbered chunks of lines in order.
//!
//! A chunk that ends before its turn leaves its output here, and the thread goes on to another. Whoever
//! ends the chunk in front writes it. So threads of unequal speed seldom wait, and seldom have to be woken.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::filter::io::AnyWrite;
use crate::filter::worker::{Fault, Outcome};

/// The most output that a chunk holds back. With more, it waits for its turn.
const MOST_HELD: usize = 1 << 20;

/// Longer than a few reads of a cached file. A thread that sleeps can take milliseconds to get its own core back.
const PATIENCE: Duration = Duration::from_micros(150);

pub struct Turns<'a> {
    order: Mutex<Order>,
    next_turn: Condvar,
    /// Only the thread whose turn it is takes this.
    output: Mutex<&'a mut (dyn AnyWrite + Send)>,
    /// How many chunks may have ended before their turn.
    most_early: usize,
}

struct Order {
    /// The chunk that may write.
    turn: u64,
    early: BTreeMap<u64, (Vec<u8>, Result<Outcome, Fault>)>,
    /// Buffers that have been written.
    spare: Vec<Vec<u8>>,
    /// What has come of the chunks before `turn`. A fault ends all turns.
    outcome: Result<Outcome, Fault>,
}

impl<'a> Turns<'a> {
    pub fn new(output: &'a mut (dyn AnyWrite + Send), most_early: usize) -> Turns<'a> {
        let outcome = Ok(Outcome::of_no_text());
        let order = Mutex::new(Order { turn: 0, early: BTreeMap::new(), spare: Vec::new(), outcome });
        Turns { order, next_turn: Condvar::new(), output: Mutex::new(output), most_early }
    }

    /// The writer for a chunk. Every number from 0 up must be given one, and be ended. Until the chunk `is_read`,
    /// it holds nothing back, since a pipe can keep it waiting for the rest of its line.
    pub fn turn<'turns>(&'turns self, number: u64, is_read: &'turns Cell<bool>) -> Turn<'turns, 'a> {
        Turn { turns: self, number, is_read, held: Vec::new() }
    }

    pub fn into_outcome(self) -> Result<Outcome, Fault> {
        self.order.into_inner().unwrap_or_else(PoisonError::into_inner).outcome
    }

    /// The order, once it is this chunk's turn or it need not wait. `None` after a fault.
    fn order_for(&self, number: u64, must_wait: impl Fn(&Order) -> bool) -> Option<MutexGuard<'_, Order>> {
        let waits = |order: &mut Order| order.outcome.is_ok() && order.turn != number && must_wait(order);
        let order = self.next_turn.wait_while(lock(&self.order), waits).unwrap_or_else(PoisonError::into_inner);
        Some(order).filter(|order| order.outcome.is_ok())
    }

    fn write(&self, bytes: &[u8]) -> io::Result<()> {
        let mut output = lock(&self.output);
        if bytes.is_empty() { Ok(()) } else { output.send(bytes) }
    }
}

pub struct Turn<'turns, 'a> {
    turns: &'turns Turns<'a>,
    number: u64,
    is_read: &'turns Cell<bool>,
    held: Vec<u8>,
}

impl Turn<'_, '_> {
    /// Ends the chunk, and says whether the work goes on.
    pub fn end(self, outcome: Result<Outcome, Fault>) -> bool {
        let Turn { turns, number, held, .. } = self;
        let Some(mut order) = turns.order_for(number, |order| order.early.len() >= turns.most_early) else {
            return false;
        };
        let goes_on = outcome.is_ok();
        order.early.insert(number, (held, outcome));
        for number in number.. {
            let is_due = order.turn == number && order.outcome.is_ok();
            let Some((mut held, outcome)) = is_due.then(|| order.early.remove(&number)).flatten() else { break };
            drop(order);
            let outcome = turns.write(&held).map_err(Fault::Write).and(outcome);
            held.clear();
            order = lock(&turns.order);
            order.spare.extend(Some(held).filter(|held| held.capacity() > 0));
            order.append(outcome);
            turns.next_turn.notify_all();
        }
        goes_on && order.outcome.is_ok()
    }
}

impl Write for Turn<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let must_wait = !self.is_read.get() || self.held.len() + bytes.len() > MOST_HELD;
        let mut order = self.turns.order_for(self.number, |_| must_wait).ok_or(io::ErrorKind::Other)?;
        let is_due = order.turn == self.number;
        if !is_due && self.held.capacity() == 0 {
            self.held = order.spare.pop().unwrap_or_default();
        }
        drop(order);
        if is_due {
            let written = self.turns.write(&self.held).and_then(|()| self.turns.write(bytes));
            self.held.clear();
            written?;
        } else {
            self.held.extend_from_slice(bytes);
        }
        Ok(bytes.len())
    }

    /// What can be written has been flushed.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Order {
    fn append(&mut self, later: Result<Outcome, Fault>) {
        self.turn += 1;
        let Ok(so_far) = &mut self.outcome else { return };
        match later {
            Ok(later) => so_far.add_later(later),
            Err(fault) => self.outcome = Err(fault.moved_to(so_far.tally.end)),
        }
    }
}

/// Takes a lock, and tries for a while before it sleeps.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    let mut since = None;
    while since.is_none_or(|since: Instant| since.elapsed() < PATIENCE) {
        if let Ok(guard) = mutex.try_lock() {
            return guard;
        }
        since.get_or_insert_with(Instant::now);
        thread::yield_now();
    }
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests;
