//! A draw's depth test, polygon offset and stencil, in wgpu's terms.

use crate::draw_list::BatchKey;
use crate::scene::{Comparison, DrawState, PolygonOffset, Stencil, StencilOperations};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct DepthStencilKey {
    function: Comparison,
    writes: bool,
    bias: wgpu::DepthBiasState,
    /// Without its reference, which is no part of a pipeline.
    stencil: Option<Stencil>,
}

/// Devices take only whole units, and one that was asked for must not vanish.
pub(super) fn whole_units(offset: PolygonOffset) -> f32 {
    offset.units.abs().ceil().copysign(offset.units)
}

impl DepthStencilKey {
    pub fn new(state: &DrawState, key: &BatchKey) -> Self {
        let is_filled = key.layout.topology.is_filled();
        let offset = if is_filled { state.polygon_offset } else { PolygonOffset::default() };
        let stencil = |stencil: Stencil| match stencil {
            // wgpu takes two empty masks to mean that there is no test.
            _ if !stencil.writes() => {
                Stencil { function: stencil.function, read_mask: stencil.read_mask, ..Stencil::DEFAULT }
            }
            _ => Stencil { reference: 0, back: if is_filled { stencil.back } else { stencil.front }, ..stencil },
        };
        Self {
            function: state.depth_function(),
            writes: key.writes_depth,
            bias: wgpu::DepthBiasState { constant: whole_units(offset) as i32, slope_scale: offset.factor, clamp: 0.0 },
            stencil: state.stencil.map(stencil),
        }
    }

    pub fn state(&self, format: wgpu::TextureFormat) -> wgpu::DepthStencilState {
        let stencil = |stencil: Stencil| wgpu::StencilState {
            front: face(stencil.function, stencil.front),
            back: face(stencil.function, stencil.back),
            read_mask: stencil.read_mask.into(),
            write_mask: stencil.write_mask.into(),
        };
        wgpu::DepthStencilState {
            format,
            depth_write_enabled: Some(self.writes),
            depth_compare: Some(compare_function(self.function)),
            stencil: self.stencil.map(stencil).unwrap_or_default(),
            bias: self.bias,
        }
    }
}

fn face(function: Comparison, operations: StencilOperations) -> wgpu::StencilFaceState {
    use wgpu::StencilOperation::{
        DecrementClamp, DecrementWrap, IncrementClamp, IncrementWrap, Invert, Keep, Replace, Zero,
    };
    let [fail_op, depth_fail_op, pass_op] = operations.map(|operation| {
        [Keep, Zero, Replace, IncrementClamp, IncrementWrap, DecrementClamp, DecrementWrap, Invert][operation as usize]
    });
    wgpu::StencilFaceState { compare: compare_function(function), fail_op, depth_fail_op, pass_op }
}

fn compare_function(comparison: Comparison) -> wgpu::CompareFunction {
    use wgpu::CompareFunction::{Always, Equal, Greater, GreaterEqual, Less, LessEqual, Never, NotEqual};
    [Never, Less, Equal, LessEqual, Greater, NotEqual, GreaterEqual, Always][comparison as usize]
}
