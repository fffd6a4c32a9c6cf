using System.Text.Json.Serialization;
using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>A quantile of a forecast.</summary>
/// <param name="Probability">The chance of an outcome at or below the value.</param>
/// <param name="Value">The quantile.</param>
public sealed record ForecastQuantile(double Probability, double Value);

/// <summary>The risk of a long position over one step. Losses are positive log returns.</summary>
/// <param name="Confidence">The chance that the loss does not exceed the value at risk.</param>
/// <param name="ValueAtRisk">The loss at that confidence.</param>
/// <param name="ExpectedShortfall">The mean loss beyond the value at risk.</param>
public sealed record TailRisk(double Confidence, double ValueAtRisk, double ExpectedShortfall);

/// <summary>A point of a forecast density.</summary>
/// <param name="Value">The outcome.</param>
/// <param name="Density">The probability density there.</param>
/// <param name="Cumulative">The chance of an outcome at or below it.</param>
public sealed record DensityPoint(double Value, double Density, double Cumulative);

/// <summary>A simulated forecast of the sum of the next returns, or the forecast of a rate so many steps ahead.</summary>
/// <param name="Steps">The returns summed.</param>
/// <param name="Mean">The mean of the sum.</param>
/// <param name="StandardDeviation">Its standard deviation.</param>
/// <param name="Quantiles">Its quantiles.</param>
/// <param name="Risk">Its value at risk and expected shortfall.</param>
/// <param name="RegimeProbabilities">The exact probability of each regime at the last of those steps; null if the model gives none.</param>
public sealed record HorizonForecast(
    int Steps,
    double Mean,
    double StandardDeviation,
    IReadOnlyList<ForecastQuantile> Quantiles,
    IReadOnlyList<TailRisk> Risk,
    IReadOnlyList<double>? RegimeProbabilities);

/// <summary>Marks a forecast as one of the level of a rate.</summary>
/// <param name="Start">The rate now, as a decimal.</param>
/// <param name="Years">How far ahead the forecast is.</param>
public sealed record RateHorizon(double Start, double Years);

/// <summary>The answer to a <see cref="ForecastRequest"/>: returns in the units that were fitted, or a rate as a decimal.</summary>
/// <param name="Instrument">The instrument's name.</param>
/// <param name="Model">The model's id.</param>
/// <param name="Version">The version of the fit that was used.</param>
public sealed record ForecastResult(string Instrument, string Model, int Version) : Result
{
    /// <summary>The time of the last observation seen; the forecast is for the one after it.</summary>
    public DateTime? AsOf { get; init; }

    /// <summary>Null unless the level of a rate is forecast.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public RateHorizon? Rate { get; init; }

    /// <summary>The mean of the forecast.</summary>
    public double? Mean { get; init; }

    /// <summary>The standard deviation of the forecast.</summary>
    public double? StandardDeviation { get; init; }

    /// <summary>The quantiles asked for.</summary>
    public IReadOnlyList<ForecastQuantile> Quantiles { get; init; } = [];

    /// <summary>Value at risk and expected shortfall at each confidence level asked for.</summary>
    public IReadOnlyList<TailRisk> Risk { get; init; } = [];

    /// <summary>The probability of each regime at the next step, in the fit's order; null for a model without regimes.</summary>
    public IReadOnlyList<double>? RegimeProbabilities { get; init; }

    /// <summary>The density on an even grid that leaves out 0.01% at each end.</summary>
    public IReadOnlyList<DensityPoint> Density { get; init; } = [];

    /// <summary>The forecast over each horizon asked for, shortest first.</summary>
    public IReadOnlyList<HorizonForecast> Horizons { get; init; } = [];

    private string Subject => Rate is null ? "log return" : "rate";

    internal override IEnumerable<Table> Describe() =>
    [
        Table.OfFacts(
            $"{Instrument} {Model}, version {Version}: the {Subject} after {(AsOf is { } time ? Text.Of(time) : "the last observation")}",
            ("from", Rate?.Start),
            ("years ahead", Rate?.Years),
            ("mean", Mean),
            ("standard deviation", StandardDeviation)),
        new(
            "Quantiles",
            ["probability", new(Rate is null ? "return" : Subject, "F6")],
            Quantiles.Select(point => new object[] { point.Probability, point.Value })),
        new(
            "Loss of a long position",
            ["confidence", new("VaR", "F6"), new("expected shortfall", "F6")],
            Risk.Select(risk => new object[] { risk.Confidence, risk.ValueAtRisk, risk.ExpectedShortfall })),
        new(
            "Regimes, by falling noise",
            ["regime", new("probability", "F4")],
            (RegimeProbabilities ?? []).Select((probability, regime) => new object[] { regime + 1, probability })),
        HorizonTable(withQuantiles: Rate is not null),
    ];

    internal override IEnumerable<Chart> Plot()
    {
        var density =
            new Trace("", TraceStyle.Line, [.. Density.Select(point => point.Value)], [.. Density.Select(point => point.Density)]);
        yield return new Chart(Rate is null ? "The next return" : $"The rate after {Rate.Years:G4} years", Subject, "density", [density]);
        if (Horizons.Count > 1)
        {
            double[] x = [.. Horizons.Select(horizon => (double)horizon.Steps)];
            var fan = Quantiles.Select((quantile, index) =>
                new Trace(Text.Of(quantile.Probability), TraceStyle.Line, x, [.. Horizons.Select(sum => sum.Quantiles[index].Value)]));
            yield return new Chart(Rate is null ? "Quantiles of the sum of the next returns" : "Quantiles", "steps", Subject, [.. fan]);
        }
    }

    internal override Table Export() => Horizons is []
        ? new("Density", ["value", "density", "cumulative"],
            Density.Select(point => new object[] { point.Value, point.Density, point.Cumulative }))
        : HorizonTable(withQuantiles: true);

    private static Column AtLevel(string heading, string member, double level, string format) =>
        new($"{heading} {Text.Of(level)}", format) { Member = $"{member}({Text.Of(level)})" };

    private Table HorizonTable(bool withQuantiles = false) => new(
        Rate is null ? "The sum of the next returns, simulated" : "The rate further ahead",
        [
            "steps", new("mean", "F6"), new("deviation", "F6") { Member = "standardDeviation" },
            .. Risk.SelectMany(risk =>
                new[] { AtLevel("VaR", "valueAtRisk", risk.Confidence, "F6"), AtLevel("ES", "expectedShortfall", risk.Confidence, "F6") }),
            .. Quantiles.Where(_ => withQuantiles).Select(quantile => AtLevel("quantile", "quantile", quantile.Probability, "G6")),
        ],
        Horizons.Select(IReadOnlyList<object?> (horizon) =>
        [
            horizon.Steps, horizon.Mean, horizon.StandardDeviation,
            .. horizon.Risk.SelectMany(risk => new object[] { risk.ValueAtRisk, risk.ExpectedShortfall }),
            .. horizon.Quantiles.Where(_ => withQuantiles).Select(quantile => quantile.Value),
        ]));
}
