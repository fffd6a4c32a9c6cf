using CalGrid.Numerics.Analytics.Underlyings;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing;

namespace CalGrid.Numerics.Analytics.Risk;

/// <summary>Writes the price of one unit of each position of a group at the horizon, when the spot has grown by a factor.</summary>
internal delegate void Repricer(double growth, Span<double> prices, CancellationToken cancellation);

/// <summary>An option of a book, with its place there and the words by which a message names it.</summary>
internal sealed record HeldOption(int Position, string Label, Contract Contract)
{
    /// <summary>One that ends within the horizon is worth its payoff at the horizon's spot.</summary>
    public Contract Aged(double horizon) => Contract with { Maturity = Math.Max(0, Contract.Maturity - horizon) };
}

/// <summary>Positions on one underlying that are priced together.</summary>
/// <param name="Factor">The underlying's place among the risk factors.</param>
/// <param name="Positions">Their places in the book.</param>
/// <param name="Prices">Today's price of one unit of each.</param>
/// <param name="Seconds">About what one call of <paramref name="Reprice"/> takes.</param>
internal sealed record PositionGroup(int Factor, int[] Positions, double[] Prices, Repricer Reprice, double Seconds)
{
    public const double SecondsPerFormula = 6e-8;

    // What planning a model's prices costs for each contract, on top of its own estimate.
    private const double SecondsPerPlan = 3e-6;

    public static PositionGroup OfShares(int factor, int[] positions, double spot) =>
        new(factor, positions, [.. positions.Select(_ => spot)], (growth, prices, _) => prices.Fill(spot * growth), 0);

    /// <summary>European options by Black and Scholes.</summary>
    public static PositionGroup OfLognormal(
        int factor, IReadOnlyList<HeldOption> options, ForwardCurve market, double volatility, double horizon)
    {
        double[] today = [.. options.Select(option => Black.Price(option.Contract, market, volatility))];
        return ByFormula(factor, options, today, market, horizon, _ => (_, _) => volatility);
    }

    /// <summary>
    /// Options by a model's own pricer, which is called in each scenario. A pricer that simulates is called once instead, for its smile at
    /// each aged maturity: with the state held, its prices depend on the spot through the ratio of strike to forward alone.
    /// </summary>
    /// <param name="volatility">About the underlying's.</param>
    public static Computation<PositionGroup> Plan(
        int factor, IReadOnlyList<HeldOption> options, ModelInMarket model, double volatility, double horizon)
    {
        Contract[] contracts = [.. options.Select(option => option.Contract)];
        Contract[] aged = [.. options.Select(option => option.Aged(horizon))];
        if (model.IsSimulated)
        {
            List<double> maturities = [.. aged.Select(contract => contract.Maturity).Where(maturity => maturity > 0).Distinct()];
            return model.Smiles(maturities, volatility, contracts).Select(priced =>
                ByFormula(factor, options, PricesOf(priced.Others, options, model, 1), model.Market, horizon, maturity =>
                {
                    var smile = maturity > 0 ? priced.Smiles[maturities.IndexOf(maturity)] : null;
                    return (strike, forward) => smile?.At(Math.Log(strike / forward)) ?? 0;
                }));
        }

        return model.Price(contracts).Select(today => new PositionGroup(
            factor,
            [.. options.Select(option => option.Position)],
            PricesOf(today, options, model, 1),
            (growth, prices, cancellation) => PricesOf(model.Price(aged, growth).Run(cancellation), options, model, growth).CopyTo(prices),
            SecondsOf(model, aged)));
    }

    /// <summary>About what one call of a model's pricer takes.</summary>
    public static double SecondsOf(ModelInMarket model, Contract[] contracts) =>
        model.Seconds(contracts) + (SecondsPerPlan * contracts.Length);

    /// <param name="smileAt">Gives, for a maturity, the volatility by strike and forward.</param>
    private static PositionGroup ByFormula(
        int factor,
        IReadOnlyList<HeldOption> options,
        double[] today,
        ForwardCurve market,
        double horizon,
        Func<double, Func<double, double, double>> smileAt)
    {
        var terms = (
            from option in options
            let aged = option.Aged(horizon)
            let time = aged.Maturity
            select (aged.Sign, aged.Strike, market.Forward(time), market.Discount(time), Math.Sqrt(time), smileAt(time))).ToArray();
        void Reprice(double growth, Span<double> prices, CancellationToken _)
        {
            for (var index = 0; index < terms.Length; index++)
            {
                var (sign, strike, forward, discount, rootTime, smile) = terms[index];
                prices[index] = discount * Black.Undiscounted(sign, forward * growth, strike, rootTime * smile(strike, forward * growth));
            }
        }

        return new(factor, [.. options.Select(option => option.Position)], today, Reprice, SecondsPerFormula * terms.Length);
    }

    private static double[] PricesOf(
        IEnumerable<Valuation> values, IReadOnlyList<HeldOption> options, ModelInMarket model, double growth) =>
    [
        .. values.Select(value => value.Finite()).Zip(options, (value, option) => value.Price ?? throw new InputException(
            $"{option.Label}: {model.Model.Id} gives no price at a spot of {model.Market.Spot * growth:G6}. {value.Warning}")),
    ];
}
