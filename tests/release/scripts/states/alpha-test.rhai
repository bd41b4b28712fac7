// AlphaTestState drops fragments by their alpha. Nothing blends: what stays is opaque.
let reference = param("reference", 0.4, #{ min: 0, max: 1 });

// Alpha falls from 1 in the middle to 0 at the corners.
let mb = MeshBuilder();
mb.color([1, 0.85, 0.2, 1]).position([0, 0, 0]).addVertex();
mb.color([0.9, 0.1, 0.3, 0]);
for i in 0..10 {
    let radius = if i % 2 == 0 { 1.6 } else { 0.7 };
    mb.position([radius * sin(i * PI() / 5), radius * cos(i * PI() / 5), 0]).addVertex();
    mb.addTriangle(0, 1 + (i + 1) % 10, 1 + i);
}

let star = GeometryNode(mb.buildMesh());
star += AlphaTestState(Comparison::GREATER, reference);
selectScene(star);
