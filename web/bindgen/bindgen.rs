//! Writes the JavaScript that the engine's module needs: `pellucid-bindgen MODULE FOLDER`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, module, folder]: [String; 3] =
        Vec::from_iter(std::env::args()).try_into().map_err(|_| "give a module and a folder")?;
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    Ok(bindgen
        .input_path(module)
        .out_name("engine")
        .web(true)?
        .typescript(true)
        .remove_name_section(true)
        .generate(folder)?)
}
