// One scene under off, sorted, weighted and exact, from left to right. Below each is its error against exact: the
// brighter, the larger. The figures are printed.
configure(#{ size: [1280, 480], samples: 1 });
allow("sorted-crossing", "depth-write-hides");

import "crossed-panes";
let panes = getCurrentScene();
// With no renderer this is what blends, and it writes depth as a plain BlendingState does.
panes += BlendingState("alpha");
let shot = |method| render(#{ size: [320, 240], samples: 4, transparency: method });

let difference = Shader::createShader(`
    fn fragment(in: Fragment) -> vec4f {
        return vec4f(abs(sample_texture(0, in.uv).rgb - sample_texture(1, in.uv).rgb) * 2.0, 1.0);
    }
`);

let exact = shot.call("exact");
let board = ListNode();
let tile = MeshBuilder::createRectangle(Rect(0, 0, 1, 1));
for (method, column) in ["off", "sorted", "weighted", "exact"] {
    let picture = shot.call(method);
    let error = picture.compare(exact);
    print(`${method}: largest error ${error.maxDifference} of 255, ${round(100 * error.share)}% of pixels differ`);
    board += GeometryNode(tile).moveRel([column, 1, 0]).addState(TextureState(picture)).setName(method);
    board += GeometryNode(tile).moveRel([column, 0, 0]).addState(TextureState(picture.process(difference, #{ textures: [exact] })));
}
setActiveCamera(CameraNodeOrtho().setClippingPlanes(0, 4, 0, 2).moveRel([0, 0, 5]));
selectScene(board);
