using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Analytics.Tracking;

/// <summary>The parts that the master and the direct programme share. The weights are the first variables of both.</summary>
internal static class PortfolioProgram
{
    private const double Infinity = double.PositiveInfinity;

    /// <summary>The weights with the budget and the minimum investment.</summary>
    /// <param name="gainOnLead">What the cost gains for each unit of expected lead.</param>
    public static void AddWeights(this LinearProgram program, TrackingProblem problem, double gainOnLead, bool relaxed)
    {
        for (var asset = 0; asset <= problem.Assets; asset++)
        {
            program.AddVariable(0, problem.Ceiling(asset, relaxed), gainOnLead * problem.MeanLeads[asset]);
        }

        program.AddRow(1, 1, Enumerable.Range(0, problem.Assets + 1).Select(asset => (asset, 1.0)));
        if (problem.Rules.MinInvestment is > 0 and var units)
        {
            program.AddRow(1, Infinity, Enumerable.Range(0, problem.Assets).Select(asset => (asset, problem.Units(asset, 1) / units)));
        }
    }

    /// <summary>
    /// A variable for each asset that is 1 if it is held, with the limits on names. The paper ties it to the weight from below alone,
    /// which would let a greatest number of names be ignored.
    /// </summary>
    public static int[] AddIndicators(this LinearProgram program, TrackingProblem problem, bool integer)
    {
        int[] indicators = [.. problem.Ranges.Select(range => program.AddVariable(0, range.IsEmpty ? 0 : 1, 0, integer))];
        foreach (var (asset, range) in problem.Ranges.Index().Where(entry => !entry.Item.IsEmpty))
        {
            program.AddRow(-Infinity, 0, (asset, 1), (indicators[asset], -range.Most));
            if (range.Least > 0)
            {
                program.AddRow(0, Infinity, (asset, 1), (indicators[asset], -range.Least));
            }
        }

        program.AddRow(problem.Rules.MinNames, problem.MostNames, indicators.Select(indicator => (indicator, 1.0)));
        return indicators;
    }

    /// <summary>The largest weight of an asset or of the unspent budget. A relaxation drops the rules on trades, lots and names.</summary>
    public static double Ceiling(this TrackingProblem problem, int asset, bool relaxed) =>
        asset == problem.Assets ? 1 : relaxed ? problem.Rules.MaxWeight : problem.Ranges[asset].IsEmpty ? 0 : problem.Ranges[asset].Most;
}
