// A small game. The bat follows the pointer or the arrow keys, and a click or the space bar takes over from the
// computer. `--record game.json` keeps a game, and `pellucid render … --input game.json -o game.mp4` films it.
configure(#{ size: [800, 600], fps: 60 });
setBGColor("#12141f");
let board = getOverlay();

fn block(width, height, color) { GeometryNode(createRectangle(width, height)).setColor(color) }

let bricks = [];
for row in 0..6 {
    for column in 0..10 {
        let brick = block(70, 24, colormap("plasma", 0.9 - 0.11 * row)).setPosition(58 + 76 * column, 90 + 30 * row);
        bricks.push(brick);
        board += brick;
    }
}
let bat = block(110, 14, "#dfe4f5");
let trail = LineNode([], #{ width: 8, color: "#8fd3ff50" });
let ball = GeometryNode(createCircle(9)).setColor("#8fd3ff");
let status = TextNode("", #{ size: 22, align: "left" }).setPosition(23, 36);
let message = TextNode("Click to play", #{ size: 36 }).setPosition(400, 400);
for node in [bat, trail, ball, status, message] { board += node; }

let game = #{ playing: false, lives: 3, score: 0, bat: 400.0, pointer: 0.0, at: Vec2(400, 530), speed: Vec2(190, -380), path: [] };
let serve = || {
    game.at = Vec2(game.bat, 530);
    game.speed = Vec2(random(-220, 220), -380);
    game.path = [];
};
let start = || if !game.playing {
    for brick in bricks { brick.activate(); }
    game += #{ playing: true, lives: 3, score: 0 };
    message.setText("");
    serve.call();
};
let finish = |text| {
    game.playing = false;
    message.setText(`${text} Click to play again`);
};
onClick(start);
onKey(|event| if event.key == "space" { start.call() });

onFrame(|frame| {
    if !game.playing { game.bat = lerp(game.bat, game.at.x + 20, 0.3); }
    else if frame.mouse.x != game.pointer { game.bat = frame.mouse.x; }
    game.pointer = frame.mouse.x;
    if frame.isKeyDown("left") { game.bat -= 600 * frame.dt; }
    if frame.isKeyDown("right") { game.bat += 600 * frame.dt; }
    game.bat = clamp(game.bat, 55, 745);

    game.at += game.speed * frame.dt;
    if abs(game.at.x - 400) > 391 { game.speed.x = abs(game.speed.x) * sign(400 - game.at.x); }
    if game.at.y < 9 { game.speed.y = abs(game.speed.y); }
    if abs(game.at.y - 560) < 16 && abs(game.at.x - game.bat) < 64 { game.speed = Vec2(7 * (game.at.x - game.bat), -380); }
    for brick in bricks {
        let x = abs(game.at.x - brick.position.x) - 44;
        let y = abs(game.at.y - brick.position.y) - 21;
        if brick.isActive() && max(x, y) < 0 {
            brick.deactivate();
            game.speed = reflect(game.speed, if x > y { Vec2(1, 0) } else { Vec2(0, 1) });
            game.score += 1;
            if game.playing && game.score == 60 { finish.call("Cleared!"); }
            break;
        }
    }
    if game.at.y > 620 {
        if game.playing { game.lives -= 1; }
        if game.playing && game.lives == 0 { finish.call("Game over."); }
        serve.call();
    }

    game.path.push(game.at);
    game.path.chop(12);
    trail.setPoints(game.path);
    ball.setPosition(game.at.x, game.at.y);
    bat.setPosition(game.bat, 560);
    status.setText(`Score ${game.score}    Lives ${game.lives}`);
});
selectScene(ListNode());
