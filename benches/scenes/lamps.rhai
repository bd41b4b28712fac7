// Balls in rows, each under a light of its own.
let count = param("count", 200);
let columns = sqrt(count * 16.0 / 9.0).ceiling().to_int();
let ball = createSphere(Sphere([0, 0, 0], 0.45), 8, 12);
let scene = ListNode();
for n in 0..count {
    let lamp = LightNode(LightNode::POINT).setPosition(n % columns + 0.5, n / columns + 0.5, 1);
    scene += GeometryNode(ball).setPosition(n % columns, n / columns, 0).addState(LightingState(lamp));
}
selectScene(scene);
