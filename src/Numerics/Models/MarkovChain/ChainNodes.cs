using CalGrid.Numerics.Pricing.Quotes;

namespace CalGrid.Numerics.Models.MarkovChain;

/// <summary>Lays out the dates of a chain: one for each expiry, with its nodes and its prior variance.</summary>
internal static class ChainNodes
{
    private const double Deviations = 8;
    private const double CoreDeviations = 1.5;
    private const double BeyondStrikes = 1.2;

    // A prior that had next to no variance between two expiries could not be bent to their smiles.
    private const double LeastForwardVariance = 0.25;

    /// <summary>Nodes that crowd at the forward and widen with time.</summary>
    /// <param name="volatility">The prior's; null for that at the money.</param>
    public static IReadOnlyList<ChainDate> Widening(IReadOnlyList<Benchmark> benchmarks, double? volatility, int count)
    {
        var (lowest, highest) = (0.0, 0.0);
        return Dates(benchmarks, volatility, (smile, variance) =>
        {
            var deviation = Math.Sqrt(variance);
            lowest = new[] { 1.02 * lowest, (-Deviations * deviation) - (variance / 2), BeyondStrikes * Math.Log(smile[0].Strike) }.Min();
            highest = new[] { 1.02 * highest, Deviations * deviation, BeyondStrikes * Math.Log(smile[^1].Strike) }.Max();
            var core = CoreDeviations * deviation;
            var places = MathNet.Numerics.Generate.LinearSpaced(count, Math.Asinh(lowest / core), Math.Asinh(highest / core));
            return Array.ConvertAll(places, place => Math.Exp(core * Math.Sinh(place)));
        });
    }

    /// <summary>The same nodes at every date, evenly spaced in the log price. The two ends absorb.</summary>
    public static IReadOnlyList<ChainDate> Shared(IReadOnlyList<Benchmark> benchmarks, double? volatility, int count, double halfWidth)
    {
        var nodes = Array.ConvertAll(MathNet.Numerics.Generate.LinearSpaced(count, -halfWidth, halfWidth), Math.Exp);
        return Dates(benchmarks, volatility, (_, _) => nodes);
    }

    /// <summary>
    /// The strikes, and a dummy node at each end (section 6). A dummy is moved out if it must be, to clear the date before.
    /// </summary>
    public static IReadOnlyList<ChainDate> AtStrikes(IReadOnlyList<Benchmark> benchmarks, double? volatility, double gap)
    {
        var (lowest, highest) = (1.0, 1.0);
        return Dates(benchmarks, volatility, (smile, _) =>
        {
            if (smile.Count < 2)
            {
                throw new InputException($"prior=trinomial needs two strikes at each expiry, but {smile[0].Maturity:G4} years has one.");
            }

            var (below, above) = Dummies([.. smile.Select(benchmark => benchmark.Strike)], gap);
            lowest = Math.Min(below > 0 ? below : smile[0].Strike / 2, 0.999 * lowest);
            highest = Math.Max(above, 1.001 * highest);
            return [lowest, .. smile.Select(benchmark => benchmark.Strike), highest];
        });
    }

    public static (double Lowest, double Highest) Dummies(double[] strikes, double gap) =>
        (strikes[0] - (gap * (strikes[1] - strikes[0])), strikes[^1] + (gap * (strikes[^1] - strikes[^2])));

    private static List<ChainDate> Dates(
        IReadOnlyList<Benchmark> benchmarks, double? volatility, Func<IReadOnlyList<Benchmark>, double, double[]> nodesOf)
    {
        List<ChainDate> dates = [];
        foreach (var expiry in benchmarks.GroupBy(benchmark => benchmark.Maturity))
        {
            List<Benchmark> smile = [.. expiry.OrderBy(benchmark => benchmark.Strike)];
            var (start, before) = dates.Count == 0 ? (0, 0) : (dates[^1].Maturity, dates[^1].Variance);
            var rate = Math.Pow(volatility ?? Benchmark.AtTheMoney(smile), 2);
            var variance = Math.Max(rate * expiry.Key, before + (LeastForwardVariance * rate * (expiry.Key - start)));
            dates.Add(new ChainDate(expiry.Key, nodesOf(smile, variance), variance));
        }

        return dates;
    }
}
