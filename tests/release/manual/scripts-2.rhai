let count = param("count", 5, #{ min: 1, max: 20, help: "How many boxes." });
let shape = param("shape", "box", #{ choices: ["box", "ball"] });
let color = param("color", Color4f(0.2, 0.5, 0.8));

let mesh = if shape == "box" { createBox(Box(0, 0, 0, 1, 1, 1)) } else { createSphere(16, 32) };
let scene = ListNode().addState(MaterialState(color));
for i in 0..count { scene += GeometryNode(mesh).moveRel([2.2 * i, 0, 0]); }
selectScene(scene);
