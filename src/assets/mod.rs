//! Files: where a script may read, the decoders, and the encoders. Everything is read through a [`World`](crate::base::World).

mod cache;
mod data;
pub(crate) mod environment;
mod export;
mod files;
mod model;
mod picture;
mod text;
mod text_form;

pub(crate) use self::cache::AssetCache;
pub(crate) use self::data::{Cell, CsvOptions, read_csv, read_json};
pub(crate) use self::export::{ModelFormat, export};
pub(crate) use self::files::{Files, Observer, Use};
pub(crate) use self::model::{Materials, Model, ModelOptions, is_model};
pub(crate) use self::picture::{
    Format, Picture, cube_of_faces, cube_of_panorama, decode as decode_picture, decode_frames,
    encode as encode_picture, png_encoder, rgb_bytes,
};
pub(crate) use self::text::{TextOptions, encoding_named};
pub(crate) use self::text_form::TextForm;
