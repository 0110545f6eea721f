//! Chooses the instructions for a job at run time.

use super::group::{Job, narrow};

/// Runs a job with the widest instructions that the processor has.
#[inline(always)]
pub fn widest<J: Job>(job: J) -> J::Output {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    let job = match super::avx2::run(job) {
        Ok(output) => return output,
        Err(job) => job,
    };
    narrow(job)
}
