//! The part of a draw state's record that `shaders/shading.wgsl` reads, and the slots that follow the uniforms.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, UVec2, Vec2, Vec3, Vec4, vec4};

use super::lit_by::Lighting;
use crate::base::ColorSpace;
use crate::base::Named;
use crate::draw_list::{BatchKey, Plan, ShadowCell, ShadowLayout};
use crate::scene::{
    BlendFunc, ColorFactor, DrawState, Factor, Item, MAP_KINDS, MORE_UVS, MapKind, MeshInput, Physical, PlacedLight,
    Pose, Texels, UNIFORM_SLOTS, influence_names, target_names,
};
use crate::shader::{HostTexture, HostTextures, Shading};

const SLOTS_OF_A_LAMP: usize = 6;
const SLOTS_OF_A_CELL: usize = 7;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Placement {
    linear: [f32; 4],
    offset: Vec2,
    uv_set: u32,
    is_encoded: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ShadingRecord {
    factors: [f32; Factor::ALL.len()],
    roughest_level: f32,
    colors: [Vec4; ColorFactor::ALL.len()],
    maps: [Placement; MAP_KINDS],
    ambient: Vec3,
    environment_is_encoded: u32,
    environment_turn: Vec2,
    environment_intensity: f32,
    columns: u32,
    own_veil: Vec2,
    lamps: [u32; 2],
    joints: [u32; 2],
    targets: [u32; 2],
    tangent_column: u32,
    uv_column: u32,
    influence_column: u32,
    influence_sets: u32,
}

/// All that one draw needs for it.
pub(super) struct Shaded {
    pub switches: Shading,
    pub record: ShadingRecord,
    pub slots: Vec<Vec4>,
    /// Of the vertex table, with those of a shader's own attributes in front.
    pub columns: Vec<MeshInput>,
    /// How many slots the uniforms take.
    first_slot: usize,
}

impl Shaded {
    /// None for a draw that OpenGL's fixed pipeline could do.
    pub fn new(plan: &Plan, item: &Item, key: &BatchKey, lighting: &Lighting) -> Option<Self> {
        let (state, space) = (plan.pass.draw_state(item), plan.view.options.color_space);
        let physical = state.physical.as_deref().filter(|_| key.physical);
        let environment = state.environment.as_ref().filter(|_| key.lit);
        let casts = |light: &PlacedLight| light.light.shadow.is_cast;
        let shadows =
            lighting.shadows.as_ref().filter(|_| key.lit && state.receives_shadows && state.all_lights().any(casts));
        (physical.is_some() || environment.is_some() || shadows.is_some() || key.posed).then_some(())?;

        let textures = HostTextures::those(|texture| match texture {
            HostTexture::Map(kind) => physical.is_some_and(|physical| physical[kind].is_some()),
            HostTexture::Environment => environment.is_some(),
            HostTexture::Albedo => physical.is_some(),
            HostTexture::Behind => key.is_glass(state) && lighting.behind.is_some(),
            HostTexture::ShadowDepth => shadows.is_some(),
            HostTexture::VeilColor | HostTexture::VeilDepth => shadows.is_some_and(|shadows| shadows.veils.is_some()),
        });
        let mut shaded = Self {
            switches: Shading { textures, ..Shading::default() },
            record: ShadingRecord { own_veil: own_veil(state, key), ..Zeroable::zeroed() },
            slots: Vec::new(),
            columns: state.program.iter().flat_map(|program| program.interface.own_attributes()).cloned().collect(),
            first_slot: state.uniforms.len(),
        };
        physical.inspect(|physical| shaded.add_material(physical, space));
        if let Some(environment) = environment {
            let (record, texels) = (&mut shaded.record, &environment.cube.texels);
            let levels = texels.images().len() as u32 / 6;
            // A target's mipmaps are only averaged, and two texels to a face are about as blurred as diffuse light.
            record.roughest_level = levels
                .checked_sub(1)
                .unwrap_or_else(|| texels.size(plan.view.options.size)[0].ilog2().saturating_sub(1))
                as f32;
            (record.environment_turn, record.environment_intensity) =
                (Vec2::from_angle(environment.rotation), environment.intensity);
            record.environment_is_encoded = is_encoded(texels, space).into();
        }
        if physical.is_some() || shadows.is_some() {
            shaded.add_lamps(state, plan.pass.origin, shadows.map(|shadows| &shadows.layout));
        }
        item.pose.as_ref().inspect(|pose| shaded.add_pose(pose, item.mesh.reach().influence_sets));
        shaded.record.columns = shaded.columns.len() as u32;
        shaded.switches.long = shaded.next_slot() as usize > UNIFORM_SLOTS;
        Some(shaded)
    }

    pub fn next_slot(&self) -> u32 {
        (self.first_slot + self.slots.len()) as u32
    }

    /// Gives the number of the first.
    fn add_columns(&mut self, names: impl IntoIterator<Item = String>) -> u32 {
        let first = self.columns.len() as u32;
        self.columns.extend(names.into_iter().map(|name| MeshInput {
            name,
            attribute: None,
            stands_for_position: false,
        }));
        first
    }

    fn add_material(&mut self, physical: &Physical, space: ColorSpace) {
        self.switches = Shading {
            physical: true,
            clearcoat: physical[Factor::Clearcoat] > 0.0,
            sheen: physical[Factor::Sheen] > 0.0,

            tangents: physical.bumps().is_some(),
            more_uvs: physical.has_more_uvs(),
            ..self.switches
        };
        (self.record.factors, self.record.colors) =
            (physical.factors, physical.colors.map(|color| ColorSpace::Linear.decode(color)));
        for (kind, map) in MapKind::ALL.iter().filter_map(|kind| Some((*kind, physical[*kind].as_ref()?))) {
            self.record.maps[kind as usize] = Placement {
                linear: map.transform.matrix2.to_cols_array(),
                offset: map.transform.translation,
                uv_set: map.set.into(),
                is_encoded: (kind.is_color() && is_encoded(&map.texture.texels, space)).into(),
            };
        }
        self.record.tangent_column = self.add_columns(self.switches.tangents.then(|| "tangent".to_owned()));
        self.record.uv_column = self.add_columns(self.switches.more_uvs.then(|| MORE_UVS.to_owned()));
    }

    fn add_lamps(&mut self, state: &DrawState, origin: Vec3, shadows: Option<&ShadowLayout>) {
        let (count, mut cells) = (state.all_lights().count(), Vec::new());
        (self.record.lamps, self.switches.lamps) =
            ([self.next_slot(), count as u32], self.switches.physical && count > 0);
        let first_cell = self.next_slot() as usize + SLOTS_OF_A_LAMP * count;
        for PlacedLight { id, light, position, direction } in state.all_lights() {
            let before = cells.len();
            cells.extend(shadows.iter().flat_map(|layout| {
                layout.cells.iter().filter(|cell| cell.light == *id).map(|cell| cell_slots(cell, layout.size))
            }));
            let range = light.punctual.map_or(0.0, |punctual| punctual.range);
            let cos_inner = light.punctual.map_or(-1.0, |punctual| punctual.inner_cutoff.to_radians().cos().max(0.0));
            let slots: [Vec4; SLOTS_OF_A_LAMP] = [
                (*position - origin.as_dvec3()).as_vec3().extend(light.kind.number() as f32),
                direction.extend(light.cutoff.to_radians().cos()),
                (ColorSpace::Linear.decode(light.diffuse) * light.intensity).with_w(light.exponent),
                Vec3::from(light.attenuation).extend(if range > 0.0 { range.recip() } else { 0.0 }),
                vec4(
                    cos_inner,
                    shadows.map_or(0.0, |layout| layout.radius) * light.shadow.softness,
                    light.shadow.bias,
                    0.0,
                ),
                bytemuck::cast([(first_cell + SLOTS_OF_A_CELL * before) as u32, (cells.len() - before) as u32, 0, 0]),
            ];
            self.slots.extend(slots);
            self.record.ambient += ColorSpace::Linear.decode(light.ambient).truncate();
        }
        self.slots.extend(cells.as_flattened());
    }

    fn add_pose(&mut self, pose: &Pose, influence_sets: usize) {
        (self.switches.skinned, self.switches.morphed) = (!pose.joints.is_empty(), !pose.weights.is_empty());
        (self.record.joints, self.record.influence_sets) =
            ([self.next_slot(), pose.joints.len() as u32], influence_sets as u32);
        self.record.influence_column = self.add_columns((0..influence_sets).flat_map(influence_names));
        self.slots.extend(pose.joints.iter().flat_map(|joint| [0, 1, 2].map(|row| Mat4::from(*joint).row(row))));

        let (first_column, first_slot) =
            (self.add_columns((0..pose.weights.len()).flat_map(target_names)), self.next_slot());
        let in_use = (first_column..).step_by(2).zip(&pose.weights).filter(|(_, weight)| **weight != 0.0);
        self.slots.extend(in_use.map(|(column, weight)| vec4(column as f32, *weight, 0.0, 0.0)));
        self.record.targets = [first_slot, self.next_slot() - first_slot];
    }
}

/// Whether a sampler gives its colours as sRGB. Images are uploaded so that it does not.
fn is_encoded(texels: &Texels, space: ColorSpace) -> bool {
    matches!(texels, Texels::Drawn(..)) && space == ColorSpace::Gamma
}

fn own_veil(state: &DrawState, key: &BatchKey) -> Vec2 {
    match key.blend(state).filter(|_| state.casts_shadows).map(|blend| (blend.rgb.dst, blend.constant.0.w)) {
        Some((BlendFunc::OneMinusSrcAlpha, _)) => Vec2::ONE,
        Some((BlendFunc::OneMinusConstantAlpha, alpha)) => Vec2::X * (1.0 - alpha),
        _ => Vec2::X,
    }
}

/// From the world to the atlas; where the cell counts; how far taps may go; and a texel's size.
fn cell_slots(cell: &ShadowCell, atlas: [u32; 2]) -> [Vec4; SLOTS_OF_A_CELL] {
    let [origin, size, atlas] = [cell.rect.origin, cell.rect.size, atlas].map(|pair| UVec2::from(pair).as_vec2());
    let to_atlas = Mat4::from_translation(((origin + size / 2.0) / atlas).extend(0.5))
        * Mat4::from_scale((size / 2.0 / atlas).extend(0.5));
    let within = |margin: Vec2| Vec4::from(((origin + margin) / atlas, (origin + size - margin) / atlas));
    let (matrix, edges) = (to_atlas * cell.camera.clip_from_world(1.0), cell.camera.lens.edges(1.0));
    let texel = (Vec2::new(edges.y - edges.x, edges.w - edges.z) / size).max_element();
    // A little wider than what was fitted, so that rounding leaves no gap between two cells.
    [
        matrix.x_axis,
        matrix.y_axis,
        matrix.z_axis,
        matrix.w_axis,
        within(cell.margin * size * 0.9),
        within(Vec2::splat(0.5)),
        Vec4::splat(texel),
    ]
}
