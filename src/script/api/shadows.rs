//! Which lights cast shadows, and which nodes take part.

use super::nodes::node_class;
use crate::scene::{Node, NodeKind};
use crate::script::registry::Api;
use crate::script::signature::sig;

pub(super) fn register(api: &mut Api) {
    api.section("Node")
        .class::<Node>()
        .method(sig!(setCastShadows(casts: bool)), "For a light, whether it casts shadows; by default not. For any other node, whether it and its descendants block such light; by default they do.", |node, call| {
            let (casts, data) = (call.get(0)?, &mut *node.data_mut());
            match &mut data.kind {
                NodeKind::Light(light) => {
                    light.shadow.is_cast = casts;
                    if light.is_sun {
                        call.host.doubts.unused.suns_shadows.set(casts.then(|| call.place()));
                    }
                }
                _ => data.casts_shadows = Some(casts),
            }
            Ok(())
        })
        .method(sig!(getCastShadows() -> bool), "That switch.", |node, _| {
            let data = node.data();
            Ok(if let NodeKind::Light(light) = &data.kind { light.shadow.is_cast } else { data.casts_shadows != Some(false) })
        })
        .method(sig!(setReceiveShadows(receives: bool)), "Whether shadows fall on it and its descendants; by default they do.", |node, call| {
            call.get(0).map(|receives| node.data_mut().receives_shadows = Some(receives))
        })
        .method(sig!(getReceiveShadows() -> bool), "That switch.", |node, _| Ok(node.data().receives_shadows != Some(false)));
    api.section("LightNode");
    node_class!(api, NodeKind::Light(light) => &mut light.shadow)
        .method(sig!(setShadowSoftness(factor: number)), "Multiplies the width of a shadow's edge, which at 1, the default, is about a hundredth of the picture's height.", |shadow, call| {
            call.checked(0, "0 to 100", |factor: f32| (0.0..=100.0).contains(&factor)).map(|factor| shadow.softness = factor)
        })
        .method(sig!(getShadowSoftness() -> number), "That factor.", |shadow, _| Ok(shadow.softness))
        .method(sig!(setShadowSize(texels: int)), "The side of each of its maps. At 0, the default, each gets what the softness needs.", |shadow, call| {
            call.checked(0, "0 to 8192", |side: u32| side <= 8192).map(|side| shadow.size = side)
        })
        .method(sig!(getShadowSize() -> int), "That side.", |shadow, _| Ok(shadow.size))
        .field("ShadowBias", crate::script::signature::Type::number, "Casters nearer to a surface than this, in the world's units, leave it lit. It adds to a bias that is worked out; by default 0.", |shadow| &mut shadow.bias);
}
