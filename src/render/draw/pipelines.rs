//! The pipelines that draw meshes. A hashable description is the key.

use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;
use wgpu::{VertexFormat, VertexStepMode};

use super::calls::StateBinding;
use super::depth_stencil::DepthStencilKey;
use super::outputs::{color_targets, output_layout};
use super::packing::attributes;
use super::records::{self, Instance};
use super::{Rasterization, item_table, textures};
use crate::base::ColorSpace;
use crate::draw_list::Batch;
use crate::gpu::{Gpu, PipelineCache, PipelineRecipe};
use crate::render::framebuffer::TargetFormat;
use crate::scene::{Attribute, ColorMask, Comparison, CullMode, DrawState, Program};
use crate::shader::{Output, ShaderVariant, Topology};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct PipelineKey {
    pub variant: ShaderVariant,
    format: TargetFormat,
    depth_stencil: Option<DepthStencilKey>,
    color_mask: ColorMask,
    cull: Option<wgpu::Face>,
    mirrored: bool,
}

impl PipelineKey {
    pub fn new(state: &DrawState, batch: &Batch, binding: &StateBinding, output: Output, how: Rasterization) -> Self {
        let key = &batch.key;
        let blend = binding.blend.filter(|_| matches!(output, Output::Direct | Output::Channel));
        let has_depth_buffer = !matches!(output, Output::Exact | Output::Probe);
        let is_offset_in_shader = match key.layout.topology {
            Topology::Triangles | Topology::TwoSided => !has_depth_buffer,
            topology => topology.is_outline(),
        };
        let variant = ShaderVariant {
            layout: key.layout,
            output,
            merged: batch.merged,
            material: key.material,
            solid: key.solid,
            shading: binding.shading,
            lights: if key.lit && !key.physical { state.lights.len() as u8 } else { 0 },
            units: binding.units.count as u8,
            cube_units: binding.units.cubes,
            weighted_units: binding.units.weighted != 0,
            depth_units: binding.units.depths != 0,
            outputs: if output == Output::Direct { how.format.colors.min(state.outputs().max(1) as u8) } else { 1 },
            clip_planes: state.clip_planes.len() as u8,
            offset: is_offset_in_shader && state.polygon_offset != Default::default(),
            stencil_test: output == Output::Exact && state.tests_stencil(),
            clear_depth: output == Output::Exact && binding.has_clear_depth,
            covers: state.covers,
            float: how.format.pixels.is_float(),
            alpha_test: state.alpha_test.mode != Comparison::Always,
            round_points: state.point.smooth && key.layout.topology.is_points(),
            glyphs: state.glyphs.is_some(),
            scaled_source: blend.is_some_and(|blend| blend.source_scale.is_some()),
            linear: how.format.space == ColorSpace::Linear
                && (key.layout.attributes.has(Attribute::Color) || binding.shading.is_some()),
            jitter: how.jitter && key.layout.attributes.has(Attribute::Uv),
            records_watches: output == Output::Probe && key.material,
        };
        let cull = match (key.layout.topology, state.cull) {
            _ if how.probe.is_some() => None,
            (Topology::TwoSided, _) | (Topology::Triangles, Some(CullMode::Back)) => Some(wgpu::Face::Back),
            (Topology::Triangles, Some(CullMode::Front)) => Some(wgpu::Face::Front),
            _ => None,
        };
        Self {
            variant,
            format: TargetFormat { blend: blend.map(|blend| blend.state), ..how.format },
            depth_stencil: has_depth_buffer.then(|| DepthStencilKey::new(state, key)),
            // A number has no channels to choose from.
            color_mask: if output == Output::Channel && state.color_mask != ColorMask::NONE {
                ColorMask::ALL
            } else if state.outputs() == 0 {
                ColorMask::NONE
            } else {
                state.color_mask
            },
            cull,
            mirrored: key.mirrored && key.layout.topology.is_filled(),
        }
    }
}

/// Those of one user's shader, or of none.
#[derive(Default)]
struct Family {
    modules: FxHashMap<ShaderVariant, wgpu::ShaderModule>,
    pipelines: PipelineCache<PipelineKey>,
}

#[derive(Default)]
pub(super) struct MeshPipelines {
    plain: Family,
    custom: FxHashMap<usize, (Weak<Program>, Family)>,
}

impl MeshPipelines {
    pub fn sweep(&mut self) {
        self.custom.retain(|_, (program, _)| program.strong_count() > 0);
    }

    pub fn get(&mut self, gpu: &Gpu, key: &PipelineKey, program: Option<&Arc<Program>>) -> wgpu::RenderPipeline {
        let Family { modules, pipelines } = match program {
            Some(program) => {
                let entry = self.custom.entry(Arc::as_ptr(program) as usize);
                &mut entry.or_insert_with(|| (Arc::downgrade(program), Family::default())).1
            }
            None => &mut self.plain,
        };
        let make = || {
            let label = format!(
                "{} {:?}, {:?}",
                if program.is_some() { "user's shader:" } else { "mesh:" },
                key.variant.layout.topology,
                key.variant.output
            );
            let mut module = |variant: ShaderVariant| {
                let compile = || gpu.module(&label, &variant.source(program.map(Arc::as_ref)));
                modules.entry(variant).or_insert_with(compile).clone()
            };
            let stages = [module(ShaderVariant { records_watches: false, ..key.variant }), module(key.variant)];
            create(gpu, &label, key, stages.each_ref(), key.variant.reads_vertex_table(program.map(Arc::as_ref)))
        };
        pipelines.get(*key, make).clone()
    }
}

fn create(
    gpu: &Gpu,
    label: &str,
    key: &PipelineKey,
    stages: [&wgpu::ShaderModule; 2],
    has_vertex_table: bool,
) -> wgpu::RenderPipeline {
    let variant = &key.variant;
    let mut array_stride = 0;
    let per_vertex: Vec<_> = attributes(variant.layout)
        .map(|(shader_location, floats)| {
            let format =
                [VertexFormat::Uint32, VertexFormat::Float32x2, VertexFormat::Float32x3, VertexFormat::Float32x4]
                    [floats - 1];
            array_stride += format.size();
            wgpu::VertexAttribute { format, offset: array_stride - format.size(), shader_location }
        })
        .collect();
    let per_instance = wgpu::vertex_attr_array![
        4 => Float32x4, 5 => Float32x4, 6 => Float32x4, 7 => Float32x4, 8 => Uint32x4, 9 => Float32x4, 10 => Float32x4, 11 => Float32x4
    ];
    let item = wgpu::vertex_attr_array![13 => Uint32];
    let second = if variant.merged {
        wgpu::VertexBufferLayout { array_stride: 4, step_mode: VertexStepMode::Vertex, attributes: &item }
    } else {
        let used = Instance::vectors_read_by(*variant);
        let array_stride = 16 * used as u64;
        wgpu::VertexBufferLayout {
            array_stride,
            step_mode: VertexStepMode::Instance,
            attributes: &per_instance[..used],
        }
    };
    let lines = variant.layout.topology.is_lines();
    let primitive = wgpu::PrimitiveState {
        topology: if lines { wgpu::PrimitiveTopology::LineList } else { wgpu::PrimitiveTopology::TriangleList },
        // The picture is drawn upside down, which turns the winding round.
        front_face: if key.mirrored { wgpu::FrontFace::Ccw } else { wgpu::FrontFace::Cw },
        cull_mode: key.cull,
        ..Default::default()
    };
    let depth_stencil = key.depth_stencil.zip(key.format.depth).map(|(key, format)| key.state(format));
    let first = wgpu::VertexBufferLayout { array_stride, step_mode: VertexStepMode::Vertex, attributes: &per_vertex };
    let buffers = &[Some(first), Some(second)];
    let count = usize::from(variant.units) + usize::from(variant.glyphs);
    let units = textures::layout(count, variant.cube_units, variant.shading.unwrap_or_default().textures);
    let groups = &[
        Some(records::layout()),
        units,
        output_layout(variant.output),
        (variant.merged || has_vertex_table).then(item_table::layout),
    ];
    let (targets, multisample) = (&color_targets(variant, key.format, key.color_mask), key.format.multisample());
    PipelineRecipe { label, groups, buffers, targets, primitive, depth_stencil, multisample }.create_from(gpu, stages)
}
