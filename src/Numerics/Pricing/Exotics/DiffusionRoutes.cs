using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Equations;
using CalGrid.Numerics.Simulation.Exotics;

namespace CalGrid.Numerics.Pricing.Exotics;

/// <summary>Which engine prices which exotic contract on a diffusion.</summary>
internal static class DiffusionRoutes
{
    /// <summary>What every diffusion prices besides European and American options.</summary>
    public static IReadOnlyList<ContractKind> Kinds { get; } =
    [
        ContractKind.Bermudan, ContractKind.Digital, ContractKind.Barrier, ContractKind.ForwardStart, ContractKind.Asian,
        ContractKind.Lookback,
    ];

    /// <summary>The backward equation where the price is the only state, and else simulation.</summary>
    /// <param name="paths">The model's own paths, if it has better ones than Euler's.</param>
    public static IPriceBatch For(Diffusion diffusion, PricingInput input, ExoticPaths? paths = null) => SplitBatch.Of(
        input,
        contract => contract.Kind is ContractKind.Bermudan or ContractKind.Barrier,
        part => new ExoticBatch(new BackwardEngine(diffusion), part),
        part => new ExoticSimulation(paths ?? DiffusionProcess.PathsOf(diffusion, input.Market), part));

    public static IPriceBatch ForFlat(double volatility, PricingInput input) => SplitBatch.Of(
        input,
        FlatVolatilityEngine.Prices,
        part => new ExoticBatch(new FlatVolatilityEngine(volatility), part),
        part => For(PowerDiffusion.Flat(volatility), part));
}
