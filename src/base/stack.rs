//! Room on the stack. In a browser it is fixed, and the engine reports an overflow itself.

/// Runs `work` with at least so many bytes of stack, on a new one if need be.
pub(crate) fn with_room<T>(least: usize, work: impl FnOnce() -> T) -> T {
    cfg_select! {
        target_family = "wasm" => { let _ = least; work() }
        _ => stacker::maybe_grow(least, 2 * least, work),
    }
}

/// About where the stack has grown to. It grows downwards.
#[inline]
pub(crate) fn address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker) as usize
}

/// The address past which it cannot grow, if that is known.
pub(crate) fn end() -> Option<usize> {
    cfg_select! {
        target_family = "wasm" => None,
        _ => stacker::remaining_stack().map(|remaining| address().saturating_sub(remaining)),
    }
}
