using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Calibration;
using CalGrid.Numerics.Pricing.Lattices;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Pricing.Slices;
using CalGrid.Numerics.Sampling;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.Subordinated;

/// <summary>TRI: the trinomial tree in calendar time.</summary>
internal class TriModel : SubordinatedModel, IStatePriceModel
{
    // Prices have a kink wherever a level crosses a strike, so minima lie some percent apart in sigma1.
    private static readonly double[] NearbySizes = [0.8, 0.86, 0.91, 0.95, 0.97, 0.985, 1.015, 1.03, 1.05, 1.1, 1.16, 1.25];

    public override string Id => "tri";

    public override string Summary => "Trinomial tree that moves when a trade arrives: fat tails";

    protected sealed override IReadOnlyList<Setting> PricingSettings => [Steps];

    protected sealed override int StandardStarts => 24;

    public TerminalPrices StatePrices(PricingInput input, double maturity, CancellationToken cancellation)
    {
        var pricer = (TrinomialPricer)PricerOf(input);
        var slice = Slice.Group([new Contract(input.Market.Spot, maturity, OptionType.Call)], input.Market, withGreeks: false)[0];
        return pricer.Refusal(slice) is { } refusal ? throw new InputException(refusal) : pricer.Terminal(slice, cancellation);
    }

    protected override SlicePricer CreatePricer(double[] values, SettingValues settings) =>
        new TrinomialPricer(values[0], values[1], 0, settings.Get(Steps));

    protected sealed override double DrawTrade(double size, PathRandom random) =>
        random.Uniform() < SpecialFunctions.Logistic(-size) ? size : -size;

    protected override QuoteSearchSpace Space(QuoteSet quotes, CalibrationOptions options) => base.Space(quotes, options) with
    {
        Around = best => NearbySizes.Select(double[] (size) => [best[0] * size, best[1] / (size * size), .. best[2..]]),
    };
}
