//! A scene at one moment, flattened: plain data that any thread can draw from any camera.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use glam::{Affine3A, Vec3, Vec4};

use super::{
    AlphaTest, Blend, Bounds, Camera, Comparison, CullMode, Depth, Label, MODULATING_UNITS, Material, MeshData,
    PlacedLight, PointStyle, PolygonMode, Program, Sampling, Slot, Sorting, TEXTURE_UNITS,
};
use crate::base::{Color, Diagnostic, Image, Span};

/// From here on alpha counts as 1. Sums and conversions leave it a rounding error short.
pub(crate) const OPAQUE_ALPHA: f32 = 1.0 - 1e-5;

/// Everything that the states in force say about a draw, but for the material. Equal looks are drawn together.
#[derive(Clone, Debug)]
pub(crate) struct DrawState {
    pub blend: Option<Blend>,
    pub depth: Depth,
    /// A blending state's mask, which overrides the depth state's.
    pub blend_depth_mask: Option<bool>,
    pub alpha_test: AlphaTest,
    pub cull: Option<CullMode>,
    pub polygon: PolygonMode,
    pub point: PointStyle,
    pub lights: Arc<[PlacedLight]>,
    pub textures: [Option<(Image, Sampling)>; TEXTURE_UNITS],
    pub program: Option<Arc<Program>>,
    pub uniforms: Arc<[Slot]>,
    pub sorting: Option<Sorting>,
}

impl DrawState {
    pub fn new(lights: Arc<[PlacedLight]>) -> Self {
        Self {
            blend: None,
            depth: Depth::DEFAULT,
            blend_depth_mask: None,
            alpha_test: AlphaTest::OFF,
            cull: None,
            polygon: PolygonMode::Fill,
            point: PointStyle::DEFAULT,
            lights,
            textures: Default::default(),
            program: None,
            uniforms: Arc::default(),
            sorting: None,
        }
    }

    pub fn writes_depth(&self) -> bool {
        self.depth.test && self.blend_depth_mask.unwrap_or(self.depth.mask)
    }

    pub fn depth_function(&self) -> Comparison {
        if self.depth.test { self.depth.function } else { Comparison::Always }
    }

    /// How many units a draw reads.
    pub fn units_read(&self) -> usize {
        if self.program.is_some() { TEXTURE_UNITS } else { MODULATING_UNITS }
    }

    pub fn images(&self) -> impl Iterator<Item = &Image> {
        self.textures[..self.units_read()].iter().flatten().map(|(image, _)| image)
    }

    fn discrete(&self) -> impl Hash + Eq {
        let textures = self.textures.each_ref().map(|unit| unit.as_ref().map(|(image, how)| (image.address(), *how)));
        (
            (self.blend.map(|blend| (blend.rgb, blend.alpha)), self.depth, self.blend_depth_mask, self.alpha_test.mode),
            (
                self.cull,
                self.polygon,
                self.point.smooth,
                self.sorting,
                textures,
                self.program.as_ref().map(Arc::as_ptr),
            ),
            self.blend.map(|blend| blend.constant.to_array().map(f32::to_bits)),
            [self.alpha_test.reference, self.point.size].map(f32::to_bits),
        )
    }
}

impl PartialEq for DrawState {
    fn eq(&self, other: &Self) -> bool {
        self.discrete() == other.discrete() && self.lights == other.lights && self.uniforms == other.uniforms
    }
}

impl Eq for DrawState {}

impl Hash for DrawState {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.discrete(), &self.uniforms).hash(hasher);
        self.lights.iter().for_each(|light| light.id.hash(hasher));
    }
}

/// One mesh to draw. The `u32` fields index the snapshot's lists.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub world_from_object: Affine3A,
    pub mesh: Arc<MeshData>,
    pub label: Arc<Label>,
    pub draw_state: u32,
    pub material: u32,
    /// Where the blending state in force was made.
    pub blend_span: Option<u32>,
    pub opacity: f32,
    pub render_order: i32,
    /// Tells apart the subtrees of the outermost transparency renderers; 0 outside them.
    pub scope: u32,
}

impl Item {
    pub fn world_bounds(&self) -> Bounds {
        self.mesh.facts().bounds.transformed(&self.world_from_object)
    }
}

/// The clock that callbacks and shaders see.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct FrameTime {
    pub index: u32,
    pub time: f64,
    pub dt: f64,
}

/// A scene at one moment, ready to be drawn. Unlike the scene, it can be sent to another thread.
#[derive(Clone, Debug)]
pub struct Snapshot {
    /// In tree order.
    pub(crate) items: Vec<Item>,
    pub(crate) draw_states: Vec<DrawState>,
    pub(crate) materials: Vec<Material>,
    pub(crate) spans: Vec<Span>,
    pub(crate) camera: Camera,
    /// The point of the world that the items' and the camera's coordinates count from.
    pub(crate) origin: Vec3,
    pub(crate) background: Color,
    pub(crate) moment: FrameTime,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Snapshot {
    pub(crate) fn draw_state(&self, item: &Item) -> &DrawState {
        &self.draw_states[item.draw_state as usize]
    }

    pub(crate) fn material(&self, item: &Item) -> &Material {
        &self.materials[item.material as usize]
    }

    pub(crate) fn blend_span(&self, item: &Item) -> Option<Span> {
        item.blend_span.map(|index| self.spans[index as usize].clone())
    }

    pub(crate) fn bounds(&self) -> Bounds {
        self.items.iter().map(Item::world_bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// Whether the item's vertex, material, texture or opacity alpha is below 1 anywhere.
    pub(crate) fn has_alpha(&self, item: &Item) -> bool {
        let material = self.material(item);
        let vertex = if material.tinted_by_vertices { item.mesh.facts().least_alpha } else { 1.0 };
        let textured = self.draw_state(item).images().any(Image::has_alpha);
        let least = if textured { 0.0 } else { vertex * material.diffuse.0.w } + material.emission.0.w;
        item.opacity < OPAQUE_ALPHA || (least < OPAQUE_ALPHA && !material.solid)
    }

    /// What the material's colours are multiplied by, if that is the same at every vertex.
    pub(crate) fn tint(&self, item: &Item) -> Option<Vec4> {
        if self.material(item).tinted_by_vertices { item.mesh.facts().single_color } else { Some(Vec4::ONE) }
    }
}
