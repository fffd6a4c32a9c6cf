using System.CommandLine;
using CalGrid.Client.Grids;
using CalGrid.Client.Output;
using CalGrid.Numerics.Requests;
using CalGrid.Silo.Embedded;
using CalGrid.Silo.Settings;

namespace CalGrid.Client.Commands;

/// <summary>Finds the grid that a command's options and settings name.</summary>
internal static class GridChoice
{
    public static IGrid Open(ParseResult parsed, CommonOptions common, Terminal terminal, CancellationToken cancellation)
    {
        var flags = common.Connection.Given(parsed);
        var store = parsed.GetValue(common.Store);
        var threads = parsed.GetValue(common.Threads);
        var settings = SettingSources.Load(common.Connection.File(parsed), flags).Bind<HostSettings>(terminal.Warn);

        // A flag outranks a setting, so --store picks the embedded silo even where the environment names a cluster.
        if (flags.ContainsKey(nameof(settings.Redis)) || (store is null && !string.IsNullOrEmpty(settings.Redis)))
        {
            if (store is not null || threads is not null)
            {
                terminal.Warn("--store and --threads are for the embedded silo; a cluster has its own store and threads.");
            }

            return GridFactory.Cluster(settings, RequestFormat.Standard, terminal.Say, cancellation);
        }

        var folder = new StoreFolder((store ?? settings.Store) is { Length: > 0 } path ? path : ".calgrid");
        return GridFactory.Embedded(folder, settings.Grid with { Threads = threads ?? settings.Grid.Threads }, terminal.Say);
    }
}
