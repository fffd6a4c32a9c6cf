using CalGrid.Numerics.Analytics.Tracking;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>Finds the holdings that best follow a benchmark across scenarios, under rules on trades, lots and names.</summary>
public sealed record OptimizeRequest : Request<OptimizeResult>
{
    internal const string EqualWeight = "equal-weight";
    internal const double MostSeconds = 86_400;
    internal const int MostAssets = 1000;
    internal const int MostValues = 5_000_000;

    /// <summary>The assets and any benchmark, with their histories.</summary>
    public IReadOnlyList<HistorySource> Instruments { get; init; } = [];

    /// <summary>In place of instruments: the scenarios themselves.</summary>
    public ScenarioTable? Table { get; init; }

    /// <summary>The instrument to follow, which is then not held; by default the equal-weight index of them all.</summary>
    public string? Benchmark { get; init; }

    /// <summary>If given, the scenarios are drawn from each instrument's stored fit of this model, and not taken from history.</summary>
    public string? Model { get; init; }

    /// <summary>The version of that fit, by instrument; the current one for an instrument that is not named.</summary>
    public IReadOnlyDictionary<string, int> Versions { get; init; } = System.Collections.ObjectModel.ReadOnlyDictionary<string, int>.Empty;

    /// <summary>How many scenarios are drawn from fits; 2,000 by default.</summary>
    public int? Scenarios { get; init; }

    /// <summary>The steps of the history that a scenario spans.</summary>
    public int Horizon { get; init; } = 1;

    /// <inheritdoc cref="CalibrateRequest.From"/>
    public DateOnly? From { get; init; }

    /// <inheritdoc cref="CalibrateRequest.To"/>
    public DateOnly? To { get; init; }

    /// <summary>The first day of the window in which the portfolio is tried out of sample.</summary>
    public DateOnly? TestFrom { get; init; }

    /// <summary>Its last day.</summary>
    public DateOnly? TestTo { get; init; }

    /// <summary>The budget, and what the holdings must obey.</summary>
    public TrackingRules Rules { get; init; } = new();

    /// <summary>The weights of the deviation against the expected value; each gives a portfolio. Under 1, a lead is rewarded.</summary>
    public IReadOnlyList<double> RiskWeights { get; init; } = [1];

    /// <summary>By default, the faster for a problem of the size.</summary>
    public TrackingMethod? Method { get; init; }

    /// <summary>
    /// Seconds of search for each portfolio, summed over the threads. An answer that it cuts short depends on the machine.
    /// </summary>
    public double? TimeLimit { get; init; }

    /// <summary>Nodes of search for each portfolio. Without either limit, a fixed amount of work is allowed.</summary>
    public int? NodeLimit { get; init; }

    /// <summary>The seed of every random number.</summary>
    public long Seed { get; init; } = CalibrationOptions.DefaultSeed;

    internal CalibrationWindows Windows => CalibrationWindows.Of(From, To, TestFrom, TestTo);

    internal override Request Resolve(IDataSource source)
    {
        Rules.Check();
        CheckLimits();
        InstrumentName.CheckAll(Instruments.Select(input => input.Instrument));
        var fits = new StoredFits(source);
        var model = Model is null ? null : StoredFits.Checked(Catalog.Find(Model));
        if (model is not (null or (ReturnModel and IPathModel)))
        {
            var able = Catalog.All.Where(other => other is ReturnModel and IPathModel and not RateModel).Select(other => other.Id);
            throw new InputException($"{model.Id} does not simulate a history's returns. These do: {string.Join(", ", able)}.");
        }

        var resolved = this with
        {
            Instruments = [.. Instruments.Select(input => fits.Resolve(input, model is null ? [] : [model.Id]))],
            Benchmark = Benchmark == EqualWeight && Instruments.All(input => input.Instrument != EqualWeight) ? null : Benchmark,
            Model = model?.Id,
            Versions = model is null ? Versions : Instruments.ToDictionary(input => input.Instrument, input =>
                fits.Get(input.Instrument, model.Id, Versions.TryGetValue(input.Instrument, out var version) ? version : null).Version),
            RiskWeights = [.. RiskWeights.Distinct()],
        };

        // Planning is light, and lets the data be refused before any work is queued.
        _ = new OptimizeTask(resolved, fits).Plan();
        return resolved;
    }

    internal override IReadOnlyList<WorkItem> Split() =>
        [new(null, "optimize", source => new OptimizeTask(this, new StoredFits(source)).Plan().Select(ItemOf))];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items) =>
        items[0].Value is null ? new OptimizeResult([]) : items[0].Value.To<OptimizeResult>();

    private static ItemResult ItemOf(OptimizeResult result) => new()
    {
        Value = Json.ToElement(result),
        Failures = [.. result.Portfolios.Select(portfolio => portfolio.Reason).OfType<string>().Distinct().Select(reason =>
            new Failure(null, "optimize", reason))],
        OnlyExplains = result.Portfolios.All(portfolio => portfolio.Reason is not null),
    };

    private void CheckLimits()
    {
        var fault = this switch
        {
            _ when Table is null == (Instruments.Count == 0) =>
                "Give the assets in one way: as files of histories, as --instrument with stored fits, or as a --scenario-file.",
            { Table: not null } when (Benchmark ?? Model) is not null || Horizon != 1 || (From ?? To ?? TestFrom ?? TestTo) is not null =>
                "A table of scenarios holds its own benchmark, and has no use for --benchmark, --model, --horizon or dates.",
            { Model: null } when Scenarios is not null || Versions.Count > 0 =>
                "--scenarios and versions are for scenarios drawn from fits. Give --model, or leave them out to use the history's own.",
            { Scenarios: < 20 } => $"At least 20 scenarios must be drawn, but {Scenarios} are asked for.",
            { Horizon: < 1 } => $"The horizon is at least 1 step, but is {Horizon}.",
            _ when RiskWeights.Count is 0 or > 100 || !RiskWeights.All(weight => weight is >= 0 and <= 1e4) =>
                "There are 1 to 100 risk weights, each from 0 to 10000, but these are: "
                + $"{string.Join(", ", RiskWeights.Take(10).Select(Text.Of))}.",
            { TimeLimit: not (null or (> 0 and <= MostSeconds)) } =>
                $"The time limit is over 0 and at most {MostSeconds} seconds, but is {Text.Of(TimeLimit!.Value)}.",
            { NodeLimit: < 1 } => $"The node limit is at least 1, but is {NodeLimit}.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }
}
