using System.CommandLine;
using CalGrid.Client.Grids;
using CalGrid.Client.Output;
using CalGrid.Numerics;
using CalGrid.Numerics.Requests;
using CalGrid.Silo.Embedded;
using CalGrid.Silo.Settings;

namespace CalGrid.Client.Commands;

/// <summary>Finds the grid that a command's options and settings name. A flag outranks a setting from a file or the environment.</summary>
internal static class GridChoice
{
    private static readonly string[] Places = [nameof(ClientSettings.Server), nameof(ClientSettings.Redis), nameof(ClientSettings.Store)];

    public static IGrid Open(ParseResult parsed, CommonOptions common, Terminal terminal, CancellationToken cancellation)
    {
        var flags = common.Connection.Given(parsed);
        if (flags.ContainsKey(nameof(ClientSettings.Server)) && flags.ContainsKey(nameof(ClientSettings.Redis)))
        {
            throw new InputException("Give --server or --redis, not both.");
        }

        var settings = SettingSources.Load(common.Connection.File(parsed), flags).Bind<ClientSettings>(terminal.Warn);
        var threads = parsed.GetValue(common.Threads);
        var grid = Open(settings, flags, threads, terminal, cancellation);
        if (grid.OutlivesProcess && threads is not null)
        {
            terminal.Warn("--threads is for an embedded silo; a server or a cluster has its own.");
        }

        return grid;
    }

    public static bool NamesCluster(ClientSettings settings, Dictionary<string, string?> flags) =>
        Names(nameof(settings.Redis), settings.Redis, flags);

    public static StoreFolder FolderOf(ClientSettings settings) => new(string.IsNullOrEmpty(settings.Store) ? ".calgrid" : settings.Store);

    private static bool Names(string place, string? setting, Dictionary<string, string?> flags) =>
        flags.ContainsKey(place) || (!Places.Any(flags.ContainsKey) && !string.IsNullOrEmpty(setting));

    private static IGrid Open(
        ClientSettings settings,
        Dictionary<string, string?> flags,
        int? threads,
        Terminal terminal,
        CancellationToken cancellation)
    {
        if (Names(nameof(settings.Server), settings.Server, flags))
        {
            var url = string.IsNullOrEmpty(settings.Server) ? throw new InputException("--server needs a URL.") : new Uri(settings.Server);
            return GridFactory.Server(url, settings.ApiKey, terminal.Say, cancellation);
        }

        if (NamesCluster(settings, flags))
        {
            return GridFactory.Cluster(settings, RequestFormat.Standard, GridFactory.ClientPatience, terminal.Say, cancellation);
        }

        var folder = FolderOf(settings);
        return ServerNote.FindAsync(folder, cancellation).GetAwaiter().GetResult() is { } holder
            ? GridFactory.Server(holder, settings.ApiKey, terminal.Say, cancellation)
            : GridFactory.Embedded(folder, settings.Grid with { Threads = threads ?? settings.Grid.Threads }, terminal.Say);
    }
}
