//! Whether a picture shows any of its scene, and if not, why.

use glam::{Mat4, Vec2, Vec3, Vec4, Vec4Swizzles};

use super::about;
use crate::base::{Diagnostic, Lint};
use crate::draw_list::{BatchKey, View, as_seen};
use crate::scene::clipped;
use crate::scene::{BlendFunc, Bounds, DrawMode, Frame, Item, Pass, RenderOptions};

/// So many nodes stand for all.
const SAMPLE: usize = 128;

pub(crate) enum Visibility {
    /// Or something may, for all that can be known here.
    Shows,
    /// The main view has no mesh at all.
    Vacant,
    Hidden(Diagnostic),
}

/// In the order that they are tested. The last is the nearest to being seen.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    Behind,
    TooNear,
    TooFar,
    Aside,
    Flat,
    Culled,
    Clear,
}

pub(crate) fn visibility(frame: &Frame, options: &RenderOptions) -> Visibility {
    let view = View::new(frame, options);
    if frame.views.len() > 1
        || frame.overlay.is_some()
        || frame.effects.iter().flat_map(|effect| &effect.passes).any(|pass| {
            pass.targets_read().any(|target| frame.offscreen.passes.iter().any(|drawn| drawn.draws_into(target)))
        })
    {
        return Visibility::Shows;
    }
    let (pass, mut best) = (as_seen(frame.main(), &view), None::<(Reason, &Item)>);
    for item in &pass.items {
        let Some(reason) = why_hidden(&pass, item, &view) else { return Visibility::Shows };
        best = best.filter(|(before, _)| *before >= reason).or(Some((reason, item)));
    }
    best.map_or(Visibility::Vacant, |(reason, item)| Visibility::Hidden(warning(reason, item, &view)))
}

fn warning(reason: Reason, item: &Item, view: &View) -> Diagnostic {
    let (lens, distance) =
        (view.camera.lens, -view.camera.view_from_world().transform_point3(item.world_bounds().center()).z);
    let aim = "aim the camera with camera.lookAt(point), or call frameScene()";
    let (fault, cure) = match reason {
        Reason::Behind if distance > -1e-6 => {
            ("is where the camera stands".to_owned(), "move the camera back, as in camera.setPosition(0, 0, 5)")
        }
        Reason::Behind => ("is behind the camera, which looks along its −Z".to_owned(), aim),
        Reason::TooNear => (
            format!("is nearer than the near plane: {distance:.3} from the camera, which sees from {}", lens.near),
            "call camera.setNearFar(near, far), or move the camera back",
        ),
        Reason::TooFar => (
            format!("is beyond the far plane: {distance:.3} from the camera, which sees up to {}", lens.far),
            "call camera.setNearFar(near, far)",
        ),
        Reason::Aside => ("is outside the view".to_owned(), aim),
        Reason::Flat => ("has no area from here".to_owned(), "it is seen edge on, or one of its sizes is 0"),
        Reason::Culled => (
            "shows only sides that are culled".to_owned(),
            "give its corners counter-clockwise, or take the CullFaceState away",
        ),
        Reason::Clear => ("is clear: its alpha or its opacity is 0".to_owned(), "an alpha of 1 is opaque"),
    };
    about(item, Lint::NothingVisible, &fault).within("the picture is empty").hint(cure)
}

/// None if some of it is seen.
fn why_hidden(pass: &Pass, item: &Item, view: &View) -> Option<Reason> {
    let (state, mesh, key) =
        (pass.draw_state(item), item.shape(), BatchKey::of(pass, item, view, view.camera.mirrors()));
    let clip_from_object = state
        .is_measurable()
        .then(|| view.camera.clip_from_world(view.aspect()) * Mat4::from(item.world_from_object))?;
    let view_from_object = view.camera.view_from_world() * item.world_from_object;
    // Points and lines have a width.
    let margin = if key.layout.topology.is_filled() {
        1.0
    } else {
        1.0 + state.stroke.map_or(state.point.size, |stroke| stroke.barb() * view.pixels_per_unit(pass)) * 2.0
            / view.frame().size().min_element()
    };
    let planes = [(Reason::TooNear, Vec4::Z + Vec4::W), (Reason::TooFar, Vec4::W - Vec4::Z)]
        .into_iter()
        .chain([Vec4::X, Vec4::NEG_X, Vec4::Y, Vec4::NEG_Y].map(|side| (Reason::Aside, side.with_w(margin))));
    let seen_of = |corners: &[Vec3]| {
        let mut outline: Vec<Vec4> = corners.iter().map(|corner| clip_from_object * corner.extend(1.0)).collect();
        for (reason, plane) in planes.clone() {
            outline = clipped(&outline, |corner| plane.dot(corner) + 1e-6 * corner.w.abs()).collect();
            if outline.is_empty() {
                let is_behind = reason == Reason::TooNear
                    && corners.iter().all(|corner| view_from_object.transform_point3(*corner).z >= 0.0);
                return Err(if is_behind { Reason::Behind } else { reason });
            }
        }
        Ok(outline)
    };
    let position = |index: &u32| mesh.vertices.positions()[*index as usize];
    let of_triangle = |triangle: &[u32; 3]| {
        let outline: Vec<Vec2> =
            seen_of(&mesh.corners(triangle))?.iter().map(|corner| corner.xy() / corner.w).collect();
        let area: f32 = outline.array_windows().map(|[a, b]| (*a - outline[0]).perp_dot(*b - outline[0])).sum();
        match area {
            _ if key.layout.topology.is_filled() && area.abs() < 1e-12 => Err(Reason::Flat),
            _ if key.cull(state).is_some_and(|mode| mode.culls((area > 0.0) != key.mirrored)) => Err(Reason::Culled),
            _ => Ok(()),
        }
    };
    let mut fates: Box<dyn Iterator<Item = Result<(), Reason>>> = match mesh.mode {
        DrawMode::Triangles => Box::new(mesh.triangles().iter().map(of_triangle)),
        DrawMode::Points => Box::new(mesh.indices.iter().map(|index| seen_of(&[position(index)]).map(drop))),
        DrawMode::Lines | DrawMode::LineStrip => Box::new(
            mesh.segments()
                .chain(mesh.arrowheads.iter().copied())
                .map(|ends| seen_of(&ends.each_ref().map(position)).map(drop)),
        ),
    };
    let material = pass.material(item);
    let alpha =
        item.opacity * (pass.tint(item).map_or(1.0, |tint| tint.w) * material.diffuse.0.w + material.emission.0.w);
    let is_clear = alpha <= 0.0
        && state.program.is_none()
        && !material.solid
        && key.blend(state).is_some_and(|blend| {
            blend.rgb.src == BlendFunc::SrcAlpha
                && matches!(blend.rgb.dst, BlendFunc::One | BlendFunc::OneMinusSrcAlpha)
        });
    match fates.try_fold(None, |best, fate| fate.err().map(|reason| best.max(Some(reason)))) {
        Some(best) => best.or(Some(Reason::Flat)),
        None => is_clear.then_some(Reason::Clear),
    }
}

/// From 0 to 1, by the nodes' boxes; and the node of which the least is in view.
pub(crate) fn share_in_view<'a>(frame: &'a Frame, options: &RenderOptions) -> Option<(f32, &'a Item)> {
    let (pass, view) = (frame.main(), View::new(frame, options));
    let clip_from_world = view.camera.clip_from_world(view.aspect());
    let share = |item: &Item| {
        let corners = item.world_bounds().corners().map(|corner| clip_from_world * corner.extend(1.0));
        let on_screen =
            Bounds::around(corners.iter().filter(|corner| corner.w > 0.0).map(|corner| corner.xyz() / corner.w));
        let (low, high) = (on_screen.min.truncate() - 1e-3, on_screen.max.truncate() + 1e-3);
        if on_screen.is_empty() {
            0.0
        } else {
            ((high.min(Vec2::ONE) - low.max(Vec2::NEG_ONE)).max(Vec2::ZERO) / (high - low)).element_product()
        }
    };
    let sample = pass
        .items
        .iter()
        .step_by(pass.items.len().div_ceil(SAMPLE).max(1) | 1)
        .filter(|item| pass.draw_state(item).is_measurable());
    let shares: Vec<_> = sample.map(|item| (share(item), item)).collect();
    let least = shares.iter().min_by(|a, b| a.0.total_cmp(&b.0))?.1;
    Some((shares.iter().map(|(share, _)| share).sum::<f32>() / shares.len() as f32, least))
}
