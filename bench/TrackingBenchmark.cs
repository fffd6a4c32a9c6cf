using CalGrid.Bench.Harness;
using CalGrid.Numerics.Analytics.Tracking;
using CalGrid.Numerics.Requests;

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
            ("lots", 12, 100, new() { Budget = 100_000, Lot = 100 }),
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
