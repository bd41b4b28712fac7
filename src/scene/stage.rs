//! A whole scene: the root with its sun, the camera and the background.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use glam::Vec3;

use super::{
    Camera, Cover, Environment, Extent, Lens, Light, LightType, Node, NodeKind, PassHandle, PlacedLight, State,
    StateKind, facing,
};
use crate::base::{Color, Result, bail};

/// A root node, a sun, a camera and a background.
///
/// Until it is moved or replaced, the camera frames what is selected, once.
pub struct Scene {
    pub(crate) root: Node,
    pub(crate) sun: Node,
    /// The default camera's parent.
    pub(crate) dolly: Node,
    /// It is not below the root, and inherits nothing.
    pub(crate) overlay: Node,
    pub(crate) background: Cell<Color>,
    pub(crate) sky: RefCell<Option<Cover>>,
    /// With what shows it where there is no sky box.
    pub(crate) environment: RefCell<Option<(Arc<Environment>, Option<Cover>)>>,
    /// With the effects, as they were added.
    pub(crate) passes: RefCell<Vec<PassHandle>>,
    /// The pass mask: nodes and states whose layers miss it are skipped.
    pub(crate) layers: Cell<u8>,
    /// Lights that are on everywhere, as they were when they were switched on.
    pub(crate) switched_on: RefCell<Vec<PlacedLight>>,
    /// What the last frame's walks found.
    pub(super) listings: RefCell<Vec<super::listing::Listing>>,
    selected: RefCell<Option<Node>>,
    camera: RefCell<Node>,
    default_camera: Node,
    framed: Cell<Option<Framing>>,
    promised: Cell<Option<Extent>>,
}

/// What the default camera last framed.
#[derive(Clone, Copy)]
struct Framing {
    node: Option<u64>,
    /// As it was then: the camera does not follow a scene that moves.
    extent: Extent,
    aspect: f32,
}

impl Default for Scene {
    fn default() -> Self {
        Self::new()
    }
}

impl Scene {
    /// An empty scene on a grey background.
    pub fn new() -> Self {
        let named = |kind, name: &str| {
            let node = Node::new(kind, None);
            node.edit_label(|label| label.name = name.to_owned());
            node
        };
        let light = Light { ambient: Color::grey(0.5), is_sun: true, ..Light::new(LightType::Directional) };
        let (root, sun) = (named(NodeKind::List, "root"), named(NodeKind::Light(Box::new(light)), "sun"));
        let (dolly, camera) =
            (named(NodeKind::List, "dolly"), named(NodeKind::Camera(Box::new(Lens::DEFAULT)), "camera"));
        sun.edit_transform(|pose| {
            (pose.translation, pose.rotation) =
                (glam::DVec3::splat(100.0), facing(Vec3::ONE, Vec3::Y).unwrap_or_default());
        })
        .and_then(|()| root.add_child(&sun))
        .and_then(|()| root.add_child(&dolly))
        .and_then(|()| dolly.add_child(&camera))
        .expect("fresh nodes form a tree with finite poses");
        root.add_state(&State::new(StateKind::Lighting { light: Some(sun.clone()), enable: true }));
        Self {
            root,
            sun,
            dolly,
            overlay: named(NodeKind::List, "overlay"),
            background: Cell::new(Color::grey(0.5)),
            sky: RefCell::default(),
            environment: RefCell::default(),
            passes: RefCell::default(),
            layers: Cell::new(1),
            switched_on: RefCell::default(),
            listings: RefCell::default(),
            selected: RefCell::default(),
            camera: RefCell::new(camera.clone()),
            default_camera: camera,
            framed: Cell::new(None),
            promised: Cell::new(None),
        }
    }

    /// Shows `node` in place of what was selected.
    ///
    /// # Errors
    /// If `node` is the scene's own root.
    pub fn select(&self, node: &Node) -> Result<()> {
        if self.selected().as_ref() != Some(node) || node.parent().as_ref() != Some(&self.root) {
            self.root.add_child(node)?;
            if let Some(former) = self.selected.replace(Some(node.clone())).filter(|former| former != node) {
                self.release(&former);
            }
        }
        Ok(())
    }

    pub(crate) fn deselect(&self) {
        self.selected.take().inspect(|former| self.release(former));
    }

    /// A former selection may have moved into the new one, where it stays.
    fn release(&self, former: &Node) {
        if former.parent().as_ref() == Some(&self.root) {
            former.detach();
        }
    }

    pub(crate) fn selected(&self) -> Option<Node> {
        self.selected.borrow().clone()
    }

    /// Sets the colour that the picture starts from.
    pub fn set_background(&self, color: Color) {
        self.background.set(color);
    }

    /// Looks through `camera`, which need not be in the scene.
    ///
    /// # Errors
    /// If `camera` is another kind of node.
    pub fn set_camera(&self, camera: &Node) -> Result<()> {
        camera_of(camera)?;
        self.camera.replace(camera.clone());
        Ok(())
    }

    /// What is drawn behind everything.
    pub(crate) fn backdrop(&self) -> Option<Cover> {
        self.sky.borrow().clone().or_else(|| self.environment.borrow().as_ref()?.1.clone())
    }

    pub(crate) fn camera(&self) -> Node {
        self.camera.borrow().clone()
    }

    /// Moves `camera` to where all of `subject` is in view.
    pub(crate) fn frame(camera: &Node, subject: &Node, aspect: f32) -> Result<()> {
        visible_extent(subject).map_or(Ok(()), |extent| frame_extent(camera, extent, aspect))
    }

    /// Whether the camera is the default one, and nobody has moved it.
    pub(crate) fn frames_itself(&self) -> bool {
        self.camera() == self.default_camera && !self.default_camera.data().placed && !self.dolly.data().placed
    }

    /// Of all that is shown.
    pub(crate) fn extent(&self) -> Option<Extent> {
        visible_extent(&self.root)
    }

    /// The default camera will frame this in place of the scene as it first stands.
    pub(crate) fn promise_extent(&self, extent: Option<Extent>) {
        self.promised.set(extent);
        self.framed.set(None);
    }

    /// Lets the default camera frame the subject, unless it has for this shape of picture, or someone has moved it.
    pub(crate) fn frame_once(&self, subject: Option<&Node>, aspect: f32) -> Result<()> {
        let camera = &self.default_camera;
        if !self.frames_itself() {
            return Ok(());
        }
        let node = subject.cloned().or_else(|| self.selected()).map(|node| node.data().label.id);
        let extent = match self.framed.get().filter(|framing| framing.node == node) {
            Some(framing) if framing.aspect == aspect => None,
            Some(framing) => Some(framing.extent),
            None => node.and_then(|_| {
                self.promised
                    .get()
                    .filter(|_| subject.is_none())
                    .or_else(|| visible_extent(subject.unwrap_or(&self.root)))
            }),
        };
        let Some(extent) = extent else { return Ok(()) };
        frame_extent(camera, extent, aspect)?;
        camera.data_mut().placed = false;
        self.framed.set(Some(Framing { node, extent, aspect }));
        Ok(())
    }
}

fn visible_extent(subject: &Node) -> Option<Extent> {
    subject.extent(subject.world_matrix(), true).filter(|extent| (extent.radius() as f32).is_finite())
}

fn frame_extent(camera: &Node, extent: Extent, aspect: f32) -> Result<()> {
    let pose = match &mut camera.data_mut().kind {
        NodeKind::Camera(lens) => lens.frame(extent, aspect),
        _ => return Ok(()),
    };
    camera.set_world_matrix(pose.matrix())
}

pub(super) fn camera_of(node: &Node) -> Result<(Camera, Vec3)> {
    match &node.data().kind {
        NodeKind::Camera(lens) => Ok(Camera::placed(node.world_matrix(), **lens)),
        _ => bail!("a {} is not a camera; use a CameraNode or a CameraNodeOrtho", node.type_name()),
    }
}
