//! The engine in a browser. A worker drives a session with `player`, and the page asks `language`. Their other halves
//! are in `web/src`, whose `messages.ts` describes the JSON.

mod device;
mod host;
mod language;
mod player;
mod reports;
mod world;

#[cfg(target_family = "wasm")]
#[global_allocator]
static ALLOCATOR: crate::base::memory::CountingAllocator = crate::base::memory::CountingAllocator;

/// JavaScript counts in UTF-16.
fn units(text: &str) -> usize {
    text.encode_utf16().count()
}
