// MaterialState says how a surface answers light. Left to right: matt, a broad highlight, a tight one, and glowing.
let scene = ListNode();
let ball = MeshBuilder::createSphere(48, 96);
let materials = [
    MaterialState([0.7, 0.15, 0.1]),
    MaterialState([0.1, 0.5, 0.2]).setSpecular([0.4, 0.4, 0.4]).setShininess(12),
    MaterialState([0.1, 0.25, 0.7]).setSpecular([1, 1, 1]).setShininess(120),
    // Emission's alpha adds to the surface's, so it stays 0.
    MaterialState([0.2, 0.2, 0.2]).setEmission([0.8, 0.55, 0, 0]),
];
for (material, i) in materials { scene += GeometryNode(ball).moveRel([2.3 * i - 3.45, 0, 0]).addState(material); }
setActiveCamera(CameraNode(25).moveRel([0, 0, 17]));
selectScene(scene);
