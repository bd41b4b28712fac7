let shader = Shader::createShader(`
    struct Uniforms { tint: vec4f, height: f32 }

    fn vertex(in: Vertex) -> Vertex {
        var out = in;
        out.position += in.normal * uniforms.height * sin(in.uv.y * 20.0 + frame.time);
        return out;
    }

    fn fragment(in: Fragment) -> vec4f {
        return shade(in) * uniforms.tint;
    }
`);
let ball = GeometryNode(createSphere(64, 64));
ball += ShaderState(shader).setUniform("tint", Color4f(1, 0.5, 0)).setUniform("height", 0.05);
selectScene(ball);
