// A thumbnail on a clear background for every model in a folder. One that cannot be read does not stop the rest.
//   pellucid run scripts/recipes/thumbnails.rhai -D folder=$PWD/models --out-dir thumbnails
let folder = param("folder", "models", #{ help: "Relative to this script, or absolute." });
let side = param("side", 256, #{ min: 1 });

let failures = 0;
for path in listFiles(folder, ["gltf", "glb", "obj", "ply", "stl"]) {
    try {
        let model = loadModel(path, #{ shaded: true }).addState(TransparencyRenderer());
        // The default camera frames each new scene.
        render(#{ scene: model, size: [side, side], transparent: true }).save(`${fileStem(path)}.png`);
        print(path);
    } catch (error) {
        print(error);
        failures += 1;
    }
}
assert(failures == 0, `${failures} model(s) failed`);
