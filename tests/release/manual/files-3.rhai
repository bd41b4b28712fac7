let rows = loadCsv("models/heights.csv");    // [#{ name: "low", height: 0.5 }, …]
let chart = ListNode();
for (row, i) in rows { chart += GeometryNode(createBox(Box(i, row.height / 2.0, 0, 0.8, row.height, 0.8))).setName(row.name); }
selectScene(chart);
