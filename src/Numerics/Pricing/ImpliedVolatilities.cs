using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Pricing;

/// <summary>The implied volatilities of a batch. European ones take a microsecond each; American ones need trees, and so shards.</summary>
internal static class ImpliedVolatilities
{
    private const int ContractsPerShard = 1000;
    private const double EuropeanSeconds = 2e-6;
    private const double AmericanSeconds = 3e-4;

    public static TimeSpan EstimateCost(IReadOnlyList<Contract> contracts) =>
        TimeSpan.FromSeconds(contracts.Sum(contract => contract.Exercise == ExerciseStyle.European ? EuropeanSeconds : AmericanSeconds));

    /// <summary>One volatility for each contract; null where there is no price, or the price gives none.</summary>
    public static Computation<IReadOnlyList<double?>> Of(
        IReadOnlyList<Contract> contracts, ForwardCurve market, IReadOnlyList<double?> prices)
    {
        IReadOnlyList<double?> Solve(Block block) =>
        [
            .. Enumerable.Range(block.First, block.Count)
                .Select(index => prices[index] is { } price ? ImpliedVolatility.Of(contracts[index], market, price) : null),
        ];

        return contracts.All(contract => contract.Exercise == ExerciseStyle.European)
            ? Computation.Done(Solve(new Block(0, contracts.Count)))
            : Computation.Map(Block.Split(contracts.Count, ContractsPerShard), (block, _) => Solve(block))
                .Select<IReadOnlyList<double?>>(blocks => [.. blocks.SelectMany(block => block)]);
    }
}
