using System.Text.Json.Nodes;

namespace CalGrid.Client.Tests.Commands;

/// <summary>Real processes on one embedded store.</summary>
public sealed class InterruptionTests : IDisposable
{
    private static readonly string Calibrate =
        $"calibrate --model hme --threads 1 --set starts={Workload.Starts(720)} --set lags=2 --set iterations=100 --json";

    private readonly Tool _tool = new();
    private readonly string _file;

    public InterruptionTests() => _file = _tool.WriteCloses("fx.csv", Simulated.TwoRegimes(1500));

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task AJobStoppedInEachWay_KeepsItsShards_AndResumesToTheUnbrokenFit()
    {
        using var other = new Tool();
        var unbroken = (await other.RunAsync(Calibrate, _file)).Expect(0).Json["fits"];
        var (job, stepsDone) = ("", 0);
        foreach (var (signal, status) in new[] { ("KILL", "interrupted"), ("TERM", "interrupted"), (null, "cancelled") })
        {
            using var process = Start(job == "" ? $"{Calibrate} {_file}" : $"jobs resume {job} --threads 1");
            var running = await RunningJobAsync(stepsDone + 2);
            (job, stepsDone) = ((string)running["job"], (int)running["stepsDone"]);

            if (signal is null)
            {
                (await _tool.RunAsync($"jobs cancel {job}")).Expect(0);
            }
            else
            {
                process.Signal(signal);
            }

            var stopped = await process.WaitAsync();
            var after = (await _tool.RunAsync($"jobs show {job} --json")).Json;
            Assert.Equal(status, (string)after["status"]);
            Assert.True((int)after["stepsDone"] >= stepsDone);
            Assert.True(signal == "KILL" || (stopped.ExitCode == 1 && stopped.Error.Contains($"calgrid jobs resume {job}")), stopped.Error);
            stepsDone = (int)after["stepsDone"];
        }

        var resumed = (await _tool.RunAsync($"jobs resume {job} --json")).Expect(0);

        Assert.True(JsonNode.DeepEquals(unbroken, resumed.Json["fits"]));
    }

    [Fact]
    public async Task TwoCommandsOnOneStore_BothSucceed_AndTheEmbeddedSiloListensOnNoSocket()
    {
        using var first = Start($"{Calibrate} {_file}");
        await RunningJobAsync(stepsDone: 1);
        first.Signal("STOP");
        if (OperatingSystem.IsLinux())
        {
            var sockets = Directory.GetFiles($"/proc/{first.Id}/fd").Select(path => new FileInfo(path).LinkTarget).ToList();
            var internet = File.ReadLines("/proc/net/tcp").Concat(File.Exists("/proc/net/tcp6") ? File.ReadLines("/proc/net/tcp6") : []);
            Assert.DoesNotContain(internet, line =>
                sockets.Contains($"socket:[{line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[9]}]"));
        }

        first.Signal("CONT");
        using var second = Start($"calibrate --model gaussian {_file}");

        (await first.WaitAsync()).Expect(0);
        (await second.WaitAsync()).Expect(0);
        Assert.Equal(2, (await _tool.RunAsync("fits list --json")).Json["fits"].AsArray().Count);
    }

    [Fact]
    public async Task ACommandThatWaitsForTheStore_SaysSo()
    {
        Directory.CreateDirectory(_tool.Store);
        var held = await new Silo.Embedded.StoreFolder(_tool.Store).LockAsync(() => { }, () => Task.CompletedTask, default);
        using var waiting = Start($"calibrate --model gaussian {_file}");

        await waiting.PrintsAsync("Waiting for another calgrid command");
        held.Dispose();

        (await waiting.WaitAsync()).Expect(0);
    }

    [Fact]
    public async Task ACommandThatWaitsForTheStore_GoesToAServerThatTakesItFirst()
    {
        Directory.CreateDirectory(_tool.Store);
        var held = await new Silo.Embedded.StoreFolder(_tool.Store).LockAsync(() => { }, () => Task.CompletedTask, default);
        using var waiting = Start($"calibrate --model gaussian {_file}");
        await waiting.PrintsAsync("Waiting for another calgrid command");
        waiting.Signal("STOP");
        held.Dispose();
        using var server = await Api.TestServer.StartAsync(["--store", _tool.Store]);

        waiting.Signal("CONT");

        Assert.Contains("The command goes there", (await waiting.WaitAsync()).Expect(0).Error);
        Assert.Single((await server.SendAsync("GET /v1/jobs")).Expect(200).Json["jobs"].AsArray());
    }

    private ToolProcess Start(string line) => ToolProcess.CalGrid(line.Split(' '), ("CALGRID_STORE", _tool.Store));

    private async Task<JsonNode> RunningJobAsync(int stepsDone)
    {
        JsonNode job = null;
        await Eventually.Holds(
            async () => (job = (await _tool.RunAsync("jobs list --json")).Expect(0).Json["jobs"].AsArray().SingleOrDefault()) is not null
                && (string)job["status"] == "running" && (int)job["stepsDone"] >= stepsDone,
            $"the job has done {stepsDone} steps");
        return job;
    }
}
