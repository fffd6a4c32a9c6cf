using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>
/// Deals a request's settings and parameters out to its models. A plain name goes to every model that declares it;
/// <c>model.name</c> goes to that model alone, and wins over the plain name.
/// </summary>
internal static class ModelArguments
{
    /// <exception cref="InputException">A name belongs to none of the models, or a value is not allowed.</exception>
    public static void Check(
        IReadOnlyList<Model> models,
        IReadOnlyDictionary<string, string> settings,
        IReadOnlyDictionary<string, double> parameters)
    {
        if (settings.Count == 0 && parameters.Count == 0)
        {
            return;
        }

        CheckNames("setting", settings.Keys, models, model => model.Settings.Select(setting => setting.Name));
        CheckNames("parameter", parameters.Keys, models, model => ParameterNames(model, parameters.Keys));
        foreach (var model in models)
        {
            foreach (var (name, text) in SettingsOf(model, settings).Given)
            {
                model.Settings.First(setting => setting.Name == name).Check(text);
            }

            foreach (var (name, value) in ParametersOf(model, parameters))
            {
                CheckValue(model, model.FindParameter(name)!, value);
            }
        }
    }

    /// <summary>The warning for a market that is given where only histories are fitted.</summary>
    public static string[] IdleBesideHistories(MarketOverrides given) => given is { Spot: null, Rate: null, Dividend: null, Exercise: null }
        ? []
        : ["The spot, rate, dividend and exercise are for quotes, and a fit to a history ignores them. Give them to 'price' instead."];

    public static SettingValues SettingsOf(Model model, IReadOnlyDictionary<string, string> settings) =>
        settings.Count == 0 ? SettingValues.Defaults : new(Pick(model, model.Settings.Select(setting => setting.Name), settings));

    /// <summary>A variant's own settings win over those of the request.</summary>
    public static CalibrationOptions OptionsOf(
        DensityVariant variant, IReadOnlyDictionary<string, string> settings, IReadOnlyDictionary<string, double> parameters, long seed) =>
        new()
        {
            Settings = SettingsOf(variant.Model, settings).With(variant.Settings),
            Pinned = ParametersOf(variant.Model, parameters),
            Seed = seed,
        };

    public static IReadOnlyDictionary<string, double> ParametersOf(Model model, IReadOnlyDictionary<string, double> parameters) =>
        parameters.Count == 0 ? parameters : Pick(model, ParameterNames(model, parameters.Keys), parameters);

    /// <summary>The names that a model declares, and those among the given ones that it knows besides.</summary>
    private static IEnumerable<string> ParameterNames(Model model, IEnumerable<string> given) => model.Parameters
        .Select(parameter => parameter.Name)
        .Union(given.Select(name => name.Split('.')[^1]).Where(name => model.FindParameter(name) is not null));

    private static Dictionary<string, TValue> Pick<TValue>(
        Model model,
        IEnumerable<string> names,
        IReadOnlyDictionary<string, TValue> given)
    {
        var picked = new Dictionary<string, TValue>();
        foreach (var name in names)
        {
            if (given.TryGetValue($"{model.Id}.{name}", out var value) || given.TryGetValue(name, out value))
            {
                picked[name] = value;
            }
        }

        return picked;
    }

    private static void CheckNames(
        string what,
        IEnumerable<string> given,
        IReadOnlyList<Model> models,
        Func<Model, IEnumerable<string>> declared)
    {
        foreach (var name in given)
        {
            var isScoped = name.Contains('.', StringComparison.Ordinal);
            var known = models.SelectMany(model => declared(model).Select(own => isScoped ? $"{model.Id}.{own}" : own)).ToList();
            if (!known.Contains(name))
            {
                throw Spelling.Unknown($"{string.Join(" or ", models.Select(model => model.Id).Distinct())} {what}", name, known);
            }
        }
    }

    private static void CheckValue(Model model, ParameterInfo parameter, double value)
    {
        var rule = parameter switch
        {
            { CanBeGiven: false } => "is only ever estimated",
            _ when !double.IsFinite(value) => "must be finite",
            { Minimum: { } minimum } when value < minimum => $"must be at least {Text.Of(minimum)}",
            { Maximum: { } maximum } when value > maximum => $"must be at most {Text.Of(maximum)}",
            _ => null,
        };
        if (rule is not null)
        {
            throw new InputException($"The {model.Id} parameter '{parameter.Name}' {rule}, but was given as {Text.Of(value)}.");
        }
    }
}
