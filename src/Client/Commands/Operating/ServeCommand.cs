using System.CommandLine;
using CalGrid.Client.Api;
using CalGrid.Client.Grids;
using CalGrid.Client.Output;
using CalGrid.Grains;
using CalGrid.Grains.Pruning;
using CalGrid.Numerics;
using CalGrid.Numerics.Requests;
using CalGrid.Silo;
using CalGrid.Silo.Cluster;
using CalGrid.Silo.Embedded;
using CalGrid.Silo.Settings;
using Microsoft.Extensions.Logging;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid serve</c>.</summary>
internal static class ServeCommand
{
    // A caller would rather hear of an outage than wait it out.
    private static readonly TimeSpan ClusterPatience = TimeSpan.FromSeconds(10);

    public static Command Build(Terminal terminal)
    {
        var flags = SettingFlags
            .OfClient()
            .Add(
                "--urls",
                "URL",
                nameof(HostSettings.Urls),
                $"Where to listen. Default: {Server.DefaultUrl}; any address but loopback needs API keys.")
            .Add(
                "--store",
                "DIR",
                nameof(HostSettings.Store),
                "The store folder of the embedded silo. Default: CALGRID_STORE, else .calgrid.")
            .Add("--threads", "N", "Grid:Threads", "Compute threads of the embedded silo. Default: one a core.");
        var command = new Command("serve");
        flags.Options.ToList().ForEach(command.Add);
        command.SetAction(async (parsed, stopping) =>
        {
            var sources = flags.Load(parsed);
            var settings = sources.Bind<ClientSettings>(terminal.Warn);
            var folder = GridChoice.NamesCluster(settings, flags.Given(parsed)) ? null : GridChoice.FolderOf(settings);
            await RunAsync(settings, folder, logging => ServiceLog.Configure(logging, sources.All), terminal, stopping);
            return ExitCode.Done;
        });
        return command;
    }

    private static async Task RunAsync(
        ClientSettings settings,
        StoreFolder? folder,
        Action<ILoggingBuilder> logging,
        Terminal terminal,
        CancellationToken stopping)
    {
        var urls = string.IsNullOrEmpty(settings.Urls) ? Server.DefaultUrl : settings.Urls;
        var keys = new ApiKeys(settings.Api);
        Server.CheckAddresses(urls, keys).ToList().ForEach(terminal.Warn);
        if (folder is not null && await ServerNote.FindAsync(folder, stopping) is { } other)
        {
            throw new InputException($"The store {folder.Path} is already served at {other}.");
        }

        using var telemetry = TelemetryExport.Start(servesMetrics: true);
        using var instruments = new ServerInstruments();
        await using var grid = folder is null
            ? GridFactory.Cluster(settings, RequestFormat.Standard, ClusterPatience, terminal.Say, stopping)
            : GridFactory.Embedded(folder, settings.Grid, terminal.Say, logging);
        await grid.Link.GetGrainsAsync(stopping);
        using var service = new Service(grid, settings.Api, instruments);
        await using var app = Server.Build(urls, service, keys, telemetry, logging);
        await SiloProbes.ListenAsync(app, urls);
        if (folder is not null)
        {
            ServerNote.Write(folder, app.Urls.First());
        }

        terminal.Say($"Serving {folder?.Path ?? $"the cluster '{settings.Cluster}'"} at {string.Join(" and ", app.Urls)}");
        var survey = instruments.SurveyAsync(
            grid,
            new Patience(error => terminal.Warn($"Fit metrics are stale: {error.Message}")),
            stopping);
        var isPruned = folder is not null && settings.Retention is not { Jobs: null, Fits: null };
        var ended = await Task.WhenAny(isPruned ? [survey, PruneAsync(grid, settings.Retention, terminal, stopping)] : [survey]);
        await app.StopAsync(CancellationToken.None);
        if (!stopping.IsCancellationRequested)
        {
            await ended;
        }
    }

    // A cluster's silos do this by a reminder, which the embedded silo does not have.
    private static async Task PruneAsync(DirectGrid grid, Retention retention, Terminal terminal, CancellationToken stopping)
    {
        var patience = new Patience(error => terminal.Warn($"Pruning is waiting for the store: {error.Message}"));
        while (true)
        {
            var pruned = await patience.RunAsync(() => grid.PruneAsync(retention, stopping), stopping);
            terminal.Say($"Pruned {pruned.Jobs} jobs, {pruned.Fits} fits and {pruned.Datasets} datasets.");
            await Task.Delay(Retention.Period, stopping);
        }
    }
}
