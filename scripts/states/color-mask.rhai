// ColorMaskState chooses the channels that are written. Three white discs, which may each write only one.
getDefaultLight().deactivate();
setBGColor(0, 0, 0);
let scene = ListNode().addState(DepthState().setTest(false));
for channel in 0..3 {
    let angle = (90 + 120 * channel).to_float().to_radians();
    let disc = GeometryNode(createDiscSector(1, 96)).rotateLocal_deg(90, [0, 1, 0]);
    disc.moveRel([0.6 * cos(angle), 0.6 * sin(angle), 0]);
    scene += disc.addState(ColorMaskState(channel == 0, channel == 1, channel == 2, true));
}
setActiveCamera(CameraNode(35).moveRel([0, 0.15, 5.5]));
selectScene(scene);
