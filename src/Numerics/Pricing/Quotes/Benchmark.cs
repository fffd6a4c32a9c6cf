using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.NoArbitrage;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Pricing.Quotes;

/// <summary>How a measure of least entropy meets its benchmarks.</summary>
internal enum Match
{
    /// <summary>Errors are traded against entropy.</summary>
    Soft,
    Exact,

    /// <summary>Anywhere from bid to ask.</summary>
    Spread,
}

/// <summary>An option that a measure is bent to, in forward units: a put under the forward, and a call from it upwards.</summary>
/// <param name="Variance">The w of a soft fit.</param>
/// <param name="HalfSpread">How far the price may be missed at no cost.</param>
internal sealed record Benchmark(double Maturity, double Strike, double Price, double Variance = 0, double HalfSpread = 0)
{
    // A quote without a spread is taken to be good to a tenth of a volatility point.
    private const double VolatilityTolerance = 0.001;

    public static Setting<Match> Matching { get; } = Setting.Choice("match", Match.Soft, "How closely the quotes are met.");

    public static Setting<int> Count { get; } =
        Setting.Integer("benchmarks", 20, 2, 200, "The most strikes of one expiry that are met; the others follow from them.");

    public static Setting<double> Ridge { get; } = Setting.Number(
        "ridge", null, 0, 1, "A soft fit misses by this times the multiplier, in forward units. By default the half spread squared.");

    public double Volatility { get; init; }

    public OptionType Type() => Strike < 1 ? OptionType.Put : OptionType.Call;

    public double Payoff(double share) => Math.Max(Strike < 1 ? Strike - share : share - Strike, 0);

    /// <summary>By expiry, and then by strike.</summary>
    public static IReadOnlyList<Benchmark> Of(QuoteSet quotes, SettingValues settings)
    {
        var match = settings.Get(Matching);
        return
        [
            .. from smile in quotes.Smiles()
               from quote in Thinning.Evenly(smile, settings.Get(Count))
               let call = ForwardCall.Of(quote)
               let halfSpread = call.Ask - call.Mid
               let tolerance = halfSpread > 0 ? halfSpread : VolatilityTolerance * quote.FlooredVega / ForwardCall.UnitOf(quote)
               let price = match == Match.Spread ? call.Mid : ForwardCall.Of(quote with { Bid = null, Ask = null }).Mid
               select new Benchmark(call.Maturity, call.Strike, price - call.Intrinsic)
               {
                   Variance = match == Match.Soft ? settings.Find(Ridge) ?? (tolerance * tolerance) : 0,
                   HalfSpread = match == Match.Spread ? halfSpread : 0,
                   Volatility = quote.Volatility!.Value,
               },
        ];
    }

    /// <summary>An exact fit has no solution while the middles hold any arbitrage, so a repair must take it all out.</summary>
    public static RepairScope RepairFor(SettingValues settings) => settings.Get(QuoteRepair.Scope) is var scope
        && scope == RepairScope.Tradable && settings.Get(Matching) == Match.Exact ? RepairScope.All : scope;

    /// <summary>The benchmarks that are missed most, in prices, for a message.</summary>
    /// <param name="errors">Model less market, in forward units.</param>
    public static string Worst(IEnumerable<Benchmark> benchmarks, IEnumerable<double> errors, ForwardCurve curve) => string.Join(
        "; ",
        benchmarks.Zip(errors).OrderByDescending(miss => Math.Abs(miss.Second)).Take(3).Select(miss =>
        {
            var (maturity, forward) = (miss.First.Maturity, curve.Forward(miss.First.Maturity));
            var contract = new Contract(Math.Round(miss.First.Strike * forward, 8), maturity, miss.First.Type());
            return $"{contract} by {miss.Second * forward * curve.Discount(maturity):G3}";
        }));

    /// <summary>The volatility of one expiry's benchmarks at the forward, by a straight line between the nearest two.</summary>
    public static double AtTheMoney(IReadOnlyList<Benchmark> smile)
    {
        var (below, above) = (
            smile.LastOrDefault(own => own.Strike <= 1) ?? smile[0],
            smile.FirstOrDefault(own => own.Strike > 1) ?? smile[^1]);
        return below.Strike < above.Strike
            ? double.Lerp(below.Volatility, above.Volatility, (1 - below.Strike) / (above.Strike - below.Strike))
            : below.Volatility;
    }
}
