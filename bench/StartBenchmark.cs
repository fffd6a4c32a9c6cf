using CalGrid.Bench.Harness;

namespace CalGrid.Bench;

/// <summary>How long the quickest commands take from start to end, beside an empty .NET program.</summary>
internal sealed class StartBenchmark : IBenchmark
{
    private const string Price = "price --model black-scholes --param sigma=0.2 --spot 100 --rate 0.05 --strike 100 --maturity 1";

    private const string EmptyProject = """
        <Project Sdk="Microsoft.NET.Sdk">
          <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup>
        </Project>
        """;

    public string Name => "start";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        var (empty, store) = (BuildEmptyProgram(context.ScratchPath("empty")), context.ScratchPath("store"));
        var times = Timing.LeastInTurns(
            15,
            () => Programs.Run("dotnet", [empty]).Seconds,
            () => Programs.CalGrid("--help").Seconds,
            () => Programs.CalGrid(Price.Split(' ')).Seconds,
            () => Programs.CalGrid([.. Price.Split(' '), "--json"]).Seconds,
            () => Programs.CalGrid("calibrate", BenchContext.Sample("gbpusd_daily.csv"), "--model", "gaussian", "--store", store).Seconds);
        Figure Of(string what, int rival) =>
            new($"{what}, over an empty program", times[rival] / times[0], $"{times[rival] * 1000:F0} ms against {times[0] * 1000:F0} ms");
        return
        [
            Of("--help", 1) with { AtMost = 5 },
            Of("A price from given parameters", 2) with { AtMost = 5 },
            Of("The same as JSON", 3) with { AtMost = 5 },
            Of("A calibration that starts the embedded silo", 4),
        ];
    }

    private static string BuildEmptyProgram(string folder)
    {
        Directory.CreateDirectory(folder);
        File.WriteAllText(Path.Combine(folder, "Empty.csproj"), EmptyProject);
        File.WriteAllText(Path.Combine(folder, "Program.cs"), "return 0;");
        Programs.Run("dotnet", ["build", folder, "-c", "Release", "-o", Path.Combine(folder, "out"), "--disable-build-servers"]);
        return Path.Combine(folder, "out", "Empty.dll");
    }
}
