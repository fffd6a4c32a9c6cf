namespace CalGrid.Numerics.Statistics;

/// <summary>Histograms.</summary>
internal static class Binning
{
    /// <summary>The density in equal bins between two ends, both included. Values beyond them count only toward the total.</summary>
    public static double[] Densities(IReadOnlyCollection<double> values, double lowest, double highest, int bins)
    {
        var (counts, range) = (new int[bins], highest - lowest);
        foreach (var value in values.Where(value => value >= lowest && value <= highest))
        {
            counts[Math.Min((int)((value - lowest) / range * bins), bins - 1)]++;
        }

        return Array.ConvertAll(counts, count => count == 0 ? 0 : (double)count * bins / (range * values.Count));
    }
}
