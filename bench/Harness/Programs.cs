using System.Diagnostics;
using System.Globalization;

namespace CalGrid.Bench.Harness;

/// <summary>What a finished program printed and cost.</summary>
internal sealed record ProgramRun(string Output, double Seconds, double PeakMegabytes)
{
    /// <summary>The numbers on the last line of the output.</summary>
    public double[] Numbers =>
    [
        .. Output
            .Trim()
            .Split('\n')[^1]
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(text => double.Parse(text, CultureInfo.InvariantCulture)),
    ];
}

/// <summary>Runs the tool and the peers as their users would, under GNU time for the peak memory.</summary>
internal static class Programs
{
    /// <summary>The tool in its own build folder, where it is precompiled as its users have it.</summary>
    public static string Tool { get; } = Path.GetFullPath(
        Path.Combine(AppContext.BaseDirectory, "..", "..", "Client", new DirectoryInfo(AppContext.BaseDirectory).Name, "calgrid.dll"));

    public static ProgramRun CalGrid(params IEnumerable<string> arguments) => Run("dotnet", [Tool, .. arguments]);

    /// <summary>Runs a script of bench/peers on one thread. Debian's packages belong to Debian's own Python.</summary>
    public static ProgramRun Peer(string script, params IEnumerable<string> arguments) => Run(
        script.EndsWith(".R", StringComparison.Ordinal) ? "Rscript" : "/usr/bin/python3",
        [Path.Combine(AppContext.BaseDirectory, "peers", script), .. arguments]);

    public static ProgramRun Run(string program, IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo("/usr/bin/time", ["--format", "%M", program, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["OMP_NUM_THREADS"] = "1", ["OPENBLAS_NUM_THREADS"] = "1" },
        };
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        var seconds = clock.Elapsed.TotalSeconds;
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed:\n{errors.Result}");
        }

        var peakKilobytes = double.Parse(errors.Result.Trim().Split('\n')[^1], CultureInfo.InvariantCulture);
        return new ProgramRun(output, seconds, peakKilobytes * 1024 / 1e6);
    }
}
