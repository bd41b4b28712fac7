// The scenes of workloads.py, as a plain script would make them: a node for each object.
let workload = param("workload", "squares", #{ choices: ["squares", "boxes", "glass", "terrain"] });
let scene = ListNode();
let square = createRectangle(1, 1);
let distance = 4;

switch workload {
    "squares" => {
        scene += TransparencyRenderer();
        for (color, n) in [[1, 0, 0, 0.5], [0, 1, 0, 0.5], [0, 0, 1, 0.5]] {
            scene += GeometryNode(square).setPosition(0.4 * n, 0.2 * n, -n).addState(MaterialState(color));
        }
    }
    "boxes" => {
        scene += CullFaceState();
        let cube = createBox(1);
        let paints = [];
        for layer in 0..30 { paints.push(MaterialState([layer / 30.0, 0.6, 0.4])); }
        for n in 0..27000 {
            scene += GeometryNode(cube).setPosition(2 * (n / 900) - 29, 2 * (n / 30 % 30) - 29, -2 * (n % 30)).addState(paints[n % 30]);
        }
        distance = 65;
    }
    "glass" => {
        scene += TransparencyRenderer();
        for n in 0..10000 {
            let u = n * 1.41421356 % 1.0;
            let v = n * 1.73205081 % 1.0;
            let w = n * 2.23606798 % 1.0;
            scene += GeometryNode(square).setPosition(40 * u - 20, 24 * v - 12, -40 * w).addState(MaterialState([v, w, u, 0.3]));
        }
        distance = 25;
    }
    "terrain" => {
        let builder = MeshBuilder();
        for row in 0..500 {
            for column in 0..500 {
                let x = column / 125.0 - 2.0;
                let y = row / 125.0 - 2.0;
                let height = cos(6.0 * hypot(x, y));
                let corner = builder.position(x, y, 0.2 * height).color(Color4f(0.2, 0.5 + 0.4 * height, 0.8)).addVertex();
                if row > 0 && column > 0 { builder.addQuad(corner, corner - 1, corner - 501, corner - 500); }
            }
        }
        scene += GeometryNode(builder.buildMesh());
    }
}

let camera = CameraNode(60).setNearFar(0.1, 1000);
onFrame(|frame| camera.setPosition(0.004 * distance * frame.index, 0, distance));
getDefaultLight().deactivate();
setBGColor(0, 0, 0);
setActiveCamera(camera);
selectScene(scene);
