let a = BlendingState().setBlendFuncSeparate(BlendFunc::SRC_ALPHA, BlendFunc::ONE, BlendFunc::ONE, BlendFunc::ONE);
let b = BlendingState("additive");
let c = BlendingState(#{ blendSrcRgb: "Source Alpha", blendDestRgb: "One", blendDestAlpha: "One" });
let d = BlendingState(#{ ColorSourceBlend: "SourceAlpha", ColorDestinationBlend: "One", AlphaDestinationBlend: "One" });
for state in [b, c, d] {
    assert(state.getBlendFuncSrcRGB() == a.getBlendFuncSrcRGB() && state.getBlendFuncDstAlpha() == a.getBlendFuncDstAlpha());
}
