using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>Asks a stored fit for the regime of each return that it was fitted to or scored on.</summary>
/// <param name="Instrument">The instrument's name.</param>
/// <param name="Model">The model's id.</param>
public sealed record RegimesRequest(string Instrument, string Model) : Request<RegimesResult>
{
    /// <summary>The fit's version; by default the current one.</summary>
    public int? Version { get; init; }

    internal override Request Resolve(IDataSource source)
    {
        var model = Catalog.Find(Model);
        if (model is not IRegimeModel)
        {
            var able = Catalog.All.Where(other => other is IRegimeModel).Select(other => other.Id);
            throw new InputException($"{model.Id} has no regimes. These do: {string.Join(", ", able)}.");
        }

        return this with { Model = model.Id, Version = source.GetFit(Instrument, model.Id, Version).Version };
    }

    internal override bool IsLight(IDataSource source) => true;

    internal override IReadOnlyList<WorkItem> Split() =>
        [new(Instrument, Model, source => Computation.Done(new ItemResult { Value = Json.ToElement(Decode(source)) }))];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items) =>
        items[0].HasAnswer ? items[0].Value.To<RegimesResult>() : new RegimesResult(Instrument, Model, Version!.Value, []);

    private RegimesResult Decode(IDataSource source)
    {
        var (fit, model) = (source.GetFit(Instrument, Model, Version), (ReturnModel)Catalog.Find(Model));
        var sample = ReturnModel.SampleOf(fit, model.SeriesOf(source.GetDataset(fit.Dataset)));
        return new RegimesResult(Instrument, Model, fit.Version, ((IRegimeModel)model).Decode(fit, sample))
        {
            Warnings = fit.Update is { } update ? [$"The regimes end on {Text.Of(update.After)}, as the calibration did."] : [],
        };
    }
}

/// <summary>The answer to a <see cref="RegimesRequest"/>.</summary>
/// <param name="Instrument">The instrument's name.</param>
/// <param name="Model">The model's id.</param>
/// <param name="Version">The version of the fit that was used.</param>
/// <param name="Steps">One for each return, oldest first.</param>
public sealed record RegimesResult(string Instrument, string Model, int Version, IReadOnlyList<RegimeStep> Steps) : Result
{
    private IEnumerable<int> Regimes => Enumerable.Range(0, Steps is [] ? 0 : Steps[0].Filtered.Count);

    /// <summary>The steps at which the likeliest path enters a regime.</summary>
    private IEnumerable<RegimeStep> Visits => Steps.Where((step, time) => time == 0 || Steps[time - 1].MostLikely != step.MostLikely);

    internal override IEnumerable<Table> Describe() =>
    [
        new(
            $"{Instrument} {Model}, version {Version}: regimes by falling noise",
            ["regime", new("smoothed share", "F3"), "steps on the likeliest path", "visits", new("filtered at the end", "F4")],
            Regimes.Select(regime => new object[]
            {
                regime + 1,
                Steps.Average(step => step.Smoothed[regime]),
                Steps.Count(step => step.MostLikely == regime + 1),
                Visits.Count(step => step.MostLikely == regime + 1),
                Steps[^1].Filtered[regime],
            }))
        {
            Note = "--out writes each step's predicted, filtered and smoothed probabilities, and the likeliest path.",
        },
    ];

    internal override IEnumerable<Chart> Plot()
    {
        double[] x = [.. Steps.Select((step, index) => step.Time is { } time ? Chart.TimeOf(time) : index + 1)];
        Chart Over(string title, string label, IEnumerable<Trace> traces) =>
            new(title, "step", label, [.. traces]) { IsOverTime = Steps is [{ Time: not null }, ..] };
        IEnumerable<Trace> Traces(TraceStyle style, Func<RegimeStep, int, double> value) =>
            Regimes.Select(regime => new Trace($"regime {regime + 1}", style, x, [.. Steps.Select(step => value(step, regime))]));
        var path = Traces(TraceStyle.Points, (step, regime) => step.MostLikely == regime + 1 ? step.Return : double.NaN);
        return
        [
            Over("Returns by their regime on the likeliest path", "log return", path),
            Over("Filtered: given the returns so far", "probability", Traces(TraceStyle.Stacked, (step, regime) => step.Filtered[regime])),
            Over("Smoothed: given all returns", "probability", Traces(TraceStyle.Stacked, (step, regime) => step.Smoothed[regime])),
        ];
    }

    internal override Table Export() => new(
        "Regimes",
        [
            "time", "return", "mostLikely",
            .. from kind in (string[])["predicted", "filtered", "smoothed"]
               from regime in Regimes
               select new Column($"{kind}[{regime + 1}]"),
        ],
        Steps.Select(IReadOnlyList<object?> (step) =>
            [step.Time, step.Return, step.MostLikely, .. step.Predicted, .. step.Filtered, .. step.Smoothed]));
}
