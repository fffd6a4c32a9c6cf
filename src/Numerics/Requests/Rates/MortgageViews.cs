using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>Shows the values of mortgage pools. Spreads are in basis points on the screen, and decimals in files.</summary>
internal static class MortgageViews
{
    private const double BasisPoints = 1e4;
    private const int MostRowsShown = 100;
    private const int MostPoolsDrawn = 6;
    private const int MostPointsDrawn = 2000;

    private static readonly (string Member, Func<PoolValue, object?> Value)[] Exported =
    [
        ("row", pool => pool.Row),
        ("name", pool => pool.Name),
        ("balance", pool => pool.Balance),
        ("price", pool => pool.Price),
        ("oas", pool => pool.Oas),
        ("staticSpread", pool => pool.StaticSpread),
        ("optionCost", pool => pool.OptionCost),
        ("duration", pool => pool.Duration),
        ("convexity", pool => pool.Convexity),
        ("returnRisk", pool => pool.ReturnRisk),
        ("nonTradedRisk", pool => pool.NonTradedRisk),
        ("totalRisk", pool => pool.TotalRisk),
        ("accurateMethod", pool => pool.Accurate?.Method),
        ("accuratePrice", pool => pool.Accurate?.Price),
        ("accurateOas", pool => pool.Accurate?.Oas),
        ("accurateDuration", pool => pool.Accurate?.Duration),
        ("accurateConvexity", pool => pool.Accurate?.Convexity),
        ("standardError", pool => pool.Accurate?.StandardError),
        ("priceError", pool => pool.Accurate?.PriceError),
        ("oasError", pool => pool.Accurate?.OasError),
    ];

    public static IEnumerable<Table> Tables(MortgagesResult result)
    {
        var (shown, totals) = (result.Pools.Take(MostRowsShown).ToList(), result.Totals);
        var title = (result.Instrument is null ? result.Model : $"{result.Instrument} {result.Model}, version {result.Version}")
            + (result.CurveDate is { } day ? $", on the curve of {Text.Of(day)}" : "");
        return
        [
            Levin(title, shown, result.Pools.Count),
            Table.OfFacts(
                "Pools with a balance",
                ("pools", totals?.Pools),
                ("balance", totals is null ? null : $"{totals.Balance:N2}"),
                ("value", totals is null ? null : $"{totals.Value:N2}"),
                ("duration", totals?.Duration),
                ("convexity", totals?.Convexity)),
            Accurate(shown),
            NonTraded(shown),
            .. result.Pools is [var only] ? [Shocks(only)] : Array.Empty<Table>(),
        ];
    }

    /// <summary>One row a pool, with a column for the price and the static spread at each shock.</summary>
    public static Table Export(IReadOnlyList<PoolValue> pools)
    {
        var shocks = pools.SelectMany(pool => pool.Shocks).Select(node => node.Shock).Distinct().Order().ToList();
        object?[] Row(PoolValue pool)
        {
            var nodes = shocks.ConvertAll(pool.Shocks.ToDictionary(node => node.Shock).GetValueOrDefault);
            return
            [
                .. Exported.Select(column => column.Value(pool)),
                .. nodes.Select(node => node?.Price),
                .. nodes.Select(node => node?.StaticSpread),
            ];
        }

        return new Table(
            "Pools",
            [
                .. Exported.Select(column => column.Member),
                .. from name in (string[])["price", "staticSpread"] from shock in shocks select $"{name}({Text.Of(shock)})",
            ],
            pools.Select(Row));
    }

    public static IEnumerable<Chart> Charts(IReadOnlyList<PoolValue> pools)
    {
        static Trace Along(string name, TraceStyle style, IReadOnlyList<ShockValue> nodes, Func<ShockValue, double> value, int colour) =>
            new(name, style, [.. nodes.Select(node => BasisPoints * node.Shock)], [.. nodes.Select(value)]) { Colour = colour };
        var drawn = pools.Take(MostPoolsDrawn).ToList();
        yield return new Chart("Price after a shock", "shock, bp", "price",
        [
            .. drawn.Select((pool, index) => Along(NameOf(pool), TraceStyle.Line, pool.Shocks, node => node.Price, index)),
            .. from pool in drawn.Index()
               where pool.Item.Accurate is not null
               select Along("", TraceStyle.Points, pool.Item.Accurate!.Shocks, node => node.Price, pool.Index),
        ])
        {
            Note = drawn.Exists(pool => pool.Accurate is not null) ? "Lines are Levin's method; points are the accurate one." : null,
        };
        yield return new Chart("Option cost after a shock", "shock, bp", "static spread less OAS, bp",
        [
            .. drawn.Select((pool, index) =>
                Along(NameOf(pool), TraceStyle.Line, pool.Shocks, node => BasisPoints * (node.StaticSpread!.Value - pool.Oas), index)),
        ]);
        if (pools.Count > MostPoolsDrawn)
        {
            var points = pools.Chunk(1 + (pools.Count / MostPointsDrawn)).Select(chunk => chunk[0]).ToList();
            yield return new Chart("The pools", "duration", "convexity",
                [new Trace("", TraceStyle.Points, points.ConvertAll(pool => pool.Duration), points.ConvertAll(pool => pool.Convexity))]);
        }
    }

    private static string NameOf(PoolValue pool) => pool.Name ?? $"row {pool.Row}";

    private static Table Levin(string title, List<PoolValue> shown, int count) => new(
        title,
        [
            "pool", new("price", "F6"), new("OAS", "F1"), new("static spread", "F1"), new("option cost", "F1"), new("duration", "F3"),
            new("convexity", "F1"), new("return risk", "0.00%"), new("value", "N0"),
        ],
        shown.Select(pool => new object?[]
        {
            NameOf(pool), pool.Price, BasisPoints * pool.Oas, BasisPoints * pool.StaticSpread, BasisPoints * pool.OptionCost, pool.Duration,
            pool.Convexity, pool.ReturnRisk, pool.Balance * pool.Price,
        }))
    {
        Note = "By Levin's method, with spreads in basis points. "
            + (count > shown.Count
                ? $"These are the first {shown.Count} of {count} pools; --out and --json have all."
                : "--out has every shock."),
    };

    private static Table Accurate(List<PoolValue> shown) => new(
        "The accurate method",
        [
            "pool", "method", new("price", "F6"), new("std. error", "F6"), new("OAS", "F1"), new("duration", "F3"), new("convexity", "F1"),
            new("price error", "F1"), new("OAS error", "F1"),
        ],
        from pool in shown
        let own = pool.Accurate
        where own is not null
        select new object?[]
        {
            NameOf(pool), own.Method, own.Price, own.StandardError, BasisPoints * own.Oas, own.Duration, own.Convexity,
            BasisPoints * own.PriceError, BasisPoints * own.OasError,
        })
    {
        Note = "An error is Levin's value less this one, in basis points: of price at the same spread, and of spread at the same price.",
    };

    private static Table NonTraded(List<PoolValue> shown) => new(
        "Factors that are not traded",
        [
            "pool", "factor", "volatility", new("duration", "F4"), new("convexity", "F4"), new("risk", "0.00%"),
            new("convexity cost", "F2"), new("pool's total risk", "0.00%"),
        ],
        from pool in shown
        from factor in pool.NonTraded
        select new object?[]
        {
            NameOf(pool), factor.Factor, factor.Volatility, factor.Duration, factor.Convexity, factor.Risk,
            BasisPoints * factor.ConvexityCost, pool.TotalRisk,
        });

    private static Table Shocks(PoolValue pool) => new(
        "After a shock",
        [
            "shock", new("price", "F6"), new("static spread", "F1"),
            .. pool.Accurate is null ? [] : new Column[] { new("accurate price", "F6") },
        ],
        pool.Shocks.Select(IReadOnlyList<object?> (node) =>
        [
            BasisPoints * node.Shock, node.Price, BasisPoints * node.StaticSpread,
            .. pool.Accurate is { } accurate
                ? [accurate.Shocks.FirstOrDefault(own => own.Shock == node.Shock)?.Price]
                : Array.Empty<object?>(),
        ]));
}
