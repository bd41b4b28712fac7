let house = loadModel("models/house.obj", #{ shaded: true });    // a ListNode, with materials and textures
let gem = GeometryNode(loadMesh("models/gem.ply")).moveRel([3, 1, 0]);    // one mesh
selectScene(ListNode().addChild(house).addChild(gem));
