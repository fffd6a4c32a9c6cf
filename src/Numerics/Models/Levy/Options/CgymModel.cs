using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Calibration;
using CalGrid.Numerics.Pricing.Quotes;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.Levy.Options;

/// <summary>The paper's general family of completely monotone Lévy densities, with four parameters a side.</summary>
internal sealed class CgymModel : LevyQuoteModel
{
    // Towards 1 the mean of each side grows without bound, and the two cancel.
    private const double LargestFittedY = 0.8;
    private const double DeadActivity = 1e-3;

    public override string Id => "cgym";

    public override string Summary => "Tempered stable rises and falls, with a power tail";

    public override IReadOnlyList<ParameterInfo> Parameters { get; } = [.. Side("Up", "rises"), .. Side("Down", "falls")];

    // Its increments have no exact sampler.
    public override IReadOnlyList<ContractKind> Contracts => [ContractKind.European, ContractKind.Digital, ContractKind.ForwardStart];

    // Prices hardly tell G from M.
    protected override IReadOnlyDictionary<string, double> HeldByDefault { get; } =
        new Dictionary<string, double> { ["gUp"] = 0, ["gDown"] = 0 };

    protected override IReadOnlyList<Setting> PricingSettings => [];

    protected override LevyLaw CreateLaw(double[] values) =>
        new Cgym(new(values[0], values[1], values[2], values[3]), new(values[4], values[5], values[6], values[7]));

    protected override QuoteSearchSpace Space(QuoteSet quotes, CalibrationOptions options)
    {
        var variance = Math.Pow(quotes.TypicalVolatility(), 2);
        SearchAxis[] Axes(double leastDecay) => [new(1e-5, 1e4), new(leastDecay, 1e3), new(0, LargestFittedY), new(0, 100)];

        // Each side starts with half of the variance.
        double[] Start(double decay, double y) => [variance / 2 * Math.Pow(decay, 2 - y) / SpecialFunctions.Gamma(2 - y), decay, y, 0];
        var risesDominate = RisesDominate(quotes);
        return new([.. Axes(1.01), .. Axes(0.01)], uniform =>
        {
            var (thin, heavy) = (Start(15 + (30 * uniform[1]), 0.7 * uniform[2]), Start(3 + (12 * uniform[3]), 0.7 * uniform[0]));
            return risesDominate ? [.. heavy, .. thin] : [.. thin, .. heavy];
        })
        {
            // A side that has died away has no slope to come back by, so it is started again as a gamma process.
            Around = best =>
                best[0] < DeadActivity ? [[.. Start(30, 0), .. best[4..]]]
                : best[4] < DeadActivity ? [[.. best[..4], .. Start(30, 0)]]
                : [],
        };
    }

    // The heavier tail is on the side where the smile is higher.
    private static bool RisesDominate(QuoteSet quotes) =>
        quotes.Smiles().Sum(smile => smile[^1].Volatility - smile[0].Volatility) > 0;

    private static ParameterInfo[] Side(string side, string jumps) =>
    [
        new($"c{side}", "a year", $"Activity of the {jumps}.") { Minimum = 0 },
        new($"m{side}", "per return", $"Exponential decay of the {jumps}.") { Minimum = side == "Up" ? 1 : 1e-3 },
        new($"y{side}", "", $"Weight of small {jumps}: 0 is a gamma process.") { Minimum = 0, Maximum = 0.99 },
        new($"g{side}", "", $"Power decay of large {jumps}; 0 unless given.") { Minimum = 0, Maximum = 100 },
    ];
}
