using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models;

/// <summary>
/// A density model with settings of its own, written as in <c>gjr:shocks=t</c>, so that one model can stand beside itself in
/// a comparison or a pool. A list within it is separated by slashes.
/// </summary>
internal sealed record DensityVariant(string Name, ReturnModel Model, IReadOnlyDictionary<string, string> Settings)
{
    /// <summary>The model that a name begins with.</summary>
    public static Model ModelOf(string text) => Catalog.Find(text.Split(':')[0].Trim());

    /// <summary>
    /// The series on which rivals are scored. Scores compare only on the same observations, so beside a model of a rate
    /// every model is given the changes of the rate.
    /// </summary>
    public Series SeriesAmong(IEnumerable<string> rivals, MarketData data) =>
        (rivals.Select(ModelOf).OfType<RateModel>().FirstOrDefault() ?? Model).SeriesOf(data);

    /// <summary>Says so, where <see cref="SeriesAmong"/> changes what a model sees.</summary>
    public static IEnumerable<string> WarningsAmong(IEnumerable<string> rivals) =>
        rivals.Select(ModelOf).OfType<ReturnModel>().DistinctBy(model => model is RateModel).Count() > 1
            ? ["Beside a model of a rate, every model is fitted to the changes of the series and not to its log returns."]
            : [];

    /// <exception cref="InputException">The text names no density model, or gives it a setting that it cannot take.</exception>
    public static DensityVariant Parse(string text)
    {
        var named = ModelOf(text);
        var able = Catalog.All.OfType<ReturnModel>().Select(model => model.Id);
        var model = named as ReturnModel ?? throw new InputException(
            $"{named.Id} does not forecast a density. These do: {string.Join(", ", able)}.");
        var settings = SettingsOf(text);
        foreach (var (name, value) in settings)
        {
            var setting = model.Settings.FirstOrDefault(declared => declared.Name == name)
                ?? throw Spelling.Unknown($"{model.Id} setting", name, model.Settings.Select(declared => declared.Name));
            setting.Check(value);
        }

        return new DensityVariant(string.Join(':', [model.Id, .. PartsOf(text)]), model, settings);
    }

    /// <exception cref="InputException">The settings are not written as they should be.</exception>
    public static Dictionary<string, string> SettingsOf(string text)
    {
        var settings = new Dictionary<string, string>();
        foreach (var part in PartsOf(text))
        {
            if (part.Split('=', 2) is not [var name, var value] || !settings.TryAdd(name, value.Replace('/', ',')))
            {
                throw new InputException($"A model with settings is written as in gjr:shocks=t, with each setting once, but is '{text}'.");
            }
        }

        return settings;
    }

    private static string[] PartsOf(string text) => text.Split(':', StringSplitOptions.TrimEntries)[1..];
}
