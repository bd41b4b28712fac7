//! The overlay that lists the keys.

const KEYS: [(&str, &str); 25] = [
    ("Click", "Select a node, go to its line, and probe the pixel"),
    ("Drag", "Orbit"),
    ("Right, middle or Shift drag", "Pan"),
    ("Wheel", "Zoom"),
    ("F", "Frame the scene"),
    ("R", "Back to the script's camera"),
    ("Space", "Play or pause"),
    ("Left, Right", "Step one frame"),
    ("Home", "Back to frame 0"),
    ("C, G, M", "Chequerboard; axes and grid; the script's own pixels, magnified"),
    ("U", "Show or hide the panels"),
    ("F5", "Reload, and drop the inspector's edits"),
    ("F12", "Save a screenshot"),
    ("Esc", "Close this, leave the code, put the probe away, or pause a script that takes input"),
    ("Alt", "Reach all this while a script takes input"),
    ("Ctrl+E", "Go to the code"),
    ("Ctrl+S", "Save"),
    ("Ctrl+Z, Ctrl+Shift+Z", "Undo, redo"),
    ("Ctrl+F", "Find"),
    ("Ctrl+Space", "Complete a name"),
    ("Ctrl+/", "Comment lines out, or in"),
    ("Ctrl+drag a number", "Change it; with Shift, finely"),
    ("Ctrl+click a name", "Go to where it is declared"),
    ("Ctrl+Q", "Quit"),
    ("Drop a file, or paste its path", "Open a script, a model or a shader"),
];

pub(super) fn show(context: &egui::Context, open: &mut bool) {
    let window = egui::Window::new("Keys")
        .open(open)
        .collapsible(false)
        .resizable(false)
        .vscroll(true)
        .default_height(context.content_rect().height().min(640.0) - 70.0)
        .anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]);
    window.show(context, |ui| {
        egui::Grid::new("keys").striped(true).show(ui, |ui| {
            for (key, meaning) in KEYS {
                ui.strong(super::keys::spelt(key));
                ui.label(meaning);
                ui.end_row();
            }
        });
    });
}
