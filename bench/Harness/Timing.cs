using System.Diagnostics;

namespace CalGrid.Bench.Harness;

/// <summary>Times work on a noisy machine. Other load only ever adds time, so the least of several runs is the best estimate.</summary>
internal static class Timing
{
    public static double Seconds(Action work)
    {
        var start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>
    /// The least seconds of one call, over calls that fill <paramref name="budgetSeconds"/>: long enough for the JIT to settle.
    /// </summary>
    public static double LeastSeconds(Action work, double budgetSeconds = 2)
    {
        var least = Seconds(work);
        var clock = Stopwatch.StartNew();
        do
        {
            least = Math.Min(least, Seconds(work));
        }
        while (clock.Elapsed.TotalSeconds < budgetSeconds);
        return least;
    }

    /// <summary>The least reading of each rival, taken in turns so that a slow spell hits them all.</summary>
    public static double[] LeastInTurns(int turns, params Func<double>[] rivals)
    {
        var least = rivals.Select(_ => double.PositiveInfinity).ToArray();
        for (var turn = 0; turn < turns; turn++)
        {
            for (var rival = 0; rival < rivals.Length; rival++)
            {
                least[rival] = Math.Min(least[rival], rivals[rival]());
            }
        }

        return least;
    }
}
