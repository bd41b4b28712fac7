// Range and tone mapping.

configure(#{
    colorSpace: "linear",
    format: "rgba8",
    toneMapping: "none",
});

// Each lamp gives four times the light of the one before.
let scene = ListNode();
for (strength, i) in [0.25, 1, 4, 16, 64] {
    let bulb = PbrMaterialState(#{ baseColor: "black",
        emissive: "#ff9960", emissiveStrength: strength });
    scene += GeometryNode(createSphere(0.26))
        .setPosition(0.75 * i - 1.5, 0, 0).addState(bulb);
}

// ---- The stage. ----
configure(#{ size: [400, 300] });
setBGColor("#161b26");
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho()
    .setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

// ---- The text and the tasks that the window shows. ----
task("Make all five lamps tell apart, the brightest two as well.",
    |image| [50, 125, 200, 275].all(|x| brightness(image, x, 150) + 3 < brightness(image, x + 75, 150)),
    #{ hint: "Both are needed: the format [[\"rgba16f\"]] to keep the light, and a curve such as [[\"reinhard\"]] to show it." });
task("Let the bright lamps glow, so that they look brighter than the screen is.",
    |image| brightness(image, 350, 110) > brightness(image, 50, 110) + 25,
    #{ hint: "[[addEffect(\"bloom\", #{ strength: 0.1 });]]" });

fn brightness(image, x, y) { let seen = image.getPixel(x, y); (seen.r + seen.g + seen.b) / 3 }

lesson("Range and tone mapping", `
The sun is many thousand times brighter than a wall in the shade. An 8-bit picture stops at 1, and cuts each channel off
on its own. So the orange lamps turn yellow, and then all look alike.

**High dynamic range** takes two steps.

1. Draw into floats, which keep any amount of light: the format [["rgba16f"]].
2. At the very end, squeeze that into what a screen can show. That is **tone mapping**.

The simplest curve is Reinhard's, which never quite reaches 1:

    shown = light / (1 + light)

Compare [["aces"]], [["agx"]] and [["neutral"]], and try an [[exposure]]. In an eye or a lens, strong light also spills
over its edges. The effect [["bloom"]] imitates that.
`);
