using CalGrid.Numerics.Computing;

namespace CalGrid.Numerics.Modeling;

/// <summary>A whole model as an engine.</summary>
internal sealed class ModelBatch(IPricingModel model, PricingInput input) : IPriceBatch
{
    public TimeSpan EstimateCost() => model.EstimateCost(input);

    public Computation<IReadOnlyList<Valuation>> Plan() => model.Price(input);
}
