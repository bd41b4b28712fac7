// A regression test: it exits with 1 if the tutorial no longer looks as it did, and leaves the new picture to look at.
//   pellucid run scripts/recipes/golden-test.rhai
// To accept a change:
//   pellucid run scripts/recipes/golden-test.rhai -D update=true --out-dir scripts/recipes
import "../blending";

let picture = render(#{ size: [160, 120], samples: 1 });
if param("update", false) {
    picture.save("golden.png");
} else {
    let result = picture.compare(loadImage("golden.png"), 2);
    // Drivers may differ in a few pixels along edges.
    let passes = result.share < 0.005;
    if !passes { picture.save("actual.png"); }
    assert(passes, `${result.differingPixels} pixels differ, by up to ${result.maxDifference}; see actual.png`);
    print("matches golden.png");
}
