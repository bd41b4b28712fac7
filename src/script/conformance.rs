//! Calls every overload in the table with values of the types that it declares.

use super::registry::Entry;
use super::signature::{Signature, Type};
use super::{Script, ScriptOptions, api};

fn sample(ty: Type) -> String {
    let code = match ty {
        Type::number => "0.5",
        Type::int | Type::any => "1",
        Type::bool => "true",
        Type::string => "\"text\"",
        Type::array => "[]",
        Type::map => "#{}",
        Type::closure => r#"Fn("type_of")"#,
        Type::Vec2 => "Vec2(1, 2)",
        Type::Vec3 => "Vec3(1, 2, 3)",
        Type::Vec4 => "Vec4(1, 2, 3, 4)",
        Type::Keyframes => "keyframes([[0, 1], [1, 2]])",
        Type::Color4f => "Color4f(1, 0, 0, 1)",
        Type::Color4ub => "Color4ub(1, 0, 0, 1)",
        Type::Box => "Box(0, 0, 0, 1, 1, 1)",
        Type::Rect => "Rect(0, 0, 1, 1)",
        Type::Line3 => "Line3([0, 0, 0], [1, 0, 0])",
        Type::Sphere => "Sphere([0, 0, 0], 1)",
        Type::Mesh => "createRectangle(1, 1)",
        Type::Node => "ListNode()",
        Type::State => "BlendingState()",
        Type::Texture => "createChessTexture(2, 2, 1)",
        Type::Shader => "Shader::createShader(\"fn fragment(in: Fragment) -> vec4f { return in.color; }\")",
        Type::Uniform => "Uniform(\"u\", 1)",
        Type::Image => "loadImage(\"dots.pnm\")",
        Type::SceneManager => "getSceneManager()",
        Type::FrameContext => "frameContext",
        Type::RenderingContext => "renderingContext",
        Type::Pass => "addPass(#{}).remove()",
        made_from_nothing => return format!("{}()", made_from_nothing.name()),
    };
    code.to_owned()
}

/// The first thing that a function of the entry's section makes, of the type that its methods are called on.
fn receiver(entry: &Entry) -> Option<String> {
    let (api, name) = (api::all(), api::name_of(entry.receiver?)?);
    let all = || api.entries.iter().flat_map(|entry| &entry.signatures);
    let constructor = all().find(|signature| signature.name == entry.section && signature.arities().contains(&0));
    let any = || all().filter_map(|signature| signature.result).find(|ty| ty.name() == name).map(sample);
    match entry.section {
        "TextNode" => return Some("TextNode(1)".to_owned()),
        "LineNode" => return Some("LineNode([])".to_owned()),
        "InstancesNode" => return Some("InstancesNode(createBox(1), 2)".to_owned()),
        _ => {}
    }
    constructor.filter(|_| ["Node", "State"].contains(&name)).map(|_| format!("{}()", entry.section)).or_else(any)
}

fn calls(entry: &Entry, signature: &Signature) -> Vec<String> {
    let start = match (entry.receiver, receiver(entry), signature.namespace) {
        _ if signature.is_implicit() => return Vec::new(),
        (Some(_), None, _) => return Vec::new(),
        (Some(_), Some(receiver), _) => format!("{receiver}."),
        (None, _, "") => String::new(),
        (None, _, namespace) => format!("{namespace}::"),
    };
    let choices = signature.parameters.iter().map(|parameter| parameter.types.0.len()).max().unwrap_or(1);
    let call = |choice: usize, count: usize| {
        let arguments = signature.parameters[..count]
            .iter()
            .map(|parameter| sample(parameter.types.0[choice % parameter.types.0.len()]));
        format!("{start}{}({})", signature.name, arguments.collect::<Vec<_>>().join(", "))
    };
    (0..choices)
        .map(|choice| call(choice, signature.parameters.len()))
        .chain([call(0, *signature.arities().start())])
        .collect()
}

#[test]
fn functions_take_and_give_the_types_that_they_declare() {
    let options = ScriptOptions { dry_run: true, ..ScriptOptions::new() }
        .file("dots.pnm", "P1 2 2 0 1 1 0\n")
        .size(4, 4)
        .on_print(|_| {});
    let script = Script::from_text("scene.rhai", "", &options).unwrap();
    let (mut faults, mut made, mut succeeded) = (Vec::new(), 0, 0);
    for entry in &api::all().entries {
        for (signature, call) in entry
            .signatures
            .iter()
            .flat_map(|signature| calls(entry, signature).into_iter().map(move |call| (signature, call)))
        {
            made += 1;
            match script.host.watchdog.watch(|| Ok(script.engine.eval::<rhai::Dynamic>(&call))).unwrap() {
                Ok(value) => {
                    succeeded += 1;
                    let found = api::name_of(value.type_id()).unwrap_or_else(|| api::type_name(&value));
                    let fits = match signature.result {
                        None if entry.receiver.is_some() => entry.receiver == Some(value.type_id()),
                        None => value.is_unit(),
                        Some(Type::number) => ["int", "float"].contains(&found),
                        Some(ty) => {
                            ty == Type::any || ty.name() == found || (value.is_unit() && entry.doc.contains("`()`"))
                        }
                    };
                    faults.extend((!fits).then(|| format!("{call} gives {found}, against {signature}")));
                }
                // A sample may be out of range, or the wrong kind of node or state, but never of the wrong type.
                Err(error) => {
                    let error = super::errors::diagnose(&script.host, &script.engine, *error, None);
                    let is_about_type = [
                        "found a ",
                        "found an int",
                        "found nothing",
                        "cannot be called",
                        "unknown function",
                        "unknown variable",
                    ]
                    .iter()
                    .any(|words| error.message().contains(words));
                    let is_about_kind = ["found a ListNode", "found a BlendingState"]
                        .iter()
                        .any(|words| error.message().ends_with(words));
                    faults.extend((is_about_type && !is_about_kind).then(|| format!("{call}: {}", error.message())));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(made > 1000 && succeeded * 4 > made * 3, "{succeeded} of {made}");
}
