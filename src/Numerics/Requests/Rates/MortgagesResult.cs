using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>The pools that have a balance, together.</summary>
/// <param name="Pools">How many they are.</param>
/// <param name="Balance">The sum of their balances.</param>
/// <param name="Value">The sum of their balances times their prices.</param>
/// <param name="Duration">Their mean duration, weighted by value.</param>
/// <param name="Convexity">Their mean convexity, weighted by value.</param>
public sealed record PoolTotals(int Pools, double Balance, double Value, double Duration, double Convexity);

/// <summary>The answer to a <see cref="MortgagesRequest"/>.</summary>
/// <param name="Model">The model's id.</param>
/// <param name="Pools">The pools that were valued, in the order of the request.</param>
public sealed record MortgagesResult(string Model, IReadOnlyList<PoolValue> Pools) : Result
{
    /// <summary>The instrument whose fit was used, if any.</summary>
    public string? Instrument { get; init; }

    /// <summary>The version of that fit.</summary>
    public int? Version { get; init; }

    /// <summary>The day of the curve, if it is known.</summary>
    public DateOnly? CurveDate { get; init; }

    /// <summary>Null if no pool has a balance.</summary>
    public PoolTotals? Totals
    {
        get
        {
            var held = Pools.Where(pool => pool.Balance > 0).ToList();
            double Sum(Func<PoolValue, double> measure) => held.Sum(pool => pool.Balance!.Value * pool.Price * measure(pool));
            var value = Sum(_ => 1);
            return held.Count == 0
                ? null
                : new(held.Count, held.Sum(pool => pool.Balance!.Value), value,
                    Sum(pool => pool.Duration) / value, Sum(pool => pool.Convexity) / value);
        }
    }

    /// <summary>The rates of each scenario, if they were asked for.</summary>
    public IReadOnlyList<RateScenario> ShockRates { get; init; } = [];

    internal override IEnumerable<Table> Describe() => MortgageViews.Tables(this);

    internal override IEnumerable<Chart> Plot() => MortgageViews.Charts(Pools);

    internal override Table Export() => MortgageViews.Export(Pools);

    /// <summary>A row for each shock and month, as a file of cash flows has.</summary>
    internal Table ExportShockRates() => new(
        "Rates of the shocks",
        ["shock", "month", "oneMonthRate", "tenYearRate"],
        ShockRates.SelectMany(
            path => path.OneMonth.Select((rate, month) => new object[] { path.Shock, month + 1, rate, path.TenYear[month] })));
}
