// PADrend's blending tutorial: three translucent quads under one BlendingState.
// Try: pellucid scripts/blending.rhai -D useConstantAlpha=true

let useConstantAlpha = param("useConstantAlpha", false, #{
    help: "Weigh both sides by a constant 0.3, and not by each quad's own alpha.",
});

fn createQuad(z, color) {
    let mb = Rendering::MeshBuilder();
    mb.color(color);
    for corner in [[-0.5, 0], [0.5, 0], [0.5, 1], [-0.5, 1]] {
        mb.position(Geometry::Vec3(corner[0], corner[1], z));
        mb.addVertex();
    }
    mb.addQuad(0, 1, 2, 3);
    MinSG::GeometryNode(mb.buildMesh())
}

// Back to front, because nodes draw in the order they were added.
let scene = MinSG::ListNode();
scene += createQuad(0, Util::Color4f(1, 0, 0, 0.5)).setName("red");
scene += createQuad(1, Util::Color4f(0, 1, 0, 0.5)).setName("green");
scene += createQuad(2, Util::Color4f(0, 0, 1, 0.5)).setName("blue");

let blending = MinSG::BlendingState();
if useConstantAlpha {
    // The two weights add up to only 0.6, so each quad darkens what it covers.
    blending.setBlendConstAlpha(0.3);
    blending.setBlendFuncSrc(Rendering::BlendFunc::CONSTANT_ALPHA);
    blending.setBlendFuncDst(Rendering::BlendFunc::CONSTANT_ALPHA);
} else {
    blending.setBlendFuncSrc(Rendering::BlendFunc::SRC_ALPHA);
    blending.setBlendFuncDst(Rendering::BlendFunc::ONE_MINUS_SRC_ALPHA);
}
scene += blending;

PADrend::registerScene(scene);
PADrend::selectScene(scene);
