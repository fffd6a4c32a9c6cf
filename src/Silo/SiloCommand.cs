using System.CommandLine;
using CalGrid.Grains;
using CalGrid.Numerics;
using CalGrid.Numerics.Requests;
using CalGrid.Silo.Cluster;
using CalGrid.Silo.Settings;
using StackExchange.Redis;

namespace CalGrid.Silo;

/// <summary><c>calgrid silo</c>.</summary>
internal static class SiloCommand
{
    public const string Help = "Run one silo of a cluster, until Ctrl-C or SIGTERM.";

    /// <summary>How long a process has, after Ctrl-C or SIGTERM, to hand back its shards and leave.</summary>
    public static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(25);

    public static Command AddTo(Command command, RequestFormat format)
    {
        var flags = SettingFlags.OfSilo();
        flags.Options.ToList().ForEach(command.Add);
        command.SetAction(async (parsed, stopping) =>
        {
            var errors = parsed.InvocationConfiguration.Error;
            try
            {
                var sources = flags.Load(parsed);
                var settings = sources.Bind<HostSettings>(warning => errors.WriteLine($"warning: {warning}"));
                await ClusterSilo.RunAsync(settings, sources, format, stopping);
                return 0;
            }
            catch (Exception error) when (error is InputException or IOException or RedisException || Patience.IsTransient(error))
            {
                await errors.WriteLineAsync($"error: {error.Message}");
                return error is InputException ? 2 : 1;
            }
            catch (OperationCanceledException) when (stopping.IsCancellationRequested)
            {
                await errors.WriteLineAsync("Stopped before the silo had joined.");
                return 0;
            }
        });
        return command;
    }
}
