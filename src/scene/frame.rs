//! A scene at one moment, flattened: plain data that any thread can draw from any camera.

use std::num::NonZeroU32;
use std::sync::Arc;

use glam::{Affine3A, Vec2, Vec3, Vec4};

use super::{Area, Bounds, Camera, Chunks, DrawState, Label, Material, MeshData, Past, Pose, Target, Texels};
use crate::base::{Color, Diagnostic, Span};

/// From here on alpha counts as 1. Sums and conversions leave it a rounding error short.
pub(crate) const OPAQUE_ALPHA: f32 = 1.0 - 1e-5;

/// One mesh to draw. The `u32` fields index its pass's lists.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub world_from_object: Affine3A,
    pub mesh: Arc<MeshData>,
    pub pose: Option<Arc<Pose>>,
    pub label: Arc<Label>,
    pub draw_state: u32,
    pub material: u32,
    /// Where the blending state in force was made.
    pub blend_span: Option<u32>,
    pub opacity: f32,
    pub render_order: i32,
    /// Tells apart the subtrees of the outermost transparency renderers; 0 outside them.
    pub scope: u32,
    /// Which of its node's instances it is, counted from 1.
    pub ordinal: Option<NonZeroU32>,
}

impl Item {
    /// Meshes, poses and labels count by their addresses.
    pub fn is_same(&self, other: &Self) -> bool {
        let parts = |item: &Self| {
            let Self {
                world_from_object,
                mesh,
                pose,
                label,
                draw_state,
                material,
                blend_span,
                opacity,
                render_order,
                scope,
                ordinal,
            } = item;
            let addresses = (Arc::as_ptr(mesh), pose.as_ref().map(Arc::as_ptr), Arc::as_ptr(label));
            (
                *world_from_object,
                addresses,
                *draw_state,
                *material,
                *blend_span,
                *opacity,
                *render_order,
                *scope,
                *ordinal,
            )
        };
        parts(self) == parts(other)
    }

    pub fn instance(&self) -> Option<u32> {
        self.ordinal.map(|ordinal| ordinal.get() - 1)
    }

    /// In its own frame.
    pub fn bounds(&self) -> Bounds {
        self.pose.as_ref().map_or_else(|| self.mesh.facts().bounds, |pose| pose.bounds)
    }

    pub fn world_bounds(&self) -> Bounds {
        self.bounds().transformed(&self.world_from_object)
    }

    /// The mesh in its pose, which takes time to work out.
    pub fn shape(&self) -> &Arc<MeshData> {
        self.pose.as_ref().map_or(&self.mesh, |pose| pose.bent(&self.mesh))
    }
}

/// The clock that callbacks and shaders see.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct FrameTime {
    pub index: u32,
    pub time: f64,
    pub dt: f64,
    pub pointer: ShaderPointer,
}

/// In shares of the picture, from the bottom left. All zero until the pointer has moved.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ShaderPointer {
    pub at: Vec2,
    /// As Shadertoy's `iMouse`: where it last was with the button down, and where that went down. z is negative once
    /// the button is up, and w after the frame in which it went down.
    pub drag: Vec4,
}

/// A scene at one moment, ready to be drawn. Unlike the scene, it can be sent to another thread.
#[derive(Clone, Debug)]
pub struct Frame {
    /// These are drawn first.
    pub(crate) offscreen: Arc<Offscreen>,
    /// The main view, and the passes over it.
    pub(crate) views: Vec<Pass>,
    pub(crate) effects: Vec<Effect>,
    /// Drawn last, after tone mapping.
    pub(crate) overlay: Option<Pass>,
    /// What earlier frames left in targets.
    pub(crate) past: Option<Arc<Past>>,
    /// The id of the scene's root, from which the numbers of the id channel count.
    pub(crate) first_id: u64,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Frame {
    /// A window's camera and backdrop replace this pass's.
    pub(crate) fn main(&self) -> &Pass {
        &self.views[0]
    }

    pub(crate) fn moment(&self) -> FrameTime {
        self.offscreen.moment
    }

    /// In the order they are drawn.
    pub(crate) fn passes(&self) -> impl Iterator<Item = &Pass> + Clone {
        self.offscreen
            .passes
            .iter()
            .chain(&self.views)
            .chain(self.effects.iter().flat_map(|effect| &effect.passes))
            .chain(&self.overlay)
    }

    /// Those that a script made and this frame draws or reads, each once.
    pub(crate) fn targets(&self) -> Vec<Target> {
        let own = |target: &&Target| {
            self.effects.iter().flat_map(|effect| &effect.passes).any(|pass| pass.draws_into(target))
        };
        let drawn = self.offscreen.passes.iter().filter_map(|pass| pass.target.as_ref());
        let mut targets = Vec::new();
        for target in drawn.chain(self.passes().flat_map(Pass::targets_read).filter(|target| !own(target))) {
            if !targets.contains(target) {
                targets.push(target.clone());
            }
        }
        targets
    }

    /// What the id channel holds where the node is. Never 0.
    pub(crate) fn node_number(&self, label: &Label) -> u64 {
        label.id.saturating_sub(self.first_id)
    }
}

/// A frame's passes into targets, in order.
#[derive(Debug, Default)]
pub(crate) struct Offscreen {
    pub passes: Vec<Pass>,
    pub moment: FrameTime,
}

impl Offscreen {
    /// Whether all of `target` is drawn anew before any of these passes reads it.
    pub fn replaces(&self, target: &Target) -> bool {
        let first = self.passes.iter().find(|pass| pass.draws_into(target) || pass.reads(target));
        first.is_some_and(|pass| !pass.reads(target) && !pass.keeps_pixels())
    }

    /// Whether it leaves nothing of what `earlier` drew, and needs none of it.
    pub fn supersedes(&self, earlier: &Self) -> bool {
        self.moment.index.checked_sub(1) == Some(earlier.moment.index)
            && earlier.passes.iter().filter_map(|pass| pass.target.as_ref()).all(|target| self.replaces(target))
    }

    /// Whether something that is drawn builds on the frame before.
    pub fn has_feedback(&self) -> bool {
        self.passes.iter().filter_map(|pass| pass.target.as_ref()).any(|target| !self.replaces(target))
    }
}

/// Passes that cover their targets. The last draws the picture anew.
#[derive(Clone, Debug)]
pub(crate) struct Effect {
    pub name: String,
    pub passes: Vec<Pass>,
}

/// Whose camera a pass has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sight {
    /// The main view's, which a window may replace.
    Main,
    Own,
    /// None: GLSL that covers a target gets matrices that change nothing.
    Flat,
    /// One that sees picture units from the top left.
    Overlay,
}

/// Items as one camera sees them, drawn into one target.
#[derive(Clone, Debug)]
pub(crate) struct Pass {
    pub name: String,
    pub span: Option<Span>,
    /// None is the picture.
    pub target: Option<Target>,
    pub viewport: Option<Area>,
    /// Clears depth and stencil too. None draws over what is there.
    pub clear: Option<Color>,
    pub camera: Camera,
    pub sight: Sight,
    /// The point of the world that the items' and the camera's coordinates count from.
    pub origin: Vec3,
    /// The target's height in picture units, if those are not its pixels.
    pub unit_height: Option<f32>,
    /// The items that are still to be turned with the camera, each with the point to turn it about.
    pub billboards: Vec<(u32, Vec3)>,
    /// In tree order.
    pub items: Chunks<Item>,
    pub draw_states: Chunks<DrawState>,
    pub materials: Chunks<Material>,
    pub spans: Chunks<Span>,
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

    pub fn draws_into(&self, target: &Target) -> bool {
        self.target.as_ref() == Some(target)
    }

    pub fn targets_read(&self) -> impl Iterator<Item = &Target> {
        self.draw_states.iter().flat_map(DrawState::all_textures).filter_map(|texture| texture.texels.target())
    }

    fn reads(&self, target: &Target) -> bool {
        self.targets_read().any(|read| read == target)
    }

    /// Whether some of what its target held may remain.
    pub fn keeps_pixels(&self) -> bool {
        self.clear.is_none() || self.viewport.is_some()
    }

    /// Whether it, or some of it, keeps to a rectangle of pixels.
    pub fn has_rectangles(&self) -> bool {
        self.viewport.is_some() || self.draw_states.iter().any(|state| state.scissor.is_some())
    }

    /// With only some of its items.
    pub fn only(&self, is_kept: impl Fn(&Item) -> bool) -> Self {
        let kept = Vec::from_iter((0..self.items.len() as u32).filter(|index| is_kept(&self.items[*index as usize])));
        let billboard = |(index, pivot): &(u32, Vec3)| Some((kept.binary_search(index).ok()? as u32, *pivot));
        let billboards = self.billboards.iter().filter_map(billboard).collect();
        let items = kept.iter().map(|index| self.items[*index as usize].clone()).collect();
        let Self { name, span, target, draw_states, materials, spans, .. } = self;
        let (name, span, target) = (name.clone(), span.clone(), target.clone());
        let (draw_states, materials, spans) = (draw_states.clone(), materials.clone(), spans.clone());
        Self { name, span, target, billboards, items, draw_states, materials, spans, ..*self }
    }

    /// Draws the items of another pass after its own.
    pub fn append(&mut self, other: &Self) {
        let (shift, first) = (other.origin - self.origin, self.items.len() as u32);
        self.billboards.extend(other.billboards.iter().map(|(index, pivot)| (first + index, *pivot + shift)));
        self.items.extend(other.items.iter().map(|item| Item {
            world_from_object: Affine3A::from_translation(shift) * item.world_from_object,
            draw_state: item.draw_state + self.draw_states.len() as u32,
            material: item.material + self.materials.len() as u32,
            blend_span: None,
            ..item.clone()
        }));
        self.draw_states.extend(other.draw_states.iter().cloned());
        self.materials.extend(other.materials.iter().copied());
    }

    /// The items that differ from those of an earlier frame, if they are few.
    pub fn few_changes_since(&self, earlier: &Chunks<Item>) -> Option<Vec<u32>> {
        let most = self.items.len() / 8;
        let changed =
            Vec::from_iter(self.items.differences(earlier, Item::is_same)?.take(most + 1).map(|index| index as u32));
        (changed.len() <= most).then_some(changed)
    }

    pub fn has_glass(&self) -> bool {
        self.draw_states.iter().any(DrawState::is_glass)
    }

    /// Those that stand in the world, unlike a sky box.
    pub fn placed_items(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(|item| !self.draw_state(item).covers)
    }

    pub fn bounds(&self) -> Bounds {
        self.placed_items().map(Item::world_bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// Whether the item's vertex, material, texture or opacity alpha is below 1 anywhere.
    pub fn has_alpha(&self, item: &Item) -> bool {
        let material = self.material(item);
        let vertex = if material.tinted_by_vertices { item.mesh.facts().least_alpha } else { 1.0 };
        let textured = self.draw_state(item).texels().any(Texels::has_alpha);
        let least = if textured { 0.0 } else { vertex * material.diffuse.0.w } + material.emission.0.w;
        item.opacity < OPAQUE_ALPHA || (least < OPAQUE_ALPHA && !material.solid)
    }

    /// What the material's colours are multiplied by, if that is the same at every vertex.
    pub fn tint(&self, item: &Item) -> Option<Vec4> {
        if self.material(item).tinted_by_vertices { item.mesh.facts().single_color } else { Some(Vec4::ONE) }
    }
}
