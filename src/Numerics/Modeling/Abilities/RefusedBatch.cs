using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Modeling;

/// <summary>Refuses each of its contracts, with a reason.</summary>
internal sealed class RefusedBatch(PricingInput input, Func<Contract, string> reason) : IPriceBatch
{
    public TimeSpan EstimateCost() => TimeSpan.Zero;

    public Computation<IReadOnlyList<Valuation>> Plan() =>
        new([.. input.Contracts.Select(contract => new Valuation { Warning = reason(contract) })]);
}
