using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace CalGrid.Client.Tests.Cluster;

/// <summary>Each failure strikes a running job, which must still give the embedded run's fits, bit for bit.</summary>
public sealed class ClusterFailureTests : IDisposable
{
    private static readonly string Calibrate =
        $"calibrate --model hme,garch --set starts={Workload.Starts(600)} --set lags=2 --set iterations=100 --test-from 2003-06-01 --json";

    private readonly Tool _embedded = new();
    private readonly RealCluster _cluster = new();
    private readonly List<ToolProcess> _silos = [];
    private readonly List<string> _jobs = [];
    private JsonNode _expected;
    private string _file;

    public void Dispose()
    {
        _cluster.Dispose();
        _embedded.Dispose();
    }

    // One cluster meets every failure in turn, since starting a silo costs more than a job.
    [Fact]
    public async Task AJob_OutlivesEachFailure()
    {
        await StartAsync();

        await AWorkingSiloIsKilledAsync();
        await TheJobsSiloIsKilledAsync();
        await TheJobsSiloIsFrozenAsync();
        await RedisIsKilledAsync();
        await TheJobsSiloIsStoppedAsync();
        await TheClientIsKilledAsync();
        await EverySiloIsKilledAsync();
    }

    private async Task AWorkingSiloIsKilledAsync()
    {
        await SurvivesAsync(job => KillAsync(_silos.Single(silo => !Holds(silo, job))));
        _silos.Add(await _cluster.StartSiloAsync());
    }

    private async Task TheJobsSiloIsKilledAsync()
    {
        await SurvivesAsync(job => KillAsync(_silos.Single(silo => Holds(silo, job))));
        _silos.Add(await _cluster.StartSiloAsync());
    }

    // The thawed silo wakes with a stale job grain and a stale shard, and must do no harm with either.
    private async Task TheJobsSiloIsFrozenAsync()
    {
        await SurvivesAsync(async job =>
        {
            var frozen = _silos.Single(silo => Holds(silo, job));
            var survivor = _silos.Single(silo => silo != frozen);
            frozen.Signal("STOP");
            await Eventually.Holds(() => Holds(survivor, job), "the job has moved");
            frozen.Signal("CONT");
            Assert.Contains("this silo cannot go on", (await frozen.WaitAsync()).Expect(1).Error);
            _silos.Remove(frozen);
        });
        _silos.Add(await _cluster.StartSiloAsync());
    }

    private async Task RedisIsKilledAsync()
    {
        await SurvivesAsync(async _ =>
        {
            int Misses() => _silos.Sum(silo => Regex.Count(silo.Error, "out of reach"));
            var before = Misses();
            await KillAsync(_cluster.Redis);
            await Eventually.Holds(() => Misses() > before, "a silo misses Redis");
            await _cluster.StartRedisAsync();
        });
        Assert.All(_silos, silo => Assert.False(silo.HasExited));
    }

    private Task TheJobsSiloIsStoppedAsync() => SurvivesAsync(async job =>
    {
        var leaving = _silos.Single(silo => Holds(silo, job));
        leaving.Signal("TERM");
        Assert.Contains("handed back its shards", (await leaving.WaitAsync()).Expect(0).Error);
        _silos.Remove(leaving);
    });

    private async Task TheClientIsKilledAsync()
    {
        var client = _cluster.Own(ToolProcess.CalGrid([.. Calibrate.Split(' '), _file, .. _cluster.Flags]));
        var job = await NextJobAtWorkAsync();
        await KillAsync(client);
        IsTheEmbeddedAnswer(await _cluster.RunAsync($"jobs resume {job} --json"));
    }

    private Task EverySiloIsKilledAsync() => SurvivesAsync(async _ =>
    {
        await Task.WhenAll(_silos.ToList().Select(KillAsync));
        _silos.Add(await _cluster.StartSiloAsync());
    });

    private static bool Holds(ToolProcess silo, string job) => silo.Error.Contains($"Job {job} is loaded");

    private async Task StartAsync()
    {
        _file = _embedded.WriteCloses("fx.csv", Simulated.TwoRegimes(1500));
        await _cluster.StartRedisAsync();
        _silos.AddRange(await Task.WhenAll(_cluster.StartSiloAsync(), _cluster.StartSiloAsync()));
        _expected = (await _embedded.RunAsync(Calibrate, _file)).Expect(0).Json["fits"];
    }

    private async Task KillAsync(ToolProcess process)
    {
        process.Signal("KILL");
        _silos.Remove(process);
        await process.WaitAsync();
    }

    private async Task SurvivesAsync(Func<string, Task> failure)
    {
        var client = Task.Run(() => _cluster.RunAsync(Calibrate, _file));

        await failure(await NextJobAtWorkAsync());

        IsTheEmbeddedAnswer(await client);
    }

    private async Task<string> NextJobAtWorkAsync()
    {
        string job = null;
        IEnumerable<string> Begun(ToolProcess silo) =>
            Regex.Matches(silo.Error, @"Job (\S+), item 0: step .* began").Select(step => step.Groups[1].Value);
        await Eventually.Holds(
            () => (job = _silos.SelectMany(Begun).Except(_jobs).FirstOrDefault()) is not null
                && _silos.TrueForAll(silo => Begun(silo).Count(own => own == job) >= 2),
            "every silo is at work");
        _jobs.Add(job);
        return job;
    }

    private void IsTheEmbeddedAnswer(ToolRun answer)
    {
        _expected.AsArray().ToList().ForEach(fit => fit["version"] = _jobs.Count);
        Assert.Equal(_expected.ToJsonString(), answer.Expect(0).Json["fits"].ToJsonString());
    }
}
