//! Removes the temporary files of `etc run` and `etc build`, and lets it say what is left to say, when it is interrupted,
//! terminated or hung up on.
//!
//! This calls the system itself, since the crates for signals cannot leave alone one that `nohup` has had ignored.

#![allow(unsafe_code)]

use std::os::unix::process::CommandExt;
use std::process::{Command, ExitStatus};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;
use std::{fs, io, mem, process, ptr, thread};

use etc_compiler::internal::TEMPORARY_FILES;
use libc::{SIG_BLOCK, SIG_IGN, SIG_UNBLOCK, SIGHUP, SIGINT, SIGTERM, c_int, sigset_t};

/// How long the last words may take. Nobody may be reading standard error, and the signal must still end the process.
const PATIENCE: Duration = Duration::from_secs(1);

/// The process that may be writing to a temporary folder.
static CHILD: Mutex<Option<u32>> = Mutex::new(None);

/// Blocks the signals in this thread and in all that it starts, and starts one thread that waits for them.
pub fn clean_up_when_killed(last_words: impl FnOnce() + Send + 'static) {
    let signals = heeded_signals();
    change_mask(SIG_BLOCK, &signals);
    let waiting = thread::Builder::new().spawn(move || {
        let mut signal = 0;
        // SAFETY: both pointers are to live values of the right types.
        while unsafe { libc::sigwait(&signals, &mut signal) } != 0 {}
        // The lock is held to the end, so that no other file is made.
        let files = TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner);
        let child = CHILD.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(id) = child.and_then(|id| libc::pid_t::try_from(id).ok()) {
            // SAFETY: neither call touches memory, as the status may go to a null pointer.
            unsafe {
                libc::kill(id, signal);
                libc::waitpid(id, ptr::null_mut(), 0);
            }
        }
        files.iter().for_each(|file| _ = fs::remove_file(file).or_else(|_| fs::remove_dir_all(file)));
        let (speaking, spoken) = mpsc::channel::<()>();
        let _ = thread::Builder::new().spawn(move || {
            last_words();
            drop(speaking);
        });
        let _ = spoken.recv_timeout(PATIENCE);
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

/// As [`Command::status`], but a signal that ends this process ends the command first.
pub fn status(command: &mut Command) -> io::Result<ExitStatus> {
    let signals = heeded_signals();
    // SAFETY: changing the signal mask is safe between `fork` and `exec`.
    unsafe {
        command.pre_exec(move || {
            change_mask(SIG_UNBLOCK, &signals);
            Ok(())
        })
    };
    let mut listed = CHILD.lock().unwrap_or_else(PoisonError::into_inner);
    let mut child = command.spawn()?;
    *listed = Some(child.id());
    drop(listed);
    let status = child.wait();
    // After a signal, this waits for the end of the process, so that the command's death is not reported as a failure.
    *CHILD.lock().unwrap_or_else(PoisonError::into_inner) = None;
    status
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
