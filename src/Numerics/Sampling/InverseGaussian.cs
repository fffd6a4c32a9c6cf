namespace CalGrid.Numerics.Sampling;

/// <summary>The time that Brownian motion with a drift takes to reach a level.</summary>
internal static class InverseGaussian
{
    /// <summary>A draw by the method of Michael, Schucany and Haas, with the smaller root written so that it does not cancel.</summary>
    /// <param name="level">The root of the law's shape.</param>
    public static double From(double mean, double level, double normal, double uniform)
    {
        var spread = normal * normal * mean / (2 * level * level);
        var ratio = 1 + spread + Math.Sqrt(spread * (spread + 2));
        return uniform * (1 + ratio) < ratio ? mean / ratio : mean * ratio;
    }
}
