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
    private const double NarrowShareOfDeviation = 0.2;
    private const double ManyObservationsPerParameter = 20;
    private const double FewestObservationsPerParameter = 3;
    private const double LastingStay = 0.9;

    public static Verdict Judge(double[] point, double[] occupancy, ExpertLayout layout, double deviation) =>
        Enumerable.Range(0, layout.Experts).Max(expert =>
        {
            var noise = point[layout.Noise(expert)];
            var support = occupancy[expert] / layout.ParametersPerExpert;
            var lasts = !layout.IsMixture && point[layout.Transition(expert, expert)] >= LastingStay;
            var isSupported = support >= (lasts ? FewestObservationsPerParameter : ManyObservationsPerParameter);
            return noise <= 2 * ExpertLayout.NoiseFloor ? Verdict.Collapsed
                : noise < NarrowShareOfDeviation * deviation && !isSupported ? Verdict.Narrow
                : Verdict.Sound;
        });
}
