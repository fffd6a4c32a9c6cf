using CalGrid.Numerics.Computing;

namespace CalGrid.Numerics.Modeling;

/// <summary>An engine with the contracts that it is to price.</summary>
internal interface IPriceBatch
{
    /// <summary>Roughly how long <see cref="Plan"/> takes on one core.</summary>
    TimeSpan EstimateCost();

    /// <summary>Plans the value of each contract, in the order given.</summary>
    Computation<IReadOnlyList<Valuation>> Plan();
}
