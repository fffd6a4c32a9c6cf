namespace CalGrid.Numerics.Modeling;

/// <summary>The commonest return of a sample, where it is so common, as with stale prices, that no continuous law fits.</summary>
internal sealed record RepeatedReturns(double Value, int Count, int Total)
{
    // Beyond this share of equal returns, a law with a sharp peak gains more from the atom than from the rest of the data.
    private const double LargestShare = 0.25;

    public static RepeatedReturns? Find(double[] returns)
    {
        var (commonest, count) = returns.CountBy(value => value).MaxBy(tie => tie.Value);
        return count > LargestShare * returns.Length ? new RepeatedReturns(commonest, count, returns.Length) : null;
    }

    public string Warning(bool isFatTailed) => $"{Count} of the {Total} returns are exactly {Value:G6}. No continuous law describes that"
        + (isFatTailed ? ", and a fat-tailed one collapses onto the value." : ".");
}
