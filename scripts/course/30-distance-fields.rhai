// Distance fields.

let shader = Shader::createShader(`
    // How far it is from p to the nearest surface.
    fn field(p: vec3f) -> f32 {
        let ball = length(p) - 0.95;
        let cube = length(max(abs(p) - 0.68, vec3f(0))) - 0.06;
        let ring = length(vec2f(length(p.xz) - 1.5, p.y)) - 0.1;
        var shape = cube;
        return shape;
    }

    fn fragment(in: Fragment) -> vec4f {
        let ray = view_direction(in.uv);
        var p = camera.position;
        for (var steps = 0; steps < 80; steps++) {
            let gap = field(p);
            if gap < 0.001 { return paint(p); }
            if gap > 10.0 { break; }
            p += gap * ray;
        }
        return vec4f(0.086, 0.106, 0.149, 1);
    }

    // The field grows fastest along the normal.
    fn paint(p: vec3f) -> vec4f {
        let e = vec2f(0.002, 0);
        let normal = normalize(vec3f(field(p + e.xyy),
            field(p + e.yxy), field(p + e.yyx)) - field(p));
        let light = 0.6 + 0.4 * dot(normal, vec3f(0.3, 0.8, 0.5));
        let tint = mix(vec3f(0.2, 0.7, 1), vec3f(1, 0.6, 0.3),
            smoothstep(0.9, 1.3, length(p)));
        return vec4f(tint * light, 1);
    }
`);
addPass(#{ shader: shader });

// ---- The stage. ----
configure(#{ size: [400, 300] });
setActiveCamera(CameraNode(34)
    .setPosition(2.6, 2.2, 4).lookAt([0, -0.1, 0]));
selectScene(ListNode());

// ---- The text and the tasks that the window shows. ----
task("Carve the ball out of the cube.",
    |image| image.matches(133, 150, "#161b26") && !image.matches(225, 111, "#161b26"),
    #{ hint: "Inside the cube *and* outside the ball: [[max(cube, -ball)]]." });
task("Add the ring around it.",
    |image| image.getPixel(52, 145).r > 80 && !image.matches(225, 111, "#161b26"),
    #{ hint: "Whichever is nearer: [[min(shape, ring)]]." });

lesson("Distance fields", `
There is no triangle in this picture. The shape is a function, which says for any point how far away the nearest surface
is: a **signed distance field**. Inside, it is negative. A ball is just [[length(p) - radius]].

To draw it, each pixel sends out a ray. The field says how far the ray can safely go, so it steps that far and asks
again, until it touches. That is **ray marching**.

Shapes combine by arithmetic:

| For | Write |
|---|---|
| Both | [[min(a, b)]] |
| What they share | [[max(a, b)]] |
| *a* without *b* | [[max(a, -b)]] |

That was the last lesson. [[pellucid new demo]] starts a scene of your own.
`);
