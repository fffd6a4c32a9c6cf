using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Analytics.Underlyings;

/// <summary>A model with its values and its market, as an analytic asks it for prices and volatilities.</summary>
/// <param name="Scale">The unit and the step of the returns that it was fitted to, if it was.</param>
internal sealed record ModelInMarket(Model Model, ModelInput Input, ForwardCurve Market, ReturnScale Scale, long Seed)
{
    public bool Prices => Model is IPricingModel;

    public bool IsSimulated => Model is IPricingModel { SimulatesEuropeans: true };

    public double SecondsPerYear => (Model as IPricingModel)?.SecondsPerYear(Input.Settings) ?? Maturity.DaysPerYear * 86_400;

    /// <summary>The yearly volatility of the next return; null unless this is a fit of a density model.</summary>
    public double? ForecastVolatility => (Model, Input.Fit) is (IDensityModel density, { } fit)
        ? Scale.Fraction * Math.Sqrt(density.CreateFilter(fit).Forecast().Variance * Scale.StepsPerYear)
        : null;

    /// <param name="growth">A factor on the spot.</param>
    public Computation<IReadOnlyList<Valuation>> Price(IReadOnlyList<Contract> contracts, double growth = 1) =>
        ((IPricingModel)Model).Price(PricingOf(contracts, growth));

    public double Seconds(IReadOnlyList<Contract> contracts) => ((IPricingModel)Model).EstimateCost(PricingOf(contracts, 1)).TotalSeconds;

    /// <inheritdoc cref="IJumpModel.CreateJumps"/>
    public (PathProcess Process, double Draws)? Jumps(double maturity) => (Model as IJumpModel)?.CreateJumps(PricingOf([], 1), maturity);

    /// <summary>That of a month; but of a year for jumps, since a short option at the money shows only part of their variance.</summary>
    public Computation<double> TypicalVolatility() => Volatility(Model is IJumpModel ? 1 : 1.0 / 12);

    /// <summary>The implied volatility at the forward, or for a model that does not price, that of its forecast.</summary>
    public Computation<double> Volatility(double maturity)
    {
        if (!Prices)
        {
            return Computation.Done(
                ForecastVolatility ?? throw new InputException($"{Model.Id} implies no volatility here. Give one, or a history."));
        }

        var contract = new Contract(Market.Forward(maturity), maturity, OptionType.Call);
        return Price([contract]).Select(values =>
            (values[0].Price is { } price ? ImpliedVolatility.Of(contract, Market, price) : null)
            ?? throw new InputException($"{Model.Id} gives no volatility for {contract}. {values[0].Warning}".TrimEnd()));
    }

    /// <summary>The smile at each maturity, and from the same run the values of some other contracts.</summary>
    public Computation<(Smile[] Smiles, Valuation[] Others)> Smiles(
        IReadOnlyList<double> maturities, double volatility, IReadOnlyList<Contract> others)
    {
        List<Contract> ladders = [.. maturities.SelectMany(maturity => Smile.Ladder(maturity, Market, volatility))];
        return Price([.. ladders, .. others]).Select(values => (
            ladders.Zip(values).Chunk(Smile.Rungs).Select(ladder => Smile.Of(ladder, Market)).ToArray(),
            values.Skip(ladders.Count).ToArray()));
    }

    private PricingInput PricingOf(IReadOnlyList<Contract> contracts, double growth) =>
        new(contracts, Market with { Spot = Market.Spot * growth }, Input.Parameters, Input.Settings)
        {
            Fit = Input.Fit,
            Seed = Seed,
            WithGreeks = false,
        };
}
