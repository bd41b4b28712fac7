//! A scene at one moment, flattened: plain data that any thread can draw from any camera.

use std::sync::Arc;

use glam::{Affine3A, Vec3, Vec4};

use super::{Bounds, Camera, DrawState, Label, Material, MeshData};
use crate::base::{Color, Diagnostic, Image, Span};

/// From here on alpha counts as 1. Sums and conversions leave it a rounding error short.
pub(crate) const OPAQUE_ALPHA: f32 = 1.0 - 1e-5;

/// One mesh to draw. The `u32` fields index its pass's lists.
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
pub struct Frame {
    pub(crate) targets: Vec<Target>,
    /// In the order they are drawn.
    pub(crate) passes: Vec<Pass>,
    /// The pass that shows the scene in the picture. A window's camera and backdrop replace this one's.
    pub(crate) main: usize,
    pub(crate) moment: FrameTime,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Frame {
    pub(crate) fn main(&self) -> &Pass {
        &self.passes[self.main]
    }
}

/// What passes draw into: colour and depth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
    /// Its size and samples are chosen when the frame is drawn, and it may be drawn in tiles.
    Picture,
    #[cfg_attr(not(test), expect(dead_code, reason = "a scene flattens to the picture alone"))]
    Offscreen { size: [u32; 2], samples: u32 },
}

/// Items as one camera sees them, drawn into one target.
#[derive(Clone, Debug)]
pub(crate) struct Pass {
    /// Indexes the frame's targets.
    pub target: usize,
    /// Clears depth too. None draws over what earlier passes left.
    pub clear: Option<Color>,
    pub camera: Camera,
    /// The point of the world that the items' and the camera's coordinates count from.
    pub origin: Vec3,
    /// In tree order.
    pub items: Vec<Item>,
    pub draw_states: Vec<DrawState>,
    pub materials: Vec<Material>,
    pub spans: Vec<Span>,
}

impl Pass {
    pub fn draw_state(&self, item: &Item) -> &DrawState {
        &self.draw_states[item.draw_state as usize]
    }

    pub fn material(&self, item: &Item) -> &Material {
        &self.materials[item.material as usize]
    }

    pub fn blend_span(&self, item: &Item) -> Option<Span> {
        item.blend_span.map(|index| self.spans[index as usize].clone())
    }

    pub fn bounds(&self) -> Bounds {
        self.items.iter().map(Item::world_bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// Whether the item's vertex, material, texture or opacity alpha is below 1 anywhere.
    pub fn has_alpha(&self, item: &Item) -> bool {
        let material = self.material(item);
        let vertex = if material.tinted_by_vertices { item.mesh.facts().least_alpha } else { 1.0 };
        let textured = self.draw_state(item).images().any(Image::has_alpha);
        let least = if textured { 0.0 } else { vertex * material.diffuse.0.w } + material.emission.0.w;
        item.opacity < OPAQUE_ALPHA || (least < OPAQUE_ALPHA && !material.solid)
    }

    /// What the material's colours are multiplied by, if that is the same at every vertex.
    pub fn tint(&self, item: &Item) -> Option<Vec4> {
        if self.material(item).tinted_by_vertices { item.mesh.facts().single_color } else { Some(Vec4::ONE) }
    }
}
