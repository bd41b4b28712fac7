// A fresh value of each type, for the expressions in calls.tsv.
fn aVec2() { Vec2(1, 2) }
fn aVec3() { Vec3(1, 2, 2) }
fn aColor4f() { Color4f(1, 0.5, 0.25, 0.5) }
fn aColor4ub() { Color4ub(10, 20, 30, 40) }
fn aBox() { Box(1, 0, 0, 2, 4, 6) }
fn aRect() { Rect(0, 1, 4, 2) }
fn aLine3() { Line3([0, 0, 0], [0, 1, 0]) }
fn aSphere() { Sphere([0, 1, 0], 2) }
fn aSRT() { SRT([1, 2, 3], [1, 0, 0], [0, 1, 0]) }
fn aMatrix4x4() { Matrix4x4().translate(1, 2, 3) }
fn aMeshBuilder() { MeshBuilder().addBox(aBox()) }
fn aMesh() { createBox(aBox()) }
fn aVertexDescription() { VertexDescription() }
fn aGeometryNode() { GeometryNode(aMesh()).moveRel([0, 1, 0]) }
fn aListNode() { ListNode().addChild(aGeometryNode()).addChild(ListNode()).addChild(ListNode()) }
fn aNode() { aListNode().moveRel([2, 0, 0]).addState(aState()) }
fn aPathNode() { let path = PathNode(); path.createWaypoint(SRT(), 0); path.createWaypoint(aSRT(), 1); path }
fn aCameraNode() { CameraNode() }
fn aLightNode() { LightNode() }
fn aState() { MaterialState() }
fn aMaterialState() { MaterialState() }
fn aLightingState() { LightingState(LightNode()) }
fn aAlphaTestState() { AlphaTestState() }
fn aAlphaTestParameters() { AlphaTestParameters() }
fn aDepthState() { DepthState() }
fn aCullFaceState() { CullFaceState() }
fn aPolygonModeState() { PolygonModeState() }
fn aPolygonModeParameters() { PolygonModeParameters() }
fn aPointParameterState() { PointParameterState() }
fn aGroupState() { GroupState().addState(aState()) }
fn aScriptedState() { ScriptedState(|| ()) }
fn aScriptedNodeRendererState() { ScriptedNodeRendererState(|| ()) }
fn aTransparencyRenderer() { TransparencyRenderer() }
fn aBlendingState() { BlendingState() }
fn aBlendingParameters() { BlendingParameters() }
fn aTexture() { createChessTexture(4, 4, 1) }
fn aTextureState() { TextureState(aTexture()) }
fn aShader() { Shader::createShader(wgsl()) }
fn aUniform() { Uniform("alpha", 1) }
fn aShaderState() { ShaderState(aShader()).setUniform("alpha", 1) }
fn aShaderUniformState() { ShaderUniformState().setUniform("alpha", 1) }
fn aImage() { loadImage("scripts/recipes/golden.png") }
fn aSceneManager() { getSceneManager() }
fn aFrameContext() { frameContext }
fn aRand() { Rand::setSeed(1); Rand }
fn wgsl() { "struct Uniforms { alpha: f32 } fn fragment(in: Fragment) -> vec4f { return in.color * uniforms.alpha; }" }
selectScene(aNode());
