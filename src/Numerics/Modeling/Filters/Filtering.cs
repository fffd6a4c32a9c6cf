using CalGrid.Numerics.Market;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Modeling;

/// <summary>Runs filters through samples. Every score and chart passes through here, one observation at a time.</summary>
internal static class Filtering
{
    /// <summary>Tells a filter the return of a step and then its inputs, and gives the log density that it had put on the return.</summary>
    public static double Advance(this IDensityFilter filter, ReturnSample sample, int step)
    {
        var logDensity = filter.Observe(sample[step]);
        filter.ObserveInputs(new InputRow(sample, step));
        return logDensity;
    }

    /// <summary>The log densities of the steps from <paramref name="start"/> to before <paramref name="end"/>.</summary>
    public static double[] Advance(this IDensityFilter filter, ReturnSample sample, int start, int end)
    {
        var logDensities = new double[end - start];
        for (var step = start; step < end; step++)
        {
            logDensities[step - start] = filter.Advance(sample, step);
        }

        return logDensities;
    }

    /// <summary>Each step from <paramref name="start"/> on, with the density that was forecast for it. Enumerate it once.</summary>
    public static IEnumerable<(int Step, Density Density)> Forecasts(this IDensityFilter filter, ReturnSample sample, int start)
    {
        for (var step = start; step < sample.Count; step++)
        {
            yield return (step, filter.Forecast());
            filter.Advance(sample, step);
        }
    }
}
