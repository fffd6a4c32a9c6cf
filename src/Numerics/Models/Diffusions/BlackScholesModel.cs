using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Calibration;
using CalGrid.Numerics.Pricing.Exotics;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Models.Diffusions;

/// <summary>One volatility for every strike and maturity: the baseline that every other quote model should beat.</summary>
internal sealed class BlackScholesModel : DiffusionModel
{
    private static readonly Setting<double> Quote = Setting.Number(
        "quote", null, 0, 1e15, "In place of sigma: the market price of the one contract that is priced, which implies it.");

    public override string Id => "black-scholes";

    public override string Summary => "Lognormal prices with one volatility";

    public override IReadOnlyList<ParameterInfo> Parameters { get; } = [Volatility("sigma", "Volatility.")];

    public override IReadOnlyList<ContractKind> Contracts => [.. base.Contracts, ContractKind.Passport];

    protected override IReadOnlyList<Setting> PricingSettings => [.. base.PricingSettings, Quote];

    protected override int StandardStarts => 2;

    protected override SlicePricer CreatePricer(double[] values, SettingValues settings) =>
        new CevPricer(values[0], 1, settings.Get(Steps));

    protected override QuoteSearchSpace Space(QuoteSet quotes, CalibrationOptions options)
    {
        var volatility = quotes.TypicalVolatility();
        return new([VolatilityAxis], uniform => [volatility * (0.5 + uniform[0])]);
    }

    protected override IPriceBatch ExoticBatch(SlicePricer pricer, PricingInput input) => DiffusionRoutes.ForFlat(pricer.Volatility, input);

    // A fit's own quotes are priced without Greeks, and from its estimate.
    protected override SlicePricer PricerOf(PricingInput input) => input.WithGreeks && input.Settings.Find(Quote) is { } price
        ? CreatePricer([Implied(input, price)], input.Settings)
        : base.PricerOf(input);

    private static double Implied(PricingInput input, double price)
    {
        if (input.Contracts is not [var contract])
        {
            throw new InputException($"The setting 'quote' is the price of one contract, but there are {input.Contracts.Count}.");
        }

        if (contract.Exotic is not null && !ExoticVolatility.IsDefined(contract))
        {
            throw new InputException($"No volatility is implied from {contract}: its kind has none. Give --param sigma=VALUE.");
        }

        return (
            contract.Exotic is null
                ? ImpliedVolatility.Of(contract, input.Market, price)
                : ExoticVolatility.Of(contract, input.Market, price)
        ) ?? throw new InputException($"No volatility gives {contract} a price of {price:G8}.");
    }
}
