//! The overlay that lists the keys.

const KEYS: [(&str, &str); 17] = [
    ("Click", "Select a node, and probe the pixel"),
    ("Drag", "Orbit"),
    ("Right, middle or Shift drag", "Pan"),
    ("Wheel", "Zoom"),
    ("F", "Frame the scene"),
    ("R", "Back to the script's camera"),
    ("Space", "Play or pause"),
    ("Left, Right", "Step one frame"),
    ("Home", "Back to frame 0"),
    ("C", "Chequerboard background"),
    ("U", "Show or hide the panels"),
    ("F5", "Reload, and drop the inspector's edits"),
    ("F12", "Save a screenshot"),
    ("Esc", "Close this, put the probe away, or pause a script that takes input"),
    ("Alt", "Reach all this while a script takes input"),
    (if cfg!(target_os = "macos") { "Cmd+Q" } else { "Ctrl+Q" }, "Quit"),
    ("Drop a file, or paste its path", "Open a script, a model or a shader"),
];

pub(super) fn show(context: &egui::Context, open: &mut bool) {
    let window = egui::Window::new("Keys")
        .open(open)
        .collapsible(false)
        .resizable(false)
        .anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]);
    window.show(context, |ui| {
        egui::Grid::new("keys").striped(true).show(ui, |ui| {
            for (key, meaning) in KEYS {
                ui.strong(key);
                ui.label(meaning);
                ui.end_row();
            }
        });
    });
}
