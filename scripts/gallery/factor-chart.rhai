// All 15 × 15 pairs of factors. Click a cell in the window to see its sum.
configure(#{ size: [880, 880], samples: 1 });
allow("straight-alpha");
let equation = param("equation", "FUNC_ADD", #{ choices: ["FUNC_ADD", "FUNC_SUBTRACT", "FUNC_REVERSE_SUBTRACT"] });
let source = param("source", Color4f(1, 0.4, 0.15, 0.6));
let destination = param("destination", Color4f(0.2, 0.5, 0.85, 0.7));
let constant = param("constant", Color4f(0.2, 0.9, 0.4, 0.3));

const NAMES = [
    "ZERO", "ONE", "SRC_COLOR", "ONE_MINUS_SRC_COLOR", "SRC_ALPHA", "ONE_MINUS_SRC_ALPHA", "DST_ALPHA", "ONE_MINUS_DST_ALPHA",
    "DST_COLOR", "ONE_MINUS_DST_COLOR", "SRC_ALPHA_SATURATE", "CONSTANT_COLOR", "ONE_MINUS_CONSTANT_COLOR", "CONSTANT_ALPHA",
    "ONE_MINUS_CONSTANT_ALPHA",
];

fn label(text, x, y, align) { TextNode(text, #{ size: 0.32, color: [0.9, 0.9, 0.9], align: align }).setPosition(x, y) }

getDefaultLight().deactivate();
setBGColor([0.1, 0.1, 0.1]);
let scene = ListNode();
let under = MeshBuilder::createRectangle(0.92, 0.92);
let over = MeshBuilder::createRectangle(0.68, 0.68);
for (src, row) in NAMES {
    scene += label(src, -0.7, -row, "right");
    scene += label(src, row, 0.7, "left").rotateLocal_deg(90, [0, 0, 1]);
    for (dst, column) in NAMES {
        scene += GeometryNode(under).moveRel([column, -row, 0]).addState(MaterialState(destination));
        let cell = GeometryNode(over).moveRel([column, -row, 0.1]).setName(`${src}, ${dst}`);
        cell += MaterialState(source);
        cell += BlendingState(src, dst).setBlendEquation(equation).setBlendColor(constant);
        scene += cell;
    }
}
scene += label("destination →", -0.9, 1.9, "right").setSize(0.5);
scene += label("source ↓", -0.9, 1.1, "right").setSize(0.5);
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-7, 15, -15, 7).moveRel([0, 0, 5]));
selectScene(scene);
