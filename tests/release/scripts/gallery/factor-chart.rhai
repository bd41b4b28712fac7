// All 15 × 15 pairs of factors. Rows, from the top, are the source factor and columns the destination factor, in the
// order of BlendFunc: ZERO, ONE, SRC_COLOR, … Click a cell in the window to see its name and its sum.
configure(#{ size: [768, 768], samples: 1 });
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

// A factor's number as dots in rows of five, for the margins.
fn tally(number, x, y) {
    let dots = ListNode().addState(MaterialState([0.9, 0.9, 0.9]));
    for dot in 0..number {
        dots += GeometryNode(MeshBuilder::createRectangle(0.1, 0.1)).moveRel([x + 0.15 * (dot % 5) - 0.3, y + 0.15 - 0.15 * (dot / 5), 0]);
    }
    dots
}

getDefaultLight().deactivate();
setBGColor([0.1, 0.1, 0.1]);
let scene = ListNode();
let under = MeshBuilder::createRectangle(0.92, 0.92);
let over = MeshBuilder::createRectangle(0.68, 0.68);
for (src, row) in NAMES {
    scene += tally(row, -1, -row);
    scene += tally(row, row, 1);
    for (dst, column) in NAMES {
        scene += GeometryNode(under).moveRel([column, -row, 0]).addState(MaterialState(destination));
        let cell = GeometryNode(over).moveRel([column, -row, 0.1]).setName(`${src}, ${dst}`);
        cell += MaterialState(source);
        cell += BlendingState(src, dst).setBlendEquation(equation).setBlendColor(constant);
        scene += cell;
    }
}
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-1.5, 14.5, -14.5, 1.5).moveRel([0, 0, 5]));
selectScene(scene);
