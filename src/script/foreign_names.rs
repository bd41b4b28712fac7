//! Names that people bring from elsewhere, and ours for them. Spaces separate the names that share a hint.

#[rustfmt::skip]
const PADREND: &[(&str, &str)] = &[
    ("displayNode", "a node renderer gives PASS_ON to have the node drawn, or NODE_HANDLED"),
    ("displayMesh", "put the mesh into a GeometryNode"),
    ("getRenderingContext", "add states to nodes; where a call takes a context, pass renderingContext"),
    ("registerExtension", "use onFrame(|frame| …)"),
    ("planTask", "use onFrame(|frame| …) and compare frame.time"),
    ("ScriptedNodeBehaviour", "use onFrame(|frame| …)"),
    ("FollowPathBehaviour", "use onFrame(|frame| node.setRelTransformation(path.getPosition(frame.time)))"),
    ("createTextureFromScreen", "use render(), which gives an Image"),
    ("FBO pushAndSetFBO WebGLRenderTarget createGraphics", "make a RenderTarget(), draw into it with addPass(#{ target: target }), and read target.getTexture()"),
    ("PPEffect EffectComposer", "use addEffect(shader), or a built-in one such as addEffect(\"bloom\")"),
    ("drawTextureToScreen", "use addPass(#{ shader: shader, textures: [texture], viewport: rect })"),
];

/// Of three.js and p5.js.
#[rustfmt::skip]
const SKETCHING: &[(&str, &str)] = &[
    ("translate translateX translateY translateZ move", "a node has moveRel(offset), moveLocal(offset) and setPosition(point)"),
    ("rotate rotation setRotation", "a node has rotateLocal_deg(angle, axis), rotateRel_deg(angle, axis) and setRelRotation_deg(angle, axis)"),
    ("rotateX", "write node.rotateLocal_rad(angle, [1, 0, 0]), or rotateLocal_deg"),
    ("rotateY", "write node.rotateLocal_rad(angle, [0, 1, 0]), or rotateLocal_deg"),
    ("rotateZ", "write node.rotateLocal_rad(angle, [0, 0, 1]), or rotateLocal_deg"),
    ("scale", "a node has scale(factor) and setScale(factor)"),
    ("add addNode", "write node += child, or node += state; for vectors, a + b"),
    ("remove", "write parent -= child, or destroy(node)"),
    ("hide show visible setVisible", "a node has deactivate() and activate()"),
    ("set", "assign it: node.position = [x, y, z], or v.x = 1"),
    ("children", "use getChildNodes(node)"),
    ("parent", "use node.getParent()"),
    ("getObjectByName", "use node.find(name)"),
    ("Group Object3D Scene", "use ListNode(), and show it with selectScene(scene)"),
    ("Mesh", "use GeometryNode(mesh)"),
    ("InstancedMesh", "use InstancesNode(mesh, count)"),
    ("Vector2", "use Vec2(x, y)"),
    ("Vector3 createVector vec3 vec3f", "use Vec3(x, y, z)"),
    ("Color color rgb rgba", "use Color4f(r, g, b) from 0 to 1, Color4ub(r, g, b) from 0 to 255, or node.setColor(color)"),
    ("hsl hsb colorMode", "use hsv(hue, saturation, value), each from 0 to 1"),
    ("lerpColor slerp", "lerp(from, to, t) takes colours and SRTs too"),
    ("PerspectiveCamera", "use CameraNode(degrees), and setActiveCamera(camera)"),
    ("OrthographicCamera", "use CameraNodeOrtho(), and setActiveCamera(camera)"),
    ("DirectionalLight PointLight SpotLight directionalLight pointLight", "make a LightNode(\"point\"), and add LightingState(light) to the scene"),
    ("AmbientLight ambientLight", "use getDefaultLight().setAmbientLightColor(color)"),
    ("material fill MeshBasicMaterial MeshPhongMaterial MeshStandardMaterial", "use node.setColor(color), or add a MaterialState(color)"),
    ("box cube createCube BoxGeometry", "use GeometryNode(createBox(width, height, depth))"),
    ("sphere SphereGeometry", "use GeometryNode(createSphere(radius))"),
    ("cylinder CylinderGeometry", "use GeometryNode(createCylinder(radius, height))"),
    ("plane PlaneGeometry", "use GeometryNode(createPlane(width, depth))"),
    ("circle ellipse CircleGeometry", "use GeometryNode(createCircle(radius))"),
    ("rect square", "use GeometryNode(createRectangle(width, height))"),
    ("text Text createText textSize TextGeometry", "use TextNode(\"words\", #{ size: 1 }); on getOverlay() it counts in pixels"),
    ("line Line createLine stroke strokeWeight", "use LineNode([from, to], #{ width: 2, color: color })"),
    ("beginShape vertex BufferGeometry", "use a MeshBuilder()"),
    ("AxesHelper", "use createAxes()"),
    ("GridHelper", "use createGroundGrid()"),
    ("CameraHelper", "use createFrustum(camera)"),
    ("Sprite", "add a BillboardState() to a node"),
    ("Raycaster", "use pick(x, y)"),
    ("background setBackground", "use setBGColor(color)"),
    ("createCanvas setSize", "use configure(#{ size: [width, height] })"),
    ("frameRate", "use configure(#{ fps: 30 })"),
    ("width height", "getPictureSize() has them as x and y"),
    ("draw requestAnimationFrame setAnimationLoop", "use onFrame(|frame| …)"),
    ("frameCount millis deltaTime", "onFrame's closure gets frame.index, frame.time and frame.dt"),
    ("mouseX mouseY mouseIsPressed", "onFrame's closure gets frame.mouse, with x, y and down"),
    ("mousePressed mouseClicked addEventListener", "use onClick(|event| …), onDrag or onKey"),
    ("keyIsDown keyPressed", "use frame.isKeyDown(\"space\"), or onKey(|event| …)"),
    ("map", "for ranges, write lerp(toLow, toHigh, (x - low) / (high - low))"),
    ("constrain", "use clamp(value, low, high)"),
    ("dist distanceTo", "a vector has distance(other)"),
    ("mag", "a vector has length()"),
    ("mult multiplyScalar", "write v * factor"),
    ("randomGaussian", "use Rand::normal(mean, deviation)"),
    ("randomSeed noiseSeed", "use --seed, or Rand::setSeed(seed)"),
];

#[rustfmt::skip]
const LANGUAGES: &[(&str, &str)] = &[
    ("println console", "use print(…) or outln(…)"),
    ("Math", "Rhai's maths functions stand alone: sin(x), PI"),
    ("void null undefined", "Rhai's nothing is ()"),
    ("TWO_PI", "write TAU"),
    ("HALF_PI", "write PI / 2"),
    
    ("float", "use x.to_float()"),
    ("length size", "an array or a string has len()"),
    ("toFixed", "write round(x * 100) / 100 for two decimals"),
    ("toString str", "write `${value}`"),
    ("forEach", "write for item in array { … }"),
];

pub(super) fn elsewhere(name: &str) -> Option<String> {
    let mut all = [PADREND, SKETCHING, LANGUAGES].into_iter().flatten();
    all.find(|(names, _)| names.split(' ').any(|foreign| foreign == name)).map(|(_, hint)| (*hint).to_owned())
}
