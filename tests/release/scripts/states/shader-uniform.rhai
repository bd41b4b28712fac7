// ShaderUniformState overrides uniforms of the shader in force, so that nodes can share one shader.
let stripes = Shader::createShader(`
    struct Uniforms { count: f32, paint: vec4f }

    fn fragment(in: Fragment) -> vec4f {
        return shade(in) * select(vec4f(1.0), uniforms.paint, fract(in.uv.y * uniforms.count) < 0.5);
    }
`);

let scene = ListNode();
scene += MaterialState([0.75, 0.75, 0.75]);
scene += ShaderState(stripes).setUniform("count", 3).setUniform("paint", Color4f(0.9, 0.2, 0.2));

let ball = MeshBuilder::createSphere(32, 64);
scene += GeometryNode(ball).moveRel([-2.2, 0, 0]);
scene += GeometryNode(ball).addState(ShaderUniformState().setUniform("count", 9));
scene += GeometryNode(ball).moveRel([2.2, 0, 0]).addState(ShaderUniformState().setUniform("paint", Color4f(0.2, 0.4, 0.9)));
selectScene(scene);
