using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Requests;

/// <summary>Asks a stored fit for the density of the observation after the last one that it has seen.</summary>
/// <param name="Instrument">The instrument's name.</param>
/// <param name="Model">The model's id.</param>
public sealed record ForecastRequest(string Instrument, string Model) : Request<ForecastResult>
{
    private const int DensityPoints = 201;
    private const double DensityTail = 1e-4;

    /// <summary>The fit's version; by default the current one.</summary>
    public int? Version { get; init; }

    /// <summary>The probabilities whose quantiles are wanted.</summary>
    public IReadOnlyList<double> Quantiles { get; init; } = [0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99];

    /// <summary>The confidence levels of value at risk and expected shortfall.</summary>
    public IReadOnlyList<double> Confidence { get; init; } = [0.95, 0.975, 0.99];

    internal override Request Resolve(IDataSource source)
    {
        var model = Catalog.Find(Model);
        if (model is not IDensityModel)
        {
            var able = Catalog.All.Where(other => other is IDensityModel).Select(other => other.Id);
            throw new InputException($"{model.Id} does not forecast a density. These do: {string.Join(", ", able)}.");
        }

        foreach (var probability in Quantiles.Concat(Confidence).Where(probability => probability is not (>= 1e-9 and <= 1 - 1e-9)))
        {
            throw new InputException($"A quantile or confidence level lies strictly between 0 and 1, such as 0.99, but is {Text.Of(probability)}.");
        }

        return this with { Model = model.Id, Version = source.GetFit(Instrument, model.Id, Version).Version };
    }

    internal override bool IsLight(IDataSource source) => true;

    internal override IReadOnlyList<WorkItem> Split() =>
    [
        new(Instrument, Model, source => Computation.Done(new ItemResult { Value = Json.ToElement(Forecast(source)) })),
    ];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items) =>
        items[0].HasAnswer ? items[0].Value.To<ForecastResult>() : new ForecastResult(Instrument, Model, Version!.Value);

    private static IEnumerable<DensityPoint> Tabulate(Density density)
    {
        var lowest = density.Quantile(DensityTail);
        var highest = density.Quantile(1 - DensityTail);
        return Enumerable.Range(0, DensityPoints)
            .Select(index => double.Lerp(lowest, highest, index / (DensityPoints - 1.0)))
            .Select(value => new DensityPoint(value, Math.Exp(density.LogDensity(value)), density.Cumulative(value)));
    }

    private ForecastResult Forecast(IDataSource source)
    {
        var fit = source.GetFit(Instrument, Model, Version);
        var filter = ((IDensityModel)Catalog.Find(Model)).CreateFilter(fit);
        var density = filter.Forecast();
        return new ForecastResult(Instrument, Model, fit.Version)
        {
            AsOf = fit.AsOf,
            Mean = density.Mean,
            StandardDeviation = Math.Sqrt(density.Variance),
            Quantiles = [.. Quantiles.Select(probability => new ForecastQuantile(probability, density.Quantile(probability)))],
            Risk = [.. Confidence.Select(level => new TailRisk(level, -density.Quantile(1 - level), -density.LowerTailMean(1 - level)))],
            RegimeProbabilities = filter.RegimeProbabilities,
            Density = [.. Tabulate(density)],
            Warnings = fit.Sound ? [] : [$"Version {fit.Version} failed its checks; 'calgrid fits show' says why."],
        };
    }
}
