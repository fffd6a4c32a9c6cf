using System.CommandLine;
using System.Globalization;
using CalGrid.Numerics.Modeling;
using CalGrid.Silo.Settings;

namespace CalGrid.Client.Commands;

/// <summary>The options that several commands share. Each command has its own instance, and adds the ones that make sense for it.</summary>
internal sealed class CommonOptions
{
    public Option<bool> Json { get; } = Flags.Switch("--json", "Write the result as JSON.");

    public Option<string?> Out { get; } = Flags.Word("--out", "FILE.csv", "Also write the result as a CSV file.");

    public Option<string?> Report { get; } =
        Flags.Word("--report", "FILE.html", "Also write the result as a self-contained page, with charts.");

    public Option<int?> Threads { get; } =
        Flags.Integer("--threads", "Compute threads of the embedded silo. Default: one a core.", 1, Grains.GridOptions.MostThreads);

    public Option<bool> Detach { get; } = Flags.Switch("--detach", "Print the job's id and leave it running on the cluster or server.");

    public Option<long?> Seed { get; } =
        Flags.Parsed<long>("--seed", "N", "The seed of every random number. Default: 1.", "a whole number", text =>
            long.TryParse(text, CultureInfo.InvariantCulture, out var seed) ? seed : null);

    public Option<string[]> Set { get; } = new("--set")
    {
        Description = "A setting; 'calgrid models ID' lists them. MODEL.NAME=VALUE gives it to one model alone.",
        HelpName = "NAME=VALUE",
    };

    public Option<string[]> Param { get; } = new("--param")
    {
        Description = "A parameter, named like a setting: it is supplied to a price, and pinned in a calibration.",
        HelpName = "NAME=VALUE",
    };

    public ReadingFlags Reading { get; } = new();

    /// <summary>The options that name a store, a cluster or a server.</summary>
    public SettingFlags Connection { get; } = SettingFlags.OfClient()
        .Add("--store", "DIR", nameof(ClientSettings.Store), "The store folder. Default: CALGRID_STORE, else .calgrid.")
        .Add("--server", "URL", nameof(ClientSettings.Server), "Work through a 'calgrid serve'. Its key is read from CALGRID_APIKEY.");

    /// <summary>The options that say where the store is.</summary>
    public IEnumerable<Option> ForStore => Connection.Options;

    /// <summary>The options of a command that shows a result.</summary>
    public IEnumerable<Option> ForResult => [Json, Out, Report, .. ForStore];

    /// <summary>The options of a command that may start a job.</summary>
    public IEnumerable<Option> ForJob => [Threads, Detach, .. ForResult];

    /// <summary>The options of a command that runs models.</summary>
    public IEnumerable<Option> ForModels => [Set, Param, Seed, .. ForJob];

    public long SeedOf(ParseResult parsed) => parsed.GetValue(Seed) ?? CalibrationOptions.DefaultSeed;

    public Dictionary<string, string> SettingsOf(ParseResult parsed) => NamedValues.Settings(parsed.GetValue(Set) ?? [], Set.Name);

    public Dictionary<string, double> ParametersOf(ParseResult parsed) => NamedValues.Parameters(parsed.GetValue(Param) ?? [], Param.Name);
}
