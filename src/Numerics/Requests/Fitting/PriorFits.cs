using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;

namespace CalGrid.Numerics.Requests;

/// <summary>Finds the stored fit that an <see cref="IPriorModel"/> builds on. Its version is fixed when the request is submitted.</summary>
internal static class PriorFits
{
    /// <summary>An instrument that lacks the fit is left as it is, and fails alone when it is planned.</summary>
    public static InstrumentData Pin(
        InstrumentData input, IEnumerable<Model> models, IReadOnlyDictionary<string, string> settings, IDataSource source)
    {
        foreach (var name in models.Select(model => NameOf(input, model, settings)).OfType<FitName>())
        {
            if (name.Version is null && source.FindCurrentVersion(name.Instrument!, name.Model) is { } version)
            {
                input = input with
                {
                    StartFrom = new Dictionary<string, int>(input.StartFrom?.ToDictionary() ?? []) { [name.Model] = version },
                };
            }
        }

        return input;
    }

    /// <exception cref="InputException">There is no such fit.</exception>
    public static Fit? Find(InstrumentData input, Model model, IReadOnlyDictionary<string, string> settings, IDataSource source)
    {
        if (NameOf(input, model, settings) is not { } name)
        {
            return null;
        }

        var version = name.Version ?? (input.StartFrom?.TryGetValue(name.Model, out var pinned) is true ? pinned : throw new InputException(
            $"The prior is missing: '{name.Instrument}' has no {name.Model} fit. Calibrate one, "
            + $"or name another as INSTRUMENT/{name.Model}."));
        return source.GetFit(name.Instrument!, name.Model, version);
    }

    private static FitName? NameOf(InstrumentData input, Model model, IReadOnlyDictionary<string, string> settings) =>
        (model as IPriorModel)?.PriorOf(ModelArguments.SettingsOf(model, settings)) is { } name
            ? new FitName(name.Instrument ?? input.Instrument, Catalog.Find(name.Model).Id, name.Version)
            : null;
}
