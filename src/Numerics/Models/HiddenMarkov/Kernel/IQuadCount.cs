namespace CalGrid.Numerics.Models.HiddenMarkov.Kernel;

/// <summary>Tells the JIT when the experts fit in one quad, the usual case, so that it drops the loops over quads.</summary>
internal interface IQuadCount
{
    static abstract nint Of(int quads);
}

internal readonly struct OneQuad : IQuadCount
{
    public static nint Of(int quads) => 1;
}

internal readonly struct AnyQuads : IQuadCount
{
    public static nint Of(int quads) => quads;
}
