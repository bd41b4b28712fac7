//! Finding nodes and states.

use std::collections::VecDeque;

use rhai::Dynamic;

use crate::base::Result;
use crate::scene::Node;
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::sig;
use crate::script::values::exactly;

const NODE_TYPES: [&str; 9] = [
    "ListNode",
    "GeometryNode",
    "LightNode",
    "CameraNode",
    "CameraNodeOrtho",
    "PathNode",
    "TextNode",
    "LineNode",
    "InstancesNode",
];

fn collect(call: &Call, of_type: Option<&str>) -> Result<Vec<Node>> {
    if let Some(name) = of_type.filter(|name| !NODE_TYPES.contains(name)) {
        return Err(crate::base::unknown("node type", name, &NODE_TYPES));
    }
    Ok(call.get::<Node>(0)?.subtree().filter(|node| of_type.is_none_or(|name| node.type_name() == name)).collect())
}

pub(super) fn register(api: &mut Api) {
    api.section("Node").class::<Node>().method(sig!(find(name: string) -> Node), "The first node of the subtree with that name, or `()`.", |top, call| {
let name: String = call.get(0)?;
Ok(top.subtree().find(|node| node.data().label.name == name))
}).method(
        sig!(traverse(visit: closure, breadthFirst?: bool)),
        "Calls `visit(node)` for the subtree; depth first, the last child comes first. It may give `BREAK_TRAVERSAL` to skip a node's children, or `EXIT_TRAVERSAL`.",
        |top, call| {
            let (visit, breadth_first, mut pending) = (call.callback(0)?, call.get_or(1, false)?, VecDeque::from([top.clone()]));
            while let Some(node) = if breadth_first { pending.pop_front() } else { pending.pop_back() } {
                match exactly::<rhai::ImmutableString>(&visit.call(vec![Dynamic::from(node.clone())])?).as_deref() {
                    Some("EXIT_TRAVERSAL") => break,
                    Some("BREAK_TRAVERSAL") => {}
                    _ => pending.extend(node.data().children().iter().cloned()),
                }
            }
            Ok(())
        },
    );
    // Strings, so that a visitor whose last expression happens to be a number goes on.
    let results = ["CONTINUE_TRAVERSAL", "BREAK_TRAVERSAL", "EXIT_TRAVERSAL"].map(|name| (name, name.into()));
    api.section("Queries")
        .values("", results.to_vec(), "What `traverse`'s closure may give.")
        .values(
            "",
            NODE_TYPES.map(|name| (name, name.into())).to_vec(),
            "The node types, for `collectNodes`. They are the strings that `getTypeName` gives.",
        )
        .function(sig!(getChildNodes(node: Node) -> array), "The children.", |call| {
            Ok(call.get::<Node>(0)?.data().children().to_vec())
        })
        .function(
            sig!(collectNodes(root: Node, nodeType?: string) -> array),
            "The subtree, parents first and the root included; only one type if given.",
            |call| collect(call, call.get::<Option<String>>(1)?.as_deref()),
        )
        .function(sig!(collectGeoNodes(root: Node) -> array), "Its geometry nodes.", |call| {
            collect(call, Some("GeometryNode"))
        })
        .function(sig!(collectLightNodes(root: Node) -> array), "Its lights.", |call| collect(call, Some("LightNode")))
        .function(
            sig!(collectStates(root: Node, stateType?: string) -> array),
            "The states of the subtree, each once; only one type, such as `\"MaterialState\"`, if given.",
            |call| {
                let (of_type, mut seen) = (call.get::<Option<String>>(1)?, rustc_hash::FxHashSet::default());
                let mut states: Vec<_> =
                    collect(call, None)?.iter().flat_map(|node| node.data().states.clone()).collect();
                states.retain(|state| {
                    seen.insert(state.address())
                        && of_type.as_ref().is_none_or(|name| state.data().kind.type_name() == name)
                });
                Ok(states)
            },
        );
}
