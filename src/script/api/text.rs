//! `TextNode`, and `BillboardState`.

use rhai::Dynamic;

use super::meshes::make_room;
use super::nodes::{make, node_class};
use super::states;
use crate::base::{Color, Result, bail};
use crate::scene::{Align, Node, NodeKind, StateKind, Text};
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::sig;
use crate::script::values::{FromValue, expected};

/// A length that can be drawn.
pub(super) struct Positive(pub f32);

impl FromValue for Positive {
    fn from_value(value: &Dynamic) -> Result<Self> {
        match f32::from_value(value)? {
            number if number > 0.0 => Ok(Self(number)),
            number => bail!("expected a number above 0, found {number}"),
        }
    }
}

/// The first argument, as `print` shows it.
fn content(call: &Call) -> Result<String> {
    match call.raw(0) {
        nothing if nothing.is_unit() => Err(call.blame(0, expected("text or a number", nothing))),
        text if text.is_string() => call.get(0),
        _ => super::language::text(call, 0).map(Into::into),
    }
}

fn warn_of_missing_glyphs(call: &Call) {
    let warning = call.host.typesetter().take_warning();
    call.host.warn(warning.map(|warning| warning.at(call.span())));
}

/// For text that the window shows.
pub(super) fn look_up(call: &Call, text: &str) {
    if !text.is_ascii() {
        call.host.typesetter().look_up(text);
        warn_of_missing_glyphs(call);
    }
}

/// Leaves it as it was if that fails.
fn reset(text: &mut Text, content: String, size: f32, call: &Call) -> Result<()> {
    make_room(call, 0, 4 * content.len() as u64)?;
    let lettering = call.host.typesetter().set(&content, text.font, size, text.align)?;
    if !lettering.bounds.size().is_finite() {
        bail!("the text would be too large to place");
    }
    (text.lettering, text.content, text.size) = (lettering, content, size);
    warn_of_missing_glyphs(call);
    Ok(())
}

pub(super) fn label(
    call: &Call,
    content: String,
    size: f32,
    color: Color,
    (font, align): (usize, Align),
) -> Result<Node> {
    let (lettering, sheet) = {
        let mut typesetter = call.host.typesetter();
        (typesetter.set("", font, size, align)?, typesetter.sheet())
    };
    let mut text = Text { content: String::new(), font, size, align, color, lettering, sheet };
    reset(&mut text, content, size, call)?;
    make(call, NodeKind::Text(Box::new(text)))
}

fn text_node(call: &Call) -> Result<Node> {
    let options = call.options(1, &[&["size"], &["color", "colour"], &["align"], &["font"], &["billboard"]])?;
    let load = |name: String| {
        let file = call.host.files.font(&call.resolved(&name))?;
        call.host.typesetter().add_font(file).map_err(|error| error.within(format!("cannot load `{name}`")))
    };
    let (font, align) = (options.get("font")?.map_or(Ok(0), load)?, options.get("align")?.unwrap_or(Align::Center));
    let size = options.get("size")?.map_or(1.0, |Positive(size)| size);
    let node = label(call, content(call)?, size, options.get("color")?.unwrap_or(Color::WHITE), (font, align))?;
    if options.get("billboard")? == Some(true) {
        node.add_state(&states::make(call, StateKind::Billboard));
    }
    Ok(node)
}

pub(super) fn register(api: &mut Api) {
    api.section("TextNode").function(sig!(TextNode(text: string | number, options?: map) -> Node),
"Text in its XY plane, centred on its origin. Options: `size`, the em, by default 1; `color`, by default white; `align`, `\"left\"` or `\"right\"`; `font`, a file; `billboard`.", text_node);
    node_class!(api, NodeKind::Text(text) => &mut **text)
        .method(sig!(setText(text: string | number)), "Sets it anew. `\\n` starts a line.", |text, call| {
            reset(text, content(call)?, text.size, call)
        })
        .method(sig!(getText() -> string), "That text.", |text, _| Ok(text.content.clone()))
        .method(sig!(setSize(em: number)), "The height of its letters, with their descenders.", |text, call| {
            reset(text, text.content.clone(), call.get::<Positive>(0)?.0, call)
        })
        .method(sig!(getSize() -> number), "That size.", |text, _| Ok(text.size));

    api.section("BillboardState").function(
        sig!(BillboardState() -> State),
        "Gives its node the camera's rotation, so that its XY plane faces the screen. Its children go with it.",
        |call| Ok(states::make(call, StateKind::Billboard)),
    );
}
