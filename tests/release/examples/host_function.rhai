// `column` comes from host_function.rs.
let scene = ListNode();
let columns = param("columns", 8);
for i in 0..columns {
    let color = Color4f([0.1, 0.3, 0.7], [0.8, 0.4, 0.1], i.to_float() / columns);
    scene += column(3 + 2 * sin(i * 0.6)).moveRel([i, 0, 0]).addState(MaterialState(color));
}
selectScene(scene);
