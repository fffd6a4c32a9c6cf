using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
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
    private const int FewestPaths = 1000;
    private const int MostSteps = 10_000;
    private const int MostValues = 5_000_000;
    private const int MostMovesInPlace = 1_000_000;
    private const int MostRateHorizonsInPlace = 12;

    /// <summary>The fit's version; by default the current one.</summary>
    public int? Version { get; init; }

    /// <summary>The probabilities whose quantiles are wanted.</summary>
    public IReadOnlyList<double> Quantiles { get; init; } = [0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99];

    /// <summary>The confidence levels of value at risk and expected shortfall.</summary>
    public IReadOnlyList<double> Confidence { get; init; } = [0.95, 0.975, 0.99];

    /// <summary>Horizons, in steps, over which the sum of the returns is also forecast, by simulation.</summary>
    public IReadOnlyList<int> Steps { get; init; } = [];

    /// <summary>For a model of a rate: how far ahead its level is forecast; by default one step.</summary>
    public Maturity? Horizon { get; init; }

    /// <summary>For a model of a rate: the rate to start from, as a decimal; by default the fit's last.</summary>
    public double? Spot { get; init; }

    /// <summary>The paths that simulate the sums of returns.</summary>
    public int Paths { get; init; } = 100_000;

    /// <summary>The seed of its random numbers.</summary>
    public long Seed { get; init; } = CalibrationOptions.DefaultSeed;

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
            throw new InputException(
                $"A quantile or confidence level lies between 0 and 1, by 1e-9 at least, such as 0.99, but is {Text.Of(probability)}.");
        }

        if (model is not RateModel && (Horizon is not null || Spot is not null))
        {
            throw new InputException($"--horizon and --spot are for models of a rate, and {model.Id} forecasts returns. Give --steps.");
        }

        CheckSimulation();
        return this with
        {
            Model = model.Id,
            Version = source.GetFit(Instrument, model.Id, Version).Version,
            Steps = [.. Steps.Distinct().Order()],
        };
    }

    internal override bool IsLight(IDataSource source) => Catalog.Find(Model) is RateModel
        ? Steps.Count <= MostRateHorizonsInPlace
        : (long)Paths * Steps.DefaultIfEmpty().Max() <= MostMovesInPlace;

    internal override IReadOnlyList<WorkItem> Split() =>
    [
        new(Instrument, Model, source => Plan(source).Select(forecast => new ItemResult { Value = Json.ToElement(forecast) })),
    ];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items) =>
        items[0].HasAnswer ? items[0].Value.To<ForecastResult>() : new ForecastResult(Instrument, Model, Version!.Value);

    internal ForecastResult Summarise(Fit fit, Density density) => new(Instrument, Model, fit.Version)
    {
        AsOf = fit.AsOf,
        Mean = density.Mean,
        StandardDeviation = Math.Sqrt(density.Variance),
        Quantiles = [.. Quantiles.Select(probability => new ForecastQuantile(probability, density.Quantile(probability)))],
        Density = [.. Tabulate(density)],
    };

    private static IEnumerable<DensityPoint> Tabulate(Density density)
    {
        var (lowest, highest) = (density.Quantile(DensityTail), density.Quantile(1 - DensityTail));
        var values = MathNet.Numerics.Generate.LinearSpaced(DensityPoints, lowest, highest);
        return values.Select(value => new DensityPoint(value, Math.Exp(density.LogDensity(value)), density.Cumulative(value)));
    }

    private void CheckSimulation()
    {
        foreach (var steps in Steps.Where(steps => steps is < 1 or > MostSteps))
        {
            throw new InputException($"A horizon is from 1 to {MostSteps} steps, but is {steps}.");
        }

        if (Paths < FewestPaths || (long)Paths * Steps.Count > MostValues)
        {
            throw new InputException(
                $"A forecast takes at least {FewestPaths} paths, and at most {MostValues} paths times horizons, "
                + $"but has {Paths} and {Steps.Count}.");
        }
    }

    private Computation<ForecastResult> Plan(IDataSource source)
    {
        var (fit, model) = (source.GetFit(Instrument, Model, Version), Catalog.Find(Model));
        return model is RateModel rates ? new RateForecasts(this, rates, fit).Plan() : new ReturnForecasts(this, model, fit).Plan();
    }
}
