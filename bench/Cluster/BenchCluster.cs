using CalGrid.Bench.Harness;
using CalGrid.Client.Grids;
using CalGrid.Numerics.Requests;
using CalGrid.Silo.Settings;

namespace CalGrid.Bench.Cluster;

/// <summary>
/// A real Redis with its append-only file, one-thread silo processes with the default settings, and a client in this process.
/// </summary>
internal sealed class BenchCluster : IDisposable
{
    private readonly string _address = $"127.0.0.1:{Daemon.FreePort()}";

    /// <param name="program">The assembly that the silos run; by default the precompiled tool.</param>
    public BenchCluster(BenchContext context, int silos, string? program = null)
    {
        var folder = Directory.CreateDirectory(context.ScratchPath("redis")).FullName;
        Redis = new Daemon(
            "redis-server",
            ["--bind", "127.0.0.1", "--port", _address.Split(':')[1], "--dir", folder, "--appendonly", "yes"],
            "Ready to accept");
        Silos = [.. Enumerable.Range(0, silos).Select(_ => StartSilo(program ?? Programs.Tool))];
        Grid = GridFactory.Cluster(
            new HostSettings { Redis = _address },
            EmptyShards.Format,
            TimeSpan.FromMinutes(1),
            Console.Error.WriteLine,
            default);
    }

    public Daemon Redis { get; }

    public IReadOnlyList<Daemon> Silos { get; }

    public IGrid Grid { get; }

    public string Submit(Request request, PendingDatasets datasets) =>
        Grid.SubmitAsync(request, datasets, default).GetAwaiter().GetResult().Job!;

    /// <summary>The seconds from before a request's data is sent until its result has been read.</summary>
    public double Run(Request request, PendingDatasets datasets) => Timing.Seconds(() =>
    {
        var job = Submit(request, datasets);
        Grid.WaitAsync(job, report: null, default).GetAwaiter().GetResult();
        if (Grid.GetResultAsync(job, default).GetAwaiter().GetResult() is { Failures: [var failure, ..] })
        {
            throw new InvalidOperationException(failure.Reason);
        }
    });

    public void Dispose()
    {
        Grid.DisposeAsync().AsTask().GetAwaiter().GetResult();
        Silos.Append(Redis).ToList().ForEach(daemon => daemon.Dispose());
    }

    private Daemon StartSilo(string program)
    {
        string[] ports = ["--port", $"{Daemon.FreePort()}", "--gateway-port", $"{Daemon.FreePort()}"];
        return new("dotnet", [program, "silo", "--redis", _address, "--threads", "1", .. ports], "Silo ready");
    }
}
