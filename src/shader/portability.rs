//! Every variant goes through the translators for the systems that the tests do not run on.

use std::collections::HashSet;

use naga::back::{glsl, hlsl, msl};

use super::{HostTexture, HostTextures, Output, ShaderVariant, Shading, Topology, VertexLayout, compile_texts};
use crate::scene::{Attribute, AttributeSet, Language, Program};

fn programs() -> [Option<Program>; 3] {
    let wgsl =
        "struct Uniforms { tint: vec4f, turn: mat3x3f }
        fn vertex(in: Vertex) -> Vertex { var out = in; out.position += uniforms.turn * camera.position * frame.time; return out; }
        fn fragment(in: Fragment) -> vec4f {
            if in.uv.x > lights[light_count].position.x + world_from_object[0].x { discard; }
            return shade(in) * sample_texture(1, in.uv * texture_size(0)) * uniforms.tint * sample_cube(0, view_direction(in.uv)) * sample_depth(in.uv) * picture.background * material.diffuse;
        }";
    let vertex = "in vec3 aTangent; out vec3 n; flat out int id;
        void main() { n = gl_NormalMatrix * gl_Normal + aTangent; id = gl_VertexID; gl_PointSize = 2.; gl_Position = ftransform(); }";
    let fragment = "in vec3 n; flat in int id; uniform sampler2D t; uniform sampler2DShadow s;
        void main() { for (int i = 0; i < 2; i++) switch (id) { case 0: continue; case 1: discard; } watch(n); gl_FragDepth = texture(s, n);
            gl_FragColor = texture2D(t, gl_PointCoord) + texelFetch(t, ivec2(id), 0); }";
    [None, Some(compile_texts(&[wgsl]).unwrap()), Some(compile_texts(&[vertex, fragment]).unwrap())]
}

/// Every topology with every output, under so many settings of the other switches, which keep to the renderer's rules.
fn variants(program: Option<&Program>, settings: usize) -> HashSet<ShaderVariant> {
    use {Output::*, Topology::*};
    let (has_program, is_indexed) =
        (program.is_some(), program.is_some_and(|program| program.interface.attributes.has(Attribute::Index)));
    let (mut rng, mut all) = (fastrand::Rng::with_seed(1), HashSet::new());
    for topology in [Triangles, TwoSided, Edges, Corners, Lines, Points, Strokes, EdgeStrokes] {
        for output in [Direct, Weighted, Exact, Channel, Probe].into_iter().flat_map(|output| vec![output; settings]) {
            let material = has_program || topology.is_strokes() || rng.bool();
            let [normals, uvs] = [(); 2].map(|()| material && rng.bool());
            let units = if uvs || has_program { rng.choice([0, 2, 8]).unwrap() } else { 0 };
            let physical = normals && program.is_none_or(|program| program.language == Language::Wgsl) && rng.bool();
            let [lamps, clearcoat, sheen, glass, tangents, more_uvs] = [(); 6].map(|()| physical && rng.bool());
            let ([skinned, morphed, long, shadows, veils], chosen) = ([(); 5].map(|()| rng.bool()), rng.u32(..));
            let textures = HostTextures::those(|texture| match texture {
                HostTexture::Map(kind) => physical && chosen >> kind as u32 & 1 == 1,
                HostTexture::Environment => normals && chosen >> 31 == 1,
                HostTexture::Albedo => physical,
                HostTexture::Behind => glass,
                HostTexture::ShadowDepth => normals && shadows,
                HostTexture::VeilColor | HostTexture::VeilDepth => normals && shadows && veils,
            });
            let shading = (material && rng.bool()).then_some(Shading {
                textures,
                physical,
                lamps,
                clearcoat,
                sheen,
                tangents,
                more_uvs,
                skinned,
                morphed,
                long,
            });
            let is_indexed = is_indexed || shading.is_some_and(|shading| shading.reads_vertex_table());
            all.insert(ShaderVariant {
                shading,
                layout: VertexLayout {
                    topology,
                    attributes: AttributeSet::POSITION
                        .with_if(Attribute::Color, rng.bool())
                        .with_if(Attribute::Normal, normals)
                        .with_if(Attribute::Uv, uvs)
                        .with_if(Attribute::Index, is_indexed),
                    unrolled: false,
                    has_flat_varyings: false,
                },
                output,
                merged: rng.bool() && !is_indexed,
                records_watches: output == Probe,
                material,
                solid: material && rng.bool(),
                lights: if normals { rng.choice([0, 1, 8]).unwrap() } else { 0 },
                units,
                cube_units: if units > 0 { rng.u8(..4) } else { 0 },
                depth_units: rng.bool(),
                outputs: rng.u8(u8::from(output != Direct)..=4),
                clip_planes: rng.choice([0, 1, 8]).unwrap(),
                offset: rng.bool(),
                stencil_test: output == Exact && rng.bool(),
                clear_depth: output == Exact && rng.bool(),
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
        for variant in variants(program.as_ref(), if program.is_some() { 6 } else { 24 }) {
            let gles = assert_portable(&variant.source(program.as_ref())).unwrap();
            assert!(!gles.contains("invariant"), "{variant:?}");
        }
    }
}
