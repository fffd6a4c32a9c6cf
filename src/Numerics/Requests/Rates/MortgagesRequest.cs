using System.Text.Json.Serialization;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>Values mortgage pools from their spreads, or finds the spreads from their prices. Each pool succeeds or fails alone.</summary>
/// <param name="Pools">The pools.</param>
public sealed record MortgagesRequest(IReadOnlyList<MortgagePool> Pools) : CurveRequest<MortgagesResult>
{
    private const int MostPools = 250_000;
    private const int MostPoolsPerShard = 256;
    private const double SecondsPerShard = 0.5;

    /// <summary>Whether to add the rates of each scenario, along which to generate cash flows of one's own.</summary>
    public bool ShockRates { get; init; }

    /// <summary>The pools that share a shard. It is set when the request is submitted, whatever is given.</summary>
    [JsonInclude]
    internal int PoolsPerShard { get; init; } = 1;

    private IMortgageModel Valuer => (IMortgageModel)Catalog.Find(Model!);

    internal override Request Resolve(IDataSource source)
    {
        if (Pools.Count is 0 or > MostPools)
        {
            throw new InputException($"A batch has from 1 to {MostPools} pools, but this has {Pools.Count}.");
        }

        var resolved = (MortgagesRequest)Pin<IMortgageModel>(source, "value mortgage pools");
        var seconds = resolved.Valuer.EstimateCost(resolved.InputOf(source)).TotalSeconds;
        return resolved with
        {
            Pools = [.. Pools.Select((pool, index) => pool with { Row = pool.Row ?? index + 1 })],
            PoolsPerShard = (int)Math.Clamp(SecondsPerShard / seconds, 1, MostPoolsPerShard),
        };
    }

    internal override bool IsLight(IDataSource source) => Valuer.EstimateCost(InputOf(source)) * Pools.Count <= LongestLightWork;

    internal override IReadOnlyList<WorkItem> Split() =>
    [
        .. Pools.Chunk(PoolsPerShard).Select((pools, index) =>
            new WorkItem(Instrument, Model!, source => Plan(InputOf(source), pools, withShockRates: ShockRates && index == 0))
            {
                Part = pools is [var only] ? only.Label : $"Rows {pools[0].Row} to {pools[^1].Row}",
            }),
    ];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items)
    {
        var parts = items.Where(item => item.HasAnswer).Select(item => item.Value.To<Part>()).ToList();
        return new MortgagesResult(Model!, [.. parts.SelectMany(part => part.Pools)])
        {
            Instrument = Instrument,
            Version = Version,
            CurveDate = parts.FirstOrDefault()?.CurveDate,
            ShockRates = [.. parts.SelectMany(part => part.ShockRates)],
            Warnings = [.. parts.SelectMany(part => part.Warnings).Distinct()],
        };
    }

    private Computation<ItemResult> Plan(CurveInput input, MortgagePool[] pools, bool withShockRates) =>
        Valuer.Value(input, pools).Select(outcomes =>
        {
            var part = new Part(
                [.. outcomes.Select(outcome => outcome.Value).OfType<PoolValue>()],
                withShockRates ? Valuer.ShockRates(input) : [],
                CurveDateOf(input),
                [.. WarningsOf(input), .. Valuer.Warnings(input)]);
            return new ItemResult
            {
                Value = part is { Pools: [], ShockRates: [] } ? null : Json.ToElement(part),
                Failures =
                [
                    .. from done in pools.Zip(outcomes)
                       where done.Second.Refusal is not null
                       select new Failure(Instrument, Model!, $"{done.First.Label}: {done.Second.Refusal}"),
                ],
            };
        });

    internal sealed record Part(
        IReadOnlyList<PoolValue> Pools, IReadOnlyList<RateScenario> ShockRates, DateOnly? CurveDate, IReadOnlyList<string> Warnings);
}
