// A chart from a table, drawn on the overlay. Save planets.csv, and it follows. The figures are NASA's.
configure(#{ size: [800, 600] });
setBGColor("#fbfaf7");
let colors = #{ rock: "#c2703d", gas: "#e0b04b", ice: "#4f94c4" };
let ink = "#2b2b33";
let faint = "#77777f";
let rows = loadCsv("planets.csv");

let left = 90;
let right = 750;
let floor = 510;
let height = |density| density * 60.0;

let chart = getOverlay();
chart += TextNode("Saturn would float", #{ size: 34, color: ink, align: "left" }).setPosition(50, 56);
chart += TextNode("Mean density of the planets, in g/cm³", #{ size: 19, color: faint, align: "left" }).setPosition(50, 96);
for tick in 0..=6 {
    let y = floor - height.call(tick);
    chart += LineNode([[left, y], [right, y]], #{ width: 1, color: if tick == 0 { ink } else { "#dddbd4" } });
    chart += TextNode(tick, #{ size: 17, color: faint, align: "right" }).setPosition(left - 14, y);
}

let step = (right - left).to_float() / rows.len();
for (row, i) in rows {
    let x = left + (i + 0.5) * step;
    let tall = height.call(row.density);
    chart += GeometryNode(createRectangle(0.7 * step, tall)).setColor(colors[row.kind]).setPosition(x, floor - tall / 2);
    chart += TextNode(row.density, #{ size: 17, color: "white" }).setPosition(x, floor - 18);
    chart += TextNode(row.planet, #{ size: 17, color: ink }).setPosition(x, floor + 24);
}

let water = floor - height.call(1);
chart += LineNode([[left, water], [right, water]], #{ color: "#1d4e89", dash: [8, 6] });
chart += TextNode("water", #{ size: 17, color: "#1d4e89" }).setPosition(left + 5.5 * step, water - 15);
selectScene(ListNode());
