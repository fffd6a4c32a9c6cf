namespace CalGrid.Numerics.Modeling;

/// <summary>What a model is run from: a stored fit with the request's values on top, or the request's values alone.</summary>
/// <param name="Fit">The stored fit, for its state; null when the parameters are all given.</param>
internal sealed record ModelInput(IReadOnlyDictionary<string, ParameterValue> Parameters, SettingValues Settings, Fit? Fit)
{
    public static ModelInput Of(Fit fit) => new(fit.Parameters, new SettingValues(fit.Settings), fit);

    public static ModelInput Of(PricingInput input) => new(input.Parameters, input.Settings, input.Fit);

    /// <summary>A fit, if there is one, with a request's settings and parameters on top.</summary>
    public static ModelInput Of(Fit? fit, SettingValues settings, IReadOnlyDictionary<string, double> parameters)
    {
        var merged = fit?.Parameters.ToDictionary() ?? [];
        foreach (var (name, value) in parameters)
        {
            merged[name] = value;
        }

        return new ModelInput(merged, fit is null ? settings : new SettingValues(fit.Settings).With(settings.Given), fit);
    }

    public double? Find(string name) => Parameters.GetValueOrDefault(name)?.Number;

    /// <summary>A parameter that the model cannot do without.</summary>
    public double Require(string name) => Find(name)
        ?? throw new InputException(
            $"The parameter '{name}' is missing. Give it with --param {name}=VALUE, or name a stored fit with --instrument.");

    /// <summary>Refuses a parameter that the chosen specification would ignore.</summary>
    public void CheckOnly(IReadOnlyCollection<string> used, string specification)
    {
        if (Parameters.Keys.Except(used).FirstOrDefault() is { } stray)
        {
            throw new InputException($"The parameter '{stray}' has no use with {specification}, which takes {string.Join(", ", used)}.");
        }
    }

    /// <summary>Refuses a change to a setting without which the fit's estimates mean nothing.</summary>
    public void CheckAsFitted<TValue>(Setting<TValue> setting)
        where TValue : struct
    {
        if (Fit?.Settings.GetValueOrDefault(setting.Name) is { } fitted
            && !Settings.GetAll(setting).SequenceEqual(setting.ParseList(fitted)))
        {
            throw new InputException($"The fit was made with {setting.Name}={fitted}. For another value, calibrate again with it.");
        }
    }
}
