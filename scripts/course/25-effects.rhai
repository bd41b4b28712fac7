// Effects.

addEffect(Shader::createShader(`
    fn fragment(in: Fragment) -> vec4f {
        var color = sample_texture(0, in.uv).rgb;
        if in.uv.x > 0.5 {
            color = 1.0 - color;
        }
        return vec4f(color, 1.0);
    }
`));

let scene = ListNode();
for (color, i) in ["red", "lime", "blue"] {
    scene += GeometryNode(createSphere(0.42))
        .setPosition(0, 0.9 - 0.9 * i, 0)
        .setScale(3.6, 1, 1).setColor(color);
}

// ---- The stage. ----
configure(#{ size: [400, 300] });
setBGColor("#e8dcc8");
setActiveCamera(CameraNodeOrtho()
    .setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

// ---- The text and the tasks that the window shows. ----
task("Turn the right half grey, as bright as the eye finds it.",
    |image| [60, 150, 240].all(|y| isItsGrey(image.getPixel(200, y), image.getPixel(199, y))),
    #{ hint: "[[color = vec3f(dot(color, vec3f(0.21, 0.72, 0.07)));]]" });
task("Darken the corners with the built-in vignette.",
    |image| image.getPixel(2, 2).r + 40 < image.getPixel(150, 105).r,
    #{ hint: "Add [[addEffect(\"vignette\");]] on a line of its own, outside the shader." });

fn isItsGrey(grey, color) {
    abs(grey.r - grey.g) + abs(grey.g - grey.b) < 4 && abs(grey.g - 0.21 * color.r - 0.72 * color.g - 0.07 * color.b) < 12
}

lesson("Effects", `
An **effect** is a shader that runs once on every pixel of the finished picture. It knows nothing of triangles. It reads
the picture as a texture, at its own place [[in.uv]] or anywhere else, and gives a new colour.

This one turns the right half into a negative.

Grey is not the plain average of red, green and blue. The eye is keenest on green, and hardly counts blue:

    grey = 0.21 × red + 0.72 × green + 0.07 × blue

That is a dot product, and [[vec3f(grey)]] makes a colour of it.

Effects run in the order they were added, each on the result of the one before. Some are built in: [["bloom"]],
[["blur"]], [["outline"]], [["fog"]] and [["vignette"]].
`);
