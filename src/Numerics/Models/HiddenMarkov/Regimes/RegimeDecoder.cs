using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>Reads the regimes of a sample: as forecast, as filtered, as smoothed (eq. 9), and by Viterbi's most likely path.</summary>
internal static class RegimeDecoder
{
    /// <param name="filter">It stands before the step <paramref name="start"/>.</param>
    /// <param name="transition">Empty where the regime of a step does not depend on the last one.</param>
    public static IReadOnlyList<RegimeStep> Decode(RegimeFilter filter, double[][] transition, ReturnSample sample, int start)
    {
        var steps = new List<Step>();
        for (var step = start; step < sample.Count; step++)
        {
            var predicted = filter.RegimeProbabilities;
            filter.Advance(sample, step);
            steps.Add(new Step(predicted, filter.Filtered.ToArray(), filter.LogEmissions.ToArray()));
        }

        var smoothed = Smooth(steps, transition);
        var path = MostLikely(steps, transition);
        return
        [
            .. steps.Select((step, time) => new RegimeStep(
                sample.TimeAt(start + time), sample[start + time], step.Predicted, step.Filtered, smoothed[time], path[time] + 1)),
        ];
    }

    // Kim's backward recursion, which needs no beta.
    private static double[][] Smooth(List<Step> steps, double[][] transition)
    {
        double[][] smoothed = [.. steps.Select(step => step.Filtered)];
        for (var time = steps.Count - 2; time >= 0 && transition.Length > 0; time--)
        {
            double[] surprise = [.. smoothed[time + 1].Zip(steps[time + 1].Predicted, (after, before) => after / before)];
            smoothed[time] = [.. smoothed[time].Select((chance, from) => chance * transition[from].Zip(surprise, (a, b) => a * b).Sum())];
        }

        return smoothed;
    }

    private static int[] MostLikely(List<Step> steps, double[][] transition)
    {
        int[] regimes = [.. Enumerable.Range(0, steps[0].Filtered.Length)];
        var origins = new int[steps.Count][];
        var best = new double[regimes.Length];
        foreach (var (time, step) in steps.Index())
        {
            var before = best;
            var isFree = time == 0 || transition is [];
            double Reach(int from, int to) => before[from] + Math.Log(isFree ? step.Predicted[to] : transition[from][to]);
            origins[time] = Array.ConvertAll(regimes, to => regimes.MaxBy(from => Reach(from, to)));
            best = Array.ConvertAll(regimes, to => Reach(origins[time][to], to) + step.LogEmissions[to]);
        }

        var path = new int[steps.Count];
        path[^1] = regimes.MaxBy(regime => best[regime]);
        for (var time = steps.Count - 1; time > 0; time--)
        {
            path[time - 1] = origins[time][path[time]];
        }

        return path;
    }

    private sealed record Step(IReadOnlyList<double> Predicted, double[] Filtered, double[] LogEmissions);
}
