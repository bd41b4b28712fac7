// ShaderState replaces how the colour is worked out. Left: WGSL from a file. Right: the tutorials' GLSL.
let scene = ListNode();

let pond = GeometryNode(MeshBuilder::createGrid(2.4, 2.4, 80, 80)).moveRel([-2.6, -0.3, -1.2]);
pond += MaterialState([0.05, 0.2, 0.5]);
pond += ShaderState(Shader::loadShader("ripple.wgsl")).setUniform("height", 0.08).setUniform("crest", Color4f(0.7, 0.95, 1));
scene += pond;

let ball = GeometryNode(MeshBuilder::createSphere(32, 64)).moveRel([1.3, 0, 0]);
ball += TextureState(createChessTexture(512, 256, 32));
ball += ShaderState(Shader::createShader(`
    void main() {
        gl_TexCoord[0] = gl_MultiTexCoord0;
        gl_Position = ftransform();
    }`, `
    uniform sampler2D squares;
    void main() {
        vec2 place = gl_TexCoord[0].st;
        gl_FragColor = mix(vec4(place, 0.6, 1.0), vec4(1.0), 0.6 * texture2D(squares, place).r);
    }`)).setUniform("squares", Uniform::INT, [0]);
scene += ball;

setActiveCamera(CameraNode(40).setRelPosition([0, 3, 5.5]).lookAt([0, 0, 0]));
selectScene(scene);
