using CalGrid.Bench.Harness;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.AcdAcb;
using CalGrid.Numerics.Models.Garch;
using CalGrid.Numerics.Models.Garch.Recursions;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simulation;

namespace CalGrid.Bench;

/// <summary>The vector Monte Carlo engine beside its scalar twins, which draw the same paths, and the memory of a price.</summary>
internal sealed class MonteCarloBenchmark : IBenchmark
{
    private const int Steps = 63;
    private const string Gjr = "premium=0.05 omega=3e-6 alpha=0.02 gamma=0.1 beta=0.9";
    private const string Egarch = "premium=0.05 omega=-0.18 alpha=0.12 gamma=-0.08 beta=0.98";
    private const string Nig = "shape=1.8 skew=-0.17";

    public string Name => "monte-carlo";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        yield return Garch("normal GJR, Esscher", VarianceKind.Gjr, Gjr, MeasureKind.Esscher);
        yield return Garch("NIG GJR, Esscher", VarianceKind.Gjr, $"{Gjr} {Nig}", MeasureKind.Esscher);
        yield return Garch("NIG EGARCH, entropy", VarianceKind.Egarch, $"{Egarch} {Nig}", MeasureKind.Entropy);
        yield return Garch(
            "jump GJR, mean-correcting", VarianceKind.Gjr, $"{Gjr} intensity=0.03 jumpSigma=0.025", MeasureKind.MeanCorrecting);
        yield return Events();

        double Peak(int paths) => Programs.CalGrid(
        [
            "price", "--model", "gjr", "--spot", "100", "--strike", "100",
            .. Gjr.Split(' ').SelectMany(parameter => new[] { "--param", parameter }),
            "--maturity", "0.02", "--set", $"paths={paths}", "--threads", "1", "--store", context.ScratchPath("store"),
        ]).PeakMegabytes;
        var (few, many) = (Peak(10_000_000), Peak(100_000_000));
        yield return new(
            "peak memory of a price with 100 million paths over that with 10 million", many / few, $"{many:F0} MB against {few:F0} MB")
        {
            AtMost = 1.1,
        };
    }

    private static ModelInput Input(string parameters) => ModelInput.Of(
        null,
        SettingValues.Defaults,
        parameters.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => Text.ToNumber(pair[1])!.Value));

    private static Figure Garch(string name, VarianceKind kind, string parameters, MeasureKind measure)
    {
        var process = GarchSetup.Of(kind, Input(parameters)).RiskNeutral(measure, 0, 1);
        return Compare(name, process, Steps, 8192, path => process.Walk(1, path, Steps));
    }

    private static Figure Events()
    {
        const double Quarter = 63 * 23_400;
        const string TableOneAndTwo =
            "omega=0.6111 alpha=0.1844 beta=0.774 shape=0.4806 acbOmega=0.3675 acbAlpha=-0.642 acbBeta=0.0634 acbKappa=-0.779";
        var dynamics = EventDynamics.Of(Input(TableOneAndTwo));
        double Walk(int path) =>
            dynamics.Events(new RandomStream(1, path), 0)
                .TakeWhile(next => next.Time < Quarter)
                .Sum(next => next.IsUp ? dynamics.Jump : -dynamics.Jump);
        return Compare("ACD-ACB", new EventProcess(dynamics, 0), Quarter, 1024, Walk);
    }

    /// <summary>Both sides value a call at the money over a quarter of a year, and must agree on the mean payoff.</summary>
    private static Figure Compare(string name, PathProcess process, double time, int paths, Func<int, double> twin)
    {
        Claim[] call = [new(process, time, 1, 1, 1)];
        double Vector() => Numerics.Simd.Lanes.RunWidest(new ClaimKernel(call, 1, new(0, paths), CancellationToken.None))[0].P / paths;
        double Scalar() => Enumerable.Range(0, paths).Average(path => Math.Max(Math.Exp(twin(path)) - 1, 0));

        var seconds =
            Timing.LeastInTurns(3, () => Timing.LeastSeconds(() => Vector(), 0.5), () => Timing.LeastSeconds(() => Scalar(), 0.5));
        var readings = $"{seconds[0] / paths * 1e6:F3} us a path against {seconds[1] / paths * 1e6:F3} us; mean payoffs {Vector():F10} "
            + $"and {Scalar():F10}";
        return new Figure($"{name}: the scalar twin's time over the vector engine's", seconds[1] / seconds[0], readings) { AtLeast = 4 };
    }
}
