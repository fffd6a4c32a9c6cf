using System.CommandLine;
using CalGrid.Numerics;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Commands;

/// <summary>Flags that are short for a setting of the same name: <c>--paths N</c> is <c>--set paths=N</c> in every command.</summary>
internal static class SettingShorthand
{
    public static Option<int?> Paths() => Flags.Integer("--paths", "For a model that simulates; short for --set paths=N.");

    /// <summary>These settings with one more, unless <paramref name="value"/> is null.</summary>
    /// <exception cref="InputException">It is given both ways.</exception>
    public static Dictionary<string, string> With(this Dictionary<string, string> settings, string name, string? value) =>
        value is null || settings.TryAdd(name, value)
            ? settings
            : throw new InputException($"Give either --{name} or --set {name}=VALUE, not both.");

    /// <inheritdoc cref="With(Dictionary{string, string}, string, string?)"/>
    public static Dictionary<string, string> With(this Dictionary<string, string> settings, Session session, Option<int?> flag) =>
        settings.With(flag.Name.TrimStart('-'), session.Get(flag) is { } count ? Text.Of(count) : null);

    /// <summary>Takes a count out of the settings, for a request that has a member of its own for it.</summary>
    /// <exception cref="InputException">It is no whole number.</exception>
    public static int? Take(this Dictionary<string, string> settings, string name) => settings.Remove(name, out var text)
        ? new SettingValues(new Dictionary<string, string> { [name] = text })
            .Get(Setting.Integer(name, null, 0, int.MaxValue, ""))
        : null;
}
