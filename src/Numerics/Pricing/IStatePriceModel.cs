using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Lattices;

namespace CalGrid.Numerics.Pricing;

/// <summary>A pricing model that knows its own terminal nodes. The density of any other is read from its prices.</summary>
internal interface IStatePriceModel
{
    /// <exception cref="InputException">The model cannot reach this maturity.</exception>
    TerminalPrices StatePrices(PricingInput input, double maturity, CancellationToken cancellation);
}
