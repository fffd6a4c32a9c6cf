using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>Moves the current density fits through new observations, without a refit, and stores them as new versions.</summary>
/// <param name="Instruments">The instruments, each once. Their data may hold only the new rows, or old ones too.</param>
public sealed record UpdateRequest(IReadOnlyList<InstrumentData> Instruments) : Request<UpdateResult>
{
    /// <summary>The models' ids; by default every density model that the instrument has a current fit of.</summary>
    public IReadOnlyList<string> Models { get; init; } = [];

    internal override Request Resolve(IDataSource source)
    {
        InstrumentName.CheckAll(Instruments.Select(input => input.Instrument));
        var named = Models.Select(id => DensityVariant.Parse(Catalog.Find(id).Id).Model).Distinct().ToList();
        var models = named is [] ? Catalog.All.OfType<ReturnModel>() : named;
        List<InstrumentData> inputs = [.. Instruments.Select(input => input.WithCurrentVersions(models, source))];
        return inputs.Exists(input => input.StartFrom!.Count > 0)
            ? this with { Instruments = inputs, Models = named.ConvertAll(model => model.Id) }
            : throw new InputException(
                $"There is no such fit to update for {string.Join(", ", Instruments.Take(5).Select(input => $"'{input.Instrument}'"))}. "
                + "Calibrate first, or name the instrument with --instrument.");
    }

    internal override IReadOnlyList<WorkItem> Split() =>
    [
        .. from input in Instruments
           from model in Models is [] ? input.StartFrom!.Keys.DefaultIfEmpty("") : Models
           select new WorkItem(input.Instrument, model, source => Computation.Done(Update(source, input, model))),
    ];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items) => new UpdateResult([.. items.SelectMany(item => item.Fits)])
    {
        Warnings = [.. items.Where(item => item.Value is not null).SelectMany(item => item.Value.To<string[]>())],
    };

    private static ItemResult Update(IDataSource source, InstrumentData input, string id)
    {
        if (!input.StartFrom!.TryGetValue(id, out var version))
        {
            throw new InputException("There is no current fit to update. Calibrate first.");
        }

        var model = DensityVariant.Parse(id).Model;
        var warnings = new List<string>();
        var fit = FitUpdater.Update(
            model,
            source.GetFit(input.Instrument, id, version),
            model.SeriesOf(source.GetDataset(input.Dataset)),
            warning => warnings.Add($"{input.Instrument} {id}: {warning}"));
        return new ItemResult { Fits = fit is null ? [] : [fit with { Version = 0 }], Value = Json.ToElement(warnings) };
    }
}

/// <summary>The answer to an <see cref="UpdateRequest"/>.</summary>
/// <param name="Fits">The new versions. A fit that had nothing new to see has none.</param>
public sealed record UpdateResult(IReadOnlyList<Fit> Fits) : Result
{
    internal override IEnumerable<Table> Describe() =>
    [
        new(
            "Updated fits",
            ["instrument", "model", "version", "as of", "calibrated as", "returns since", new("their log score", "F4")],
            Fits.Select(fit => new object?[]
            {
                fit.Instrument, fit.Model, fit.Version, fit.AsOf, fit.Update?.Version, fit.Update?.Observations, fit.Update?.MeanLogScore,
            })),
    ];

    internal override Table Export() => FitTables.Export(Fits);
}
