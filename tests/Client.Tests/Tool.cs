using System.Globalization;
using System.Text.Json.Nodes;
using CalGrid.Client.Commands;
using CalGrid.Client.Output;

namespace CalGrid.Client.Tests;

/// <summary>What a command printed, and its exit code.</summary>
internal sealed record ToolRun(int ExitCode, string Out, string Error)
{
    public JsonNode Json => JsonNode.Parse(Out);

    /// <summary>This run, which must have ended with the given code.</summary>
    public ToolRun Expect(int exitCode)
    {
        Assert.True(ExitCode == exitCode, $"Expected exit code {exitCode}, got {ExitCode}:\n{Error}");
        return this;
    }
}

/// <summary>Runs calgrid commands inside the test process, on a store of their own.</summary>
internal sealed class Tool : IDisposable
{
    public ScratchFolder Folder { get; } = new();

    public string Store => Folder.PathOf("store");

    public static async Task<ToolRun> RunAsync(IEnumerable<string> arguments)
    {
        using var output = new StringWriter();
        using var errors = new StringWriter();
        using var limit = new CancellationTokenSource(Eventually.Limit);
        var exitCode = await CommandLine.RunAsync([.. arguments], new Terminal(output, TextWriter.Synchronized(errors)), limit.Token);
        return new ToolRun(exitCode, output.ToString(), errors.ToString());
    }

    /// <summary>Runs a command line whose words are separated by spaces, and then the given paths.</summary>
    public Task<ToolRun> RunAsync(string line, params string[] paths) => RunAsync([.. line.Split(' '), .. paths, "--store", Store]);

    /// <summary>Writes a file of daily closes whose log returns are a hundredth of <paramref name="returns"/>.</summary>
    public string WriteCloses(string name, IEnumerable<double> returns) => Folder.Write(name, ["date,close", .. CloseRows(returns)]);

    public static IEnumerable<string> CloseRows(IEnumerable<double> returns)
    {
        var close = 100.0;
        return
        [
            .. returns.Select(
                (value, day) =>
                    string.Create(CultureInfo.InvariantCulture, $"{Simulated.Day(day):yyyy-MM-dd},{close *= Math.Exp(value / 100):F6}")),
        ];
    }

    public void Dispose() => Folder.Dispose();
}
