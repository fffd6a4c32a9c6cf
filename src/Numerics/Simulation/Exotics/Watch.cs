using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Simulation.Exotics;

/// <summary>When a contract looks at a path. Contracts with equal watches are read from the same summary of it.</summary>
/// <param name="Years">Rising times, of which the last is the maturity.</param>
/// <param name="Watched">How many of them, from the first, are the contract's dates.</param>
/// <param name="StandsForAll">Whether the times stand in for continuous watching.</param>
/// <param name="Bridges">Whether the extremes between the times are drawn too, which needs a continuous path.</param>
internal sealed record Watch(Schedule Years, int Watched, bool StandsForAll, bool Bridges)
{
    private const int FewestSteps = 64;
    private const int MostSteps = 512;

    public static Watch Of(Contract contract, PathClock clock)
    {
        var maturity = contract.Maturity;
        if (contract.Exotic is { Dates: null, Kind: ContractKind.Barrier or ContractKind.Asian or ContractKind.Lookback })
        {
            var steps = clock.StepsPerYear is { } perYear ? WholeSteps(maturity, perYear) : EvenSteps(maturity);
            return new(new(steps), steps.Length, true, clock.IsContinuous && contract.Kind != ContractKind.Asian);
        }

        var dates = contract.Exotic?.Dates?.Times ?? [maturity];
        return new(new([.. dates.Append(maturity).Distinct()]), dates.Length, false, false);
    }

    /// <summary>The weight of each time in the average, after that of today: trapezoids, or equal weights on dates.</summary>
    public (double Today, double[] Later) AverageWeights()
    {
        var times = Years.Times;
        double Trapezoid(int index) =>
            (times[Math.Min(index + 1, times.Length - 1)] - (index > 0 ? times[index - 1] : 0)) / (2 * times[^1]);
        return StandsForAll
            ? (times[0] / (2 * times[^1]), [.. times.Select((_, index) => Trapezoid(index))])
            : (0, [.. times.Select((_, index) => index < Watched ? 1.0 / Watched : 0)]);
    }

    private static double[] WholeSteps(double maturity, double perYear) =>
        [.. Enumerable.Range(1, Math.Max((int)Math.Ceiling((maturity * perYear) - 1e-6) - 1, 0)).Select(step => step / perYear), maturity];

    private static double[] EvenSteps(double maturity)
    {
        var count = (int)Math.Clamp(maturity * Maturity.DaysPerYear / 2, FewestSteps, MostSteps);
        return [.. Enumerable.Range(1, count).Select(step => step == count ? maturity : maturity * step / count)];
    }
}
