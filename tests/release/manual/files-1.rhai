let texture = createChessTexture(256, 256, 16).setFilter("linear").setWrap("mirror").planMipmapCreation();
selectScene(GeometryNode(createGrid(10, 10, 1, 1)).addState(TextureState(texture)));
