//! Counts the heap, so that the memory limit holds whatever takes the memory.
//!
//! Rhai's own size limits are no use for this: they make every `push` walk the whole array. A script is normally
//! stopped between two operations. One operation that asks for far too much, or recurses through a value nested
//! millions deep, cannot be unwound; it ends in the thread's last resort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::{Cell, RefCell};

use std::sync::atomic::{AtomicI64, Ordering};

/// Each thread adds to the total in steps of about this size, which keeps the counting cheap.
const STEP: i64 = 16 << 10;
/// Roughly what the system allocator adds to each block.
const OVERHEAD: i64 = 16;

static TOTAL: AtomicI64 = AtomicI64::new(0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Exhausted {
    Heap,
    Stack,
}

/// What a thread may not pass.
#[derive(Clone, Copy)]
pub(crate) struct Brink {
    pub heap_bytes: u64,
    /// The stack grows down to this address.
    pub stack_floor: usize,
}

type LastResort = Box<dyn FnOnce(Exhausted)>;

thread_local! {
    static UNREPORTED: Cell<i64> = const { Cell::new(0) };
    static BRINK: Cell<Option<Brink>> = const { Cell::new(None) };
    static LAST_RESORT: RefCell<Option<LastResort>> = const { RefCell::new(None) };
}

/// The system allocator, counted. A program that installs it as its `#[global_allocator]` gets the whole of
/// the memory limit; without it, only single requests such as a huge texture are checked.
pub struct CountingAllocator;

#[inline]
fn count(bytes: i64) {
    let unreported = UNREPORTED.get() + bytes;
    if unreported.abs() < STEP { UNREPORTED.set(unreported) } else { report(unreported) }
}

#[cold]
fn report(bytes: i64) {
    UNREPORTED.set(0);
    let total = TOTAL.fetch_add(bytes, Ordering::Relaxed).wrapping_add(bytes);
    match BRINK.get().filter(|_| bytes > 0) {
        Some(brink) if total.max(0) as u64 > brink.heap_bytes => give_up(Exhausted::Heap, bytes),
        Some(brink) if super::stack::address() < brink.stack_floor => give_up(Exhausted::Stack, bytes),
        _ => {}
    }
}

fn give_up(what: Exhausted, refused_bytes: i64) {
    BRINK.set(None);
    if let Ok(Some(last_resort)) = LAST_RESORT.try_with(RefCell::take) {
        TOTAL.fetch_sub(refused_bytes, Ordering::Relaxed);
        last_resort(what);
    }
}

#[inline]
fn granted(pointer: *mut u8, size: usize) -> *mut u8 {
    if pointer.is_null() && BRINK.get().is_some() {
        give_up(Exhausted::Heap, size as i64);
    }
    pointer
}

// SAFETY: every call that returns has been passed on to the system allocator unchanged, and none unwinds.
unsafe impl GlobalAlloc for CountingAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count((layout.size() as i64).min(1 << 60) + OVERHEAD);
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count((layout.size() as i64).min(1 << 60) + OVERHEAD);
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count((size as i64).min(1 << 60) - layout.size() as i64);
        granted(unsafe { System.realloc(pointer, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as i64) - OVERHEAD);
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// Bytes on the whole process's heap.
#[inline]
pub(crate) fn in_use() -> u64 {
    TOTAL.load(Ordering::Relaxed).max(0) as u64
}

/// Sets what this thread does at the brink. It should end the process or park the thread, since nothing else stops it.
pub(crate) fn set_last_resort(last_resort: impl FnOnce(Exhausted) + 'static) {
    LAST_RESORT.set(Some(Box::new(last_resort)));
}

/// Gives the former brink.
pub(crate) fn set_brink(brink: Option<Brink>) -> Option<Brink> {
    BRINK.replace(brink)
}
