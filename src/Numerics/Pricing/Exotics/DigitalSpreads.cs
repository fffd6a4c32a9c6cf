using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Pricing.Exotics;

/// <summary>Prices digitals as narrow spreads of European options, in any model whose prices hold no simulation error.</summary>
internal sealed class DigitalSpreads : IPriceBatch
{
    private readonly PricingInput _input;
    private readonly double _halfWidth;
    private readonly IPriceBatch _legs;

    /// <param name="halfWidth">Of a spread that ends in a year, as a share of its strike.</param>
    public DigitalSpreads(PricingInput input, double halfWidth, Func<PricingInput, IPriceBatch> european)
    {
        (_input, _halfWidth) = (input, halfWidth);
        _legs = european(
            input with
            {
                Contracts = [.. input.Contracts.SelectMany(contract => new[] { Leg(contract, -1), Leg(contract, 1) })],
            });
    }

    public TimeSpan EstimateCost() => _legs.EstimateCost();

    public Computation<IReadOnlyList<Valuation>> Plan() => _legs.Plan().Select<IReadOnlyList<Valuation>>(legs =>
        [.. _input.Contracts.Zip(legs.Chunk(2), (contract, pair) => Spread(contract, pair[0], pair[1]))]);

    private double Offset(Contract contract) =>
        contract.Strike * Math.Clamp(_halfWidth * Math.Sqrt(contract.Maturity), 1e-7, 0.05);

    private Contract Leg(Contract contract, int side) =>
        contract with
        {
            Strike = contract.Strike + (side * Offset(contract)),
            Exotic = null,
        };

    private Valuation Spread(Contract contract, Valuation lower, Valuation upper)
    {
        double? Slope(Func<Valuation, double?> part) => (contract.Sign * (part(lower) - part(upper)) / (2 * Offset(contract))) + 0.0;
        return new Valuation
        {
            Price = Slope(leg => leg.Price) is { } price ? Math.Clamp(price, 0, _input.Market.Discount(contract.Maturity)) : null,
            Delta = Slope(leg => leg.Delta),
            Gamma = Slope(leg => leg.Gamma),
            Vega = Slope(leg => leg.Vega),
            Theta = Slope(leg => leg.Theta),
            Rho = Slope(leg => leg.Rho),
            Warning = lower.Warning ?? upper.Warning,
        };
    }
}
