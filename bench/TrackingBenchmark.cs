using System.Numerics.Tensors;
using CalGrid.Bench.Harness;
using CalGrid.Numerics.Analytics.Tracking;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Bench;

/// <summary>The decomposition beside the direct integer programme, on one core, which decides the default method.</summary>
internal sealed class TrackingBenchmark : IBenchmark
{
    private const double SecondsAllowed = 10;

    private static readonly DateOnly LastDay = new(2015, 12, 31);

    public string Name => "tracking";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        var stocks = new Stocks(context);
        (string Rule, int Assets, int Days, TrackingRules Rules)[] problems =
        [
            ("at most 4 names", 12, 100, new() { MaxNames = 4 }),
            ("at most 4 names", 12, 1460, new() { MaxNames = 4 }),
            ("weights of 15% or none", 12, 100, new() { MinWeight = 0.15 }),
            ("weights of 15% or none", 12, 1460, new() { MinWeight = 0.15 }),
            ("lots", 8, 1460, new() { Budget = 100_000, Lot = 100, KeepCash = true }),
            ];
        foreach (var (rule, assets, days, rules) in problems)
        {
            var request = new OptimizeRequest
            {
                Instruments = [.. stocks.Instruments.Take(assets).Select(HistorySource.Of)],
                From = LastDay.AddDays(-days),
                To = LastDay,
                Rules = rules,
                TimeLimit = SecondsAllowed,
            };
            yield return Duel(stocks.Runner, request, rule);
        }

        yield return Duel(stocks.Runner, Invented(20, 64, new() { Budget = 100, MinTrade = 10, Lot = 5 }), "lots, invented");
        yield return Duel(stocks.Runner, Invented(100, 1000, new() { Budget = 100 }), "no rule, invented");
    }

    // Assets that move with three factors and some noise, against their equal-weight index.
    private static OptimizeRequest Invented(int assets, int scenarios, TrackingRules rules)
    {
        var random = new RandomStream(1, 0);
        double[] Draw(int count, Func<double> next) => [.. Enumerable.Range(0, count).Select(_ => next())];
        var prices = Draw(assets, () => random.NextUniform(0.8, 1.3));
        var loadings = Array.ConvertAll(prices, _ => Draw(3, () => random.NextUniform(0, 0.06)));
        var growths = Enumerable.Range(0, scenarios)
            .Select(_ => Draw(3, random.NextNormal))
            .Select(factors => Array.ConvertAll(loadings, own =>
                1 + TensorPrimitives.Dot<double>(own, factors) + (0.01 * random.NextNormal())))
            .ToList();
        var table = new ScenarioTable(
            [.. prices.Select((_, asset) => $"A{asset}")],
            [.. growths.Select(row => row.Zip(prices, (growth, price) => growth * price).ToArray())],
            [.. growths.Select(row => rules.Budget * row.Average())]);
        return new OptimizeRequest { Table = table with { Prices = prices }, Rules = rules, TimeLimit = SecondsAllowed };
    }

    private static Figure Duel(LocalRunner runner, OptimizeRequest request, string rule)
    {
        (double Seconds, OptimizeResult Result) Solve(TrackingMethod method)
        {
            OptimizeResult? result = null;
            return (Timing.Seconds(() => result = runner.Run(request with { Method = method })), result!);
        }

        static string Account((double Seconds, OptimizeResult Result) run)
        {
            var found = run.Result.Portfolios[0];
            return $"{run.Seconds:F2} s, {found.Status} at {found.Objective:F3}, gap {found.Gap:G3}, {found.Nodes} nodes";
        }

        // The first run of each compiles its code.
        Array.ForEach(Enum.GetValues<TrackingMethod>(), method => runner.Run(request with { Method = method, TimeLimit = 0.5 }));
        var (decomposed, direct) = (Solve(TrackingMethod.Decomposition), Solve(TrackingMethod.Direct));
        return new(
            $"direct time over the decomposition's: {rule}, {direct.Result.Assets} assets, {direct.Result.Scenarios} scenarios",
            direct.Seconds / decomposed.Seconds,
            $"direct {Account(direct)}; decomposition {Account(decomposed)}");
    }
}
