// One full turn of a model, which loops without a jump.
//   pellucid render scripts/recipes/turntable.rhai -o turn.gif
//   pellucid render scripts/recipes/turntable.rhai -D model=$PWD/spot.obj -o turn.mp4
let frames = param("frames", 60, #{ min: 1 });
configure(#{ size: [480, 360], frames: frames });

let model = loadModel(param("model", "models/house.obj", #{ help: "Relative to this script, or absolute." }), #{ shaded: true });
model.moveRel(-model.getWorldBB().getCenter());

let table = ListNode();
table += TransparencyRenderer();
table += model;
onFrame(|frame| table.setRelRotation_deg(360.0 * frame.index / frames, [0, 1, 0]));
selectScene(table);
