//! What the inspector shows of the scene graph. Only the rows in sight are made, so a large scene costs no more.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::fields::{self, Field};
use crate::base::Span;
use crate::scene::{Node, NodeKind, PassHandle, Scene, State, StateKind};

/// More states than this on one node are left out.
const MOST_SECTIONS: usize = 64;

/// As a path's first index: the overlay, which is listed after the root's children.
const OVERLAY: u32 = u32::MAX;

/// Child indices from the root. Unlike a node's id, it means the same after a reload.
pub(crate) type NodePath = Vec<u32>;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Query {
    /// Nodes that are open though they start closed, or the other way round.
    pub toggled: HashSet<NodePath>,
    pub rows: Range<usize>,
    pub selected: Option<NodePath>,
    pub wants_passes: bool,
}

impl Query {
    /// The root and the selected scene, which follows the sun and the dolly, start open.
    pub fn is_open(&self, path: &[u32]) -> bool {
        matches!(path, [] | [2..=u32::MAX]) != self.toggled.contains(path)
    }

    pub fn toggle(&mut self, path: &[u32]) {
        if !self.toggled.remove(path) {
            self.toggled.insert(path.to_vec());
        }
    }

    pub fn select(&mut self, path: NodePath) {
        for depth in (0..path.len()).filter(|depth| !self.is_open(&path[..*depth])).collect::<Vec<_>>() {
            self.toggle(&path[..depth]);
        }
        self.selected = Some(path);
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub path: NodePath,
    pub title: String,
    pub note: String,
    pub has_children: bool,
    pub active: bool,
}

/// A node, or one of the states in force on it.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub title: String,
    pub span: Option<Span>,
    /// For a state that an ancestor holds, that node's title.
    pub inherited_from: Option<String>,
    /// A Rhai expression for it.
    pub target: String,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    pub total: usize,
    /// The number of the first of `rows`.
    pub first: usize,
    pub rows: Vec<Row>,
    pub selected_row: Option<usize>,
    pub sections: Vec<Section>,
    /// The selected node and all below it.
    pub selected_ids: Arc<FxHashSet<u64>>,
    /// With the effects.
    pub passes: Vec<Section>,
}

fn title(node: &Node) -> String {
    let data = node.data();
    match &data.kind {
        _ if !data.label.name.is_empty() => data.label.name.clone(),
        NodeKind::Text(text) => format!("TextNode {:?}", text.content.chars().take(24).collect::<String>()),
        _ => node.type_name().to_owned(),
    }
}

fn row(node: &Node, path: &[u32]) -> Row {
    let data = node.data();
    let count = |count: usize, one: &str, many: &str| {
        (count > 0).then(|| format!("{count} {}", if count == 1 { one } else { many }))
    };
    let line = data.label.place().map(|span| {
        format!("{} on line {}", if data.label.added_at.is_some() { "added" } else { "made" }, span.line())
    });
    let notes = [line, count(data.children().len(), "child", "children"), count(data.states.len(), "state", "states")];
    Row {
        path: path.to_vec(),
        title: title(node),
        note: notes.into_iter().flatten().collect::<Vec<_>>().join(", "),
        has_children: !data.children().is_empty(),
        active: data.active,
    }
}

/// Calls `visit` for each node in tree order; it says whether to go into that node.
fn walk(scene: &Scene, mut visit: impl FnMut(&Node, &[u32]) -> bool) {
    walk_below(&scene.root, &[], &mut visit);
    if !scene.overlay.data().children().is_empty() {
        walk_below(&scene.overlay, &[OVERLAY], &mut visit);
    }
}

fn walk_below(top: &Node, start: &[u32], visit: &mut impl FnMut(&Node, &[u32]) -> bool) {
    let (mut lineage, mut path) = (vec![top.clone()], [start, &[0]].concat());
    let mut descends = visit(top, start);
    while let (Some(parent), Some(&index), true) = (lineage.last(), path.last(), descends) {
        let child = parent.data().children().get(index as usize).cloned();
        match child {
            Some(child) if visit(&child, &path) => {
                lineage.push(child);
                path.push(0);
                continue;
            }
            Some(_) => {}
            None => descends = lineage.pop().and(path.pop()).is_some(),
        }
        path.last_mut().into_iter().for_each(|index| *index += 1);
    }
}

pub(crate) fn path_of(scene: &Scene, id: u64) -> Option<NodePath> {
    let mut found = None;
    walk(scene, |node, path| {
        found = found.take().or_else(|| (node.data().label.id == id).then(|| path.to_vec()));
        found.is_none()
    });
    found
}

impl Outline {
    pub fn new(scene: &Scene, query: &Query) -> Self {
        let mut outline = Self { first: query.rows.start, ..Self::default() };
        walk(scene, |node, path| {
            outline.rows.extend(query.rows.contains(&outline.total).then(|| row(node, path)));
            outline.selected_row =
                outline.selected_row.or((query.selected.as_deref() == Some(path)).then_some(outline.total));
            outline.total += 1;
            !node.data().children().is_empty() && query.is_open(path)
        });
        let lineage = query.selected.as_ref().and_then(|path| lineage(scene, path)).unwrap_or_default();
        outline.sections = sections(&lineage).unwrap_or_default();
        if let Some((selected, _)) = lineage.last() {
            let ids = Arc::make_mut(&mut outline.selected_ids);
            walk_below(selected, &[], &mut |node, _| ids.insert(node.data().label.id));
        }
        let pass = |(index, pass): (usize, &PassHandle)| {
            let pass = pass.0.borrow();
            Section {
                title: pass.name.clone(),
                span: pass.span.clone(),
                inherited_from: None,
                target: format!("getPasses()[{index}]"),
                fields: fields::of_pass(&pass),
            }
        };
        outline.passes = scene
            .passes
            .borrow()
            .iter()
            .take(if query.wants_passes { MOST_SECTIONS } else { 0 })
            .enumerate()
            .map(pass)
            .collect();
        outline
    }
}

/// The nodes along a path, each with a Rhai expression for it.
fn lineage(scene: &Scene, path: &[u32]) -> Option<Vec<(Node, String)>> {
    let (top, reach, path) = match path {
        [OVERLAY, below @ ..] => (&scene.overlay, "getOverlay()", below),
        _ => (&scene.root, "getRootNode()", path),
    };
    let mut lineage = vec![(top.clone(), reach.to_owned())];
    for index in path {
        let (parent, reach) = lineage.last()?;
        let child = parent.data().children().get(*index as usize)?.clone();
        let reach = if scene.selected().as_ref() == Some(&child) {
            "getCurrentScene()".to_owned()
        } else {
            format!("{reach}.getChild({index})")
        };
        lineage.push((child, reach));
    }
    Some(lineage)
}

/// The last node, its own states, then those it inherits, nearest first; but blending before the rest.
fn sections(lineage: &[(Node, String)]) -> Option<Vec<Section>> {
    let (node, reach) = lineage.last()?;
    let data = node.data();
    let size = if let NodeKind::Geometry(Some(mesh)) = &data.kind {
        format!(", {} vertices", mesh.vertex_count())
    } else {
        String::new()
    };
    let own = Section {
        title: format!("{}{size}", title(node)),
        span: data.label.made_at.clone(),
        inherited_from: None,
        target: reach.clone(),
        fields: fields::of_node(&data),
    };
    let mut sections = vec![own];
    for (holder, reach) in lineage.iter().rev() {
        let listed = |states: &[State], reach: &str| -> Vec<_> {
            states
                .iter()
                .take(MOST_SECTIONS)
                .enumerate()
                .rev()
                .map(|(at, state)| (state.clone(), format!("{reach}.getStates()[{at}]")))
                .collect()
        };
        let mut pending = listed(&holder.data().states, reach);
        while let Some((state, target)) = pending.pop().filter(|_| sections.len() < MOST_SECTIONS) {
            let state = state.data();
            if let StateKind::Group(members) = &state.kind {
                pending.extend(listed(members, &target));
            }
            let inherited_from = (holder != node).then(|| title(holder));
            sections.push(Section {
                title: state.kind.type_name().to_owned(),
                span: state.span.clone(),
                inherited_from,
                target,
                fields: fields::of_state(&state),
            });
        }
    }
    // It is what people come to change, and its panel is the longest.
    sections[1..].sort_by_key(|section| section.title != "BlendingState");
    Some(sections)
}
