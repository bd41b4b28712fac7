struct Uniforms { height: f32, crest: vec4f }

fn vertex(in: Vertex) -> Vertex {
    var out = in;
    let wave = cos(distance(in.uv, vec2f(0.5)) * 25.0 - frame.time * 4.0);
    out.position.y += wave * uniforms.height;
    out.custom.x = wave * 0.5 + 0.5;
    return out;
}

fn fragment(in: Fragment) -> vec4f {
    return mix(in.color, uniforms.crest, in.custom.x);
}
