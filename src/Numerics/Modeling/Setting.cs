using System.Globalization;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Modeling;

/// <summary>A model's declaration of one setting. It is also the typed key with which the model reads the value.</summary>
internal abstract record Setting(SettingInfo Info)
{
    public string Name => Info.Name;

    /// <summary>Whether a list such as <c>normal,nig</c> is allowed, to try each value.</summary>
    public bool TakesList { get; init; }

    public static Setting<int> Integer(string name, int? standard, int minimum, int maximum, string help) => new(
        new SettingInfo(name, standard is { } given ? Text.Of(given) : null, $"a whole number from {minimum} to {maximum}", help),
        text => Text.ToNumber(text) is { } value && double.IsInteger(value) && value >= minimum && value <= maximum ? (int)value : null);

    /// <summary>
    /// A real number; with a null <paramref name="standard"/> it is optional, and read by <see cref="SettingValues.Find"/>.
    /// </summary>
    public static Setting<double> Number(string name, double? standard, double minimum, double maximum, string help) => new(
        new SettingInfo(
            name,
            standard is { } given ? Text.Of(given) : null,
            string.Create(CultureInfo.InvariantCulture, $"a number from {minimum:G6} to {maximum:G6}"),
            help),
        text => Text.ToNumber(text) is { } value && value >= minimum && value <= maximum ? value : null);

    public static Setting<bool> Switch(string name, bool standard, string help) => new(
        new SettingInfo(name, standard ? "true" : "false", "true or false", help),
        text => bool.TryParse(text, out var value) ? value : null);

    /// <summary>Names separated by commas, which together are one value.</summary>
    public static Setting<NameList> Names(string name, string? standard, string allowed, string help) => new(
        new SettingInfo(name, standard, allowed, help),
        text => text.Split(',', StringSplitOptions.TrimEntries) is var names && !names.Contains("") ? new NameList(names) : null);

    /// <summary>One member of an enum, spelt in kebab case.</summary>
    public static Setting<TChoice> Choice<TChoice>(string name, TChoice standard, string help)
        where TChoice : struct, Enum
    {
        var choices = Json.Choices<TChoice>();
        return new(
            new SettingInfo(name, Json.NameOf(standard), $"one of {string.Join(", ", choices.Keys)}", help),
            text => choices.TryGetValue(text, out var choice) ? choice : null);
    }

    /// <summary>Throws an <see cref="InputException"/> unless the text is a value of this setting.</summary>
    public abstract void Check(string text);
}

/// <summary>The value of a setting that lists names.</summary>
internal readonly record struct NameList(string[] Items);

/// <summary>A setting whose values are of type <typeparamref name="TValue"/>.</summary>
/// <param name="TryParse">Gives null for text that is not allowed.</param>
internal sealed record Setting<TValue>(SettingInfo Info, Func<string, TValue?> TryParse) : Setting(Info)
    where TValue : struct
{
    public override void Check(string text) => ParseList(text);

    public IReadOnlyList<TValue> ParseList(string text) =>
        [.. (TakesList ? text.Split(',') : [text]).Select(Parse).Distinct()];

    private TValue Parse(string text) =>
        TryParse(text.Trim()) ?? throw new InputException($"The setting '{Name}' must be {Info.Allowed}, but is '{text}'.");
}
