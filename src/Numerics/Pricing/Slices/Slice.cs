using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Pricing.Slices;

/// <summary>Contracts of one maturity and one exercise style, which a pricer values together.</summary>
/// <param name="Positions">Where each contract stands in the batch that it came from.</param>
internal sealed record Slice(FlatMarket Market, Contract[] Contracts, int[] Positions)
{
    public double Maturity => Contracts[0].Maturity;

    public bool IsAmerican => Contracts[0].Exercise == ExerciseStyle.American;

    /// <summary>Whether delta, gamma and theta are wanted.</summary>
    public bool WithGreeks { get; init; }

    /// <summary>For a price that is a sum: only the terms whose number, modulo <see cref="Parts"/>, is this.</summary>
    public int Part { get; init; }

    public int Parts { get; init; } = 1;

    /// <summary>Groups a batch. An American contract that is never exercised early joins the European ones.</summary>
    public static List<Slice> Group(IReadOnlyList<Contract> contracts, ForwardCurve curve, bool withGreeks)
    {
        // Sorting takes far less memory than a lookup when every contract has a maturity of its own.
        (double Maturity, ExerciseStyle Style, int Position)[] sorted =
            [.. contracts.Select((contract, position) => (contract.Maturity, StyleOf(contract, curve), position))];
        Array.Sort(sorted);
        var slices = new List<Slice>();
        for (int first = 0, end = 1; first < sorted.Length; end++)
        {
            var (maturity, style, _) = sorted[first];
            if (end == sorted.Length || (sorted[end].Maturity, sorted[end].Style) != (maturity, style))
            {
                var positions = Array.ConvertAll(sorted[first..end], entry => entry.Position);
                var members = Array.ConvertAll(positions, position => contracts[position] with { Exercise = style });
                slices.Add(new Slice(curve.At(maturity), members, positions) { WithGreeks = withGreeks });
                first = end;
            }
        }

        return slices;
    }

    /// <summary>Cuts the slice into ones of at most <paramref name="size"/> contracts.</summary>
    public IEnumerable<Slice> Chunk(int size) => Contracts.Length <= size
        ? [this]
        : Contracts.Chunk(size)
            .Zip(Positions.Chunk(size), (contracts, positions) => this with { Contracts = contracts, Positions = positions });

    private static ExerciseStyle StyleOf(Contract contract, ForwardCurve curve) =>
        curve.At(contract.Maturity).RewardsEarlyExercise(contract) ? ExerciseStyle.American : ExerciseStyle.European;
}
