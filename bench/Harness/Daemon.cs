using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace CalGrid.Bench.Harness;

/// <summary>A server on loopback that lives as long as a benchmark needs it.</summary>
internal sealed class Daemon : IDisposable
{
    private readonly Process _process;
    private int _warnings;

    /// <param name="ready">What the server prints when it can be used.</param>
    public Daemon(string program, IEnumerable<string> arguments, string ready, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (var (name, value) in environment)
        {
            start.Environment[name] = value;
        }

        var isReady = new TaskCompletionSource();
        void Read(object sender, DataReceivedEventArgs line)
        {
            Interlocked.Add(ref _warnings, line.Data?.Contains(" warn: ", StringComparison.Ordinal) == true ? 1 : 0);
            _ = line.Data?.Contains(ready, StringComparison.Ordinal) == true && isReady.TrySetResult();
        }

        _process = Process.Start(start)!;
        _process.OutputDataReceived += Read;
        _process.ErrorDataReceived += Read;
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        if (!isReady.Task.Wait(TimeSpan.FromMinutes(1)))
        {
            Dispose();
            throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} did not start.");
        }
    }

    public bool HasExited => _process.HasExited;

    /// <summary>The warnings that it has logged, such as a missed membership probe.</summary>
    public int Warnings => _warnings;

    public double PeakMegabytes => Fresh().PeakWorkingSet64 / 1e6;

    public double CpuSeconds => Fresh().TotalProcessorTime.TotalSeconds;

    public static int FreePort()
    {
        using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        probe.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)probe.LocalEndPoint!).Port;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private Process Fresh()
    {
        _process.Refresh();
        return _process;
    }
}
