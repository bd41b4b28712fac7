//! States: what a node changes about the way it and its descendants are drawn.

use std::cell::{Ref, RefMut};
use std::rc::Rc;

use glam::{DVec3, Vec3};

use super::{
    Area, Blend, BlendComponent, BlendFunc, Material, Node, PhysicalMaterial, Shader, Shared, Stencil, Texture, Uniform,
};
use crate::base::{Color, Result, Span, named_enum};

named_enum! {
    pub(crate) enum Comparison: "comparison" {
        Never = "NEVER",
        Less = "LESS",
        Equal = "EQUAL",
        LessEqual = "LEQUAL" | "less-equal",
        Greater = "GREATER",
        NotEqual = "NOTEQUAL",
        GreaterEqual = "GEQUAL" | "greater-equal",
        Always = "ALWAYS",
    }
}

impl Comparison {
    pub fn holds(self, value: f32, reference: f32) -> bool {
        // OpenGL numbers these so that the bits mean less, equal and greater.
        let outcome = if value < reference {
            1
        } else if value == reference {
            2
        } else {
            4
        };
        self as u8 & outcome != 0
    }
}

named_enum! {
    pub(crate) enum CullMode: "cull mode" {
        Back = "CULL_BACK" | "back",
        Front = "CULL_FRONT" | "front",
        FrontAndBack = "CULL_FRONT_AND_BACK" | "front-and-back",
    }
}

impl CullMode {
    pub fn culls(self, front_facing: bool) -> bool {
        self != if front_facing { Self::Back } else { Self::Front }
    }
}

named_enum! {
    pub(crate) enum PolygonMode: "polygon mode" from 1 {
        Point = "POINT",
        Line = "LINE",
        Fill = "FILL",
    }
}

named_enum! {
    /// How translucent nodes are put in order.
    #[non_exhaustive]
    pub enum Transparency: "transparency method" {
        /// Not at all: nodes draw in tree order, and only a blending state blends.
        Off = "off",
        /// Whole nodes, back to front.
        Sorted = "sorted",
        /// Weighted blended order-independent transparency: one pass, approximate.
        Weighted = "weighted",
        /// Each pixel's fragments, back to front, each with its own blend state.
        Exact = "exact",
    }
}

named_enum! {
    /// What a scripted state asks for once it is enabled.
    pub(crate) enum StateResult: "state result" {
        Ok = "STATE_OK" | "ok",
        Skipped = "STATE_SKIPPED" | "skipped",
        SkipOtherStates = "STATE_SKIP_OTHER_STATES" | "skip-other-states",
        SkipRendering = "STATE_SKIP_RENDERING" | "skip-rendering",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct AlphaTest {
    pub mode: Comparison,
    pub reference: f32,
}

impl AlphaTest {
    pub const OFF: Self = Self { mode: Comparison::Always, reference: 0.0 };
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Blending {
    pub enabled: bool,
    pub blend: Blend,
}

impl Blending {
    pub const OFF: Self = Self { enabled: false, blend: Blend::OPAQUE };

    /// What `BlendingState()` starts with.
    pub const HALF: Self = {
        let mix = BlendComponent::add(BlendFunc::ConstantAlpha, BlendFunc::OneMinusConstantAlpha);
        Self::on(Blend { rgb: mix, alpha: mix, constant: Color::rgba(0.0, 0.0, 0.0, 0.5) })
    };

    pub const fn on(blend: Blend) -> Self {
        Self { enabled: true, blend }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Depth {
    /// As in OpenGL, turning the test off stops the writes too.
    pub test: bool,
    pub function: Comparison,
    pub mask: bool,
}

impl Depth {
    pub const DEFAULT: Self = Self { test: true, function: Comparison::Less, mask: true };
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PointStyle {
    pub size: f32,
    pub smooth: bool,
}

impl PointStyle {
    pub const DEFAULT: Self = Self { size: 1.0, smooth: false };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sorting {
    pub method: Transparency,
    pub premultiplied: bool,
}

/// Whether red, green, blue and alpha are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ColorMask(pub [bool; 4]);

impl ColorMask {
    pub const ALL: Self = Self([true; 4]);
    pub const NONE: Self = Self([false; 4]);

    /// Red is the lowest.
    pub fn bits(self) -> u32 {
        glam::BVec4::from(self.0).bitmask()
    }
}

/// Adds `factor` times a polygon's depth slope, and `units` of the depth buffer's least steps.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct PolygonOffset {
    pub factor: f32,
    pub units: f32,
}

/// As many as OpenGL promises.
pub(crate) const MAX_CLIP_PLANES: usize = 8;

/// In the world's frame. The side that the normal points to is kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ClipPlane {
    pub point: DVec3,
    pub normal: Vec3,
}

/// Code that runs while the scene is walked.
pub(crate) type Hook<T> = Rc<dyn Fn(&Node) -> Result<T>>;

#[derive(Clone)]
pub(crate) enum StateKind {
    AlphaTest(AlphaTest),
    /// Until `depth_mask` is set, depth writes are left to the depth state in force.
    Blending {
        blending: Blending,
        depth_mask: Option<bool>,
    },
    Billboard,
    ClipPlane(ClipPlane),
    ColorMask(ColorMask),
    CullFace {
        enabled: bool,
        mode: CullMode,
    },
    Depth(Depth),
    Group(Vec<State>),
    Lighting {
        light: Option<Node>,
        enable: bool,
    },
    /// The width, in picture units.
    Line(f32),
    Material(Material),
    Physical(Box<PhysicalMaterial>),
    PolygonMode(PolygonMode),
    PolygonOffset(PolygonOffset),
    Point(PointStyle),
    /// None turns it off.
    Scissor(Option<Area>),
    Stencil(Stencil),
    Texture {
        texture: Option<Texture>,
        unit: usize,
    },
    Shader {
        shader: Option<Shader>,
        uniforms: Vec<Uniform>,
    },
    ShaderUniform(Vec<Uniform>),
    Scripted {
        enable: Hook<StateResult>,
        disable: Option<Hook<()>>,
    },
    /// `display` says whether to pass the node on. Only the default channel is ever drawn.
    NodeRenderer {
        display: Hook<bool>,
        default_channel: bool,
    },
    Transparency(Sorting),
}

impl StateKind {
    /// As scripts know it.
    pub fn type_name(&self) -> &'static str {
        match self {
            Self::AlphaTest(_) => "AlphaTestState",
            Self::Blending { .. } => "BlendingState",
            Self::Billboard => "BillboardState",
            Self::Line(_) => "LineState",
            Self::ClipPlane(_) => "ClipPlaneState",
            Self::ColorMask(_) => "ColorMaskState",
            Self::PolygonOffset(_) => "PolygonOffsetState",
            Self::Scissor(_) => "ScissorState",
            Self::Stencil(_) => "StencilState",
            Self::CullFace { .. } => "CullFaceState",
            Self::Depth(_) => "DepthState",
            Self::Group(_) => "GroupState",
            Self::Lighting { .. } => "LightingState",
            Self::Material(_) => "MaterialState",
            Self::Physical(_) => "PbrMaterialState",
            Self::PolygonMode(_) => "PolygonModeState",
            Self::Point(_) => "PointParameterState",
            Self::Texture { .. } => "TextureState",
            Self::Shader { .. } => "ShaderState",
            Self::ShaderUniform(_) => "ShaderUniformState",
            Self::Scripted { .. } => "ScriptedState",
            Self::NodeRenderer { .. } => "ScriptedNodeRendererState",
            Self::Transparency(_) => "TransparencyRenderer",
        }
    }
}

#[derive(Clone)]
pub(crate) struct StateData {
    pub kind: StateKind,
    pub active: bool,
    pub layers: u8,
    pub span: Option<Span>,
    /// Until it has been put in a group, no search is needed to know that it is not inside one.
    pub was_grouped: bool,
    /// If set, it acts only while there is an environment, or only while there is none. A model that is loaded before
    /// one is set has both kinds of material.
    pub in_environment: Option<bool>,
}

// Group states can nest deeper than the stack allows.
impl Drop for StateData {
    fn drop(&mut self) {
        let StateKind::Group(members) = &mut self.kind else { return };
        while let Some(member) = members.pop() {
            if let Some(mut last) = Rc::into_inner(member.0)
                && let StateKind::Group(inner) = &mut last.get_mut().kind
            {
                members.append(inner);
            }
        }
    }
}

/// A shared handle to a state. Descendants inherit it, until a deeper or later state of its kind replaces it.
#[derive(Clone)]
pub struct State(Rc<Shared<StateData>>);

impl State {
    pub(crate) fn new(kind: StateKind) -> Self {
        Self(Rc::new(Shared::new(StateData {
            kind,
            active: true,
            layers: 1,
            span: None,
            was_grouped: false,
            in_environment: None,
        })))
    }

    pub(super) fn on_all_layers(kind: StateKind) -> Self {
        let mut state = Self::new(kind);
        Rc::get_mut(&mut state.0).into_iter().for_each(|unseen| unseen.get_mut().layers = u8::MAX);
        state
    }

    /// Blends with `blend`. Depth is still written.
    pub fn blending(blend: Blend) -> Self {
        Self::new(StateKind::Blending { blending: Blending::on(blend), depth_mask: None })
    }

    /// Draws in one colour in place of the vertex colours.
    pub fn material(color: Color) -> Self {
        Self::new(StateKind::Material(Material::colored(color)))
    }

    /// Draws the opaque nodes first, then the translucent ones by `method`.
    pub fn transparency(method: Transparency) -> Self {
        Self::new(StateKind::Transparency(Sorting { method, premultiplied: false }))
    }

    pub(crate) fn data(&self) -> Ref<'_, StateData> {
        self.0.borrow()
    }

    pub(crate) fn data_mut(&self) -> RefMut<'_, StateData> {
        self.0.borrow_mut()
    }

    pub(crate) fn duplicate(&self) -> Self {
        Self(Rc::new(Shared::new(self.data().clone())))
    }

    pub(crate) fn address(&self) -> usize {
        Rc::as_ptr(&self.0) as usize
    }

    /// This state and all members below it, each once.
    pub(crate) fn with_members(&self) -> Vec<Self> {
        let mut seen = rustc_hash::FxHashSet::default();
        let (mut found, mut pending) = (Vec::new(), vec![self.clone()]);
        while let Some(state) = pending.pop() {
            if seen.insert(state.address()) {
                if let StateKind::Group(members) = &state.data().kind {
                    pending.extend(members.iter().rev().cloned());
                }
                found.push(state);
            }
        }
        found
    }
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}
