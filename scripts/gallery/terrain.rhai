// An island from layers of noise, in a sea that one can look into. Another `--seed` gives another island.
configure(#{ size: [800, 600] });
let octaves = param("octaves", 6, #{ min: 1, max: 8, help: "Layers of ever finer noise." });
let sea = param("sea", 0.0, #{ min: -0.5, max: 1 });
let sky = "#c9dfee";
setBGColor(sky);

fn height(x, z, octaves) {
    let sum = 0.0;
    for octave in 0..octaves {
        let frequency = 0.35 * pow(2, octave);
        sum += (0.55 - abs(noise(x * frequency, z * frequency, 7.3 * octave))) * pow(0.47, octave);
    }
    let inland = smoothstep(5.5, 0.5, hypot(x, z));
    (1.1 + 1.3 * sum) * inland - 0.65
}

let zones = keyframes([
    [-0.6, Color4f("#1b4f72")], [-0.05, Color4f("#d9c99a")], [0.05, Color4f("#e3d5a8")], [0.14, Color4f("#6d9b4a")],
    [0.6, Color4f("#3f6b38")], [0.85, Color4f("#857a6c")], [1.15, Color4f("#9a9188")], [1.3, Color4f("white")],
]);
let land = createPlane(12, 12, 200, 200);
for (p, i) in land.getPositions() {
    let y = height(p.x, p.z, octaves);
    land.setPosition(i, [p.x, y, p.z]).setColor(i, zones.at(y));
}

let scene = ListNode().addState(TransparencyRenderer());
scene += GeometryNode(calculateNormals(land));
scene += GeometryNode(createPlane(300, 300)).setColor("#1b4f72").setPosition(0, -0.66, 0);
scene += GeometryNode(createPlane(90, 90)).setColor("#2f9ec488").setPosition(0, sea, 0);
getDefaultLight().setAmbientLightColor([0.42, 0.45, 0.52]).setDiffuseLightColor([0.95, 0.88, 0.74]);
addEffect("fog", #{ color: sky, start: 9, end: 40 });
setActiveCamera(CameraNode(42, 0, 0.5, 300).setPosition(-4.5, 3.4, 8).lookAt(0, 0.3, 0));
selectScene(scene);
