using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Exotics;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Pricing.Slices;

/// <summary>
/// Cuts a batch of contracts into shards of like cost. Cheap slices share a shard, a dear one is cut by strike,
/// and a single dear price that is a sum is cut by its terms.
/// </summary>
internal sealed class SliceBatch(SlicePricer pricer, PricingInput input) : IPriceBatch
{
    // Long beside the cost of leasing a shard, and short enough for even loads and prompt cancellation.
    private const double SecondsPerShard = 0.2;
    private const int MostContractsPerShard = 10_000;

    private readonly List<Slice> _slices = Slice.Group(input.Contracts, input.Market, input.WithGreeks);

    private IEnumerable<Slice> Accepted => _slices.Where(slice => pricer.Refusal(slice) is null);

    /// <summary>Plain options and digitals go to the slice pricer, and the other contracts to <paramref name="exotics"/>.</summary>
    public static IPriceBatch WithExotics(SlicePricer pricer, PricingInput input, Func<PricingInput, IPriceBatch> exotics)
    {
        IPriceBatch Plain(PricingInput part) => new SliceBatch(pricer, part);
        IPriceBatch Exotic(PricingInput part) =>
            SplitBatch.Of(
                part,
                contract => contract.Kind == ContractKind.Digital,
                digitals => new DigitalSpreads(digitals, pricer.DigitalHalfWidth * pricer.Volatility, Plain),
                exotics);
        return SplitBatch.Of(input, contract => contract.Exotic is not null, Exotic, Plain);
    }

    public TimeSpan EstimateCost() =>
        TimeSpan.FromSeconds(Math.Min(Accepted.Sum(slice => Seconds(slice, pricer.Cost(slice))), int.MaxValue));

    public Computation<IReadOnlyList<Valuation>> Plan()
    {
        var shards = Pack(Accepted.SelectMany(Cut));
        return Computation.Map(shards, Run).Select<IReadOnlyList<Valuation>>(partials => Assemble(Sum(shards, partials)));
    }

    private static double Seconds(Slice slice, SliceCost cost) => cost.Shared + (slice.Contracts.Length * cost.PerContract);

    private static List<List<Slice>> Pack(IEnumerable<Piece> pieces)
    {
        var shards = new List<List<Slice>>();
        var (seconds, contracts) = (0.0, 0);
        foreach (var piece in pieces)
        {
            if (shards.Count == 0 || seconds + piece.Seconds > SecondsPerShard || contracts >= MostContractsPerShard)
            {
                shards.Add([]);
                (seconds, contracts) = (0, 0);
            }

            shards[^1].Add(piece.Slice);
            (seconds, contracts) = (seconds + piece.Seconds, contracts + piece.Slice.Contracts.Length);
        }

        return shards;
    }

    private IEnumerable<Piece> Cut(Slice slice)
    {
        // Every chunk repeats the shared work, so its strikes should cost at least as much.
        var cost = pricer.Cost(slice);
        var size = (int)Math.Clamp(Math.Max(SecondsPerShard, cost.Shared) / cost.PerContract, 1, MostContractsPerShard);
        foreach (var chunk in slice.Chunk(size))
        {
            var seconds = Seconds(chunk, cost);
            var parts = (int)Math.Clamp(seconds / SecondsPerShard, 1, cost.Terms);
            for (var part = 0; part < parts; part++)
            {
                yield return new Piece(chunk with { Part = part, Parts = parts }, seconds / parts);
            }
        }
    }

    // Loops, here and below: LINQ over a struct is compiled anew at each start, which a single price would feel.
    private Values Run(List<Slice> slices, CancellationToken cancellation)
    {
        var (values, count) = (new OptionValue[slices.Sum(slice => slice.Contracts.Length)], 0);
        foreach (var slice in slices)
        {
            pricer.Value(slice, cancellation).CopyTo(values, count);
            count += slice.Contracts.Length;
        }

        return new Values(ImmutableCollectionsMarshal.AsImmutableArray(values));
    }

    private OptionValue[] Sum(List<List<Slice>> shards, IReadOnlyList<Values> partials)
    {
        var sums = new OptionValue[input.Contracts.Count];
        for (var shard = 0; shard < shards.Count; shard++)
        {
            var count = 0;
            foreach (var slice in shards[shard])
            {
                foreach (var position in slice.Positions)
                {
                    sums[position] += partials[shard].Items[count++];
                }
            }
        }

        return sums;
    }

    private Valuation[] Assemble(OptionValue[] sums)
    {
        var valuations = new Valuation[sums.Length];
        foreach (var slice in _slices)
        {
            var refusal = pricer.Refusal(slice);
            var warning = refusal ?? pricer.Warning(slice);
            var details = input.WithGreeks && slice.Maturity > 0 ? pricer.Details(slice) : null;
            foreach (var position in slice.Positions)
            {
                var valuation = refusal is null ? Finish(input.Contracts[position], sums[position], input) : new Valuation();
                valuations[position] = warning is null && details is null
                    ? valuation
                    : valuation with { Warning = warning, Details = details?.Invoke(input.Contracts[position]) };
            }
        }

        return valuations;
    }

    // Rounding in a weighted sum could leave an American price a hair under its exercise value.
    public static Valuation Finish(Contract contract, OptionValue value, PricingInput input)
    {
        var price = Math.Max(value.Price, contract.Exercise == ExerciseStyle.American ? contract.Payoff(input.Market.Spot) : 0);
        return input.WithGreeks ? (value with { Price = price }).ToValuation() : new Valuation { Price = price };
    }

    private sealed record Piece(Slice Slice, double Seconds);

    private sealed record Values([property: JsonConverter(typeof(PackedColumnConverter<OptionValue>))] ImmutableArray<OptionValue> Items);
}
