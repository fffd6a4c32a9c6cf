using CalGrid.Numerics.Analytics.Underlyings;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simulation;
using CalGrid.Numerics.Statistics;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Analytics.Tracking;

/// <summary>What 1 invested at the start of a window had become.</summary>
/// <param name="Time">Null for undated data.</param>
public sealed record GrowthPoint(DateTime? Time, double Portfolio, double Benchmark);

/// <summary>
/// How a portfolio followed its benchmark through a window, with its weights restored at every step and cash earning nothing.
/// </summary>
/// <param name="Observations">The returns of the window.</param>
/// <param name="TrackingError">The standard deviation of the difference in simple returns, a year.</param>
/// <param name="BuyAndHoldTrackingError">The same if the weights are left to drift from the start of the window.</param>
/// <param name="ExcessReturn">The mean of that difference, a year.</param>
/// <param name="Correlation">Of the two returns; null if one is constant.</param>
/// <param name="Growth">At up to 250 times.</param>
public sealed record TrackingRecord(
    DateTime? From,
    DateTime? To,
    int Observations,
    double TrackingError,
    double BuyAndHoldTrackingError,
    double ExcessReturn,
    double? Correlation,
    IReadOnlyList<GrowthPoint> Growth);

/// <summary>Assets and their benchmark through a window of history, and the scenarios that it gives.</summary>
/// <param name="Benchmark">Its place among the instruments; null for the equal-weight index of them all, restored at every step.</param>
internal sealed record TrackingHistory(JointHistory History, int? Benchmark)
{
    private const int MostGrowthPoints = 250;

    public IReadOnlyList<string> Assets => WithoutBenchmark(History.Instruments);

    /// <summary>Each period of the history as an equally likely scenario.</summary>
    public ScenarioSet Replay(int period, double budget) => ScenariosOf(History.LogReturns(period), budget);

    /// <summary>
    /// Scenarios in which each instrument's return has the law of its own fit. They are joined by the history's ranks: a scenario takes
    /// a random period, and gives each instrument the quantile that its return had in that period.
    /// </summary>
    /// <param name="models">For each instrument, a fit of a model with paths.</param>
    public Computation<ScenarioSet> Simulate(IReadOnlyList<ModelInMarket> models, int period, int count, double budget, long seed)
    {
        var laws = models.Select((model, index) =>
            HorizonSampler.Plan(((IPathModel)model.Model).CreatePaths(model.Input), [period], count, seed + index + 1));
        return Computation.All(laws).Select(sorted =>
        {
            var past = History.LogReturns(period);
            var random = new RandomStream(seed, 0);
            int[] periods = [.. Enumerable.Range(0, count).Select(_ => random.Next(past[0].Length))];
            double[] Arrange(int instrument)
            {
                var returns = new double[count];
                var order = Enumerable.Range(0, count).OrderBy(scenario => past[instrument][periods[scenario]]);
                foreach (var (rank, scenario) in order.Index())
                {
                    returns[scenario] = models[instrument].Scale.Fraction * sorted[instrument][0][rank];
                }

                return returns;
            }

            return ScenariosOf([.. Enumerable.Range(0, models.Count).Select(Arrange)], budget);
        });
    }

    public TrackingRecord Record(IReadOnlyList<Holding> holdings, double stepsPerYear)
    {
        var growths = Growths(History.LogReturns());
        var benchmark = BenchmarkOf(growths);
        var names = History.Instruments.ToList();
        var held = holdings.Select(holding => (holding.Weight, Index: names.IndexOf(holding.Instrument))).ToList();
        double Drifted(int time) =>
            1 + held.Sum(asset => asset.Weight * ((History.Closes[asset.Index][time] / History.Closes[asset.Index][0]) - 1));
        double[] restored = [.. benchmark.Select((_, step) => 1 + held.Sum(asset => asset.Weight * (growths[asset.Index][step] - 1)))];
        double[] gaps = [.. restored.Zip(benchmark, (own, other) => own - other)];
        var correlation = Correlation.Pearson(restored, benchmark);
        return new(
            History.From,
            History.To,
            gaps.Length,
            gaps.StandardDeviation() * Math.Sqrt(stepsPerYear),
            benchmark.Select((other, step) => (Drifted(step + 1) / Drifted(step)) - other).StandardDeviation() * Math.Sqrt(stepsPerYear),
            gaps.Mean() * stepsPerYear,
            double.IsFinite(correlation) ? correlation : null,
            Compound(restored, benchmark));
    }

    private static double[][] Growths(double[][] logReturns) =>
        Array.ConvertAll(logReturns, returns => Array.ConvertAll(returns, Math.Exp));

    private TItem[] WithoutBenchmark<TItem>(IEnumerable<TItem> items) => [.. items.Where((_, index) => index != Benchmark)];

    private double[] BenchmarkOf(double[][] growths) =>
        Benchmark is { } index ? growths[index] : [.. growths[0].Select((_, step) => growths.Average(growth => growth[step]))];

    private ScenarioSet ScenariosOf(double[][] logReturns, double budget)
    {
        var (growths, prices) = (Growths(logReturns), WithoutBenchmark(History.Closes.Select(closes => closes[^1])));
        return new(
            prices,
            [.. WithoutBenchmark(growths).Zip(prices, (growth, price) => Array.ConvertAll(growth, factor => price * factor))],
            Array.ConvertAll(BenchmarkOf(growths), growth => budget * growth),
            Array.ConvertAll(growths[0], _ => 1.0 / growths[0].Length));
    }

    private List<GrowthPoint> Compound(double[] portfolio, double[] benchmark)
    {
        List<GrowthPoint> points = [new(History.From, 1, 1)];
        foreach (var (step, growth) in portfolio.Index())
        {
            points.Add(new(
                History.From is null ? null : History.Times[step + 1],
                points[^1].Portfolio * growth,
                points[^1].Benchmark * benchmark[step]));
        }

        return [.. Thinning.Evenly(points, MostGrowthPoints)];
    }
}
