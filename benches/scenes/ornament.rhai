// A model to save as a GLB: 4,000 triangles, and four maps of 512x512.

let map = |scale| createNoiseTexture(512, 512, false, scale).createMipmaps();
let material = PbrMaterialState(#{
    baseColorTexture: map.call(0.02), metallicRoughnessTexture: map.call(0.03), normalTexture: map.call(0.05), emissiveTexture: map.call(0.01),
});
selectScene(GeometryNode(createSphere(32, 64)).addState(material));
