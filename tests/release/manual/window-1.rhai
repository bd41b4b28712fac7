let scene = ListNode();
scene += GeometryNode(createRectangle(2, 2)).addState(MaterialState([1, 0, 0]));

configure(#{ size: [400, 300] });
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 5]));
selectScene(scene);

task("Make the square green.", |image| image.matches(200, 150, [0, 1, 0]));
lesson("Colours", `
A colour is red, green and blue, each from 0 to 1. This one is [[red]]:

    MaterialState([1, 0, 0])

- An empty line starts a paragraph.
- Four spaces start code.
`);
