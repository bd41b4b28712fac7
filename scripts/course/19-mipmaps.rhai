// Mipmaps.

let chess = createChessTexture(8, 8, 4);
chess.setMipmaps(false);
chess.setFilter("nearest", "linear");

let ground = MeshBuilder().color("wheat");
for (x, i) in [-200, 200, 200, -200] {
    let z = if i < 2 { 8 } else { -200 };
    ground.texCoord0(x, z).addVertex(x, 0, z);
}

let scene = ListNode().addState(TextureState(chess));
scene += GeometryNode(ground.addQuad(0, 1, 2, 3).buildMesh());

// ---- The stage. ----
configure(#{ size: [400, 300], samples: 1 });
setBGColor("#7fb2e5");
getDefaultLight().deactivate();
setActiveCamera(CameraNode(50)
    .setPosition(0.1, 1.2, 4).lookAt([1, 0, 0]));
selectScene(scene);

// ---- The text and the tasks that the window shows. ----
task("Calm the noise near the horizon.",
    |image| { for x in 100..300 { if abs(image.getPixel(x, 66).r - 122) > 25 { return false; } } true },
    #{ hint: "Switch the mipmaps on." });
task("Make the nearest squares crisp, and keep the far ones smooth.",
    |image| countGrey(image, 290) < 12 && countGrey(image, 100) > 200,
    #{ hint: "The first filter is for shrinking, and the second for enlarging. They are the wrong way round." });

// Pixels in a row that are neither dark nor light.
fn countGrey(image, y) {
    let count = 0;
    for x in 0..400 { if abs(image.getPixel(x, y).r - 122) < 100 { count += 1; } }
    count
}

lesson("Mipmaps", `
Near the horizon, one pixel covers hundreds of texels, and takes just one of them. Black or white is then a matter of
luck, which shows as noise and as patterns that are not there. Drag the picture a little, and they crawl.

The right colour is the average of all those texels. **Mipmaps** have it ready: copies of the image, each half as wide as
the one before. They take only a third more memory.

The card sees how far *uv* moves from one pixel to the next, and picks the **level** whose texels are about a pixel wide.
Click near and far, and compare the levels in the probe.

Level 0 is the image itself. Nearer than that, the texture is enlarged, and a filter of its own applies:

    setFilter(shrinking, enlarging)
`);
