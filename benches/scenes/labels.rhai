// Labels that change in every frame, or textured squares that cover as much.
let count = param("count", 1000);
let squares = param("squares", false);

let scene = ListNode();
if squares { scene += TextureState(createChessTexture(64, 64, 8)); scene += BlendingState("alpha"); }
let square = createRectangle(0.9, 0.35);
let columns = sqrt(count * 0.8).ceiling().to_int();
let nodes = [];
for i in 0..count {
    let node = if squares { GeometryNode(square) } else { TextNode(i, #{ size: 0.35 }) };
    scene += node.setPosition(i % columns, 0.7 * (i / columns));
    nodes.push(node);
}
if !squares { onFrame(|frame| for (node, i) in nodes { node.setText(`${1000 + (i + 7 * frame.index) % 9000}`); }); }
let rows = 0.7 * count / columns;
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-1, columns, -1, rows + 1).setPosition(0, 0, 5));
selectScene(scene);
