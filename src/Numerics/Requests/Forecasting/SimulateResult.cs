using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Requests;

/// <summary>One simulated path. The start is not part of it.</summary>
/// <param name="Returns">The log return of each step or trade, in the unit of the data that was fitted.</param>
/// <param name="Prices">The price after each; null if there is no spot to start from.</param>
/// <param name="Times">The time of each trade; null for a model in regular steps.</param>
public sealed record SimulatedPath(IReadOnlyList<double> Returns, IReadOnlyList<double>? Prices, IReadOnlyList<DateTime>? Times);

/// <summary>The answer to a <see cref="SimulateRequest"/>.</summary>
/// <param name="Model">The model's id.</param>
/// <param name="Paths">The paths. Each depends on the seed and its place in this list alone.</param>
public sealed record SimulateResult(string Model, IReadOnlyList<SimulatedPath> Paths) : Result
{
    private const int StepsShown = 10;

    /// <summary>The instrument whose fit was used, if any.</summary>
    public string? Instrument { get; init; }

    /// <summary>The version of that fit.</summary>
    public int? Version { get; init; }

    /// <summary>The price at the start, if there is one.</summary>
    public double? Spot { get; init; }

    private int Steps => Paths[0].Returns.Count;

    private bool AreTrades => Paths is [{ Times: not null }, ..];

    private bool AreRates => Models.Catalog.Find(Model) is Modeling.RateModel;

    internal override IEnumerable<Table> Describe()
    {
        if (Paths.Count == 0)
        {
            return [];
        }

        var returns = new RunningStatistics(Paths.SelectMany(path => path.Returns));
        var origin = Instrument is null ? Model : $"{Instrument} {Model}, version {Version}";
        return
        [
            Table.OfFacts(
                $"{origin}: {Text.Count(Paths.Count, "simulated path")} of {Text.Count(Steps, AreTrades ? "trade" : "step")}",
                ("spot", Spot),
                (AreRates ? "mean change" : "mean return", returns.Mean),
                ("standard deviation", returns.StandardDeviation),
                ("excess kurtosis", returns.Kurtosis),
                ("last trade", Paths.Max(path => path.Times?[^1]))),
            Spread(),
        ];
    }

    /// <summary>A file that <c>calibrate</c> reads. The symbol says that it is simulated, and makes each path an instrument.</summary>
    internal override Table Export()
    {
        var rows =
            from path in Paths.Index()
            let symbol = Paths.Count == 1 ? "simulated" : $"simulated-{path.Index + 1}"
            from step in Enumerable.Range(0, Steps)
            select AreTrades
                ? new object?[] { symbol, path.Item.Times![step], path.Item.Prices![step] }
                : Spot is null
                    ? [symbol, path.Index + 1, step + 1, path.Item.Returns[step]]
                    : [symbol, path.Index + 1, step + 1, path.Item.Returns[step], path.Item.Prices![step]];
        Column[] columns = AreTrades
            ? ["symbol", "time", "price"]
            : AreRates ? ["symbol", "path", "step", "change", "rate"]
            : ["symbol", "path", "step", "return", .. Spot is null ? [] : new Column[] { "price" }];
        return new Table("Paths", columns, rows);
    }

    private Table Spread()
    {
        double[] shares = Paths.Count == 1 ? [0.5] : [0.01, 0.05, 0.5, 0.95, 0.99];
        IReadOnlyList<object?> Row(int steps)
        {
            var values = Paths.Select(path => path.Prices?[steps - 1] ?? path.Returns.Take(steps).Sum()).Order().ToArray();
            return [steps, .. shares.Select(share => (object)SortedArrayStatistics.Quantile(values, share))];
        }

        var shown = Enumerable.Range(1, StepsShown).Select(part => (int)Math.Ceiling(Steps * (double)part / StepsShown)).Distinct();
        return new Table(
            Spot is null ? "Log return since the start" : AreRates ? "Rate" : "Price",
            ["step", .. shares.Select(share => new Column(Paths.Count == 1 ? "value" : $"{share * 100:F0}%"))],
            shown.Select(Row))
        {
            Note = "To write every step, give --out FILE.csv.",
        };
    }
}
