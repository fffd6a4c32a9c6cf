using CalGrid.Numerics.Analytics.Risk;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Simulation;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Requests;

/// <summary>Answers a <see cref="ForecastRequest"/> for a model of returns: the next one exactly, and their sums by simulation.</summary>
internal sealed class ReturnForecasts(ForecastRequest request, Model model, Fit fit)
{
    public Computation<ForecastResult> Plan()
    {
        if (request.Steps is [])
        {
            return Computation.Done(Next());
        }

        var process = ((IPathModel)model).CreatePaths(ModelInput.Of(fit));
        return HorizonSampler.Plan(process, request.Steps, request.Paths, request.Seed)
            .Select(sums => Next() with { Horizons = [.. request.Steps.Zip(sums, Simulated)] });
    }

    // As the plain estimator of a book's risk: the loss at the tail's rank, and the mean excess over it.
    private static TailRisk RiskOf(double[] sorted, double confidence)
    {
        var rank = TailSample.RankOf(1 - confidence, sorted.Length);
        var level = sorted[rank - 1];
        var excess = sorted.Take(rank).Sum(value => level - value) / ((1 - confidence) * sorted.Length);
        return new TailRisk(confidence, -level, excess - level);
    }

    private ForecastResult Next()
    {
        var filter = ((IDensityModel)model).CreateFilter(fit);
        var density = filter.Forecast();
        TailRisk RiskAt(double confidence) => new(confidence, -density.Quantile(1 - confidence), -density.LowerTailMean(1 - confidence));
        return request.Summarise(fit, density) with
        {
            Risk = [.. request.Confidence.Select(RiskAt)],
            RegimeProbabilities = filter.RegimeProbabilities,
            Warnings = fit.Caveats,
        };
    }

    private HorizonForecast Simulated(int steps, double[] sorted) => new(
        steps,
        sorted.Average(),
        sorted.StandardDeviation(),
        [.. request.Quantiles.Select(level => new ForecastQuantile(level, SortedArrayStatistics.Quantile(sorted, level)))],
        [.. request.Confidence.Select(confidence => RiskOf(sorted, confidence))],
        (model as IRegimeModel)?.RegimesAhead(fit, steps));
}
