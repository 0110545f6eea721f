//! Puts the output of numbered pieces of work in order: chunks of lines, or the files of a folder.
//!
//! A piece that ends before its turn leaves its output here, and the thread goes on to another. Whoever
//! ends the piece in front writes it. So threads of unequal speed seldom wait, and seldom have to be woken.

use std::collections::BTreeMap;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::io::AnyWrite;

/// The most output that the pieces which have ended before their turn hold back together.
const MOST_HELD: usize = 32 << 20;

/// As much as a main thread has, for templates that call programs that call programs.
const STACK_SIZE: usize = 8 << 20;

/// Longer than a few reads of a cached file. A thread that sleeps can take milliseconds to get its own core back.
const PATIENCE: Duration = Duration::from_micros(150);

/// Takes what has come of each piece, in order, and of writing its output. Says whether the work goes on.
pub type Collect<'a, T> = dyn FnMut(T, io::Result<()>) -> bool + Send + 'a;

pub struct Turns<'a, T> {
    order: Mutex<Order<T>>,
    next_turn: Condvar,
    /// Only the thread whose turn it is takes these two.
    output: Mutex<&'a mut (dyn AnyWrite + Send)>,
    collect: Mutex<&'a mut Collect<'a, T>>,
    /// How many pieces may have ended before their turn.
    most_early: usize,
}

struct Order<T> {
    /// The piece that may write.
    turn: u64,
    early: BTreeMap<u64, (Vec<u8>, T)>,
    /// Buffers that have been written.
    spare: Vec<Vec<u8>>,
    /// The threads that wait for `next_turn`. Waking none would still cost a system call.
    sleepers: usize,
    goes_on: bool,
}

impl<'a, T> Turns<'a, T> {
    pub fn new(output: &'a mut (dyn AnyWrite + Send), collect: &'a mut Collect<'a, T>, most_early: usize) -> Self {
        let order =
            Mutex::new(Order { turn: 0, early: BTreeMap::new(), spare: Vec::new(), sleepers: 0, goes_on: true });
        Turns { order, next_turn: Condvar::new(), output: Mutex::new(output), collect: Mutex::new(collect), most_early }
    }

    /// The writer for a piece. Every number from 0 up must be given one, and be ended. Until the piece `is_read`,
    /// it holds nothing back, since a pipe can keep it waiting for the rest of its line.
    pub fn turn<'turns>(&'turns self, number: u64, is_read: &'turns AtomicBool) -> Turn<'turns, 'a, T> {
        Turn { turns: self, number, is_read, held: Vec::new() }
    }

    /// The order, once it is this piece's turn or it need not wait. `None` if the work has stopped.
    fn order_for(&self, number: u64, must_wait: impl Fn(&Order<T>) -> bool) -> Option<MutexGuard<'_, Order<T>>> {
        let mut order = lock(&self.order);
        while order.goes_on && order.turn != number && must_wait(&order) {
            order.sleepers += 1;
            order = self.next_turn.wait(order).unwrap_or_else(PoisonError::into_inner);
            order.sleepers -= 1;
        }
        Some(order).filter(|order| order.goes_on)
    }

    fn write(&self, bytes: &[u8]) -> io::Result<()> {
        if bytes.is_empty() { Ok(()) } else { lock(&self.output).send(bytes) }
    }
}

pub struct Turn<'turns, 'a, T> {
    turns: &'turns Turns<'a, T>,
    number: u64,
    is_read: &'turns AtomicBool,
    held: Vec<u8>,
}

impl<T> Turn<'_, '_, T> {
    /// Waits until all earlier pieces have ended.
    pub fn wait(&self) {
        self.turns.order_for(self.number, |_| true);
    }

    /// Ends the piece, and says whether the work goes on.
    pub fn end(self, outcome: T) -> bool {
        let Turn { turns, number, held, .. } = self;
        let Some(mut order) = turns.order_for(number, |order| order.early.len() >= turns.most_early) else {
            return false;
        };
        order.early.insert(number, (held, outcome));
        for number in number.. {
            let is_due = order.turn == number && order.goes_on;
            let Some((mut held, outcome)) = is_due.then(|| order.early.remove(&number)).flatten() else { break };
            drop(order);
            let written = turns.write(&held);
            let goes_on = lock(&turns.collect)(outcome, written);
            held.clear();
            order = lock(&turns.order);
            order.spare.extend(Some(held).filter(|held| held.capacity() > 0));
            (order.turn, order.goes_on) = (number + 1, goes_on);
            if order.sleepers > 0 {
                turns.next_turn.notify_all();
            }
        }
        order.goes_on
    }
}

impl<T> AnyWrite for Turn<'_, '_, T> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let must_wait =
            !self.is_read.load(Ordering::Relaxed) || self.held.len() + bytes.len() > MOST_HELD / self.turns.most_early;
        let mut order = self.turns.order_for(self.number, |_| must_wait).ok_or(io::ErrorKind::Other)?;
        let is_due = order.turn == self.number;
        if !is_due && self.held.capacity() == 0 {
            self.held = order.spare.pop().unwrap_or_default();
        }
        drop(order);
        if !is_due {
            self.held.extend_from_slice(bytes);
            return Ok(());
        }
        let written = self.turns.write(&self.held).and_then(|()| self.turns.write(bytes));
        self.held.clear();
        written
    }
}

/// Does `own` work on this thread, and `other` work on `others` more.
pub fn on_threads(others: usize, other: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
    thread::scope(|scope| {
        for _ in 0..others {
            // If the system has no more threads to give, fewer do the work.
            let _ = thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, other);
        }
        own();
    });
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
