using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>A fitted diffusion beside its data, in decimals.</summary>
internal static class RateCharts
{
    private const int Points = 200;
    private const int Groups = 10;
    private const int Bins = 30;

    public static IEnumerable<Chart> Of(RateDiffusion diffusion, ReturnSample sample, ReturnScale scale)
    {
        double[] rates = [.. sample.Source.Values.Skip(sample.First - 1).Take(sample.Count + 1).Select(rate => rate * scale.Fraction)];
        var training = rates[..sample.Training.Length];
        var grid = Generate.LinearSpaced(Points + 1, training.Min(), training.Max());
        var groups = training.Zip(sample.Training, (rate, change) => (Rate: rate, Change: change * scale.Fraction))
            .OrderBy(step => step.Rate)
            .Chunk(1 + ((training.Length - 1) / Groups))
            .ToList();
        Chart Beside(string title, string label, Func<double, double> fitted, Func<IEnumerable<double>, double> observed) =>
            new(title, "rate", label,
            [
                new Trace("fitted", TraceStyle.Line, grid, Array.ConvertAll(grid, rate => fitted(rate))),
                new Trace(
                    "each tenth of the data",
                    TraceStyle.Points,
                    groups.ConvertAll(group => group.Average(step => step.Rate)),
                    groups.ConvertAll(group => observed(group.Select(step => step.Change)))),
            ]);
        yield return DensityCharts.OverTime(
            "The rate", "rate", sample, [new Trace("", TraceStyle.Line, DensityCharts.Positions(sample, 0), rates[1..])]);
        yield return Beside("Drift", "change a year", diffusion.Drift, changes => changes.Average() * scale.StepsPerYear);
        yield return Beside(
            "Volatility", "a root year", diffusion.Volatility, changes => changes.RootMeanSquare() * Math.Sqrt(scale.StepsPerYear));
        yield return new Chart(
            "Long-run density",
            "rate",
            "density",
            [Trace.Histogram("data", training, grid[0], grid[^1], Bins), new("fitted", TraceStyle.Line, grid, LongRun(diffusion, grid))])
        {
            Note = "The fitted density is scaled to the range of the data.",
        };
    }

    // Eq. 23 in X: exp(the integral of 2 drift / volatility^2) / volatility^2.
    private static double[] LongRun(RateDiffusion diffusion, double[] grid)
    {
        var (spacing, integral) = (grid[1] - grid[0], 0.0);
        var logs = new double[grid.Length];
        for (var point = 0; point < grid.Length; point++)
        {
            var middle = grid[point] - (spacing / 2);
            integral += point == 0 ? 0 : 2 * spacing * diffusion.Drift(middle) / Math.Pow(diffusion.Volatility(middle), 2);
            logs[point] = integral - (2 * Math.Log(diffusion.Volatility(grid[point])));
        }

        var shares = new double[logs.Length];
        LogSumExp.Shares(logs, shares);
        return Array.ConvertAll(shares, share => share / spacing);
    }
}
