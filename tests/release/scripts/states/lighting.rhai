// LightingState lets a light shine on a subtree: a dim directional one, a warm point and a cool spot.
getDefaultLight().deactivate();
setBGColor([0.05, 0.05, 0.07]);

let scene = ListNode();
scene += MaterialState([0.9, 0.9, 0.9]).setSpecular([0.4, 0.4, 0.4]).setShininess(30);
scene += GeometryNode(MeshBuilder::createGrid(6, 4, 1, 1)).moveRel([-3, -0.6, -2]);
scene += GeometryNode(MeshBuilder::createSphere(32, 64)).scale(0.6);

let sky = LightNode(LightNode::DIRECTIONAL).lookAt([0.2, -1, -0.5]);
sky.setAmbientLightColor([0.06, 0.06, 0.08]).setDiffuseLightColor([0.12, 0.12, 0.14]).setSpecularLightColor([0, 0, 0]);

let bulb = LightNode(LightNode::POINT).setRelPosition([-1.5, 0.3, 0.8]).setQuadraticAttenuation(0.35);
bulb.setAmbientLightColor([0, 0, 0]).setDiffuseLightColor([1, 0.6, 0.2]);

let spot = LightNode(LightNode::SPOT).setRelPosition([2.5, 2.5, 1]).lookAt([0.9, -0.6, 0]).setCutoff(19);
spot.setAmbientLightColor([0, 0, 0]).setDiffuseLightColor([0.2, 0.6, 1]);

for light in [sky, bulb, spot] { scene += LightingState(light); }
setActiveCamera(CameraNode().setRelPosition([0, 2, 4]).lookAt([0, -0.3, 0]));
selectScene(scene);
