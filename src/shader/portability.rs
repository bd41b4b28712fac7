//! Every variant goes through the translators for the systems that the tests do not run on.

use std::collections::HashSet;

use naga::back::{glsl, hlsl, msl};

use super::{Code, Output, ShaderVariant, Topology, VertexLayout, compile_glsl, compile_wgsl};
use crate::scene::{Attribute, AttributeSet, Program};

fn programs() -> [Option<Program>; 3] {
    let code = |text| Code::inline(text, None);
    let wgsl = code(
        "struct Uniforms { tint: vec4f, turn: mat3x3f }
        fn vertex(in: Vertex) -> Vertex { var out = in; out.position += uniforms.turn * camera.position * frame.time; return out; }
        fn fragment(in: Fragment) -> vec4f {
            if in.uv.x > lights[light_count].position.x + world_from_object[0].x { discard; }
            return shade(in) * sample_texture(1, in.uv * texture_size(0)) * uniforms.tint * sample_cube(0, view_direction(in.uv)) * sample_depth(in.uv) * picture.background * material.diffuse;
        }",
    );
    let vertex = code("varying vec3 n; void main() { n = gl_NormalMatrix * gl_Normal; gl_Position = ftransform(); }");
    let fragment = code(
        "varying vec3 n; uniform sampler2D t; void main() { if (n.x < 0.0) discard; gl_FragColor = texture2D(t, gl_PointCoord); }",
    );
    [None, Some(compile_wgsl(&wgsl).unwrap()), Some(compile_glsl(&vertex, &fragment).unwrap())]
}

/// Every topology with every output, under so many settings of the other switches, which keep to the renderer's rules.
fn variants(has_program: bool, settings: usize) -> HashSet<ShaderVariant> {
    use {Output::*, Topology::*};
    let (mut rng, mut all) = (fastrand::Rng::with_seed(1), HashSet::new());
    for topology in [Triangles, TwoSided, Edges, Corners, Lines, Points, Strokes, EdgeStrokes] {
        for output in [Direct, Weighted, Exact, Channel, Probe].into_iter().flat_map(|output| vec![output; settings]) {
            let material = has_program || topology.is_strokes() || rng.bool();
            let [normals, uvs] = [(); 2].map(|()| material && rng.bool());
            let units = if uvs || has_program { rng.choice([0, 2, 8]).unwrap() } else { 0 };
            all.insert(ShaderVariant {
                layout: VertexLayout {
                    topology,
                    attributes: AttributeSet::POSITION
                        .with_if(Attribute::Color, rng.bool())
                        .with_if(Attribute::Normal, normals)
                        .with_if(Attribute::Uv, uvs),
                    unrolled: false,
                },
                output,
                merged: rng.bool(),
                material,
                solid: material && rng.bool(),
                lights: if normals { rng.choice([0, 1, 8]).unwrap() } else { 0 },
                units,
                cube_units: if units > 0 { rng.u8(..4) } else { 0 },
                depth_units: rng.bool(),
                outputs: rng.u8(1..=4),
                clip_planes: rng.choice([0, 1, 8]).unwrap(),
                offset: rng.bool(),
                stencil_test: output == Exact && rng.bool(),
                covers: uvs && rng.bool(),
                float: rng.bool(),
                weighted_units: uvs && rng.bool(),
                alpha_test: rng.bool(),
                round_points: topology.is_points() && rng.bool(),
                glyphs: uvs && rng.bool(),
                scaled_source: output == Direct && rng.bool(),
                linear: rng.bool(),
                jitter: uvs && rng.bool(),
            });
        }
    }
    all
}

/// Gives the GLSL ES of its fragment stage, if it has one.
pub(crate) fn assert_portable(source: &str) -> Option<String> {
    let module =
        naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let capabilities = naga::valid::Capabilities::SHADER_FLOAT16_IN_FLOAT32;
    let info = naga::valid::Validator::new(naga::valid::ValidationFlags::all(), capabilities)
        .validate(&module)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));

    let options = msl::Options { lang_version: (2, 3), fake_missing_bindings: true, ..Default::default() };
    let (_, metal) = msl::write_string(&module, &info, &options, &Default::default()).unwrap();
    assert!(metal.entry_point_names.iter().all(Result::is_ok), "{:?}", metal.entry_point_names);

    let (options, pipeline, mut text) = (hlsl::Options::default(), Default::default(), String::new());
    let direct3d = hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).unwrap();
    assert!(direct3d.entry_point_names.iter().all(Result::is_ok), "{:?}", direct3d.entry_point_names);

    let entry = module.entry_points.iter().find(|entry| entry.stage == naga::ShaderStage::Fragment)?;
    let pipeline =
        glsl::PipelineOptions { shader_stage: entry.stage, entry_point: entry.name.clone(), multiview: None };
    let (options, mut text) =
        (glsl::Options { version: glsl::Version::new_gles(310), ..Default::default() }, String::new());
    glsl::Writer::new(&mut text, &module, &info, &options, &pipeline, Default::default()).unwrap().write().unwrap();
    Some(text)
}

#[test]
fn every_kind_of_draw_translates_to_metal_hlsl_and_strict_gles() {
    for program in programs() {
        for variant in variants(program.is_some(), if program.is_some() { 6 } else { 24 }) {
            let gles = assert_portable(&variant.source(program.as_ref())).unwrap();
            assert!(!gles.contains("invariant"), "{variant:?}");
        }
    }
}
