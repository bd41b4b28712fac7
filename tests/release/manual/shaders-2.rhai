let shader = Shader::createShader(`
    varying vec3 normal;
    void main() {
        normal = gl_NormalMatrix * gl_Normal;
        gl_TexCoord[0] = gl_MultiTexCoord0;
        gl_Position = ftransform();
    }`, `
    varying vec3 normal;
    uniform sampler2D squares;
    uniform bool textured;
    void main() {
        vec4 base = textured ? texture2D(squares, gl_TexCoord[0].st) : vec4(1.0);
        gl_FragColor = vec4(base.rgb * normalize(normal).z, 1.0);
    }`);
let ball = GeometryNode(createSphere(32, 32)).addState(TextureState(createChessTexture(256, 256, 32)));
ball += ShaderState(shader).setUniform("squares", Uniform::INT, [0]).setUniform("textured", Uniform::BOOL, [true]);
selectScene(ball);
