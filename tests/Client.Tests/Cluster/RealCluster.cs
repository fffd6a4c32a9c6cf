using System.Text.Json.Nodes;

namespace CalGrid.Client.Tests.Cluster;

/// <summary>A real Redis and real silo processes on loopback, tuned to notice a death within seconds.</summary>
internal sealed class RealCluster : IDisposable
{
    private readonly List<ToolProcess> _processes = [];
    private readonly int _redisPort = FreePort.Next();
    private readonly string _redisProgram = Needs.Program("redis-server");

    public RealCluster() => Folder.Write("settings.json", """
        { "ProbeTimeout": "00:00:01", "Grid": { "LeaseDuration": "00:00:03" }, "Logging": { "LogLevel": { "CalGrid": "Debug" } } }
        """);

    public ScratchFolder Folder { get; } = new();

    public ToolProcess Redis { get; private set; }

    public string[] Flags => ["--redis", $"127.0.0.1:{_redisPort}", "--config", Folder.PathOf("settings.json")];

    public async Task StartRedisAsync(params string[] flags)
    {
        Redis = Own(
            new ToolProcess(
                _redisProgram,
                ["--bind", "127.0.0.1", "--port", $"{_redisPort}", "--dir", Folder.Root, "--appendonly", "yes", .. flags]));
        await Redis.PrintsAsync("Ready to accept connections");
    }

    /// <summary>Starts a one-thread silo on new ports, and waits until it has joined.</summary>
    public async Task<ToolProcess> StartSiloAsync(string[] flags = null, params (string, string)[] environment)
    {
        var silo = Own(ToolProcess.CalGrid(
            ["silo", .. Flags, "--threads", "1", "--port", $"{FreePort.Next()}", "--gateway-port", $"{FreePort.Next()}", .. flags ?? []],
            environment));
        await silo.PrintsAsync("Silo ready");
        return silo;
    }

    public ToolProcess Own(ToolProcess process)
    {
        lock (_processes)
        {
            _processes.Add(process);
        }

        return process;
    }

    public Task<ToolRun> RunAsync(string line, params string[] paths) => Tool.RunAsync([.. line.Split(' '), .. paths, .. Flags]);

    public async Task<JsonNode> JsonAsync(string line, params string[] paths) => (await RunAsync($"{line} --json", paths)).Expect(0).Json;

    public void Dispose()
    {
        _processes.ForEach(process => process.Dispose());
        Folder.Dispose();
    }
}
