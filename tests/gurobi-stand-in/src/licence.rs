//! The licence: each started environment holds one token, and a test may make tokens scarce.

use std::collections::VecDeque;
use std::ffi::c_int;
use std::sync::{Condvar, Mutex};
use std::time::Duration;

use crate::*;

/// A Compute Server looks at `CSQueueTimeout` only this often, in seconds.
const QUEUE_CHECK: f64 = 20.0;

struct Licence {
    tokens: c_int,
    /// Whether a request waits for a token, as on a Compute Server, or is refused, as by a token server.
    queues: bool,
    in_use: c_int,
    /// The numbers of the requests that wait, the oldest first.
    queue: VecDeque<u64>,
    requests: u64,
}

static LICENCE: Mutex<Licence> =
    Mutex::new(Licence { tokens: c_int::MAX, queues: false, in_use: 0, queue: VecDeque::new(), requests: 0 });
static CHANGED: Condvar = Condvar::new();

/// One token. Dropping it gives it back.
pub struct Token(());

impl Token {
    /// A negative `queue_timeout` sets no limit on the wait.
    pub fn take(queue_timeout: f64) -> Outcome<Self> {
        let mut licence = LICENCE.lock().unwrap();
        if !licence.queues && licence.in_use >= licence.tokens {
            return fault(NO_LICENSE, format!("Request denied: use limit ({}) exceeded", licence.tokens));
        }
        licence.requests += 1;
        let request = licence.requests;
        licence.queue.push_back(request);

        let must_wait = |licence: &mut Licence| licence.queue[0] != request || licence.in_use >= licence.tokens;
        let limit = Duration::try_from_secs_f64(queue_timeout.max(QUEUE_CHECK)).ok().filter(|_| queue_timeout >= 0.0);
        let (mut licence, wait) =
            CHANGED.wait_timeout_while(licence, limit.unwrap_or(Duration::MAX), must_wait).unwrap();
        licence.queue.retain(|&waiting| waiting != request);
        CHANGED.notify_all();
        if wait.timed_out() {
            return fault(JOB_REJECTED, "The job timed out in the queue");
        }
        licence.in_use += 1;
        Ok(Self(()))
    }
}

impl Drop for Token {
    fn drop(&mut self) {
        LICENCE.lock().unwrap().in_use -= 1;
        CHANGED.notify_all();
    }
}

/// For tests: from now on the whole process has this many tokens.
#[unsafe(no_mangle)]
extern "C" fn stand_in_set_licence(tokens: c_int, queues: bool) {
    let mut licence = LICENCE.lock().unwrap();
    (licence.tokens, licence.queues) = (tokens, queues);
    CHANGED.notify_all();
}

/// For tests: how many tokens are held or waited for.
#[unsafe(no_mangle)]
extern "C" fn stand_in_demand() -> c_int {
    let licence = LICENCE.lock().unwrap();
    licence.in_use + licence.queue.len() as c_int
}
