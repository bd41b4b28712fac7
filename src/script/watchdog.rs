//! Stops a script that runs too long, takes too much, or is no longer wanted.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};

use crate::base::memory::{self, Brink, Exhausted};
use crate::base::{Clock, Diagnostic, Limits, Result, stack};

/// What a thread needs for the default call depth; a smaller stack is grown to this while a script runs.
const LEAST_STACK: usize = 128 << 20;
/// Room for the deepest single step between two checks: parsing an import, or compiling a shader.
const STACK_MARGIN: usize = 32 << 20;

const RUNNING: u8 = 0;
const OUT_OF_TIME: u8 = 1;
const OUT_OF_MEMORY: u8 = 2;
const OUT_OF_STACK: u8 = 3;
const CANCELLED: u8 = 4;

/// Why the script must stop. It stays set, because some of Rhai's functions swallow the first termination.
#[derive(Clone, Default)]
pub(crate) struct Interrupt(Arc<AtomicU8>);

impl Interrupt {
    pub fn cancel(&self) {
        self.0.store(CANCELLED, Ordering::Relaxed);
    }

    fn raise(&self, reason: u8) {
        let _ = self.0.compare_exchange(RUNNING, reason, Ordering::Relaxed, Ordering::Relaxed);
    }
}

pub(crate) fn exhaustion(what: Exhausted, limits: &Limits) -> Diagnostic {
    match what {
        Exhausted::Heap => limits.out_of_memory(),
        Exhausted::Stack => {
            Diagnostic::new("the script ran out of stack: a value or a chain of calls is nested too deeply")
        }
    }
}

pub(super) struct Watchdog {
    interrupt: Interrupt,
    limits: Limits,
    /// On the heap.
    most_bytes: Cell<u64>,
    stack_floor: Cell<usize>,
    pub clock: Box<dyn Clock>,
}

impl Watchdog {
    pub fn new(limits: Limits, interrupt: Interrupt, clock: Box<dyn Clock>) -> Self {
        let most_bytes = Cell::new(limits.memory_mib.saturating_mul(1 << 20));
        Self { interrupt, limits, most_bytes, stack_floor: Cell::new(0), clock }
    }

    /// Runs script code with the clock running, on a stack that is large enough.
    pub fn watch<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        with_room(|| {
            let floor = |margin: usize| stack::end().map_or(0, |end| end + margin);
            self.stack_floor.set(floor(STACK_MARGIN));
            // The slack lets a doubling value be stopped between operations, where the line is known.
            let heap_bytes = self.most_bytes.get().saturating_add(self.most_bytes.get() / 2).saturating_add(512 << 20);
            let outer = memory::set_brink(Some(Brink { heap_bytes, stack_floor: floor(STACK_MARGIN / 2) }));
            self.clock.set_limit(Some(self.limits.time));
            let outcome = crate::base::contained("the script could not go on", work);
            self.clock.set_limit(None);
            memory::set_brink(outer);
            outcome.and_then(|value| self.verdict().map_or(Ok(value), Err))
        })
    }

    /// Leaves so much of the memory limit to what is not on the heap.
    pub fn reserve(&self, bytes: u64) {
        self.most_bytes.set(self.limits.memory_mib.saturating_mul(1 << 20).saturating_sub(bytes));
    }

    /// Called between any two operations.
    #[inline]
    pub fn must_stop(&self) -> bool {
        if memory::in_use() > self.most_bytes.get() {
            self.interrupt.raise(OUT_OF_MEMORY);
        } else if stack::address() < self.stack_floor.get() {
            self.interrupt.raise(OUT_OF_STACK);
        } else if self.clock.is_up() {
            self.interrupt.raise(OUT_OF_TIME);
        }
        self.interrupt.0.load(Ordering::Relaxed) != RUNNING
    }

    pub fn verdict(&self) -> Option<Diagnostic> {
        match self.interrupt.0.load(Ordering::Relaxed) {
            RUNNING => self.clock.is_up().then(|| self.limits.out_of_time()),
            OUT_OF_TIME => Some(self.limits.out_of_time()),
            OUT_OF_MEMORY => Some(exhaustion(Exhausted::Heap, &self.limits)),
            OUT_OF_STACK => Some(exhaustion(Exhausted::Stack, &self.limits)),
            _ => Some(Diagnostic::new("the script was stopped")),
        }
    }

    /// For long work in the host.
    pub fn check(&self) -> Result<()> {
        self.must_stop().then(|| self.verdict()).flatten().map_or(Ok(()), Err)
    }
}

/// Rhai recurses to parse, to call, and to copy or drop a nested value.
pub(super) fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stack::with_room(LEAST_STACK, work)
}
