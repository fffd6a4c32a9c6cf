namespace CalGrid.Numerics.Modeling;

/// <summary>The settings given to one model, as typed. A setting that is not given has its default.</summary>
internal sealed record SettingValues(IReadOnlyDictionary<string, string> Given)
{
    public static SettingValues Defaults { get; } = new(new Dictionary<string, string>());

    /// <summary>The one value of a setting that is given or has a default.</summary>
    public TValue Get<TValue>(Setting<TValue> setting)
        where TValue : struct => Find(setting) ?? throw new InputException($"The setting '{setting.Name}' must be given.");

    /// <summary>The one value of a setting, or null if it is neither given nor has a default.</summary>
    public TValue? Find<TValue>(Setting<TValue> setting)
        where TValue : struct => GetAll(setting) switch
        {
            [] => null,
            [var value] => value,
            _ => throw new InputException($"The setting '{setting.Name}' takes one value here, but is '{TextOf(setting)}'."),
        };

    /// <summary>Every value of a setting that takes a list.</summary>
    public IReadOnlyList<TValue> GetAll<TValue>(Setting<TValue> setting)
        where TValue : struct => TextOf(setting) is { } text ? setting.ParseList(text) : [];

    /// <summary>These settings, with <paramref name="overrides"/> on top.</summary>
    public SettingValues With(IReadOnlyDictionary<string, string> overrides)
    {
        if (overrides.Count == 0)
        {
            return this;
        }

        var merged = new Dictionary<string, string>(Given);
        foreach (var (name, text) in overrides)
        {
            merged[name] = text;
        }

        return new SettingValues(merged);
    }

    /// <summary>The value of each declared setting that has one, defaults included: what a fit records.</summary>
    public IReadOnlyDictionary<string, string> Resolve(IEnumerable<Setting> declared) =>
        declared.Where(setting => TextOf(setting) is not null).ToDictionary(setting => setting.Name, setting => TextOf(setting)!);

    private string? TextOf(Setting setting) => Given.GetValueOrDefault(setting.Name) ?? setting.Info.Default;
}
