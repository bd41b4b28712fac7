// Shaders.

let shader = Shader::createShader(`
    struct Uniforms { tint: vec4f }

    fn fragment(in: Fragment) -> vec4f {
        let alpha = 1.0;
        return vec4f(uniforms.tint.rgb, alpha);
    }
`);

let scene = ListNode();
scene += pane(0, 0, 0, 3.6, 1, [0, 0, 1]).setName("stripe");

let veil = pane(0, 0, 1, 3, 2, [1, 1, 1]).setName("veil");
veil += ShaderState(shader).setUniform("tint", Color4f(1, 1, 1));
veil += BlendingState("alpha");
scene += veil;

// ---- The stage: a flat view from -2 to 2 across and from -1.5 to 1.5 up, 100 pixels to the unit. ----
configure(#{ size: [400, 300] });
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

fn pane(x, y, z, width, height, color) {
    GeometryNode(MeshBuilder::createRectangle(width, height)).moveRel([x, y, z]).addState(MaterialState(color))
}

// ---- The text and the tasks that the window shows. ----
task("Set the uniform so that the veil is pure red.",
    |image| image.matches(348, 150, [1, 0, 0], 6),
    #{ hint: "It is set where the veil gets its [[ShaderState]]." });
task("Make the veil fade from clear on the left to solid on the right.",
    |image| image.matches(125, 150, [0.25, 0, 0.75]) && image.matches(275, 150, [0.75, 0, 0.25]),
    #{ hint: "[[in.uv.x]] is 0 on the left and 1 on the right." });

lesson("Shaders", `
Blending decides what happens to a fragment. A shader decides what the fragment is: a small function, here in WGSL, that
runs once for each pixel and gives its colour and alpha.

It gets two kinds of input.

- A uniform is the same for every fragment. The script sets it by name.
- The fields of [[in]] vary across the surface: [[in.uv]] runs from 0 to 1, left to right in x and bottom to top in y.
There are also [[in.color]], [[in.world_position]] and [[in.world_normal]].

What the shader gives is the source of the blend equation, so everything from the earlier lessons still holds, and the
probe still explains it.
`);
