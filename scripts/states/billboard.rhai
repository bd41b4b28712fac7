// Both cards lie in the XY plane. The second is turned to the camera.
fn card(text) {
    ListNode().addChild(GeometryNode(createRectangle(2, 1)).setColor("#2d5f9a")).addChild(TextNode(text, #{ size: 0.36 }))
}

let scene = ListNode().addChild(createGroundGrid(6));
scene += card("as it is").setPosition(-1.2, 0.6, 1.2);
scene += card("billboard").setPosition(0.8, 0.6, -1).addState(BillboardState());
setActiveCamera(CameraNode(36).setPosition(5, 3.5, 3.5).lookAt(0, 0.5, 0));
selectScene(scene);
