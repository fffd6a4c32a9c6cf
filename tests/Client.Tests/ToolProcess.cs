using System.Collections.Concurrent;
using System.Diagnostics;

namespace CalGrid.Client.Tests;

/// <summary>A real process, which a test can signal and kill.</summary>
internal sealed class ToolProcess : IDisposable
{
    private readonly Process _process;
    private readonly ConcurrentQueue<string> _output = [];
    private readonly ConcurrentQueue<string> _errors = [];

    public ToolProcess(string program, IEnumerable<string> arguments, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (var (name, value) in environment)
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start);
        _process.OutputDataReceived += (_, line) => _output.Enqueue(line.Data);
        _process.ErrorDataReceived += (_, line) => _errors.Enqueue(line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public string Out => string.Join('\n', _output);

    public string Error => string.Join('\n', _errors);

    public static ToolProcess CalGrid(IEnumerable<string> arguments, params (string Name, string Value)[] environment) =>
        new("dotnet", [Path.Combine(AppContext.BaseDirectory, "calgrid.dll"), .. arguments], environment);

    /// <summary>Waits until the process has printed a text, on either stream.</summary>
    public Task PrintsAsync(string text) =>
        Eventually.Holds(
            () =>
                Out.Contains(text)
                || Error.Contains(text)
                || (HasExited ? throw new InvalidOperationException($"Ended without '{text}':\n{Out}\n{Error}") : false),
            $"'{text}' is printed");

    public void Signal(string signal)
    {
        if (signal == "KILL")
        {
            _process.Kill();
            return;
        }

        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals.");
        using var kill = Process.Start("sh", ["-c", $"kill -{signal} {Id}"]);
        kill.WaitForExit();
    }

    public async Task<ToolRun> WaitAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(Eventually.Limit);
        return new ToolRun(_process.ExitCode, Out, Error);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }
}
