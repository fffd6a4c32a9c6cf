using CalGrid.Numerics.Functions;

namespace CalGrid.Numerics.Models.Pool;

/// <summary>The weights under which a mixture of forecasts scores best (Geweke and Amisano, 2011), drawn toward equal ones.</summary>
internal static class PoolWeights
{
    // Close rivals differ so little that plain maximum likelihood gives all weight to whichever was lucky.
    private const double PriorObservations = 1;
    private const double Tolerance = 1e-9;
    private const int MostIterations = 20_000;

    /// <summary>EM on a concave objective, so from any start to the one optimum.</summary>
    /// <param name="logScores">For each member, the log density that it gave to each of the same observations.</param>
    public static double[] Learn(double[][] logScores)
    {
        double[][] densities = [.. logScores[0].Select((_, step) => Relative([.. logScores.Select(member => member[step])]))];
        double[] weights = [.. logScores.Select(_ => 1.0 / logScores.Length)];
        var change = 1.0;
        for (var iteration = 0; iteration < MostIterations && change > Tolerance; iteration++)
        {
            var next = Update(weights, densities);
            change = next.Zip(weights, (after, before) => Math.Abs(after - before)).Max();
            weights = next;
        }

        return weights;
    }

    /// <summary>The log density of the mixture at each observation.</summary>
    public static IEnumerable<double> Mix(double[] weights, double[][] logScores) =>
        logScores[0].Select((_, step) => LogSumExp.Weighted(weights, [.. logScores.Select(member => member[step])]));

    private static double[] Relative(double[] logs)
    {
        var largest = logs.Max();
        return Array.ConvertAll(logs, log => log == largest ? 1 : Math.Exp(log - largest));
    }

    private static double[] Update(double[] weights, double[][] densities)
    {
        var held = Array.ConvertAll(weights, _ => PriorObservations);
        foreach (var step in densities)
        {
            var mixed = 0.0;
            for (var member = 0; member < held.Length; member++)
            {
                mixed += weights[member] * step[member];
            }

            for (var member = 0; member < held.Length; member++)
            {
                held[member] += weights[member] * step[member] / mixed;
            }
        }

        var total = held.Sum();
        return Array.ConvertAll(held, count => count / total);
    }
}
