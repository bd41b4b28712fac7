//! The methods of a loaded model.

use crate::base::{Diagnostic, Result};
use crate::scene::{Node, Playback, Rig};
use crate::script::call::Call;
use crate::script::playback::{find, rig_of};
use crate::script::registry::Api;
use crate::script::signature::sig;

/// The model, and the animation that the first argument names.
fn chosen(node: &Node, call: &Call) -> Result<(Node, Rig, usize)> {
    let (model, rig) = rig_of(node).filter(|(_, rig)| !rig.repertoire.clips.is_empty()).ok_or_else(|| {
        Diagnostic::new("this node has no animations")
            .hint("they belong to the node that loadModel gives for a glTF file")
    })?;
    let names: Vec<_> = rig.repertoire.clips.iter().map(|clip| clip.name.as_str()).collect();
    let clip = match call.raw(0).is_string() {
        true => find("animation", &call.get::<String>(0)?, &names)?,
        false if call.count() == 0 => 0,
        false => call.index_into(0, names.len(), "animations")?,
    };
    Ok((model, rig, clip))
}

pub(super) fn register(api: &mut Api) {
    api.section("Model")
        .class::<Node>()
        .method(sig!(getAnimationNames() -> array), "Those of the node that `loadModel` gives, in the file's order. One without a name is `\"\"`.", |node, _| {
            Ok(rig_of(node).map_or(Vec::new(), |(_, rig)| rig.repertoire.clips.iter().map(|clip| clip.name.clone()).collect()))
        })
        .method(sig!(getAnimationDuration(animation: string | int) -> number), "In seconds.", |node, call| chosen(node, call).map(|(_, rig, clip)| rig.repertoire.clips[clip].duration()))
        .method(sig!(playAnimation(animation?: string | int, options?: map)), "Plays one from now on, in place of any other. Options: `speed` (1; below 0 is backwards) and `\"loop\"` (`true`), which needs its quotes.", |node, call| {
            let ((model, _, clip), options) = (chosen(node, call)?, call.options(1, &[&["speed"], &["loop"]])?);
            let (speed, loops) = (options.get("speed")?.unwrap_or(1.0), options.get("loop")?.unwrap_or(true));
            call.host.play(&model, Some(Playback { clip, start: call.host.stage.moment.get().time, speed, loops }))
        })
        .method(sig!(setAnimationTime(animation: string | int, seconds: number)), "Stops playing, and poses what that animation moves. Past its end it stays as it ends.", |node, call| {
            let ((model, rig, clip), time) = (chosen(node, call)?, call.get(1)?);
            call.host.play(&model, None).and_then(|()| rig.pose(clip, time))
        })
        .method(sig!(stopAnimation()), "Leaves it as it stands.", |node, call| rig_of(node).map_or(Ok(()), |(model, _)| call.host.play(&model, None)))
        .method(sig!(getCameras() -> array), "The file's cameras, for `setActiveCamera`. They move with the model.", |node, call| {
            rig_of(node).map_or(Ok(Vec::new()), |(_, rig)| call.host.cameras_of(&rig))
        })
        .method(sig!(getLights() -> array), "The file's lights, if its materials are physical.", |node, _| {
            Ok(rig_of(node).map_or(Vec::new(), |(_, rig)| rig.lamps.iter().filter_map(|lamp| lamp.upgrade()).collect()))
        })
        .method(sig!(getVariantNames() -> array), "What `loadModel`'s option `variant` can be.", |node, _| {
            Ok(rig_of(node).map_or(Vec::new(), |(_, rig)| rig.repertoire.variants.clone()))
        });
}
