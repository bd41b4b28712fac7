use crate::support::*;

fn wgsl(code: &str, rest: &str) -> String {
    format!(
        "scene += pane(0, [1, 0.5, 0.25]); let state = ShaderState(Shader::createShader(`{code}`)); scene += state; {rest}"
    )
}

const PASS_ON: &str =
    "void main() { gl_Position = ftransform(); gl_TexCoord[0] = gl_MultiTexCoord0; gl_FrontColor = gl_Color; }";

fn glsl(vertex: &str, fragment: &str, rest: &str) -> String {
    wgsl(&format!("{vertex}`, `{fragment}"), rest)
}

fn gives(expression: &str) -> String {
    format!("fn fragment(in: Fragment) -> vec4f {{ return {expression}; }}")
}

#[test]
fn wgsl_reads_what_the_host_gives() {
    assert_near(
        draw(&wgsl(&gives("vec4f(in.uv, in.pixel.y / frame.size.y, 1)"), "")).pixel(3, 3).unwrap(),
        [55.8, 199.2, 55.8],
    );
    assert_centre(
        &wgsl(
            &gives("vec4f(camera.position.z / 20, f32(light_count) / 4, lights[0].ambient.r, f32(in.front_facing))"),
            "",
        ),
        [128, 64, 128, 255],
    );
    assert_centre(
        &wgsl(
            &gives("vec4f(world_from_object[3].z, material.shininess / 128, in.color.b, 1)"),
            "scene.moveRel([0, 0, 0.2]); scene += MaterialState([0, 0, 1]).setShininess(64);",
        ),
        [51, 128, 255],
    );
    assert_centre(
        &wgsl(
            &gives("shade(in) * sample_texture(5, vec2f(0.75, 0.25)) * sample_texture(6, in.uv)"),
            "scene += TextureState(createChessTexture(2, 2, 1), 5);",
        ),
        [255, 128, 64],
    );
    assert_centre(
        &wgsl(
            &format!("fn shade() -> f32 {{ return 0.2; }} const frame = 0.4; {}", gives("vec4f(shade(), frame, 0, 1)")),
            "",
        ),
        [51, 102, 0],
    );
}

#[test]
fn a_vertex_function_moves_vertices_even_into_view() {
    let code = format!(
        "fn vertex(in: Vertex) -> Vertex {{ var out = in; out.position.x -= 50; out.custom.g = 1; return out; }} {}",
        gives("in.custom")
    );
    assert_centre(&wgsl(&code, "scene.moveRel([50, 0, 0]);"), [0, 255, 0]);
}

#[test]
fn uniforms_of_every_type() {
    let code = format!(
        "struct Uniforms {{ on: bool, n: i32, turn: mat2x2f, list: array<f32, 3>, tint: vec3f, place: mat4x4f }} {}",
        gives(
            "vec4f(select(0.0, f32(-uniforms.n) / 5, uniforms.on), (uniforms.turn * vec2f(0, 1)).x, uniforms.list[2] + uniforms.tint.b, uniforms.place[3].y)",
        )
    );
    let set = r#"state.setUniform("on", true).setUniform("n", Uniform::INT, [-1]).setUniform("turn", [[0, 0.4], [0, 0]]).setUniform("list", [0, 0, 0.4])
        .setUniform(Uniform("tint", Color4f(0, 0, 0.2))).setUniform("place", Matrix4x4().translate(0, 0.8, 0));"#;
    assert_centre(&wgsl(&code, set), [51, 102, 153, 204]);
    assert_centre(
        &wgsl(
            &code,
            &format!(
                r#"{set} scene.getChild(0).addState(ShaderUniformState().setUniform("n", -5).setUniform("other", 1));"#
            ),
        ),
        [255, 102, 153, 204],
    );
    assert_refused(&wgsl(&code, "\nstate.setUniform(\"tint\", 0.5);"), &["scene.rhai:3", "`tint` as vec3<f32>"]);
    assert_refused(&wgsl(&code, "state.setUniform(\"n\", Uniform::FLOAT, [1]);"), &["`n` as i32"]);
}

#[test]
fn the_hosts_states_wrap_any_shader() {
    let rest = r#"scene.setOpacity(0.5); scene += BlendingState("CONSTANT_COLOR", "CONSTANT_ALPHA").setBlendColor([0.4, 1, 1, 0]); scene += AlphaTestState("GREATER", 0.25);"#;
    for body in [
        wgsl(&gives("vec4f(1, 1, 0, in.uv.x)"), rest),
        glsl(PASS_ON, "void main() { gl_FragColor = vec4(1, 1, 0, gl_TexCoord[0].s); }", rest),
    ] {
        let image = draw(&body);
        assert_near(image.pixel(3, 8).unwrap(), [0, 0, 0]);
        assert_near(image.pixel(12, 8).unwrap(), [102, 255, 0]);
    }
}

#[test]
fn the_tutorials_glsl() {
    assert_centre(&glsl(PASS_ON, "void main(void) { gl_FragColor = gl_Color; }", ""), [255, 128, 64]);
    let lit = "struct sg_LightSourceParameters { int type; vec3 position; vec4 ambient, diffuse; float constant, linear; };
        uniform sampler2D texture; uniform sg_LightSourceParameters sg_LightSource[8]; uniform int sg_lightCount; uniform bool shown; uniform float gain = 0.5;
        vec4 look(sampler2D from) { return texture2D(from, vec2(0.75, 0.25)); }
        void main() { gl_FragColor = vec4(0); if (shown && sg_lightCount > 1) gl_FragColor = look(texture) * sg_LightSource[1].ambient * gain; }";
    let rest = r#"scene += LightingState(LightNode().setAmbientLightColor([0.4, 0.8, 0])); scene += TextureState(createChessTexture(2, 2, 1), 2);
        state.setUniform("texture", Uniform::INT, [2]).setUniform("shown", Uniform::BOOL, [true]);"#;
    assert_centre(&glsl(PASS_ON, lit, rest), [51, 102, 0]);
    let modern = "#version 330\nin vec3 sg_Position; uniform mat4 sg_matrix_modelToClipping; out vec2 place; const float HALF = 0.5; float f(float x) { return x * HALF; }
        void main() { place = vec2(f(sg_Position.x), f(sg_Position.y)) + HALF; gl_Position = sg_matrix_modelToClipping * vec4(sg_Position, 1); }";
    let fragment = "#version 330\nprecision highp float; in vec2 place; layout(location = 0) out vec4 color; float f(float x) { return mod(x, 16.0) / 16.0; }
        void main() { color = vec4(place, f(gl_FragCoord.y), 1); }";
    assert_near(draw(&glsl(modern, fragment, "")).pixel(3, 3).unwrap(), [55.8, 199.2, 199.2]);
}

#[test]
fn what_the_host_lacks_is_refused_by_name() {
    let fragments = [
        ("uniform sampler3D t; void main() { gl_FragColor = texture(t, vec3(1)); }", "`sampler3D`"),
        ("void main() { gl_FragColor = gl_Vertex; }", "`gl_Vertex` does not exist in a fragment shader"),
        ("uniform float sg_tiem; void main() { gl_FragColor = vec4(sg_tiem); }", "`sg_time`"),
        ("varying float x; void main() { gl_FragColor = vec4(x); }", "does not write `x`"),
        (
            "uniform float sg_time[2]; void main() { gl_FragColor = vec4(sg_time[0]); }",
            "`sg_time` must be declared as float",
        ),
    ];
    for (fragment, word) in fragments {
        assert_refused(&glsl(PASS_ON, fragment, ""), &[word]);
    }
}

#[test]
fn errors_point_at_the_users_own_line() {
    assert_refused(
        &wgsl("\nfn fragment(in: Fragment) -> vec4f {\n  return in.colour;\n}", ""),
        &["scene.rhai:4:13", "a Fragment has color"],
    );
    assert_refused(
        &wgsl("\nfn fragment(in: Fragment) -> vec3f { return vec3f(); }", ""),
        &["scene.rhai:3:4", "-> vec4f"],
    );
    assert_refused(&wgsl("@fragment fn main() {}", ""), &["plain functions"]);
    assert_refused(&wgsl("fn fragment(in: Fragment) -> vec4f {", ""), &["scene.rhai:2"]);
    assert_refused(
        &glsl(PASS_ON, "\nuniform sampler2D t;\nvoid main() { gl_FragColor = texture2D(t, nowhere); }", ""),
        &["scene.rhai:4:43", "nowhere"],
    );
    let folder = Folder::new();
    let load = r#"scene += ShaderState(Shader::loadShader("s.wgsl")); scene += pane(0, [1, 1, 1]);"#;
    for (_, bytes) in as_people_save("// é\nfn fragment(in: Fragment) -> vec4f {\n    return nonsense;\n}\n") {
        folder.write("s.wgsl", bytes);
        folder.assert_refused(load, &["s.wgsl:3:12"]);
    }
    folder.write("s.wgsl", "");
    folder.assert_refused(load, &["s.wgsl:1", "no `fragment`"]);
}

#[test]
#[cfg(unix)]
fn a_long_expression_needs_no_large_main_stack() {
    let sum = vec!["in.uv.x"; 3000].join(" + ");
    let folder = Folder::with_scene(&format!(
        r#"scene += pane(0, [1, 1, 1]).addState(ShaderState(Shader::createShader("fn fragment(in: Fragment) -> vec4f {{ return vec4f(({sum}) / 7500.0, 0, 0, 1); }}")));"#
    ));
    let mut command = std::process::Command::new("sh");
    command.args([
        "-c",
        r#"ulimit -s 1024; exec "$0" render scene.rhai --size 1x1 -o out.png"#,
        env!("CARGO_BIN_EXE_pellucid"),
    ]);
    Outcome::of(command.current_dir(folder.path(""))).exits(0);
    assert_near(folder.image("out.png").get_pixel(0, 0).0, [51, 0, 0]);
}
