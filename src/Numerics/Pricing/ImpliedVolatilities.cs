using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Exotics;

namespace CalGrid.Numerics.Pricing;

/// <summary>The implied volatilities of a batch. European ones take a microsecond each; American ones need trees, and so shards.</summary>
internal static class ImpliedVolatilities
{
    private const int ContractsPerShard = 1000;
    private const double EuropeanSeconds = 2e-6;
    private const double AmericanSeconds = 3e-4;
    private const int ExoticsPerShard = 16;
    private const double ExoticSeconds = 0.03;

    public static TimeSpan EstimateCost(IReadOnlyList<Contract> contracts) => TimeSpan.FromSeconds(contracts.Sum(contract =>
        contract.Kind switch
        {
            ContractKind.European => EuropeanSeconds,
            ContractKind.American => AmericanSeconds,
            _ => ExoticVolatility.IsDefined(contract) ? ExoticSeconds : 0,
        }));

    /// <summary>One volatility for each contract; null where there is no price, or the price gives none.</summary>
    public static Computation<IReadOnlyList<double?>> Of(
        IReadOnlyList<Contract> contracts, ForwardCurve market, IReadOnlyList<double?> prices)
    {
        double? Imply(int index) => prices[index] is not { } price ? null
            : contracts[index].Exotic is null ? ImpliedVolatility.Of(contracts[index], market, price)
            : ExoticVolatility.Of(contracts[index], market, price);
        IReadOnlyList<double?> Solve(Block block) => [.. Enumerable.Range(block.First, block.Count).Select(Imply)];
        var perShard = contracts.Any(ExoticVolatility.IsDefined) ? ExoticsPerShard : ContractsPerShard;
        return contracts.All(contract => contract.Kind == ContractKind.European)
            ? Computation.Done(Solve(new Block(0, contracts.Count)))
            : Computation.Map(Block.Split(contracts.Count, perShard), (block, _) => Solve(block))
                .Select<IReadOnlyList<double?>>(blocks => [.. blocks.SelectMany(block => block)]);
    }
}
