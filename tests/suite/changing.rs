//! Meshes that change, and instances.

use pellucid::{DeviceOptions, RenderOptions, Renderer};

use crate::everywhere::*;
use crate::support::*;

#[test]
fn vertices_are_read_and_written_one_by_one_or_all_at_once() {
    holds(
        "let mesh = createPlane(2, 2); let copy = mesh.clone();
        mesh.setPosition(1, [5, 6, 7]).setColor(2, \"red\").setNormal(3, [1, 0, 0]);
        assert(mesh.getPosition(1) == [5, 6, 7] && mesh.getBoundingBox().getMaxY() == 6 && copy.getPosition(1) == [1, 0, 1]);
        assert(mesh.getColors() == [Color4f(\"white\"), Color4f(\"white\"), Color4f(\"red\"), Color4f(\"white\")] && mesh.getNormal(2) == [0, 1, 0]);
        mesh.setPositions(copy.getPositions()); assert(mesh.getBoundingBox() == copy.getBoundingBox());",
    );
    assert_refused("createPlane(1, 1).setPosition(4, [0, 0, 0]);", &["no index 4", "4 vertices"]);
    assert_refused("createPlane(1, 1).setColors([\"red\"]);", &["4 vertices", "has 1"]);
}

#[test]
fn only_the_vertices_that_changed_are_uploaded() {
    let body = "let mesh = createPlane(2, 2, 200); scene += GeometryNode(mesh).rotateLocal_deg(90, [1, 0, 0]); getDefaultLight().deactivate();
        onFrame(|frame| for i in [0, 20200, 40400] { mesh.setPosition(i, mesh.getPosition(i) + Vec3(0, 0.01, 0)); });";
    let (mut script, mut renderer) =
        (Folder::new().load(body).unwrap(), Renderer::new(&DeviceOptions::default()).unwrap());
    let uploaded = [0, 1, 2].map(|index| {
        renderer.render(&script.frame(index).unwrap(), &raw(16, 16)).unwrap();
        renderer.take_stats().uploaded_bytes
    });
    assert!(
        uploaded[0] > 40_000 * 12 && (1..2000).contains(&uploaded[1]) && (1..2000).contains(&uploaded[2]),
        "{uploaded:?}"
    );
}

#[test]
fn every_version_of_a_changing_mesh_is_drawn_as_it_was() {
    let body = "let mesh = rect(-1, -1, 0, 1, 0, [1, 1, 1]).getMesh(); scene += GeometryNode(mesh);
        scene += GeometryNode(mesh).moveRel(1, 0, 0).addState(ScriptedState(|| { mesh.setColor(0, \"blue\").setColors([\"blue\", \"blue\", \"blue\", [0, 0.001, 1]]); }));
        onFrame(|frame| { let red = [0.2 * frame.index, 0, 0]; mesh.setColors([red, red, red, [red[0], 0.001, 0]]); });";
    let mut script = Folder::new().load(body).unwrap();
    let frames = [1, 2, 3].map(|index| script.frame(index).unwrap());
    for index in [0, 2, 1, 2] {
        let image = renderer().render(&frames[index], &raw(16, 16)).unwrap();
        assert_near(image.pixel(2, 8).unwrap(), [51 * (index as u8 + 1), 0, 0]);
        assert_near(image.pixel(15, 15).unwrap(), [0, 0, 255]);
    }
}

#[test]
fn instances_look_as_nodes_do_and_are_sorted_like_them() {
    let place =
        "let at = [0.1 * (i % 7) - 0.3, 0.05 * i - 0.5, i * 7 % 20 - 10.5]; let color = hsv(0.13 * i, 1, 1, 0.5);";
    let nodes = format!(
        "let mesh = createBox(0.5); for i in 0..20 {{ {place} scene += GeometryNode(mesh).setPosition(at).setColor(color); }}"
    );
    let instances = format!(
        "let all = InstancesNode(createBox(0.5), 20); scene += all; for i in 0..20 {{ {place} all.setPosition(i, at).setColor(i, color); }}"
    );
    let frames = [&nodes, &instances].map(|body| Folder::new().load(body).unwrap().frame(0).unwrap());
    for options in every_way(32) {
        let [nodes, instances] = frames.each_ref().map(|frame| renderer().render(frame, &options).unwrap());
        assert!(nodes.as_bytes() == instances.as_bytes() && centre(&nodes) != [0, 0, 0, 255], "{options:?}");
    }
    let body = "scene += InstancesNode(createRectangle(1, 1), 3).setPosition(0, [5, 0, 0]).setPosition(2, 5, 0, 0);";
    assert_eq!(explained(body, "--pixel 8,8")["fragments"][0]["instance"], 1);
}

#[test]
fn instances_are_scaled_counted_and_bounded() {
    holds(
        "let all = InstancesNode(createBox(2), 2).setTransformation(1, Matrix4x4().translate(0, 5, 0).rotate_deg(90, [0, 0, 1])).setScale(1, [3, 1, 1]);
        near(all.getBB().getMax(), Vec3(1, 8, 1)); assert(all.getPosition(1) == [0, 5, 0] && all.getColor(1) == [1, 1, 1]);
        all.setCount(1).setPositions([[1, 0, 0]]).setPosition(0, 0, 4); near(all.getWorldBB().getMax(), Vec3(2, 1, 5));",
    );
    assert_refused("InstancesNode(createBox(1), 2).setColor(2, \"red\");", &["no index 2", "2 instances"]);
    assert_refused("InstancesNode(createBox(1), 4000000000);", &["nodes limit"]);
}

#[test]
fn as_billboards_instances_turn_where_they_stand() {
    let body = "camera.setPosition(10, 0, 0).lookAt(0, 0, 0);
        scene += InstancesNode(rect(-0.25, -0.25, 0.25, 0.25, 0, [1, 1, 1]).getMesh(), 1).setPosition(0, [0, 0, 0.5]).addState(BillboardState());";
    let image = Folder::new().draw(body, &RenderOptions::new(16, 16));
    assert_eq!([1, 2, 5, 6].map(|x| image.pixel(x, 8).unwrap()[0]), [0, 255, 255, 0]);
}
