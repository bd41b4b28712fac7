//! A frame's targets in the window: their thumbnails, and the one that is opened in place of the picture.

use crate::base::{Image, Result};
use crate::draw_list::View;
use crate::render::{Pending, Renderer, TargetTexture};
use crate::scene::{Alpha, Attachment, Frame};

const THUMBNAIL_ROOM: [f32; 2] = [320.0, 160.0];

/// A target's place among its frame's, which unlike the target means the same after a reload; and one of its textures.
pub(super) type TextureChoice = (usize, Attachment);

#[derive(Default)]
pub(super) struct Targets {
    pub are_shown: bool,
    pub thumbnails: Vec<Thumbnail>,
    pub chosen: Option<TextureChoice>,
}

impl Targets {
    pub fn opened(&self, frame: &Frame) -> Option<TargetTexture> {
        let (index, attachment) = self.chosen?;
        let target = frame
            .targets()
            .into_iter()
            .nth(index)
            .filter(|target| target.attachments().any(|own| own == attachment))?;
        Some(TargetTexture { target, attachment })
    }
}

pub(super) struct Thumbnail {
    pub choice: TextureChoice,
    pub title: String,
    pub note: String,
    pub image: Image,
}

impl Thumbnail {
    pub async fn all(renderer: &mut Renderer, frame: &Frame, view: &View) -> Result<Vec<Self>> {
        let mut thumbnails = Vec::new();
        for (index, target) in frame.targets().into_iter().enumerate() {
            let (shape, pass) = (target.shape(), frame.offscreen.passes.iter().rfind(|pass| pass.draws_into(&target)));
            let name = pass.map_or_else(|| format!("target {}", index + 1), |pass| pass.name.clone());
            for attachment in target.attachments() {
                let texture = TargetTexture { target: target.clone(), attachment };
                let size = texture.size(frame, view);
                let scale = (THUMBNAIL_ROOM[0] / size[0] as f32).min(THUMBNAIL_ROOM[1] / size[1] as f32);
                let small = renderer
                    .preview(frame, view, &texture, size.map(|length| (length as f32 * scale).max(6.0) as u32))
                    .await?;
                let (title, format) = match attachment {
                    Attachment::Depth => (format!("{name}, depth"), ""),
                    Attachment::Color(color) if shape.colors > 1 => {
                        (format!("{name}, colour {color}"), shape.format.name())
                    }
                    Attachment::Color(_) => (name.clone(), shape.format.name()),
                };
                let note = format!(
                    "{}{}×{} {format}",
                    if shape.is_cube { "cube, " } else { "" },
                    size[0] / target.faces() as u32,
                    size[1]
                );
                thumbnails.push(Self {
                    choice: (index, attachment),
                    title,
                    note,
                    image: Pending::of(&renderer.gpu, &small, Alpha::Opaque).finish().await?,
                });
            }
        }
        Ok(thumbnails)
    }
}
