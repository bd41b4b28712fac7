//! Warnings about transparency that will look wrong, and about pictures that show nothing. Needs no device.
//!
//! Each kind is reported for the first node that has it. The searches among pairs of nodes have a budget, so they stay
//! cheap in large scenes; and they look at triangles, so they stay silent in correct ones.

mod legibility;
mod overlap;
mod visibility;

use self::overlap::Geometry;
pub(crate) use self::visibility::{Visibility, share_in_view, visibility};

use crate::base::{Diagnostic, Lint, exceeds_alpha};
use crate::draw_list::{BatchKey, DrawList, Purpose, View, as_seen, lays_over};
use crate::scene::{
    Alpha, Blend, BlendEquation, BlendFunc, Channel, ColorMask, Comparison, DrawState, Frame, Item, Pass,
    RenderOptions, Transparency,
};

const OFFER_EXACT: &str = "use TransparencyRenderer(\"exact\"), or --transparency exact";

/// A node that is drawn, in drawing order.
struct Drawn<'a> {
    item: &'a Item,
    state: &'a DrawState,
    key: BatchKey,
    blend: Option<Blend>,
    has_alpha: bool,
    /// Its colour, if all its fragments have the same.
    flat: Option<glam::Vec4>,
}

/// The warnings of the `wanted` kinds for this frame, from its own cameras.
pub(crate) fn advise(frame: &Frame, options: &RenderOptions, wanted: impl Fn(Lint) -> bool) -> Vec<Diagnostic> {
    let main = View::new(frame, options);
    let others = frame.offscreen.passes.iter().chain(&frame.views[1..]).map(|pass| (pass, main.of_pass(pass, 0)));
    std::iter::once((frame.main(), main))
        .chain(others.clone())
        .flat_map(|(pass, view)| advise_pass(pass, view, &wanted))
        .chain(
            others
                .filter(|_| wanted(Lint::NothingVisible))
                .find_map(|(pass, view)| lost_viewport(pass, &view.at_nominal_size())),
        )
        .chain(wanted(Lint::NothingVisible).then(|| legibility::illegible(frame, &main)).flatten())
        .collect()
}

fn lost_viewport(pass: &Pass, view: &View) -> Option<Diagnostic> {
    let [width, height] = view.options.size;
    let message =
        || format!("the viewport of `{}` lies outside its {width}x{height} pixels, so it draws nothing", pass.name);
    let warning = || Diagnostic::warning(Lint::NothingVisible, message()).at(pass.span.clone());
    (view.within_tile(view.viewport).area() == 0)
        .then(|| warning().hint("it is Rect(x, y, width, height), from the top left"))
}

fn advise_pass(pass: &Pass, view: View, wanted: impl Fn(Lint) -> bool) -> Vec<Diagnostic> {
    let no_alpha = || !pass.items.iter().any(|item| pass.has_alpha(item) && !pass.draw_state(item).is_ink());
    if view.options.channel != Channel::Color
        || (pass.draw_states.iter().all(|state| state.blend.is_none() || state.is_ink()) && no_alpha())
    {
        return Vec::new();
    }

    let pass = &*as_seen(pass, &view);
    let list = DrawList::new(pass, &view, Purpose { visible: view.tile, merge: false, skips_hidden: false });
    let describe = |index: &u32| {
        let (item, key) = (&pass.items[*index as usize], list.keys[*index as usize]);
        let state = pass.draw_state(item);
        let material = pass.material(item);
        let flat = pass
            .tint(item)
            .filter(|_| !key.material)
            .map(|tint| (tint * material.diffuse.0 + material.emission.0) * glam::Vec4::ONE.with_w(item.opacity));
        Drawn { item, state, key, flat, blend: key.blend(state), has_alpha: pass.has_alpha(item) }
    };
    let shows = |node: &Drawn| !node.state.covers && !node.state.is_ink() && node.state.color_mask != ColorMask::NONE;
    let drawn: Vec<Drawn> = list.order.iter().map(describe).filter(shows).collect();
    let checks: [(Lint, &dyn Fn() -> Option<Diagnostic>); 5] = [
        (Lint::UnblendedAlpha, &|| unblended_alpha(pass, &drawn, &view.options)),
        (Lint::IgnoredFactors, &|| ignored_factors(pass, &drawn)),
        (Lint::StraightAlpha, &|| straight_alpha(pass, &drawn)),
        (Lint::DepthWriteHides, &|| depth_write_hides(&drawn, &view)),
        (Lint::SortedCrossing, &|| sorted_crossing(&drawn, &view).or_else(|| sorted_wrongly(&drawn, &view))),
    ];
    checks
        .iter()
        .filter(|(lint, _)| wanted(*lint))
        .filter_map(|(lint, check)| Some(check()?.note(format!("if this is on purpose, write allow(\"{lint}\")"))))
        .collect()
}

fn about(item: &Item, lint: Lint, message: &str) -> Diagnostic {
    let subject =
        if item.label.name.is_empty() { "this node".to_owned() } else { format!("the node `{}`", item.label.name) };
    Diagnostic::warning(lint, format!("{subject} {message}")).at(item.label.place())
}

fn other_node(item: &Item) -> String {
    match (item.label.name.as_str(), item.label.place()) {
        ("", None) => "another node".to_owned(),
        ("", Some(place)) => format!("the node at {place}"),
        (name, None) => format!("`{name}`"),
        (name, Some(place)) => format!("`{name}` at {place}"),
    }
}

fn unblended_alpha(pass: &Pass, drawn: &[Drawn], options: &RenderOptions) -> Option<Diagnostic> {
    // Alpha also serves the alpha test, a shader, a later blend that reads it, and whoever asked for it raw or unsorted.
    let reads_alpha =
        |factor| matches!(factor, BlendFunc::DstAlpha | BlendFunc::OneMinusDstAlpha | BlendFunc::SrcAlphaSaturate);
    let is_read = drawn
        .iter()
        .filter_map(|node| node.blend)
        .any(|blend| reads_alpha(blend.rgb.src) || reads_alpha(blend.rgb.dst));
    // What is in a target may be read by anything.
    if is_read
        || pass.target.is_some()
        || options.alpha == Alpha::Raw
        || options.transparency == Some(Transparency::Off)
    {
        return None;
    }
    let unused = |node: &&Drawn| {
        let switched_off = pass.blend_span(node.item).is_some();
        node.has_alpha
            && node.blend.is_none()
            && !switched_off
            && node.state.alpha_test.mode == Comparison::Always
            && node.state.program.is_none()
    };
    let node = drawn.iter().find(unused)?;
    Some(
        about(
            node.item,
            Lint::UnblendedAlpha,
            "has a translucent colour, but nothing blends it, so it is drawn opaque",
        )
        .hint("add a TransparencyRenderer() to the scene, or a BlendingState(\"alpha\") to the node"),
    )
}

fn ignored_factors(pass: &Pass, drawn: &[Drawn]) -> Option<Diagnostic> {
    let (item, part) = drawn.iter().find_map(|node| {
        let blend = node.state.blend?;
        [blend.rgb, blend.alpha].into_iter().find(|part| *part != part.effective()).map(|part| (node.item, part))
    })?;
    let message = format!("{} ignores the blend factors {} and {}", part.equation, part.src, part.dst);
    let warning = Diagnostic::warning(Lint::IgnoredFactors, message).at(pass.blend_span(item).or(item.label.place()));
    Some(warning.hint("set both factors to ONE, or use BlendingState(\"darken\") or BlendingState(\"lighten\")"))
}

fn straight_alpha(pass: &Pass, drawn: &[Drawn]) -> Option<Diagnostic> {
    let is_straight = |node: &&Drawn| {
        let (item, material) = (node.item, pass.material(node.item));
        let factor = material.diffuse.0 * glam::Vec4::ONE.with_w(item.opacity);
        let expects_premultiplied = node.blend.is_some_and(|blend| blend.rgb == Blend::PREMULTIPLIED.rgb);
        expects_premultiplied
            && node.has_alpha
            && node.state.program.is_none()
            && match pass.tint(item) {
                Some(tint) => exceeds_alpha(tint * factor),
                None => item.mesh.facts().exceeds_alpha && factor.truncate().min_element() >= factor.w,
            }
            || (expects_premultiplied
                && node.state.program.is_none()
                && node.state.texels().flat_map(crate::scene::Texels::images).any(|image| image.exceeds_alpha()))
    };
    let node = drawn.iter().find(is_straight)?;
    Some(
        about(
            node.item,
            Lint::StraightAlpha,
            "has straight colours but blends as premultiplied, so it comes out too bright",
        )
        .hint("use BlendingState(\"alpha\"), or multiply red, green and blue by alpha"),
    )
}

impl Drawn<'_> {
    /// Whether what lies behind is meant to show.
    fn is_see_through(&self) -> bool {
        self.blend.is_some_and(|blend| {
            let rgb = blend.rgb.effective();
            let by_alpha = lays_over(&blend) && rgb.dst == BlendFunc::OneMinusSrcAlpha;
            let hides =
                rgb.dst == BlendFunc::Zero && !matches!(rgb.src, BlendFunc::DstColor | BlendFunc::OneMinusDstColor);
            if by_alpha { self.has_alpha || self.state.program.is_some() } else { !hides }
        })
    }

    /// Whether it shows just where its triangles are.
    fn is_measurable(&self) -> bool {
        let state = self.state;
        state.is_measurable()
            && !state.tests_stencil()
            && state.clip_planes.is_empty()
            && state.scissor.is_none()
            && state.polygon_offset == Default::default()
    }

    fn is_sorted(&self) -> bool {
        self.key.deferred.is_some_and(|sorting| sorting.method == Transparency::Sorted) && self.is_measurable()
    }

    /// Adding, multiplying, `MIN` and `MAX` give the same in any order, and so do equal colours.
    fn commutes_with(&self, other: &Self) -> bool {
        use BlendFunc::{DstColor, One, OneMinusSrcColor, SrcAlpha, SrcColor, Zero};
        let [Some(own), Some(others)] = [self.blend, other.blend].map(|blend| blend.map(|blend| blend.rgb.effective()))
        else {
            return false;
        };
        let is_same = self.blend == other.blend && self.flat.is_some() && self.flat == other.flat;
        is_same
            || own == others
                && own.equation != BlendEquation::Subtract
                && matches!(
                    (own.src, own.dst),
                    (One | SrcAlpha, One) | (DstColor, Zero) | (Zero, SrcColor) | (One, OneMinusSrcColor)
                )
    }
}

fn depth_write_hides(drawn: &[Drawn], view: &View) -> Option<Diagnostic> {
    let hides = |node: &Drawn| {
        node.key.writes_depth && node.is_see_through() && node.is_measurable() && node.key.layout.topology.is_filled()
    };
    let first = drawn.iter().position(hides)?;
    let tested = |node: &&Drawn| {
        matches!(node.state.depth_function(), Comparison::Less | Comparison::LessEqual)
            && node.is_measurable()
            && node.key.layout.topology.is_filled()
    };
    let nodes: Vec<&Drawn> = drawn[first..].iter().filter(|node| hides(node) || tested(node)).collect();
    let mut geometry = Geometry::new(view);
    let boxes: Vec<_> = nodes.iter().map(|node| geometry.screen_bounds(node.item)).collect();
    let (front, behind) = overlap::find_pair(&boxes, 2, |earlier, later| {
        let (front, behind) = (nodes[earlier], nodes[later]);
        let ties_fail = behind.state.depth_function() == Comparison::Less;
        hides(front)
            && tested(&behind)
            && boxes[earlier].min.z <= boxes[later].max.z + geometry.tolerance(boxes[later].max.z)
            && geometry.covers(front, behind, ties_fail)
    })?;
    let message = format!("is translucent but writes depth, which hides {} behind it", other_node(nodes[behind].item));
    Some(about(nodes[front].item, Lint::DepthWriteHides, &message).hint(
        "add a TransparencyRenderer() to the scene, add the nodes back to front, or call setBlendDepthMask(false)",
    ))
}

fn sorted_crossing(drawn: &[Drawn], view: &View) -> Option<Diagnostic> {
    let nodes: Vec<&Drawn> =
        drawn.iter().filter(|node| node.is_sorted() && node.key.layout.topology.is_filled()).collect();
    let boxes: Vec<_> = nodes.iter().map(|node| node.item.world_bounds()).collect();
    let mut geometry = Geometry::new(view);
    let (first, second) = overlap::find_pair(&boxes, 3, |a, b| {
        !nodes[a].commutes_with(nodes[b]) && geometry.cross(nodes[a].item, nodes[b].item)
    })?;
    let message = format!("crosses {}, so no order of the two is right everywhere", other_node(nodes[first].item));
    Some(about(nodes[second].item, Lint::SortedCrossing, &message).hint(OFFER_EXACT))
}

/// Nodes are sorted by their centres, which for a large one says little about where it meets a small one.
fn sorted_wrongly(drawn: &[Drawn], view: &View) -> Option<Diagnostic> {
    let nodes: Vec<&Drawn> = drawn.iter().filter(|node| node.is_sorted() && node.state.depth.test).collect();
    let mut geometry = Geometry::new(view);
    let boxes: Vec<_> = nodes.iter().map(|node| geometry.screen_bounds(node.item)).collect();
    let (front, behind) = overlap::find_pair(&boxes, 2, |earlier, later| {
        let (front, behind) = (nodes[earlier], nodes[later]);
        boxes[earlier].min.z + geometry.tolerance(boxes[later].max.z) < boxes[later].max.z
            // A render order or a renderer of its own is the script's own choice.
            && (front.item.render_order, front.item.scope) == (behind.item.render_order, behind.item.scope)
            && !front.commutes_with(behind)
            && geometry.covers(front, behind, false)
    })?;
    let message = format!(
        "is in front of {}, but is drawn before it, because \"sorted\" goes by their centres",
        other_node(nodes[behind].item)
    );
    Some(
        about(nodes[front].item, Lint::SortedCrossing, &message)
            .hint(format!("{OFFER_EXACT}; or give this node a higher setRenderOrder")),
    )
}
