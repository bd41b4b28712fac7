use crate::support::*;

#[test]
fn vectors_and_colours_are_values() {
    holds(
        r##"let a = Vec3(1, 2, 2); let b = a; b.x = 5; b[1] = 7; b.z(0.1);
        assert(a == Vec3([1, 2, 2]) && b.toArray() == [5.0, 7.0, 0.1] && b.getX() == 5 && b.y() == 7 && b[2.0] == 0.1);
        near(a.length(), 3); near(2 * a - a / 2 + [0, 0, 1], Vec3(1.5, 3, 4)); near(-a, Vec3(-1, -2, -2)); near(a.dot([1, 1, 1]), 5);
        near(Vec3(1, 0, 0).cross([0, 1, 0]), Vec3(0, 0, 1)); near(a.getNormalized().length(), 1); a += [1, 0, 0]; a *= 2; assert(a.x == 4);
        const FIXED = Vec3(3, 0, 0); FIXED.normalize(); assert(FIXED.x == 3);
        near(Vec2(3, 4).distance([0, 0]), 5); assert(`${Vec2(0.1, 2)}` == "Vec2(0.1, 2)");
        assert(Color4f("#ff000080").a() > 0.5 && Color4f([0, 0, 0], [1, 0.5, 0], 0.5) == Color4f(0.5, 0.25, 0));
        assert(Color4ub(Color4f(0.5, 1, 0.999)).toArray() == [128, 255, 255, 255] && Color4f(Color4ub([255, 0, 0])).r == 1);
        assert(type_of(Color4ub(1, 2, 3).r()) == "i64" && type_of(a.x) == "f64");"##,
    );
}

#[test]
fn boxes_rectangles_and_matrices() {
    holds("let box = Box(1, 2, 3, 2, 4, 6); near(box.getMin(), Vec3(0, 0, 0)); near(box.getExtentMax(), 6); near(box.getDistance([5, 8, 1]), 5);
        assert(box.contains([1, 1, 1]) && !box.intersects(Box([9, 9, 9], 1, 1, 1)));
        box.invalidate(); box.include([1, 1, 1]).include(Box([3, 3, 3])); near(box.getCenter(), Vec3(2, 2, 2));
        let rect = Rect(1, 1, 2, 2).include([5, 2]); assert(rect.getMaxX() == 5 && rect.contains(4, 3));
        let srt = SRT([1, 0, 0], [1, 0, 0], [0, 1, 0], 2); near(srt * Vec3(0, 0, 1), Vec3(3, 0, 0)); near(srt * Vec3(1, 0, 0), Vec3(1, 0, -2));
        near((srt * srt.inverse()) * Vec3(4, 5, 6), Vec3(4, 5, 6)); near((srt * srt).getTranslation(), Vec3(1, 0, -2));
        let m = Matrix4x4().translate(1, 0, 0).rotate_deg(90, [0, 0, 2]).scale(2, 2, 2); near(m.transformPosition([1, 0, 0]), Vec3(1, 2, 0));
        near(m.inverse().transformPosition([1, 2, 0]), Vec3(1, 0, 0)); near(m.toSRT().getScale(), 2);
        near(Matrix4x4(1, 0, 0, 7, 0, 1, 0, 8, 0, 0, 1, 9, 0, 0, 0, 1).transformPosition([0, 0, 0]), Vec3(7, 8, 9));");
}

#[test]
fn the_builder_and_mesh_utilities() {
    holds("let mb = Rendering::MeshBuilder(); mb.setTransformation(Matrix4x4().translate(10, 0, 0));
        assert(mb.addVertex([0, 0, 0], [0, 0, 1], 1, 0, 0, 1, 0, 0) == 0); mb.addBox(Box(0, 0, 0, 2, 2, 2)); assert(mb.getNextIndex() == 25);
        let mesh = mb.buildMesh(); assert(mb.isEmpty() && mesh.getPrimitiveCount() == 12); near(mesh.getBoundingBox().getCenter(), Vec3(10, 0, 0));
        let grid = createGrid(VertexDescription(), 2, 2, 2, 2); assert(grid.getVertexCount() == 9);
        let two = combineMeshes([grid, grid], [Matrix4x4(), SRT().translate([0, 1, 0])]); near(two.getBoundingBox().getExtentY(), 1);
        assert(eliminateDuplicateVertices(combineMeshes([grid, grid])).getVertexCount() == 9);
        assert(eliminateTrianglesBehindPlane(two, [0, 0.5, 0], [0, 1, 0]).getPrimitiveCount() == 8);
        let node = GeometryNode(grid); transformMesh(grid, Matrix4x4().scale(3, 1, 1)); near(node.getBB().getExtentX(), 6);
        assert(mb.addVertices([[0, 0, 0], [1, 0, 0], [0, 1, 0]], #{ colors: [[1, 0, 0], [1, 0, 0], [1, 0, 0]] }) == 0); assert(mb.addIndices([0, 1, 2.0]).buildMesh().getPrimitiveCount() == 1);");
    assert_centre(
        "let n = pane(0, [0.5, 0.5, 0.5]); calculateNormals(n.getMesh()); scene += n;",
        [0.5 * (0.5 + 0.8 / 3f64.sqrt()) * 255.0],
    );
    assert_centre(
        "let n = pane(0, [1, 1, 1]); reverseMeshWinding(n.getMesh()); scene += n; scene += CullFaceState();",
        [0],
    );
}

#[test]
fn transformations() {
    holds("let parent = ListNode().moveRel(1, 0, 0).rotateLocal_deg(90, 0, 1, 0).scale(2); let node = ListNode(); parent += node;
        node.moveLocal([0, 0, 1]); near(node.getWorldPosition(), Vec3(3, 0, 0));
        parent.moveLocal([0, 0, 1]); near(parent.getRelPosition(), Vec3(3, 0, 0));
        near(node.localDirToWorldDir([0, 0, 1]), Vec3(2, 0, 0)); near(node.worldPosToRelPos([5, 0, 0]), Vec3(0, 0, 1));
        node.setWorldPosition([0, 7, 0]).lookAt([0, 7, -4]); near(node.localDirToWorldDir([0, 0, -1]), Vec3(0, 0, -2));
        node.rotateToWorldDir([0, 1, 0]); near(node.localDirToWorldDir([0, 0, 1]), Vec3(0, 2, 0));
        changeParentKeepTransformation(node, scene); near(node.getRelPosition(), Vec3(0, 7, 0)); near(node.getScale(), 2);
        node.resetRelTransformation().moveRel([2, 0, 0]).rotateAroundWorldAxis_deg(90, Line3([1, 0, 0], [0, 0, 1])); near(node.getRelPosition(), Vec3(1, 1, 0));
        let a = ListNode().rotateLocal_deg(90, [0, 1, 0]).rotateLocal_deg(90, [1, 0, 0]); near(a.localDirToRelDir([0, 0, 1]), Vec3(0, -1, 0));
        let b = ListNode().rotateRel_deg(90, [0, 1, 0]).rotateRel_rad(PI() / 2, [1, 0, 0]); near(b.localDirToRelDir([0, 0, 1]), Vec3(1, 0, 0));
        let shear = Matrix4x4(1, 2, 0, 0, 0, 1, 0, 0, 0, 0, -3, 0, 0, 0, 0, 1); b.setRelTransformation(shear).moveRel([1, 0, 0]); near(b.localPosToRelPos([0, 1, 1]), Vec3(3, 1, -3));");
}

#[test]
fn the_tree_clones_ids_and_queries() {
    holds(
        r#"let a = ListNode().setName("a"); let b = pane(0, [1, 1, 1]).setName("b"); let lamp = LightNode().setName("c").moveRel([1, 2, 3]);
        scene += b; a += b; a += lamp; scene += a; assert(scene.countChildren() == 1 && b.getParent() == a && scene.getParent() == getRootNode());
        let names = |nodes| nodes.map(|node| node.getName());
        assert(names.call(collectNodes(a)) == ["a", "b", "c"] && collectNodes(scene, MinSG::GeometryNode) == [b] && collectLightNodes(a) == [lamp]);
        let seen = []; a.traverse(|node| seen.push(node)); assert(seen == [a, lamp, b]);
        seen.clear(); scene.traverse(|node| { seen.push(node); if node == a { BREAK_TRAVERSAL } }); assert(seen == [scene, a]);
        let state = MaterialState(); b += state; lamp += state; assert(collectStates(scene) == [state]);
        let copy = a.clone(); assert(!copy.hasParent() && copy.getChild(0).getMesh() == b.getMesh() && copy.getChild(1).getStates() == [state]);
        near(copy.getChild(1).getRelPosition(), Vec3(1, 2, 3));
        a.setNodeAttribute("k", 1); let instance = MinSG::Node::createInstance(a);
        assert(instance.getPrototype() == a && instance.getNodeAttribute("k") == () && instance.findNodeAttribute("k") == 1);
        let ids = getSceneManager(); ids.registerNode("x", a); ids.registerNode("x", b); ids.registerNode("y", b);
        assert(ids.getRegisteredNode("x") == () && ids.getNameOfRegisteredNode(b) == "y" && ids.getNameOfRegisteredNode(a) == ());
        scene -= b; assert(b.hasParent()); MinSG::destroy(a); assert(scene.countChildren() == 0 && !b.hasParent() && ids.getRegisteredNode("y") == ());"#,
    );
    assert_centre(
        "scene += pane(0, [0, 1, 0]); scene += ListNode().addChild(pane(1, [1, 0, 0])).deactivate();",
        [0, 255, 0],
    );
    assert_centre(
        "selectScene(()); registerScene(pane(0, [0, 1, 0])); registerScene(pane(0, [1, 0, 0]));",
        [0, 255, 0],
    );
}

#[test]
fn paths_blend_wrap_and_clamp() {
    holds("let path = PathNode().moveRel([0, 5, 0]); path.createWaypoint(SRT(), 0).createWaypoint(SRT([4, 0, 0], [1, 0, 0], [0, 1, 0], 3), 2).closeLoop(4);
        let half = path.getPosition(1); near(half.getTranslation(), Vec3(2, 0, 0)); near(half.getScale(), 2); near(half.getDirVector(), Vec3(1, 0, 1).getNormalized());
        near(path.getWorldPosition(6).getTranslation(), Vec3(4, 5, 0)); near(path.setLooping(false).getPosition(6).getTranslation(), Vec3()); near(path.getMaxTime(), 4);");
}

#[test]
fn cameras_show_what_their_planes_say() {
    let columns = |camera: &str, width| {
        let image = Folder::new().draw(
            &format!("scene += pane(0, [1, 1, 1]); setActiveCamera({camera}.moveRel([0, 0, 2]));"),
            &raw(width, 40),
        );
        (0..width).filter(|x| image.pixel(*x, 20).unwrap()[0] > 0).count()
    };
    assert_eq!([columns("CameraNode(90)", 40), columns("CameraNode(90)", 80)], [20, 20]);
    assert_eq!(columns("CameraNode().applyHorizontalAngle(90)", 80), 40);
    assert_eq!(columns("CameraNode().setAngles(-45, 0, -45, 45)", 80), 40);
    assert_eq!(columns("CameraNodeOrtho().setClippingPlanes(-4, 4, -1, 1)", 80), 20);
    assert_eq!(columns("CameraNode().setNearFar(3, 9)", 80), 0);
}

#[test]
fn the_default_camera_frames_any_scene_once() {
    for (size, width) in [(3.0, 64), (0.001, 64), (50_000.0, 64), (3.0, 20)] {
        let folder = Folder::new();
        let body = format!(
            "let box = GeometryNode(createBox(Box({size:?} * 90, 0, 0, {size:?}, {size:?}, {size:?}))); selectScene(box); onFrame(|f| box.moveRel([{size:?} * f.index * 9, 0, 0]));"
        );
        let mut script =
            pellucid::Script::load(folder.write("s.rhai", body), &pellucid::ScriptOptions::new().size(width, 48))
                .unwrap();
        let [first, later] =
            [0, 1].map(|frame| renderer().render(&script.frame(frame).unwrap(), &raw(width, 48)).unwrap());
        let covered: Vec<_> = (0..)
            .zip(pixels(&first))
            .filter(|(_, pixel)| pixel[0] > 140)
            .map(|(at, _): (u32, _)| (at % width, at / width))
            .collect();
        assert!(
            covered.len() > 90 && covered.iter().all(|(x, y)| (1..width - 1).contains(x) && (1..47).contains(y)),
            "size {size}: {}",
            covered.len()
        );
        assert!(pixels(&later).iter().all(|pixel| pixel[0] < 140), "the camera followed the box");
    }
}
