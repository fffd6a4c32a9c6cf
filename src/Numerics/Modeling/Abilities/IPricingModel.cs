using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Modeling;

/// <summary>A model that prices options.</summary>
internal interface IPricingModel
{
    /// <summary>The contracts that it prices. A request refuses the others by name, so <see cref="Price"/> meets no other exotic.</summary>
    IReadOnlyList<ContractKind> Contracts => [ContractKind.European];

    /// <summary>Whether even a European price takes a simulation, which costs much the same for one strike as for many.</summary>
    bool SimulatesEuropeans => false;

    /// <summary>What a maturity in seconds is divided by. A model that runs in trading time overrides the calendar's value.</summary>
    double SecondsPerYear(SettingValues settings) => 365 * 86_400;

    /// <summary>Roughly how long <see cref="Price"/> takes on one core. Small requests are answered in place, without a silo.</summary>
    TimeSpan EstimateCost(PricingInput input);

    /// <summary>What the user should know about all the prices of a request.</summary>
    IEnumerable<string> Warnings(PricingInput input) => [];

    /// <summary>
    /// For a server: a thread-safe function that values one European contract in microseconds, exactly as <see cref="Price"/> would,
    /// or gives null where it cannot. Null for a model that never can. The input's contracts are ignored.
    /// </summary>
    Func<Contract, Valuation?>? PrepareQuickValue(PricingInput input) => null;

    /// <summary>Plans the value of each contract, in the order given.</summary>
    /// <exception cref="InputException">No contract can be priced, as when a parameter is missing.</exception>
    Computation<IReadOnlyList<Valuation>> Price(PricingInput input);
}
