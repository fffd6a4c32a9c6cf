using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.Levy.Options;

/// <summary>With independent increments a forward start is a European option over its own span, scaled by the forward.</summary>
internal sealed class ForwardStartBatch : IPriceBatch
{
    private readonly PricingInput _input;
    private readonly IPriceBatch _spans;

    public ForwardStartBatch(PricingInput input, Func<PricingInput, IPriceBatch> european)
    {
        _input = input;
        _spans = european(input with { Contracts = [.. input.Contracts.Select(SpanOf)], Market = ForwardCurve.Flat(1, 0) });
    }

    private ForwardCurve Market => _input.Market;

    public TimeSpan EstimateCost() => _spans.EstimateCost();

    public Computation<IReadOnlyList<Valuation>> Plan() =>
        _spans.Plan().Select<IReadOnlyList<Valuation>>(values => [.. _input.Contracts.Zip(values, Scale)]);

    private Contract SpanOf(Contract contract)
    {
        var start = contract.Exotic!.Dates!.Times[0];
        return new Contract(
            contract.Strike * Market.Forward(start) / Market.Forward(contract.Maturity),
            contract.Maturity - start,
            contract.Type);
    }

    private Valuation Scale(Contract contract, Valuation span)
    {
        var unit = Market.Forward(contract.Maturity) * Market.Discount(contract.Maturity);
        var price = unit * span.Price;
        return new Valuation
        {
            Price = price,
            Delta = price / Market.Spot,
            Gamma = 0,
            Vega = unit * span.Vega,
            Theta = Market.Dividend(0) * price,
            Rho = unit * span.Rho,
            Warning = span.Warning,
        };
    }
}
