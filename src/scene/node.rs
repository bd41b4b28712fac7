//! The scene graph. Nothing here recurses, so no depth overflows the stack.

use std::any::Any;
use std::cell::{Cell, Ref, RefCell, RefMut};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};

use super::{
    Bounds, Extent, Instances, Lens, Light, Line, Mesh, Path, PlacedLight, Projection, Rigging, State, Text, Transform,
    facing, narrowed,
};
use crate::base::{Diagnostic, Result, Span, bail};

#[derive(Clone)]
pub(crate) enum NodeKind {
    List,
    Geometry(Option<Mesh>),
    Light(Box<Light>),
    Camera(Box<Lens>),
    Path(Path),
    Text(Box<Text>),
    Line(Box<Line>),
    Instances(Box<Instances>),
}

impl NodeKind {
    pub fn is_drawn(&self) -> bool {
        matches!(self, Self::Geometry(_) | Self::Text(_) | Self::Line(_) | Self::Instances(_))
    }

    /// In the node's own frame.
    fn bounds(&self) -> Bounds {
        match self {
            Self::Geometry(Some(mesh)) => mesh.data().facts().bounds,
            Self::Text(text) => text.lettering.bounds,
            Self::Line(line) => line.mesh.facts().bounds,
            Self::Instances(instances) => instances.bounds(),
            _ => Bounds::EMPTY,
        }
    }
}

/// What tells the user which node is meant.
#[derive(Clone, Debug, Default)]
pub(crate) struct Label {
    pub id: u64,
    pub name: String,
    pub made_at: Option<Span>,
    pub added_at: Option<Span>,
}

impl Label {
    /// The line most likely to tell this node from its siblings: helper functions make many nodes on one line.
    pub fn place(&self) -> Option<Span> {
        self.added_at.clone().or_else(|| self.made_at.clone())
    }
}

/// What scripts hang on a node. It may lead back to the node, so whoever sets it clears it in the end.
#[derive(Clone, Default)]
pub(crate) struct Extras {
    pub prototype: Option<Node>,
    pub attributes: std::collections::BTreeMap<String, Rc<dyn Any>>,
}

pub(crate) struct NodeData {
    pub kind: NodeKind,
    pub label: Arc<Label>,
    pub states: Vec<State>,
    pub active: bool,
    pub layers: u8,
    pub opacity: f32,
    pub render_order: Option<i32>,
    /// Unset, each is inherited.
    pub casts_shadows: Option<bool>,
    pub receives_shadows: Option<bool>,
    pub rigging: Option<Box<Rigging>>,
    pub extras: Option<Box<Extras>>,
    /// Whether anyone has set the transform.
    pub placed: bool,
    transform: Transform,
    children: Vec<Node>,
    parent: Weak<RefCell<NodeData>>,
}

impl NodeData {
    pub fn transform(&self) -> &Transform {
        &self.transform
    }

    pub fn children(&self) -> &[Node] {
        &self.children
    }
}

thread_local! {
    static ALIVE: Cell<u64> = const { Cell::new(0) };
/// Nodes stay on their thread, and what other threads do must not change their numbers.
static NEXT_ID: Cell<u64> = const { Cell::new(0) };
}

impl Drop for NodeData {
    fn drop(&mut self) {
        ALIVE.set(ALIVE.get() - 1);
        while let Some(child) = self.children.pop() {
            if let Some(mut last) = Rc::into_inner(child.0) {
                self.children.append(&mut last.get_mut().children);
            }
        }
    }
}

/// A shared handle to a node of the scene graph.
#[derive(Clone)]
pub struct Node(Rc<RefCell<NodeData>>);

/// A handle that does not keep its node alive.
#[derive(Clone)]
pub(crate) struct WeakNode(Weak<RefCell<NodeData>>);

impl WeakNode {
    pub fn is(&self, node: &Node) -> bool {
        self.0.as_ptr() == Rc::as_ptr(&node.0)
    }

    pub fn upgrade(&self) -> Option<Node> {
        self.0.upgrade().map(Node)
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Node {
    pub(crate) fn new(kind: NodeKind, made_at: Option<Span>) -> Self {
        ALIVE.set(ALIVE.get() + 1);
        Self(Rc::new(RefCell::new(NodeData {
            kind,
            label: Arc::new(Label { id: NEXT_ID.replace(NEXT_ID.get() + 1), made_at, ..Label::default() }),
            states: Vec::new(),
            active: true,
            layers: 1,
            opacity: 1.0,
            render_order: None,
            casts_shadows: None,
            receives_shadows: None,
            rigging: None,
            extras: None,
            placed: false,
            transform: Transform::IDENTITY,
            children: Vec::new(),
            parent: Weak::new(),
        })))
    }

    /// A node that holds children, and draws them in the order they were added.
    pub fn list() -> Self {
        Self::new(NodeKind::List, None)
    }

    /// A leaf that draws `mesh`.
    pub fn geometry(mesh: Mesh) -> Self {
        Self::new(NodeKind::Geometry(Some(mesh)), None)
    }

    /// A perspective camera that sees from 0.1 to 5,000 units along its local −Z.
    pub fn camera(vertical_degrees: f32) -> Self {
        let lens = Lens { projection: Projection::Vertical(vertical_degrees), ..Lens::DEFAULT };
        Self::new(NodeKind::Camera(Box::new(lens)), None)
    }

    /// The nodes that `work` makes must all be gone after it. Later ones are numbered as if there had been none.
    pub(crate) fn uncounted<T>(work: impl FnOnce() -> T) -> T {
        let next = NEXT_ID.get();
        let result = work();
        NEXT_ID.set(next);
        result
    }

    /// How many nodes this thread holds.
    pub(crate) fn alive() -> u64 {
        ALIVE.get()
    }

    pub(crate) fn data(&self) -> Ref<'_, NodeData> {
        self.0.borrow()
    }

    pub(crate) fn data_mut(&self) -> RefMut<'_, NodeData> {
        super::changes::note_edit_of(self);
        self.0.borrow_mut()
    }

    pub(crate) fn downgrade(&self) -> WeakNode {
        WeakNode(Rc::downgrade(&self.0))
    }

    pub(crate) fn edit_label(&self, change: impl FnOnce(&mut Label)) {
        change(Arc::make_mut(&mut self.data_mut().label));
    }

    /// As scripts know it.
    pub(crate) fn type_name(&self) -> &'static str {
        match &self.data().kind {
            NodeKind::List => "ListNode",
            NodeKind::Geometry(_) => "GeometryNode",
            NodeKind::Light(_) => "LightNode",
            NodeKind::Camera(lens) if lens.is_orthographic() => "CameraNodeOrtho",
            NodeKind::Camera(_) => "CameraNode",
            NodeKind::Path(_) => "PathNode",
            NodeKind::Text(_) => "TextNode",
            NodeKind::Line(_) => "LineNode",
            NodeKind::Instances(_) => "InstancesNode",
        }
    }

    pub(crate) fn parent(&self) -> Option<Self> {
        self.data().parent.upgrade().map(Self)
    }

    /// This node, then its parent, and so on up.
    pub(super) fn lineage(&self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self.clone()), Self::parent)
    }

    /// Appends `child`, which leaves its former parent and keeps its relative transform.
    ///
    /// # Errors
    /// If this is not a list node, or `child` is this node or one of its ancestors.
    pub fn add_child(&self, child: &Self) -> Result<()> {
        if !matches!(self.data().kind, NodeKind::List) {
            return Err(Diagnostic::new(format!("a {} cannot have children", self.type_name()))
                .hint("put both nodes into a ListNode"));
        }
        let could_be_ancestor = !child.data().children.is_empty();
        if self == child || (could_be_ancestor && self.lineage().any(|node| node == *child)) {
            bail!("this would make a cycle: a node cannot be added to itself or to one of its descendants");
        }
        child.detach();
        self.adopt(child.clone());
        Ok(())
    }

    fn adopt(&self, child: Self) {
        child.data_mut().parent = Rc::downgrade(&self.0);
        self.data_mut().children.push(child);
    }

    /// Takes the node from its parent, if it has one.
    pub fn detach(&self) {
        let Some(parent) = self.parent() else { return };
        self.data_mut().parent = Weak::new();
        let siblings = &mut parent.data_mut().children;
        // Scripts empty a list from one end or the other.
        let at = if siblings.first() == Some(self) { Some(0) } else { siblings.iter().rposition(|node| node == self) };
        if let Some(at) = at {
            siblings.remove(at);
        }
    }

    /// Takes the node from its parent, and leaves it and all below it without children and states.
    pub(crate) fn dismantle(&self) {
        self.detach();
        for node in self.subtree() {
            let mut data = node.data_mut();
            data.parent = Weak::new();
            data.children.clear();
            data.states.clear();
            if let NodeKind::Geometry(mesh) = &mut data.kind {
                *mesh = None;
            }
        }
    }

    /// Appends a state.
    pub fn add_state(&self, state: &State) {
        self.data_mut().states.push(state.clone());
    }

    /// This node and all below it, parents first.
    pub(crate) fn subtree(&self) -> impl Iterator<Item = Self> + use<> {
        let mut pending = vec![self.clone()];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.data().children.iter().rev().cloned());
            Some(node)
        })
    }

    /// Copies the subtree. Meshes and states are shared.
    pub(crate) fn duplicate(&self, made_at: Option<&Span>) -> Self {
        let copy_one = |original: &Self| {
            let from = original.data();
            let copy = Self::new(from.kind.clone(), made_at.cloned());
            copy.edit_label(|label| label.name.clone_from(&from.label.name));
            let mut to = copy.data_mut();
            (to.states, to.extras) = (from.states.clone(), from.extras.clone());
            (to.active, to.layers, to.opacity, to.render_order) =
                (from.active, from.layers, from.opacity, from.render_order);
            (to.transform, to.placed) = (from.transform, from.placed);
            (to.casts_shadows, to.receives_shadows, to.rigging) =
                (from.casts_shadows, from.receives_shadows, from.rigging.clone());
            drop(to);
            copy
        };
        let top = copy_one(self);
        let mut pending = vec![(self.clone(), top.clone())];
        while let Some((original, copy)) = pending.pop() {
            for child in &original.data().children {
                let child_copy = copy_one(child);
                copy.adopt(child_copy.clone());
                pending.push((child.clone(), child_copy));
            }
        }
        if top.subtree().any(|node| node.data().rigging.is_some()) {
            top.relink(self);
        }
        top
    }

    /// Makes a fresh copy's skins and animations move its own nodes.
    fn relink(&self, original: &Self) {
        let copies: rustc_hash::FxHashMap<_, _> =
            original.subtree().map(|node| Rc::as_ptr(&node.0)).zip(self.subtree()).collect();
        for node in copies.values() {
            for link in node.data_mut().rigging.iter_mut().flat_map(|rigging| rigging.links()) {
                copies.get(&link.0.as_ptr()).into_iter().for_each(|copy| *link = copy.downgrade());
            }
        }
    }

    /// Applies `change`, unless it leaves a number that is not finite.
    pub(crate) fn edit_transform(&self, change: impl FnOnce(&mut Transform)) -> Result<()> {
        let mut transform = self.data().transform;
        change(&mut transform);
        if !narrowed(transform.matrix()).is_finite() {
            bail!("the node's transformation would no longer be finite");
        }
        let mut data = self.data_mut();
        (data.transform, data.placed) = (transform, true);
        Ok(())
    }

    /// Sets the position in the parent's frame.
    ///
    /// # Errors
    /// If a coordinate is not finite.
    pub fn set_position(&self, position: impl Into<Vec3>) -> Result<()> {
        self.edit_transform(|transform| transform.translation = position.into().as_dvec3())
    }

    /// Aims the local −Z at a point in the world, with the local +Y towards `up`.
    ///
    /// # Errors
    /// If the node stands at `target`.
    pub fn look_at(&self, target: impl Into<Vec3>, up: impl Into<Vec3>) -> Result<()> {
        self.aim_at(target.into().as_dvec3(), up.into())
    }

    pub(crate) fn aim_at(&self, target: DVec3, up: Vec3) -> Result<()> {
        let away = (self.world_matrix().translation - target).as_vec3();
        if away == Vec3::ZERO {
            bail!("the node stands at its target, so there is no direction to look in");
        }
        self.face_world(away, up)
    }

    /// Turns the local +Z to a direction in the world.
    pub(crate) fn face_world(&self, direction: Vec3, up: Vec3) -> Result<()> {
        let parent_from_world = inverse(self.parent_matrix())?;
        let [direction, up] =
            [direction, up].map(|vector| parent_from_world.transform_vector3(vector.as_dvec3()).as_vec3());
        let Some(rotation) = facing(direction, up) else { bail!("the direction has no length") };
        self.edit_transform(|transform| transform.rotation = rotation)
    }

    pub(crate) fn set_world_matrix(&self, world: DAffine3) -> Result<()> {
        let relative = Transform::from_matrix(inverse(self.parent_matrix())? * world);
        self.edit_transform(|transform| *transform = relative)
    }

    pub(crate) fn matrix(&self) -> DAffine3 {
        self.data().transform.matrix()
    }

    pub(crate) fn world_matrix(&self) -> DAffine3 {
        self.lineage().fold(DAffine3::IDENTITY, |below, node| node.matrix() * below)
    }

    pub(crate) fn parent_matrix(&self) -> DAffine3 {
        self.parent().map_or(DAffine3::IDENTITY, |parent| parent.world_matrix())
    }

    /// The box around the subtree's meshes, in the frame that `frame_from_local` leads to.
    pub(crate) fn extent(&self, frame_from_local: DAffine3, active_only: bool) -> Option<Extent> {
        let (mut extent, mut pending) = (None, vec![(self.clone(), frame_from_local)]);
        while let Some((node, matrix)) = pending.pop() {
            let data = node.data();
            if active_only && !data.active {
                continue;
            }
            let bounds = match (data.deformer(), &data.kind) {
                (Some(deformer), NodeKind::Geometry(Some(mesh))) => {
                    deformer.pose(&mesh.data(), node.world_matrix()).bounds
                }
                (_, kind) => kind.bounds(),
            };
            extent = extent.into_iter().chain(Extent::of(bounds, &matrix)).reduce(Extent::union);
            pending.extend(data.children.iter().map(|child| (child.clone(), matrix * child.matrix())));
        }
        extent
    }

    pub(crate) fn placed_light(&self) -> Option<PlacedLight> {
        let data = self.data();
        let NodeKind::Light(light) = &data.kind else { return None };
        let world = self.world_matrix();
        let direction = world.transform_vector3(DVec3::NEG_Z).normalize_or(DVec3::NEG_Z).as_vec3();
        Some(PlacedLight { id: data.label.id, light: **light, position: world.translation, direction })
    }
}

pub(crate) fn inverse(matrix: DAffine3) -> Result<DAffine3> {
    let inverse = matrix.inverse();
    if narrowed(inverse).is_finite() {
        Ok(inverse)
    } else {
        bail!("a transformation with a scale of zero cannot be undone")
    }
}
