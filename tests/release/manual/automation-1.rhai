let ring = GeometryNode(createTorus(0.5, 1, 48, 24)).addState(MaterialState([0.8, 0.3, 0.1]));
let picture = render(#{ scene: ring, size: [128, 128] });

// Post-processing: the picture is on unit 0.
let invert = Shader::createShader(`
    fn fragment(in: Fragment) -> vec4f { return vec4f(1.0 - sample_texture(0, in.uv).rgb, 1.0); }
`);
let negative = picture.process(invert);
assert(negative.getPixel(0, 0).r == 255 - picture.getPixel(0, 0).r);

// Render to texture.
let cube = GeometryNode(createBox(Box(0, 0, 0, 1, 1, 1))).addState(TextureState(negative));
render(#{ scene: cube, transparent: true }).save("cube.png");
