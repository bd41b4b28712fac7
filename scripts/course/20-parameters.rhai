// Parameters.

let petals = param("petals", 12, #{ min: 3, max: 16 });
let center = "saddlebrown";

let scene = ListNode();
for i in 0..5 {
    let petal = GeometryNode(createCircle(1, 48))
        .setScale(0.13, 0.5, 1).setPosition(0, 0.8, 0)
        .setColor(hsv(0.9 + 0.1 * sin(i), 0.55, 1));
    scene += ListNode().addChild(petal)
        .rotateLocal_deg(i * 72, [0, 0, 1]);
}
scene += GeometryNode(createCircle(0.4, 48))
    .setPosition(0, 0, 1).setColor(center);

// ---- The stage. ----
configure(#{ size: [400, 300] });
setBGColor("#161b26");
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho()
    .setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

// ---- The text and the tasks that the window shows. ----
task("Make the flower follow [[petals]]: so many of them, evenly spread.",
    |image| { for i in 0..2 * petals { let turn = i * PI / petals; if image.matches(round(200 + 100 * sin(turn)), round(150 - 100 * cos(turn)), getBGColor()) == (i % 2 == 0) { return false; } } true },
    #{ hint: "The 5 and the 72 both depend on it. A whole turn is [[360.0]]: without the [[.0]], the division would round." });
task("Make the centre's colour a parameter, and gold.",
    |image| image.matches(200, 150, "gold"),
    #{ hint: "[[param(\"center\", Color4f(\"gold\"))]] gives a colour picker." });

lesson("Parameters", `
A script is a recipe, not a drawing. Name the numbers that matter, work the rest out from them, and one script makes a
whole family of pictures.

[[param]] hands such a value to the outside. It takes a name and a default, and the default's type decides the widget in
the parameters:

    param("petals", 12, #{ min: 3, max: 16 })
    param("center", Color4f("gold"))

The slider does nothing yet, because nothing uses [[petals]].

The command line sets the same values, and can try many at once:

    pellucid render 20-parameters.rhai
        --sweep petals=3,5,8,13 --sheet flowers.png
`);
