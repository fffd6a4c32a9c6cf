namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>What, if anything, is wrong with an optimum.</summary>
internal enum Verdict
{
    Sound,

    /// <summary>An expert is narrow and fits a few scattered observations.</summary>
    Narrow,

    /// <summary>An expert's noise is at the floor: it fits its observations exactly, as happens with repeated returns.</summary>
    Collapsed,
}

/// <summary>
/// The rule for optima that owe their likelihood to an expert which fits a handful of observations almost exactly.
/// Being narrow is not enough: a real quiet regime, such as a currency peg, holds many observations or lasts.
/// </summary>
internal static class SpuriousExperts
{
    // Noise levels are shares of the sample's standard deviation, and support is observations held for each parameter.
    private const double NarrowNoise = 0.2;
    private const double QuietNoise = 0.5;
    private const double AmpleSupport = 20;
    private const double LeastSupport = 3;
    private const double LastingStay = 0.9;

    public static Verdict Judge(double[] point, double[] occupancy, ExpertLayout layout, double deviation) =>
        Enumerable.Range(0, layout.Experts).Max(expert => Judge(
            noise: point[layout.Noise(expert)],
            deviation,
            support: occupancy[expert] / layout.ParametersPerExpert,
            stay: layout.IsMixture ? 0 : point[layout.Transition(expert, expert)]));

    /// <summary>Judges one expert, whose noise is in the units of a <see cref="ScaledSample"/> with this deviation.</summary>
    /// <param name="stay">The chance that a chain keeps the expert for another step; 0 without a chain.</param>
    public static Verdict Judge(double noise, double deviation, double support, double stay) => (noise / deviation) switch
    {
        _ when noise <= 2 * ExpertLayout.NoiseFloor => Verdict.Collapsed,
        < QuietNoise when support < LeastSupport => Verdict.Narrow,
        < NarrowNoise when support < AmpleSupport && stay < LastingStay => Verdict.Narrow,
        _ => Verdict.Sound,
    };
}
