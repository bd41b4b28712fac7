//! What takes a thread: a clock that is cheap to ask, and a stack that is fit for scripts.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use crate::base::{Clock, Diagnostic, Result};

/// A thread keeps the time, because reading the clock at every operation would cost nearly half the speed.
pub(super) struct AlarmClock {
    made: Instant,
    deadlines: mpsc::Sender<Option<Instant>>,
    has_rung: Arc<AtomicBool>,
}

impl AlarmClock {
    pub fn new() -> Result<Self> {
        let ((deadlines, inbox), has_rung) = (mpsc::channel::<Option<Instant>>(), Arc::<AtomicBool>::default());
        let bell = has_rung.clone();
        let keep_time = move || {
            while let Ok(mut deadline) = inbox.recv() {
                while let Some(at) = deadline {
                    deadline = inbox.recv_timeout(at.saturating_duration_since(Instant::now())).unwrap_or_else(|_| {
                        bell.store(true, Ordering::Relaxed);
                        None
                    });
                }
            }
        };
        let spawned = std::thread::Builder::new().name("clock".into()).stack_size(128 << 10).spawn(keep_time);
        spawned.map_err(|error| Diagnostic::new(format!("cannot start a thread: {error}")))?;
        Ok(Self { made: Instant::now(), deadlines, has_rung })
    }
}

impl Clock for AlarmClock {
    fn now(&self) -> Duration {
        self.made.elapsed()
    }

    fn sleep(&self, time: Duration) {
        std::thread::sleep(time);
    }

    fn set_limit(&self, limit: Option<Duration>) {
        let _ = self.deadlines.send(limit.and_then(|limit| Instant::now().checked_add(limit)));
    }

    fn is_up(&self) -> bool {
        self.has_rung.load(Ordering::Relaxed)
    }
}

/// Starts a thread with room for the deepest value that fits in memory. Only the pages that get used cost anything.
pub(crate) fn spawn_script_thread<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<std::thread::JoinHandle<T>> {
    let work = Arc::new(std::sync::Mutex::new(Some(work)));
    let mut failure = String::new();
    for size in [4u64 << 30, 512 << 20, 8 << 20].into_iter().filter_map(|size| usize::try_from(size).ok()) {
        let work = work.clone();
        let run = move || work.lock().ok().and_then(|mut work| work.take()).expect("only one thread is started")();
        match std::thread::Builder::new().name("script".into()).stack_size(size).spawn(run) {
            Ok(thread) => return Ok(thread),
            Err(error) => failure = error.to_string(),
        }
    }
    Err(Diagnostic::new(format!("cannot start a thread: {failure}")))
}
