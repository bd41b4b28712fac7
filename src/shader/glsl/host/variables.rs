//! OpenGL's `gl_` names and PADrend's `sg_` names. In an array's code, `i` is the index.

use naga::ShaderStage;

#[derive(Clone, Copy)]
pub(crate) enum Source {
    /// Worked out before `main`.
    Value(&'static str),
    /// One of the host's variables, which it reads afterwards.
    Global(&'static str),
    /// By the name that it has outside the stage.
    Input(&'static str),
    Output(&'static str),
}
use Source::{Global, Input, Output, Value};

pub(crate) struct Variable {
    pub name: &'static str,
    pub ty: &'static str,
    pub source: Source,
}

const fn variable(name: &'static str, ty: &'static str, source: Source) -> Variable {
    Variable { name, ty, source }
}

pub(super) const MODEL_VIEW: &str = "(pellucid_view.camera.view_from_world * world_from_object)";
pub(super) const MODEL_CLIP: &str = "(pellucid_view.camera.clip_from_world * world_from_object)";
pub(super) const PROJECTION: &str = "pellucid_view.camera.clip_from_view";
pub(super) const VIEW: &str = "(pellucid_view.camera.view_from_world * pellucid_shift(1.0))";
pub(super) const NORMAL_MATRIX: &str =
    "pellucid_inverse_transpose(pellucid_view.camera.view_from_world * world_from_object)";
const POSITION: &str = "vec4f(corner.position, 1.0)";
const UV: &str = "vec4f(corner.uv, 0.0, 1.0)";
const UNSET: Source = Value("vec4f(0.0, 0.0, 0.0, 1.0)");
/// What is written there has no effect.
const IGNORED: Source = Value("vec4f()");
/// Filled by its members' code.
const STRUCT: Source = Value("");

#[rustfmt::skip]
const OF_VERTICES: &[Variable] = &[
    variable("gl_Position", "vec4", Global("pellucid_clip")),
    variable("gl_PointSize", "float", Global("pellucid_point_size")),
    variable("gl_ClipDistance", "float[8]", Output("gl_ClipDistance")),
    variable("gl_ClipVertex", "vec4", IGNORED),
    variable("gl_FrontColor", "vec4", Output("gl_FrontColor")),
    variable("gl_BackColor", "vec4", IGNORED),
    variable("gl_FrontSecondaryColor", "vec4", Output("gl_FrontSecondaryColor")),
    variable("gl_BackSecondaryColor", "vec4", IGNORED),
    variable("gl_TexCoord", "vec4[8]", Output("gl_TexCoord")),
    variable("gl_FogFragCoord", "float", Output("gl_FogFragCoord")),
    variable("gl_VertexID", "int", Value("i32(pellucid_vertex_index)")),
    variable("gl_InstanceID", "int", Value("i32(pellucid_instance_index)")),
    variable("gl_Vertex", "vec4", Value(POSITION)),
    variable("gl_Normal", "vec3", Value("corner.normal")),
    variable("gl_Color", "vec4", Value("corner.color")),
    variable("gl_SecondaryColor", "vec4", UNSET),
    variable("gl_FogCoord", "float", Value("0.0")),
    variable("gl_MultiTexCoord0", "vec4", Value(UV)),
    variable("gl_MultiTexCoord1", "vec4", Value(UV)),
    variable("gl_MultiTexCoord2", "vec4", Value(UV)),
    variable("gl_MultiTexCoord3", "vec4", Value(UV)),
    variable("gl_MultiTexCoord4", "vec4", Value(UV)),
    variable("gl_MultiTexCoord5", "vec4", Value(UV)),
    variable("gl_MultiTexCoord6", "vec4", Value(UV)),
    variable("gl_MultiTexCoord7", "vec4", Value(UV)),
    // What `ftransform()` gives: the same arithmetic as a draw without a shader, so that the two agree on depth.
    variable("gl_Transformed", "vec4", Value("(pellucid_view.camera.clip_from_world * (world_from_object * vec4f(corner.position, 1.0)))")),
    variable("sg_Position", "vec4", Value(POSITION)),
    variable("sg_Normal", "vec3", Value("corner.normal")),
    variable("sg_Color", "vec4", Value("corner.color")),
    variable("sg_TexCoord0", "vec4", Value(UV)),
];

#[rustfmt::skip]
const OF_FRAGMENTS: &[Variable] = &[
    variable("gl_FragColor", "vec4", Output("gl_FragColor")),
    variable("gl_FragData", "vec4[4]", Output("gl_FragData")),
    variable("gl_FragDepth", "float", Global("pellucid_frag_depth")),
    variable("gl_FragDepthEXT", "float", Global("pellucid_frag_depth")),
    variable("gl_FragCoord", "vec4", Value("coordinate")),
    variable("gl_FrontFacing", "bool", Value("front_facing")),
    variable("gl_PointCoord", "vec2", Value("on_point")),
    variable("gl_Color", "vec4", Input("gl_FrontColor")),
    variable("gl_SecondaryColor", "vec4", Input("gl_FrontSecondaryColor")),
    variable("gl_TexCoord", "vec4[8]", Input("gl_TexCoord")),
    variable("gl_FogFragCoord", "float", Input("gl_FogFragCoord")),
    variable("gl_ClipDistance", "float[8]", Input("gl_ClipDistance")),
];

#[rustfmt::skip]
const OF_BOTH: &[Variable] = &[
    variable("gl_ModelViewMatrix", "mat4", Value(MODEL_VIEW)),
    variable("gl_ModelViewProjectionMatrix", "mat4", Value(MODEL_CLIP)),
    variable("gl_ProjectionMatrix", "mat4", Value(PROJECTION)),
    variable("gl_NormalMatrix", "mat3", Value(NORMAL_MATRIX)),
    variable("gl_ModelViewMatrixInverse", "mat4", Value("pellucid_inverse(pellucid_view.camera.view_from_world * world_from_object)")),
    variable("gl_ModelViewMatrixTranspose", "mat4", Value("transpose(pellucid_view.camera.view_from_world * world_from_object)")),
    variable("gl_ModelViewMatrixInverseTranspose", "mat4", Value("transpose(pellucid_inverse(pellucid_view.camera.view_from_world * world_from_object))")),
    variable("gl_ModelViewProjectionMatrixInverse", "mat4", Value("pellucid_inverse(pellucid_view.camera.clip_from_world * world_from_object)")),
    variable("gl_ModelViewProjectionMatrixTranspose", "mat4", Value("transpose(pellucid_view.camera.clip_from_world * world_from_object)")),
    variable("gl_ProjectionMatrixInverse", "mat4", Value("pellucid_view.view_from_clip")),
    variable("gl_ProjectionMatrixTranspose", "mat4", Value("transpose(pellucid_view.camera.clip_from_view)")),
    variable("gl_TextureMatrix", "mat4[8]", Value("pellucid_shift(0.0)")),
    variable("gl_DepthRange", "gl_DepthRangeParameters", STRUCT),
    variable("gl_LightSource", "gl_LightSourceParameters[8]", STRUCT),
    variable("gl_LightModel", "gl_LightModelParameters", STRUCT),
    variable("gl_FrontMaterial", "gl_MaterialParameters", STRUCT),
    variable("gl_BackMaterial", "gl_MaterialParameters", STRUCT),
    variable("gl_FrontLightProduct", "gl_LightProducts[8]", STRUCT),
    variable("gl_FrontLightModelProduct", "gl_LightModelProducts", STRUCT),
    variable("sg_matrix_modelToCamera", "mat4", Value(MODEL_VIEW)),
    variable("sg_matrix_modelToClipping", "mat4", Value(MODEL_CLIP)),
    variable("sg_matrix_cameraToClipping", "mat4", Value(PROJECTION)),
    variable("sg_matrix_worldToCamera", "mat4", Value(VIEW)),
    variable("sg_matrix_cameraToWorld", "mat4", Value("(pellucid_shift(-1.0) * pellucid_view.camera.world_from_view)")),
    variable("sg_time", "float", Value("pellucid_view.frame.time")),
    variable("sg_lightCount", "int", Value("i32(pellucid_state.light_count)")),
    variable("sg_useMaterials", "bool", Value("has_material")),
    variable("sg_textureEnabled", "bool[8]", Value("((pellucid_state.bound_units >> u32(i)) & 1u) != 0u")),
    variable("sg_LightSource", "sg_LightSourceParameters[8]", STRUCT),
    variable("sg_Material", "sg_MaterialParameters", STRUCT),
    variable("sg_texture0", "sampler2D", Value("0i")),
    variable("sg_texture1", "sampler2D", Value("1i")),
    variable("sg_texture2", "sampler2D", Value("2i")),
    variable("sg_texture3", "sampler2D", Value("3i")),
    variable("sg_texture4", "sampler2D", Value("4i")),
    variable("sg_texture5", "sampler2D", Value("5i")),
    variable("sg_texture6", "sampler2D", Value("6i")),
    variable("sg_texture7", "sampler2D", Value("7i")),
    variable("sg_depth", "sampler2D", Value("7i")),
];

/// The name, the type and the code.
type Member = (&'static str, &'static str, &'static str);

#[rustfmt::skip]
pub(crate) fn members(name: &str) -> Option<&'static [Member]> {
    Some(match name {
        "sg_MaterialParameters" | "gl_MaterialParameters" => &[
            ("ambient", "vec4", "pellucid_material.ambient"),
            ("diffuse", "vec4", "pellucid_material.diffuse"),
            ("specular", "vec4", "pellucid_material.specular"),
            ("emission", "vec4", "pellucid_material.emission"),
            ("shininess", "float", "pellucid_material.shininess"),
        ],
        "sg_LightSourceParameters" => &[
            ("type", "int", "i32(pellucid_state.lights[i].kind)"),
            ("position", "vec3", "(pellucid_view.camera.view_from_world * vec4f(pellucid_state.lights[i].position, 1.0)).xyz"),
            ("direction", "vec3", "pellucid_light_direction(i)"),
            ("ambient", "vec4", "pellucid_state.lights[i].ambient"),
            ("diffuse", "vec4", "pellucid_state.lights[i].diffuse"),
            ("specular", "vec4", "pellucid_state.lights[i].specular"),
            ("constant", "float", "pellucid_state.lights[i].attenuation.x"),
            ("linear", "float", "pellucid_state.lights[i].attenuation.y"),
            ("quadratic", "float", "pellucid_state.lights[i].attenuation.z"),
            ("exponent", "float", "pellucid_state.lights[i].exponent"),
            ("cosCutoff", "float", "pellucid_state.lights[i].cos_cutoff"),
        ],
        "gl_LightSourceParameters" => &[
            ("ambient", "vec4", "pellucid_own_ambient(i)"),
            ("diffuse", "vec4", "pellucid_state.lights[i].diffuse"),
            ("specular", "vec4", "pellucid_state.lights[i].specular"),
            ("position", "vec4", "pellucid_light_position(i)"),
            ("halfVector", "vec4", "vec4f(pellucid_unit(pellucid_unit(pellucid_light_position(i).xyz) + vec3f(0, 0, 1)), 1)"),
            ("spotDirection", "vec3", "pellucid_light_direction(i)"),
            ("spotExponent", "float", "select(0.0, pellucid_state.lights[i].exponent, pellucid_state.lights[i].kind == 3u)"),
            ("spotCutoff", "float", "select(180.0, degrees(acos(pellucid_state.lights[i].cos_cutoff)), pellucid_state.lights[i].kind == 3u)"),
            ("spotCosCutoff", "float", "select(-1.0, pellucid_state.lights[i].cos_cutoff, pellucid_state.lights[i].kind == 3u)"),
            ("constantAttenuation", "float", "select(1.0, pellucid_state.lights[i].attenuation.x, pellucid_state.lights[i].kind > 1u)"),
            ("linearAttenuation", "float", "pellucid_state.lights[i].attenuation.y"),
            ("quadraticAttenuation", "float", "pellucid_state.lights[i].attenuation.z"),
        ],
        "gl_LightProducts" => &[
            ("ambient", "vec4", "pellucid_own_ambient(i) * pellucid_material.ambient"),
            ("diffuse", "vec4", "pellucid_state.lights[i].diffuse * pellucid_material.diffuse"),
            ("specular", "vec4", "pellucid_state.lights[i].specular * pellucid_material.specular"),
        ],
        "gl_LightModelParameters" => &[("ambient", "vec4", "pellucid_global_ambient()")],
        "gl_LightModelProducts" => &[("sceneColor", "vec4", "vec4f((pellucid_material.emission + pellucid_material.ambient * pellucid_global_ambient()).rgb,  pellucid_material.diffuse.a)")],
        "gl_DepthRangeParameters" => &[("near", "float", "0f"), ("far", "float", "1f"), ("diff", "float", "1f")],
        _ => return None,
    })
}

pub(crate) fn all() -> impl Iterator<Item = &'static Variable> {
    [OF_VERTICES, OF_FRAGMENTS, OF_BOTH].into_iter().flatten()
}

pub(crate) fn find(name: &str, stage: ShaderStage) -> Option<&'static Variable> {
    let own = if stage == ShaderStage::Vertex { OF_VERTICES } else { OF_FRAGMENTS };
    own.iter().chain(OF_BOTH).find(|variable| variable.name == name)
}

/// The constants such as `gl_MaxLights`.
pub(crate) fn limit(name: &str) -> Option<i32> {
    const SLOTS: i32 = crate::scene::UNIFORM_SLOTS as i32;
    Some(match name.strip_prefix("gl_Max")? {
        "DrawBuffers" => 4,
        "Lights"
        | "ClipPlanes"
        | "ClipDistances"
        | "TextureCoords"
        | "TextureUnits"
        | "TextureImageUnits"
        | "VertexTextureImageUnits"
        | "CombinedTextureImageUnits" => 8,
        "VertexAttribs" | "VaryingVectors" => 16,
        "VaryingFloats" | "VaryingComponents" | "VertexOutputComponents" | "FragmentInputComponents" => 64,
        "VertexUniformVectors" | "FragmentUniformVectors" | "VertexUniformComponents" | "FragmentUniformComponents" => {
            SLOTS
        }
        _ => return None,
    })
}
