namespace CalGrid.Numerics.Statistics;

/// <summary>The outcome of a test. A small p-value rejects the forecasts.</summary>
/// <param name="Statistic">The test's statistic.</param>
/// <param name="PValue">The chance of one at least as extreme, were the hypothesis true.</param>
public sealed record TestOutcome(double Statistic, double PValue)
{
    internal static TestOutcome Of(ChiSquaredTest test) => new(test.Statistic, test.PValue);

    /// <summary>A likelihood ratio, which rounding may have left just under 0.</summary>
    internal static TestOutcome OfRatio(double statistic, int degrees) => Of(new ChiSquaredTest("", Math.Max(0, statistic), degrees));
}
