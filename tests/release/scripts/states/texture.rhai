// TextureState multiplies the colour by an image. Left to right: nearest, linear, and two units at once.
getDefaultLight().deactivate();
let quad = MeshBuilder::createRectangle(2, 2);
let coarse = || createChessTexture(4, 4, 1).setWrap("clamp");

let scene = ListNode();
scene += MaterialState([1, 0.75, 0.3]);
scene += GeometryNode(quad).moveRel([-2.2, 0, 0]).addState(TextureState(coarse.call().setFilter("nearest")));
scene += GeometryNode(quad).addState(TextureState(coarse.call()));

let both = GeometryNode(quad).moveRel([2.2, 0, 0]);
both += TextureState(coarse.call().setFilter("nearest"));
both += TextureState(createChessTexture(256, 256, 16).planMipmapCreation()).setTextureUnit(1);
scene += both;

setActiveCamera(CameraNode().moveRel([0, 0, 4.6]));
selectScene(scene);
