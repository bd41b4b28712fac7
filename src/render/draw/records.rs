//! The bytes that shaders read. The layouts mirror `shaders/common.wgsl` and `shaders/draw.wgsl`.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, UVec2, Vec2, Vec3, Vec4};

use super::shading::{Shaded, ShadingRecord};
use crate::base::{Color, ColorSpace};
use crate::draw_list::{BatchKey, Plan};
use crate::gpu::{Binding, Layout};
use crate::scene::{
    Attribute, Blend, BlendComponent, BlendEquation, BlendFunc, Channel, DrawState, Language, MAX_CLIP_PLANES,
    MAX_LIGHTS, PlacedLight, Slot, Stroke, UNIFORM_SLOTS, widened,
};
use crate::shader::{LONG_SLOTS, ShaderVariant};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ViewRecord {
    view_from_world: Mat4,
    world_from_view: Mat4,
    clip_from_view: Mat4,
    clip_from_world: Mat4,
    position: Vec3,
    orthographic: u32,
    size: Vec2,
    time: f32,
    index: u32,
    tile_scale: Vec2,
    tile_offset: Vec2,
    tile_origin: Vec2,
    jitter: Vec2,
    origin: Vec3,
    channel: u32,
    view_from_clip: Mat4,
    background: Vec4,
    depths: Vec4,
    viewport_corner: Vec2,
    probed_output: u32,
    time_step: f32,
    drag: Vec4,
    pointer: Vec2,
    frame_rate: f32,
    padding: u32,
}

impl ViewRecord {
    pub fn new(Plan { pass, view, facts, .. }: &Plan, jitter: Vec2, probed_output: usize) -> Self {
        let (camera, aspect) = (&view.camera, view.aspect());
        let (tile_scale, tile_offset) = view.zoom();
        Self {
            view_from_world: camera.view_from_world().into(),
            world_from_view: camera.world_from_view.into(),
            clip_from_view: camera.lens.clip_from_view(aspect),
            clip_from_world: camera.clip_from_world(aspect),
            position: camera.world_from_view.translation.into(),
            orthographic: camera.lens.is_orthographic().into(),
            size: view.frame().size(),
            time: facts.moment.time as f32,
            index: facts.moment.index,
            tile_scale,
            tile_offset: tile_offset - 2.0 * jitter / UVec2::from(view.tile.size).as_vec2(),
            tile_origin: UVec2::from(view.tile.origin).as_vec2(),
            jitter,
            origin: pass.origin,
            channel: view.options.channel as u32,
            view_from_clip: camera.lens.clip_from_view(aspect).as_dmat4().inverse().as_mat4(),
            background: facts.background,
            depths: Vec2::from(facts.depths).extend(0.0).extend(0.0),
            viewport_corner: view.frame().min.as_vec2(),
            probed_output: probed_output as u32,
            time_step: facts.moment.dt as f32,
            drag: facts.moment.pointer.drag,
            pointer: facts.moment.pointer.at,
            frame_rate: if facts.moment.dt > 0.0 { facts.moment.dt.recip() as f32 } else { 0.0 },
            padding: 0,
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Instance {
    rows: [Vec4; 3],
    diffuse: Vec4,
    ids: [u32; 4],
    ambient_and_opacity: Vec4,
    specular_and_shininess: Vec4,
    emission: Vec4,
}

impl Instance {
    /// An instanced draw is given only this many, from the start of each record.
    pub fn vectors_read_by(variant: ShaderVariant) -> usize {
        if variant.material { 8 } else { 4 + usize::from(variant.needs_ids()) }
    }

    /// Whatever is the same at every vertex is folded in here, so that the shader need not work it out.
    pub fn new(Plan { pass, view, facts, .. }: &Plan, index: u32, key: &BatchKey, rank: u32) -> Self {
        let item = &pass.items[index as usize];
        let space = if key.physical && pass.draw_state(item).program.is_none() {
            ColorSpace::Linear
        } else {
            view.options.color_space
        };
        let rank = if view.options.channel == Channel::Id {
            (item.label.id.saturating_sub(facts.first_id)) as u32
        } else {
            rank
        };
        let material = pass.material(item);
        let is_glsl =
            key.material && pass.draw_state(item).program.as_ref().is_some_and(|p| p.language == Language::Glsl);
        let tint = pass.tint(item).filter(|_| !is_glsl).map_or(Vec4::ONE, |tint| space.decode(Color(tint)));
        let (mut diffuse, emission) = (tint * space.decode(material.diffuse), space.decode(material.emission));
        if !key.material && !key.layout.attributes.has(Attribute::Color) {
            diffuse += emission;
            diffuse.w = view.options.format.bound(diffuse).w * item.opacity;
        }
        let scale = || widened(item.world_from_object.matrix3).determinant().abs().cbrt() as f32;
        let rows = Mat4::from(item.world_from_object).transpose();
        Self {
            rows: [rows.x_axis, rows.y_axis, rows.z_axis],
            diffuse,
            ids: [index, rank, u32::from(item.material != 0), item.instance().unwrap_or(0)],
            ambient_and_opacity: (tint * space.decode(material.ambient)).with_w(item.opacity),
            specular_and_shininess: space.decode(material.specular).with_w(if key.physical {
                scale()
            } else {
                material.shininess
            }),
            emission,
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct LightRecord {
    position: Vec3,
    kind: u32,
    direction: Vec3,
    cos_cutoff: f32,
    ambient: Vec4,
    diffuse: Vec4,
    specular: Vec4,
    attenuation: [f32; 3],
    exponent: f32,
}

impl LightRecord {
    fn new(&PlacedLight { light, position, direction, .. }: &PlacedLight, origin: Vec3, space: ColorSpace) -> Self {
        Self {
            position: (position - origin.as_dvec3()).as_vec3(),
            kind: light.kind as u32 + 1,
            direction,
            cos_cutoff: light.cutoff.to_radians().cos(),
            ambient: space.decode(light.ambient),
            diffuse: space.decode(light.diffuse) * Vec3::splat(light.intensity).extend(1.0),
            specular: space.decode(light.specular) * Vec3::splat(light.intensity).extend(1.0),
            attenuation: light.attenuation,
            exponent: light.exponent,
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct InkRecord {
    width: f32,
    barb: f32,
    style: u32,
    fading: u32,
}

impl InkRecord {
    pub fn new(state: &DrawState, blend: &Blend, pixels_per_unit: f32) -> Self {
        let stroke = state.stroke.unwrap_or(Stroke::hard(1.0));
        let fading = match blend.rgb.effective() {
            BlendComponent { equation: BlendEquation::Min | BlendEquation::Max, .. }
            | BlendComponent { dst: BlendFunc::Zero, .. } => 0,
            BlendComponent { src: BlendFunc::SrcAlpha, .. } => 1,
            BlendComponent { src: BlendFunc::One, .. } => 2,
            _ => 0,
        };
        let style = u32::from(stroke.is_soft) | u32::from(stroke.dash.is_some()) << 1;
        Self { width: stroke.width * pixels_per_unit, barb: stroke.barb() * pixels_per_unit, style, fading }
    }
}

/// The part of a draw state's record that comes before its lights and slots.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct DrawStateHeader {
    pub blend_constant: Vec4,
    pub source_scale: Vec4,
    pub alpha_reference: f32,
    pub alpha_function: u32,
    pub depth_function: u32,
    pub cull: u32,
    pub point_size: f32,
    pub light_count: u32,
    pub source_factor: u32,
    pub bound_units: u32,
    pub weighted_units: u32,
    pub depths: [f32; 2],
    pub depth_units: u32,
    pub polygon_offset: [f32; 2],
    pub stencil: [u8; 4],
    pub smooth_units: u32,
    pub ink: InkRecord,
    pub sun: u32,
    pub padding: [u32; 3],
    pub clip_planes: [Vec4; MAX_CLIP_PLANES],
}

/// How much a shader may read from the start of a record. Records are cut to what is used, so bindings overlap.
pub(super) fn draw_state_bytes(is_long: bool) -> usize {
    size_of::<DrawStateHeader>()
        + MAX_LIGHTS * size_of::<LightRecord>()
        + size_of::<ShadingRecord>()
        + 16 * if is_long { LONG_SLOTS } else { UNIFORM_SLOTS }
}

pub(super) fn append_draw_state(
    bytes: &mut Vec<u8>,
    (header, shaded): (&DrawStateHeader, Option<&Shaded>),
    state: &DrawState,
    origin: Vec3,
    space: ColorSpace,
) {
    bytes.extend(bytemuck::bytes_of(header));
    let slots_start = bytes.len() + MAX_LIGHTS * size_of::<LightRecord>();
    state.lights.iter().for_each(|light| bytes.extend(bytemuck::bytes_of(&LightRecord::new(light, origin, space))));
    if state.program.is_some() || shaded.is_some() {
        bytes.resize(slots_start, 0);
        bytes.extend(shaded.iter().flat_map(|shaded| bytemuck::bytes_of(&shaded.record)));
        for &Slot { bits, is_color } in state.uniforms.iter() {
            let decoded = || bytemuck::cast(space.decode(Color(bytemuck::cast(bits))));
            bytes.extend(bytemuck::bytes_of(&if is_color { decoded() } else { bits }));
        }
        bytes.extend(shaded.iter().flat_map(|shaded| bytemuck::cast_slice::<_, u8>(&shaded.slots)));
    }
}

pub(super) fn layout() -> Layout {
    Layout::new(
        "view and draw state",
        wgpu::ShaderStages::VERTEX_FRAGMENT,
        &[Binding::Uniform, Binding::DynamicUniform],
    )
}
