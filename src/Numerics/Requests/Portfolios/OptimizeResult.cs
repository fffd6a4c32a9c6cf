using CalGrid.Numerics.Analytics.Tracking;
using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>The answer to an <see cref="OptimizeRequest"/>.</summary>
/// <param name="Portfolios">One for each risk weight, in the order given.</param>
public sealed record OptimizeResult(IReadOnlyList<TrackingPortfolio> Portfolios) : Result
{
    /// <summary>The instrument that is followed, or <c>equal-weight</c>; null for a table of scenarios.</summary>
    public string? Benchmark { get; init; }

    /// <summary>The model that the scenarios were drawn from, if they were.</summary>
    public string? Model { get; init; }

    /// <summary>The method that was used.</summary>
    public TrackingMethod? Method { get; init; }

    /// <summary>The assets to choose from.</summary>
    public int Assets { get; init; }

    /// <summary>The scenarios.</summary>
    public int Scenarios { get; init; }

    /// <summary>The budget.</summary>
    public double? Budget { get; init; }

    private List<TrackingPortfolio> Found => [.. Portfolios.Where(portfolio => portfolio.Objective is not null)];

    internal override IEnumerable<Table> Describe() => Portfolios.Count == 0 ? [] : [Searches(), Records(), .. Found.Select(HoldingsOf)];

    internal override IEnumerable<Chart> Plot() => Found is [var first, ..] found
        ?
        [
            .. first.Test is null ? [] : new[] { Growth("Out of sample", row => row.Test!) },
            .. first.Training is null ? [] : new[] { Growth("In the training window", row => row.Training!) },
            found.Count > 1 ? Frontier() : Weights(first),
        ]
        : [];

    internal override Table Export() => new(
        "Holdings",
        ["riskWeight", "instrument", "units", "price", "value", "weight"],
        from portfolio in Portfolios
        from row in portfolio.Holdings
        select new object?[] { portfolio.RiskWeight, row.Instrument, row.Units, row.Price, row.Value, row.Weight });

    private static Chart Weights(TrackingPortfolio portfolio)
    {
        const int MostNamed = 30;
        var holdings = portfolio.Holdings;
        var bars = new Trace("", TraceStyle.Bars, [.. holdings.Select((_, rank) => rank + 1.0)], [.. holdings.Select(row => row.Weight)]);
        return new("Weights", "holding, largest first", "share of the budget", [bars])
        {
            Note = string.Join(", ", holdings.Take(MostNamed).Select((holding, rank) => $"{rank + 1}: {holding.Instrument}")),
        };
    }

    private Chart Growth(string title, Func<TrackingPortfolio, TrackingRecord> window)
    {
        var points = window(Found[0]).Growth;
        double[] times = [.. points.Select((point, index) => point.Time is { } time ? Chart.TimeOf(time) : index)];
        Trace Line(string name, IEnumerable<double> values) => new(name, TraceStyle.Line, times, [.. values]);
        var portfolios = Found.Select(row => Line(NameOf(row), window(row).Growth.Select(point => point.Portfolio)));
        return new(title, "", "growth of 1", [.. portfolios, Line(Benchmark!, points.Select(point => point.Benchmark))])
        {
            IsOverTime = points[0].Time is not null,
        };
    }

    private Chart Frontier() => new(
        "Value against deviation",
        "expected absolute deviation",
        "expected value",
        [
            .. from row in Found
               select new Trace(NameOf(row), TraceStyle.Points, [row.ExpectedAbsoluteDeviation!.Value], [row.ExpectedValue!.Value]),
        ]);

    private string NameOf(TrackingPortfolio portfolio) => Portfolios.Count == 1 ? "portfolio" : $"risk weight {portfolio.RiskWeight:G6}";

    private Table Searches() => new(
        $"Tracking {Benchmark ?? "the benchmark"} with {Text.Count(Assets, "asset")} in {Text.Count(Scenarios, "scenario")}, by the "
        + $"{Json.NameOf(Method!.Value)} method",
        [
            "risk weight", "status", "names", new("objective", "G9"), new("expected value", "G9"), "deviation", new("relaxation", "G9"),
            new("gap", "G4"), "nodes", "cuts",
        ],
        Portfolios.Select(row => new object?[]
        {
            row.RiskWeight, row.Status, row.Objective is null ? null : row.Holdings.Count, row.Objective, row.ExpectedValue,
            row.ExpectedAbsoluteDeviation, row.Relaxation, row.Gap, row.Nodes, row.Cuts,
        }))
    {
        Note = Found.Exists(row => row.Status == PortfolioStatus.Stopped)
            ? "A stopped search gives the best portfolio found; none is better by more than the gap. To search longer, give --time-limit."
            : null,
    };

    private Table Records() => new(
        "Against the benchmark, in percent a year",
        [
            "risk weight", "window", "from", "to", "returns", new("tracking error", "F2"), new("bought and held", "F2"),
            new("excess return", "F2"), new("correlation", "F4"),
        ],
        from portfolio in Found
        from window in new[] { (Name: "training", Record: portfolio.Training), (Name: "test", Record: portfolio.Test) }
        let row = window.Record
        where row is not null
        select new object?[]
        {
            portfolio.RiskWeight, window.Name, row.From, row.To, row.Observations, 100 * row.TrackingError,
            100 * row.BuyAndHoldTrackingError, 100 * row.ExcessReturn, row.Correlation,
        })
    {
        Note = Found.Exists(row => row.Test is null) ? "For the tracking error out of sample, give --test-from." : null,
    };

    private Table HoldingsOf(TrackingPortfolio portfolio) => new(
        Portfolios.Count == 1 ? "Holdings" : $"Holdings at {NameOf(portfolio)}",
        ["instrument", new("units", "G8"), "price", new("value", Budget < 1000 ? "G6" : "N2"), new("weight", "F4")],
        [
            .. portfolio.Holdings.Select(row => new object?[] { row.Instrument, row.Units, row.Price, row.Value, row.Weight }),
            .. portfolio.Cash > 1e-9 * Budget
                ? [["unspent", null, null, portfolio.Cash, portfolio.Cash / Budget]]
                : Array.Empty<object?[]>(),
        ]);
}
