namespace CalGrid.Numerics.Statistics;

/// <summary>Picks a few items to stand for many.</summary>
internal static class Thinning
{
    /// <summary>At most <paramref name="most"/> items at even gaps, the first and the last among them.</summary>
    public static IEnumerable<T> Evenly<T>(IReadOnlyList<T> all, int most) => all.Count <= most
        ? all
        : Enumerable.Range(0, most).Select(place => all[(int)((long)place * (all.Count - 1) / Math.Max(most - 1, 1))]);
}
