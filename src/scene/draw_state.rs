//! What the states in force on a node add up to.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{
    AlphaTest, Blend, Comparison, CullMode, Depth, MODULATING_UNITS, PlacedLight, PointStyle, PolygonMode, Program,
    Sampling, Slot, Sorting, TEXTURE_UNITS,
};
use crate::base::Image;

/// Everything that the states in force say about a draw, but for the material. Items with equal ones are drawn together.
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
