use pellucid::{Script, ScriptOptions};

use crate::support::*;

#[test]
fn numbers_names_and_namespaces_are_lenient() {
    holds(
        r#"near(sqrt(4) + sin(0) + atan(0, 1.0) + hypot(3, 4) + floor(2) + max(1, 0.5) + 2 ** 0.0, 11); assert(clamp(7, 0, 5) == 5);
        assert(Rendering::BlendFunc::SRC_ALPHA == BlendFunc::SRC_ALPHA && BlendFunc::ONE_MINUS_CONSTANT_ALPHA == 14 && MinSG::LightNode::SPOT == 3);
        assert(BlendingState().setBlendFuncSrc("one minus Source_alpha").getBlendFuncSrc() == BlendFunc::ONE_MINUS_SRC_ALPHA);
        fn inner() { Rendering::MeshBuilder::createSphere(3.0, 4).getVertexCount() + Rand.bernoulli(0) } assert(inner() == 20);
        let later = || frameContext.getCamera() == camera && Rand.uniform(1, 2) >= 1 && STATE_OK == 0 && inner() == 20; assert(later.call());"#,
    );
}

#[test]
fn traps_that_are_made_to_work() {
    holds(
        "let closures = []; for (x, i) in [5, 6, 7] { closures.push(|| x * 10 + i); } assert(closures.map(|f| f.call()) == [50, 61, 72]);",
    );
    assert_centre("onFrame(|frame| scene.addChild(pane(0, global::COLOR))); const COLOR = [0, 1, 0];", [0, 255, 0]);
    assert_centre("fn paint(frame) { setBGColor(0, 0, 1); } onFrame(paint); onFrame(|| paint(0));", [0, 0, 255]);
    holds(
        r#"let m = Matrix4x4(); m.translate(1, 0, 0) // a comment )
            .scale(if ")" == ")" { 2 } else { 0 }); near(m * Vec3(1, 0, 0), Vec3(3, 0, 0));
        let list = [#{ v: Vec3() }]; let set = || list[0].v.setX(1).y(2).setZ(3).length(); near(set.call(), sqrt(14)); near(list[0].v, Vec3(1, 2, 3));
        let p = BlendingParameters(); let q = p.enable().setBlendEquation("MAX"); q.disable(); assert(p.isEnabled() && p.getBlendEquation() == 4);
        scene += ListNode(); let count = 0; scene.traverse(|node| count += scene.countChildren()); assert(count == 2);"#,
    );
    holds("fn both() { this.setX(1).setY(2); } let v = Vec3(); v.both(); near(v, Vec3(1, 2, 0));");
    assert_centre("onFrame(|| { for i in 0..2 { setBGColor(0, i, 0); } });", [0, 255, 0]);
    // The copy that each round gets does not move the place of an error.
    assert_refused("for i in 0..2 { onFrame(|| i); nonsense(); }", &["scene.rhai:2:32"]);
}

#[test]
fn imports_resolve_against_the_file_that_names_them() {
    let folder = Folder::new();
    folder.write("lib/tone.txt", "0.2");
    folder.write("lib/inner.rhai", r#"export const DIR = __DIR__; fn tone() { parse_float(loadText("tone.txt")) }"#);
    folder.write("lib/shapes.rhai", r#"import "inner" as inner; print("once"); const BLUE = 1;
        fn painter() { |frame| setBGColor(inner::tone(), 0, 1) } fn adder(n) { |x| x + n } fn folder() { inner::DIR } fn reader() { || global::BLUE } fn apply(f) { f.call() }
        fn broken() { |frame| nonsense() }"#);
    let import = r#"import "lib/shapes" as shapes; import "./lib/shapes.rhai" as again;"#;
    let body = format!(
        r#"{import} onFrame(shapes::painter()); assert(again::adder(1).call(2) == 3); assert(shapes::reader().call() == 1 && shapes::apply(|| loadText("lib/tone.txt")) == "0.2"); assert(shapes::folder().ends_with("lib"));"#
    );
    assert_near(centre(&folder.draw(&body, &raw(2, 2))), [51, 0, 255]);
    assert_eq!(folder.ok("run scene.rhai").text(), "once\n");
    folder.assert_refused(&format!("{import} onFrame(shapes::broken());"), &["shapes.rhai:3:31", "nonsense"]);
    folder.write("a.rhai", r#"import "b";"#);
    folder.write("b.rhai", r#"import "a";"#);
    folder.assert_refused(r#"import "a";"#, &["imports itself", "b.rhai:1"]);
    folder.assert_refused(r#"import "lib/shape";"#, &["scene.rhai:2", "did you mean `shapes.rhai`"]);
}

#[test]
fn output_has_no_separators() {
    assert_eq!(
        Folder::with_scene(
            r#"out(1, "a", 0.5); outln(Vec3(1, 2, 3), [scene.getTypeName()]); print(Color4f(1, 0, 0));"#
        )
        .ok("run scene.rhai")
        .text(),
        "1a0.5Vec3(1, 2, 3)[\"ListNode\"]\nColor4f(1, 0, 0, 1)\n"
    );
}

#[test]
fn the_random_sequence_is_fixed() {
    // SplitMix64's first outputs from seed 0 are e220a8397b1dcdaf, 6e789e6aa1b965f4 and 06c45d188009454f.
    holds("assert(Rand::uniform(0, 1) == 0.8833108082136426); assert(Rand::equilikely(0, 255) == 0x6e); assert(Rand::bernoulli(0.03) == 1);
        Rand::setSeed(0); near(Rand::normal(10, 2), 11.969056);
        let counts = [0, 0, 0]; for i in 0..300 { counts[Rand.equilikely(0, 2)] += 1; } assert(counts.all(|count| count > 70));");
    let folder = Folder::with_scene("print(Rand::uniform(0, 1));");
    assert_ne!(folder.ok("run scene.rhai --seed 1").text(), folder.ok("run scene.rhai --seed 2").text());
}

#[test]
fn parameters_are_parsed_by_their_type() {
    let folder = Folder::with_scene(
        r#"outln(param("on", false), " ", param("n", 1, #{ max: 5 }), " ", param("x", 1.0), " ", param("s", "a", #{ choices: ["a", "B=c"] }),
        " ", param("c", Color4f(0, 0, 0)), " ", param("v", Vec3()), " ", param("list", [1, 2]));"#,
    );
    let given = "run scene.rhai -D on=yes -D n=3 -D x=2 -D s=b=C -D c=#ff0000 -D v=1,2,3 -D list=3,4.5";
    assert_eq!(folder.ok(given).text(), "true 3 2.0 B=c Color4f(1, 0, 0, 1) Vec3(1, 2, 3) [3.0, 4.5]\n");
    for (definition, word) in [
        ("n=0.5", "whole number"),
        ("n=6", "maximum"),
        ("x=nan", "a number"),
        ("s=d", "B=c"),
        ("v=1,2", "3 numbers"),
        ("lsit=1", "on, n, x, s, c, v, list"),
    ] {
        folder.run(&format!("run scene.rhai -D {definition}")).exits(2).says(&[word]);
    }
    assert_refused(r#"param("a", 1, #{ mni: 0 });"#, &["did you mean `min`"]);
}

#[test]
fn frames_have_a_fixed_step_and_can_be_asked_for_in_any_order() {
    let body = "configure(#{ fps: 10 }); let sum = 0.0; onFrame(|frame| { sum += frame.dt; setBGColor(sum, frame.time, frame.index / 10.0); });";
    let folder = Folder::new();
    let mut script = folder.load(body).unwrap();
    for frame in [3, 3, 7, 0] {
        let level = f64::from(frame) * 25.5;
        assert_near(
            centre(&renderer().render(&script.frame(frame).unwrap(), &raw(1, 1)).unwrap()),
            [level + 25.5, level, level],
        );
    }
}

#[test]
fn scripts_as_people_save_them() {
    let folder = Folder::new();
    for (form, bytes) in
        as_people_save("// Größe\nassert(\"café\".len() == 4);\nassert(`a\nb`.len() == 3);\nnonsense();\n")
    {
        let error = Script::load(folder.write("Mes scènes/Été 1.RHAI", bytes), &ScriptOptions::new()).err().unwrap();
        assert_eq!((error.message(), error.location().unwrap().1), ("unknown function `nonsense`", 5), "{form}");
    }
}

#[test]
fn data_files() {
    let folder = Folder::new();
    let table = r#"let rows = loadCsv("t.csv"); assert(rows == [#{ name: "café, au lait", size: 1.5, code: "007" }, #{ name: "b", size: -2, code: () }], rows);"#;
    let tables =
        as_people_save("name,size,code\n\"café, au lait\",1.5,007\n\nb, -2,\n").into_iter().map(|(_, bytes)| bytes);
    for bytes in tables.chain([
        "name;size;code\ncafé, au lait;1,5;007\nb;-2;\n;;\n".into(),
        "name\tsize\tcode\ncafé, au lait\t1.5\t007\nb\t-2\t".into(),
    ]) {
        folder.write("t.csv", bytes);
        folder.load(table).unwrap();
    }
    folder.write("t.csv", "a,b\n1,2\n3\n");
    folder.assert_refused(r#"loadCsv("t.csv");"#, &["t.csv:3", "1 field,"]);
    folder.write("d.json", "\u{feff}{ \"a\": [1, 2.5, null, \"x\"] }");
    folder
        .load(r#"assert(loadJson("d.json").a == [1, 2.5, (), "x"]); assert(listFiles(".", "JSON") == ["./d.json"]);"#)
        .unwrap();
    folder.write("d.json", "{\n  \"a\": }");
    folder.assert_refused(r#"loadJson("d.json");"#, &["d.json:2:8"]);
}

#[test]
fn a_host_can_add_functions() {
    let options =
        ScriptOptions::new().extend(|engine| _ = engine.register_fn("brand", || pellucid::Color::rgb(0.0, 1.0, 0.0)));
    let mut script = Script::load(Folder::new().write_scene("scene += pane(0, brand());"), &options).unwrap();
    assert_near(centre(&renderer().render(&script.frame(0).unwrap(), &raw(2, 2)).unwrap()), [0, 255, 0]);
}

#[test]
fn a_plain_function_does_not_capture_the_hosts_method_of_its_name() {
    holds(
        r#"fn buildMesh() { let mb = MeshBuilder(); for i in 0..2 { mb.addBox(Box(0, 0, 0, 1, 1, 1)); } mb.buildMesh() }
        assert(buildMesh().getVertexCount() == 48);
        fn setX(x) { "plain" } let v = Vec3(); v.setX(2); assert(v.x == 2 && setX(1) == "plain" && 5.setX(1) == "plain");
        let own = #{ x: 0, setX: |x| this.x = x }; own.setX(3); assert(own.x == 3);
        fn getName() { `the ${this.getTypeName()}` } assert(scene.getName() == "the ListNode");"#,
    );
    assert_refused("fn buildMesh() {\n MeshBuilder().buildMesh() } buildMesh();", &["no vertices", "scene.rhai:3:16"]);
}
