//! OpenGL's stencil test and its operations.

use super::Comparison;
use crate::base::named_enum;

named_enum! {
    pub(crate) enum StencilOperation: "stencil operation" {
        Keep = "keep",
        Zero = "zero",
        Replace = "replace",
        Increment = "incr" | "increment" | "increment-clamp",
        IncrementWrap = "incr_wrap" | "increment-wrap",
        Decrement = "decr" | "decrement" | "decrement-clamp",
        DecrementWrap = "decr_wrap" | "decrement-wrap",
        Invert = "invert",
    }
}

/// For a fragment that fails the stencil test, one that fails the depth test, and one that passes both.
pub(crate) type StencilOperations = [StencilOperation; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stencil {
    /// Has the reference on its left.
    pub function: Comparison,
    pub reference: u8,
    pub read_mask: u8,
    pub write_mask: u8,
    pub front: StencilOperations,
    pub back: StencilOperations,
}

impl Stencil {
    pub const KEEP: StencilOperations = [StencilOperation::Keep; 3];
    pub const DEFAULT: Self = Self {
        function: Comparison::Always,
        reference: 0,
        read_mask: 255,
        write_mask: 255,
        front: Self::KEEP,
        back: Self::KEEP,
    };

    pub fn tests(&self) -> bool {
        self.function != Comparison::Always
    }

    pub fn writes(&self) -> bool {
        self.write_mask != 0 && [self.front, self.back] != [Self::KEEP; 2]
    }

    pub fn passes(&self, stored: u8) -> bool {
        self.function.holds((self.reference & self.read_mask).into(), (stored & self.read_mask).into())
    }

    /// What a fragment leaves of `stored`.
    pub fn after(&self, stored: u8, faces_front: bool, passes_depth: bool) -> u8 {
        let outcome = if self.passes(stored) { 1 + usize::from(passes_depth) } else { 0 };
        let written = match if faces_front { self.front } else { self.back }[outcome] {
            StencilOperation::Keep => stored,
            StencilOperation::Zero => 0,
            StencilOperation::Replace => self.reference,
            StencilOperation::Increment => stored.saturating_add(1),
            StencilOperation::IncrementWrap => stored.wrapping_add(1),
            StencilOperation::Decrement => stored.saturating_sub(1),
            StencilOperation::DecrementWrap => stored.wrapping_sub(1),
            StencilOperation::Invert => !stored,
        };
        written & self.write_mask | stored & !self.write_mask
    }
}
