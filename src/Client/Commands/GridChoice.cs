using System.CommandLine;
using CalGrid.Client.Grids;
using CalGrid.Client.Output;
using CalGrid.Grains;
using CalGrid.Silo.Embedded;

namespace CalGrid.Client.Commands;

/// <summary>Finds the grid that a command's options name.</summary>
internal static class GridChoice
{
    public static IGrid Open(ParseResult parsed, CommonOptions common, Terminal terminal, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var folder = parsed.GetValue(common.Store) ?? Environment.GetEnvironmentVariable("CALGRID_STORE");
        var options = new GridOptions { Threads = parsed.GetValue(common.Threads) ?? Environment.ProcessorCount };
        return GridFactory.Embedded(new StoreFolder(string.IsNullOrEmpty(folder) ? ".calgrid" : folder), options, terminal.Say);
    }
}
