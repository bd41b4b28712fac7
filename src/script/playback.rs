//! What a script and the command line can do with a loaded model: play its animations, and look through its cameras.

use glam::{DVec3, Mat3A, Vec4};

use super::host::Host;
use crate::base::{Diagnostic, Result, unknown};
use crate::scene::{Node, NodeKind, Playback, Projection, Rig, Rigging};

/// With the node that holds it, which is the first model in the subtree.
pub(super) fn rig_of(node: &Node) -> Option<(Node, Rig)> {
    node.subtree().find_map(|node| Some((node.clone(), node.data().rig()?.clone())))
}

/// The place among `names` of the one with that name, or else that number.
pub(super) fn find(what: &str, wanted: &str, names: &[&str]) -> Result<usize> {
    let by_number = wanted.parse().ok().filter(|number| *number < names.len());
    names.iter().position(|name| *name == wanted).or(by_number).ok_or_else(|| {
        let listed: Vec<String> = names
            .iter()
            .enumerate()
            .map(|(number, name)| if name.is_empty() { number.to_string() } else { (*name).to_owned() })
            .collect();
        unknown(what, wanted, &Vec::from_iter(listed.iter().map(String::as_str)))
    })
}

impl Host {
    /// None stops it where it is.
    pub fn play(&self, model: &Node, playback: Option<Playback>) -> Result<()> {
        let rig = match model.data_mut().rigging.as_deref_mut() {
            Some(Rigging::Model(rig)) => {
                let before = rig.clone();
                rig.playing = playback;
                before
            }
            _ => return Err(Diagnostic::new("this is no model")),
        };
        rig.playing.filter(|_| playback.is_some()).map_or(Ok(()), |former| rig.rest(former.clip))?;
        self.keep_playing(model);
        Rig { playing: playback, ..rig }.advance(self.stage.moment.get().time)
    }

    pub fn keep_playing(&self, model: &Node) {
        let mut playing = self.stage.playing.borrow_mut();
        let is_playing = model.data().rig().is_some_and(|rig| rig.playing.is_some());
        if is_playing && !playing.iter().any(|known| known.upgrade().as_ref() == Some(model)) {
            playing.push(model.downgrade());
        }
    }

    /// Poses all that play for the present frame.
    pub fn advance_models(&self) -> Result<()> {
        let models: Vec<Node> = self.stage.playing.borrow().iter().filter_map(|model| model.upgrade()).collect();
        let rigs: Vec<_> = models
            .iter()
            .filter_map(|model| Some((model, model.data().rig().filter(|rig| rig.playing.is_some())?.clone())))
            .collect();
        self.stage.playing.replace(rigs.iter().map(|(model, _)| model.downgrade()).collect());
        rigs.iter().try_for_each(|(_, rig)| rig.advance(self.stage.moment.get().time))
    }

    /// They are made when they are first asked for, so that a model has no nodes that a script does not expect.
    pub fn cameras_of(&self, rig: &Rig) -> Result<Vec<Node>> {
        let mut cameras = Vec::new();
        for (holder, name, lens) in
            rig.repertoire.cameras.iter().filter_map(|(at, name, lens)| Some((rig.nodes[*at].upgrade()?, name, lens)))
        {
            let known =
                holder.data().children().iter().find(|child| matches!(child.data().kind, NodeKind::Camera(_))).cloned();
            if let Some(known) = known {
                cameras.push(known);
                continue;
            }
            let mut lens = *lens;
            if let Projection::Orthographic(edges) = &mut lens.projection {
                let half = edges.w * self.settings().render_options().aspect();
                *edges = Vec4::new(-half, half, edges.z, edges.w);
            }
            let camera =
                cameras.push_mut(Node::new(NodeKind::Camera(Box::new(lens)), holder.data().label.made_at.clone()));
            camera.edit_label(|label| label.name.clone_from(name));
            holder.add_child(camera)?;
            // glTF's cameras ignore the scale that the file gives them.
            let top = rig.nodes[0].upgrade().map(|first| first.parent_matrix()).unwrap_or_default();
            let axes = (top.inverse() * holder.world_matrix()).matrix3;
            let shrink = DVec3::from([axes.x_axis, axes.y_axis, axes.z_axis].map(DVec3::length)).recip().as_vec3();
            camera.edit_transform(|pose| {
                pose.stretch = if shrink.is_finite() { Mat3A::from_diagonal(shrink) } else { Mat3A::IDENTITY }
            })?;
        }
        Ok(cameras)
    }
}
