// Panes that pass through each other. No order of whole nodes is right, so only "exact" is.
let scene = ListNode();
scene += TransparencyRenderer(param("method", "exact", #{ choices: ["sorted", "weighted", "exact"] }));
getDefaultLight().deactivate();
setBGColor([0.96, 0.96, 0.96]);

let pane = MeshBuilder::createRectangle(2, 1.5);
for (color, i) in [[1, 0.15, 0.1, 0.6], [0.1, 0.7, 0.2, 0.6], [0.1, 0.3, 1, 0.6]] {
    scene += GeometryNode(pane).rotateLocal_deg(60 * i + 15, [0, 1, 0]).addState(MaterialState(color));
}
scene += GeometryNode(pane).rotateLocal_deg(90, [1, 0, 0]).scale([1.2, 1.4, 1]).addState(MaterialState([1, 0.8, 0.1, 0.5]));

setActiveCamera(CameraNode(35).setRelPosition([0, 2.2, 4.6]).lookAt([0, -0.1, 0]));
selectScene(scene);
