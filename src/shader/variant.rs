//! One specialisation of the host's shader, and its text.

use super::template::expand;
use super::{LONG_SLOTS, Shading};
use crate::scene::{Attribute, AttributeSet, Language, MODULATING_UNITS, Program, TEXTURE_UNITS, UNIFORM_SLOTS};

/// How a mesh's primitives reach the rasteriser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Topology {
    Triangles,
    /// All triangles turned over, then all as they are. With back faces culled, one draw shows far, then near.
    TwoSided,
    /// Each triangle's three edges. Made here because not every device has a line or point polygon mode.
    Edges,
    /// Each triangle's three corners, as quads.
    Corners,
    Lines,
    /// As quads, because wgpu's points have no size.
    Points,
    /// Wide lines, as a quad for each segment.
    Strokes,
    /// The same for each triangle's three edges.
    EdgeStrokes,
}

impl Topology {
    pub fn is_lines(self) -> bool {
        matches!(self, Self::Edges | Self::Lines)
    }

    pub fn is_points(self) -> bool {
        matches!(self, Self::Corners | Self::Points)
    }

    pub fn is_strokes(self) -> bool {
        matches!(self, Self::Strokes | Self::EdgeStrokes)
    }

    /// Whether it is made from triangles, and so has their facing and their offset.
    pub fn is_outline(self) -> bool {
        matches!(self, Self::Edges | Self::Corners | Self::EdgeStrokes)
    }

    pub fn is_filled(self) -> bool {
        matches!(self, Self::Triangles | Self::TwoSided)
    }

    pub fn has_extra(self) -> bool {
        !matches!(self, Self::Triangles | Self::Lines)
    }
}

/// The vertex data that a draw needs of a mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VertexLayout {
    pub topology: Topology,
    pub attributes: AttributeSet,
    /// No vertex is shared, so a vertex's number tells its primitive.
    pub unrolled: bool,
    /// Those take the value of a primitive's last vertex, as in OpenGL.
    pub has_flat_varyings: bool,
}

/// Where fragments go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Output {
    /// To the framebuffer, through the device's blending.
    Direct,
    Weighted,
    Exact,
    /// As numbers: depth, normals, ids or a count.
    Channel,
    /// To a list for `explain`, whatever their fate.
    Probe,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ShaderVariant {
    pub layout: VertexLayout,
    pub output: Output,
    /// Instances are looked up by a vertex attribute, because many meshes share the draw.
    pub merged: bool,
    /// The fragment stage needs more of the material than one colour.
    pub material: bool,
    pub solid: bool,
    pub lights: u8,
    pub shading: Option<Shading>,
    /// How many texture units are bound.
    pub units: u8,
    /// One bit for each unit.
    pub cube_units: u8,
    pub weighted_units: bool,
    pub depth_units: bool,
    /// How many of a shader's colours the target takes.
    pub outputs: u8,
    pub clip_planes: u8,
    /// The shader has to add the polygon offset.
    pub offset: bool,
    /// The shader has to test the stencil.
    pub stencil_test: bool,
    /// The shader has to test the depth, and nothing has written any.
    pub clear_depth: bool,
    pub covers: bool,
    pub float: bool,
    pub alpha_test: bool,
    pub round_points: bool,
    /// The sheet is bound after the texture units.
    pub glyphs: bool,
    pub scaled_source: bool,
    pub linear: bool,
    pub jitter: bool,
    /// And notes of lights and textures. Only a fragment stage can, so the vertex stage comes from a variant without.
    pub records_watches: bool,
}

impl ShaderVariant {
    /// Whether fragments record which item they come from.
    pub fn needs_ids(&self) -> bool {
        matches!(self.output, Output::Exact | Output::Channel | Output::Probe)
    }

    pub fn reads_vertex_table(&self, program: Option<&Program>) -> bool {
        program.is_some_and(|program| program.interface.own_attributes().next().is_some())
            || self.shading.is_some_and(|shading| shading.reads_vertex_table())
    }

    /// The variant that users' shaders are validated in.
    pub(super) const FULL: Self = Self {
        layout: VertexLayout {
            topology: Topology::Triangles,
            attributes: AttributeSet::ALL,
            unrolled: false,
            has_flat_varyings: false,
        },
        output: Output::Direct,
        merged: false,
        material: true,
        solid: false,
        lights: 1,
        shading: None,
        units: TEXTURE_UNITS as u8,
        cube_units: 0,
        weighted_units: true,
        depth_units: false,
        outputs: 1,
        clip_planes: 0,
        offset: false,
        stencil_test: false,
        clear_depth: false,
        covers: false,
        float: false,
        alpha_test: true,
        round_points: false,
        glyphs: false,
        scaled_source: false,
        linear: false,
        jitter: false,
        records_watches: false,
    };

    /// The whole WGSL module. A user's code comes first, so that its offsets stay its own.
    pub fn source(&self, program: Option<&Program>) -> String {
        let mut text = program.map_or(String::new(), |program| format!("{}\n", program.wgsl));
        let language = program.map(|program| program.language);
        let shading = self.shading.unwrap_or_default();
        text += &shading.textures.declarations(usize::from(self.units) + usize::from(self.glyphs));
        let parts = [
            (include_str!("../../shaders/common.wgsl"), true),
            (include_str!("../../shaders/textures.wgsl"), self.material),
            (include_str!("../../shaders/lighting.wgsl"), self.material),
            (include_str!("../../shaders/shading.wgsl"), self.shading.is_some()),
            (include_str!("../../shaders/physical.wgsl"), shading.physical),
            (include_str!("../../shaders/shadow.wgsl"), shading.textures.has(super::HostTexture::ShadowDepth)),
            (include_str!("../../shaders/api.wgsl"), language == Some(Language::Wgsl)),
            (include_str!("../../shaders/glsl.wgsl"), language == Some(Language::Glsl)),
            (include_str!("../../shaders/layers.wgsl"), self.output == Output::Exact),
            (include_str!("../../shaders/glyph.wgsl"), self.glyphs),
            (include_str!("../../shaders/stroke.wgsl"), self.layout.topology.is_strokes()),
            (include_str!("../../shaders/draw.wgsl"), true),
            (include_str!("../../shaders/outputs.wgsl"), true),
        ];
        for is_vertex in [true, false] {
            let value = |name: &str| if name == "VERTEX_STAGE" { is_vertex.into() } else { self.value(name, program) };
            expand(include_str!("../../shaders/varyings.wgsl"), &value, &mut text);
        }
        for (template, _) in parts.iter().filter(|(_, wanted)| *wanted) {
            expand(template, &|name| self.value(name, program), &mut text);
        }
        if matches!(self.output, Output::Exact | Output::Probe) {
            text = flagging_discards(&text);
        }
        let topology = self.layout.topology;
        let corners =
            if topology.is_points() || topology.is_strokes() { 6 } else { 3 - u32::from(topology.is_lines()) };
        let own = self.value("OWN_ATTRIBUTES", program);
        let slots = if shading.long { LONG_SLOTS } else { UNIFORM_SLOTS };
        format!(
            "{text}const pellucid_corners_per_primitive = {corners}u;\nconst pellucid_own_attributes = {own}u;\nconst pellucid_slots = {slots};\n"
        )
    }

    fn value(&self, name: &str, program: Option<&Program>) -> usize {
        let VertexLayout { topology, attributes, .. } = self.layout;
        let colors = attributes.has(Attribute::Color);
        let speaks = |language| program.is_some_and(|program| program.language == language);
        let uses = |name: &str| program.is_some_and(|program| program.uses.iter().any(|used| used == name));
        let wgsl_vertex = speaks(Language::Wgsl) && uses("vertex");
        let varyings = program.map(|program| program.interface.varyings).unwrap_or_default();
        let shading = self.shading.unwrap_or_default();
        let flat_units = ((1 << self.units) - 1) & !usize::from(self.cube_units);
        usize::from(match name {
            "LIGHTS" => return self.lights.into(),
            "UNITS" => return self.units.into(),
            "FLAT_UNITS" => return flat_units,
            "CUBE_UNITS" => return self.cube_units.into(),
            "MODULATING" => return flat_units & ((1 << MODULATING_UNITS) - 1),
            "OUTPUTS" => return self.outputs.into(),
            "LATER_OUTPUTS" => return ((1 << self.outputs) - 1) & !1,
            "CLIP_PLANES" => return self.clip_planes.into(),
            "VARYINGS" => return (varyings.smooth | varyings.flat) as usize,
            "SMOOTH_VARYINGS" => return varyings.smooth as usize,
            "FLAT_VARYINGS" => return varyings.flat as usize,
            "OWN_ATTRIBUTES" => return program.map_or(0, |program| program.interface.own_attributes().count()),
            "AFTER_UNITS" => return 1 << self.units,
            "ROWS" => return 3,
            "SHADING" => self.shading.is_some(),
            "VERTEX_TABLE" => self.reads_vertex_table(program),
            "LIGHT_COLORS" => self.linear || (shading.physical && program.is_none()),
            "COLORS" => colors,
            "NORMALS" => attributes.has(Attribute::Normal),
            "UVS" => attributes.has(Attribute::Uv),
            "INDICES" => attributes.has(Attribute::Index),
            "WGSL_ATTRIBUTES" => uses("attributes"),
            "WRITES_DEPTH" => program.is_some_and(|program| program.interface.writes_depth),
            "RECORDS_WATCHES" => self.records_watches,
            "SMOOTH" => (colors || wgsl_vertex) && !speaks(Language::Glsl),
            "TWO_SIDED" => topology == Topology::TwoSided,
            "OUTLINE" => topology.is_outline(),
            "STROKES" => topology.is_strokes(),
            "JOINS" => topology.is_strokes() && !wgsl_vertex && !speaks(Language::Glsl),
            "GLYPHS" => self.glyphs,
            "POINTS" => topology.is_points(),
            "LINES" => topology.is_lines() || topology.is_strokes(),
            "ROUND_POINTS" => self.round_points,
            "MERGED" => self.merged,
            "MATERIAL" => self.material,
            "SOLID" => self.solid,
            "IDS" => self.needs_ids(),
            "WEIGHTED_UNITS" => self.weighted_units,
            "DEPTH_UNITS" => self.depth_units,
            "OFFSET" => self.offset,
            "STENCIL_TEST" => self.stencil_test,
            "CLEAR_DEPTH" => self.clear_depth,
            "COVERS" => self.covers,
            "FLOAT" => self.float,
            "CHANNEL" => self.output == Output::Channel,
            "ALPHA_TEST" => self.alpha_test,
            "SCALED_SOURCE" => self.scaled_source,
            "LINEAR" => self.linear,
            "JITTER" => self.jitter,
            "DIRECT" => self.output == Output::Direct,
            "WEIGHTED" => self.output == Output::Weighted,
            "EXACT" => self.output == Output::Exact,
            "PROBE" => self.output == Output::Probe,
            "GLSL" => speaks(Language::Glsl),
            "WGSL" => speaks(Language::Wgsl),
            "WGSL_VERTEX" => wgsl_vertex,
            "WGSL_FRAGMENT" => uses("fragment"),
            _ => match name.strip_prefix("USES_").filter(|name| super::wgsl::HOST_NAMES.contains(name)) {
                Some(name) => uses(name),
                None => {
                    return shading.value(name).unwrap_or_else(|| unreachable!("`{name}` in shaders/ is not a switch"));
                }
            },
        })
    }
}

fn flagging_discards(source: &str) -> String {
    let (mut flagged, mut copied) = (String::new(), 0);
    for token in super::tokens(source).iter().filter(|token| token.text == "discard") {
        flagged.extend([&source[copied..token.offset], "pellucid_discarded = true; "]);
        copied = token.offset;
    }
    flagged + &source[copied..]
}

#[test]
#[should_panic(expected = "`NORMLS` in shaders/ is not a switch")]
fn a_misspelt_switch_is_noticed_even_where_it_decides_nothing() {
    expand(
        "#if !ROWS\n#if ROWS | NORMLS\n#end\n#end",
        &|name| ShaderVariant::FULL.value(name, None),
        &mut String::new(),
    );
}
