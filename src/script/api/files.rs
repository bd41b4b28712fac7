//! Models and data files. Paths resolve against the file that names them.

use std::sync::Arc;

use rhai::{Dynamic, Map};

use crate::assets::{
    Cell, CsvOptions, Materials, Model, ModelFormat, ModelOptions, TextOptions, encoding_named, read_csv, read_json,
};
use crate::base::{Result, Source, bail, extension_of};
use crate::scene::{Mesh, Node};
use crate::script::call::{Call, Options};
use crate::script::registry::Api;
use crate::script::signature::sig;
use crate::script::values::{IntoValue, exactly};

fn encoding(options: &Options) -> Result<Option<&'static encoding_rs::Encoding>> {
    options.get::<String>("encoding")?.as_deref().map(encoding_named).transpose()
}

fn text(call: &Call, options: &Options) -> Result<Arc<Source>> {
    let text = call.host.files.text(&call.path(0)?, TextOptions { encoding: encoding(options)?, comment: None })?;
    let hint = format!(
        "save it as UTF-8, or name its encoding: {}(path, #{{ encoding: {:?} }})",
        call.context.fn_name(),
        text.code_page.map_or("utf-8", encoding_rs::Encoding::name).to_lowercase()
    );
    call.host.warn(text.warning.map(|warning| warning.hint(hint)));
    Ok(text.source)
}

fn model(call: &Call, options: &Options, physical: bool) -> Result<Arc<Model>> {
    let model = call.host.output.load_model(
        (&call.get::<String>(0)?, &call.path(0)?),
        &ModelOptions { encoding: encoding(options)?, physical, variant: options.get("variant")? },
        &call.host.files,
        &call.host.options,
    )?;
    call.host.warn(model.warnings.iter().map(|warning| warning.clone().at(call.span())));
    Ok(model)
}

fn load_model(call: &Call) -> Result<Node> {
    let (options, host) = (call.options(1, &[&["shaded"], &["encoding"], &["pbr"], &["variant"]])?, call.host);
    // Reading all maps takes time, which a script that has no use for them should not lose.
    let materials = match options.get("pbr")? {
        Some(false) => Materials::Classic,
        Some(true) => Materials::Physical,
        None if host.stage.scene.environment.borrow().is_some() => Materials::Physical,
        None if host.units.mention("setEnvironment") => Materials::Both,
        None => {
            host.stage.has_classic_models.set(true);
            Materials::Classic
        }
    };
    let shaded = options.get("shaded")?.unwrap_or(false);
    model(call, &options, materials != Materials::Classic)?.to_node(
        call.span().as_ref(),
        (shaded, materials),
        host.limits(),
    )
}

fn from_json(value: serde_json::Value) -> Dynamic {
    use serde_json::Value::{Array, Bool, Null, Number, Object, String};
    match value {
        Null => Dynamic::UNIT,
        Bool(value) => value.into(),
        Number(number) => number.as_i64().map_or_else(|| number.as_f64().into_value(), Dynamic::from),
        String(text) => text.into(),
        Array(items) => items.into_iter().map(from_json).collect::<Vec<_>>().into(),
        Object(entries) => {
            entries.into_iter().map(|(key, value)| (key.into(), from_json(value))).collect::<Map>().into()
        }
    }
}

fn load_csv(call: &Call) -> Result<Vec<Dynamic>> {
    let given = call.options(1, &[&["header"], &["delimiter"], &["skip"], &["decimal"], &["encoding"]])?;
    let delimiter = match given.get::<String>("delimiter")?.as_deref().map(str::as_bytes) {
        None => None,
        Some(&[delimiter]) => Some(delimiter),
        Some(_) => bail!("the delimiter must be one plain character"),
    };
    let decimal = match given.get::<String>("decimal")?.as_deref() {
        None => None,
        Some(sign @ ("." | ",")) => sign.chars().next(),
        Some(other) => bail!("the decimal sign must be \".\" or \",\", not {other:?}"),
    };
    let options = CsvOptions {
        delimiter,
        decimal,
        skip: given.get::<u32>("skip")?.map(|lines| lines as usize),
        has_header: given.get("header")?.unwrap_or(true),
    };
    let table = read_csv(&text(call, &given)?, &options)?;
    call.host.warn(table.warnings);
    let value = |cell| match cell {
        Cell::Empty => Dynamic::UNIT,
        Cell::Integer(number) => number.into(),
        Cell::Float(number) => number.into(),
        Cell::Text(text) => text.into(),
    };
    let row = |cells: Vec<Cell>| match options.has_header {
        true => table.names.iter().map(Into::into).zip(cells.into_iter().map(value)).collect::<Map>().into(),
        false => cells.into_iter().map(value).collect::<Vec<_>>().into(),
    };
    Ok(table.rows.into_iter().map(row).collect())
}

pub(super) fn register(api: &mut Api) {
    api.section("Files")
        .function(
            sig!(loadModel(path: string, options?: map) -> Node),
            "A glTF, GLB, OBJ, PLY or STL file as a `ListNode` with its materials and textures. With `shaded: true`, meshes without normals get them, and those without colours a grey. `encoding` is that of the names in it. Its materials are physical while an environment is set, or with `pbr: true`. `variant` names one of glTF's sets of materials.",
            load_model,
)
        .function(sig!(loadMesh(path: string, options?: map) -> Mesh), "The same files as one mesh, with the materials' colours in its vertices. Option: `encoding`.", |call| {
            let model = model(call, &call.options(1, &[&["encoding"]])?, false)?;
            call.host.warn(model.precision_warning().map(|warning| warning.at(call.span())));
            model.to_mesh(call.host.limits()).map(Mesh::new)
        })
        .function(sig!(saveModel(model: Node | Mesh, path: string)), "Writes a GLB, OBJ, PLY or STL file below the output folder, with a node where it stands in the world.", |call| {
let (node, name) = (exactly(call.raw(0)).map_or_else(|| call.get(0), |mesh| Ok(Node::geometry(mesh)))?, call.get::<String>(1)?);
let bytes = call.host.model_file(Some(node), ModelFormat::of(name.as_ref())?)?;
call.host.output.save_model(&bytes, &name, &call.host.files, &call.host.options)
})
        .function(sig!(loadText(path: string, options?: map) -> string), "A text file. Option: `encoding`, such as `\"windows-1251\"`.", |call| {
            Ok(text(call, &call.options(1, &[&["encoding"]])?)?.text.clone())
        })
        .function(sig!(loadJson(path: string, options?: map) -> any), "A JSON file as maps, arrays, numbers and strings; `null` is `()`. Option: `encoding`.", |call| {
            read_json(&text(call, &call.options(1, &[&["encoding"]])?)?).map(from_json)
        })
        .function(
            sig!(loadCsv(path: string, options?: map) -> array),
            "A table as one map for each row, keyed by the header; numbers become numbers. Options: `header` (`false` gives arrays), `delimiter`, `skip` (lines above the table), `decimal` (`\".\"` or `\",\"`; thousands separators are then read too), `encoding`.",
            load_csv,
        )
        .function(sig!(listFiles(folder: string, extensions?: string | array) -> array), "The paths of a folder's files, sorted, ready for the calls above; only some extensions if given.", |call| {
            let wanted: Vec<String> = if call.is::<rhai::Array>(1) { call.get(1)? } else { call.get::<Option<String>>(1)?.into_iter().collect() };
            let fits = |name: &String| wanted.is_empty() || wanted.iter().any(|wanted| wanted.trim_start_matches(['*', '.']).eq_ignore_ascii_case(&extension_of(name.as_ref())));
            let folder = call.get::<String>(0)?;
            let prefix = if folder.is_empty() || folder.ends_with('/') { folder } else { folder + "/" };
            Ok(call.host.files.list(&call.path(0)?)?.iter().filter(|name| fits(name)).map(|name| format!("{prefix}{name}")).collect::<Vec<_>>())
        })
        .function(sig!(fileStem(path: string) -> string), "A file's name without its folder and its extension.", |call| {
            Ok(call.path(0)?.file_stem().unwrap_or_default().to_string_lossy().into_owned())
        });
}
