//! Removes the temporary files of `etc run` when it is interrupted, terminated or hung up on.
//!
//! This calls the system itself, since the crates for signals cannot leave alone one that `nohup` has had ignored.

#![allow(unsafe_code)]

use std::sync::PoisonError;
use std::{fs, mem, process, ptr, thread};

use etc_compiler::internal::TEMPORARY_FILES;
use libc::{SIG_BLOCK, SIG_IGN, SIG_UNBLOCK, SIGHUP, SIGINT, SIGTERM, c_int, sigset_t};

/// Blocks the signals in this thread and in all that it starts, and starts one thread that waits for them.
pub fn remove_temporary_files_when_killed() {
    let signals = heeded_signals();
    change_mask(SIG_BLOCK, &signals);
    let waiting = thread::Builder::new().spawn(move || {
        let mut signal = 0;
        // SAFETY: both pointers are to live values of the right types.
        while unsafe { libc::sigwait(&signals, &mut signal) } != 0 {}
        // The lock is held to the end, so that no other file is made.
        let files = TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner);
        files.iter().for_each(|file| _ = fs::remove_file(file));
        // To die of the signal tells a shell to stop its script too.
        change_mask(SIG_UNBLOCK, &signals);
        // SAFETY: the signal has no handler, so this runs no code of this process.
        unsafe { libc::raise(signal) };
        // The first process of a container is immune to that.
        process::exit(128 + signal);
    });
    if waiting.is_err() {
        change_mask(SIG_UNBLOCK, &signals);
    }
}

fn heeded_signals() -> sigset_t {
    // SAFETY: both types are plain data for which zeros are valid. The calls only write to them, and with a null
    // pointer for the new action, `sigaction` changes nothing.
    unsafe {
        let (mut signals, mut action) = (mem::zeroed::<sigset_t>(), mem::zeroed::<libc::sigaction>());
        libc::sigemptyset(&mut signals);
        for signal in [SIGHUP, SIGINT, SIGTERM] {
            if libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction != SIG_IGN {
                libc::sigaddset(&mut signals, signal);
            }
        }
        signals
    }
}

fn change_mask(how: c_int, signals: &sigset_t) {
    // SAFETY: the set is live, and the old mask may go to a null pointer.
    unsafe { libc::pthread_sigmask(how, signals, ptr::null_mut()) };
}
