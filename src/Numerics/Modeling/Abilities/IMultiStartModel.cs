namespace CalGrid.Numerics.Modeling;

/// <summary>A model that scores each of its random starts, so that a comparison can show their spread beside the other models.</summary>
internal interface IMultiStartModel
{
    /// <summary>The mean log score of each sound start over the test window; empty without one.</summary>
    IReadOnlyList<double> TestScoresOfStarts(Fit fit);

    /// <summary>For each sound start, the noise levels of its regimes, largest first.</summary>
    IReadOnlyList<double[]> NoiseOfStarts(Fit fit);
}
