using CalGrid.Numerics.Market;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Tests.Support;

/// <summary>Seeded series with known properties.</summary>
internal static class Simulated
{
    public static readonly DateTime FirstDay = new(2000, 1, 1);

    /// <summary>Section 4 of Weigend and Shi: a trending regime and a quieter, mean-reverting one.</summary>
    public static double[] TwoRegimes(int count, long seed = 1)
    {
        var random = new RandomStream(seed, 0);
        var values = new double[count];
        var trending = true;
        for (var time = 1; time < count; time++)
        {
            trending = random.NextDouble() < (trending ? 0.98 : 0.03);
            values[time] = ((trending ? 0.5 : -0.3) * values[time - 1]) + ((trending ? 0.8 : 0.5) * random.NextNormal());
        }

        return values;
    }

    public static double[] Normal(int count, long seed = 1)
    {
        var random = new RandomStream(seed, 0);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextNormal())];
    }

    /// <summary>Returns on consecutive days from <see cref="FirstDay"/>.</summary>
    public static Series Daily(IEnumerable<double> returns) =>
        new([.. returns.Select((_, day) => FirstDay.AddDays(day))], [.. returns], SeriesMeasure.Return);

    public static DateOnly Day(int index) => DateOnly.FromDateTime(FirstDay.AddDays(index));
}
