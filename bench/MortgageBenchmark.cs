using CalGrid.Bench.Harness;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.Mortgages;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simd;

namespace CalGrid.Bench;

/// <summary>Levin's method beside the simulation of the same pool, and the cost of ten times the pools.</summary>
internal sealed class MortgageBenchmark : IBenchmark
{
    private const double BasisPoint = 1e-4;

    private static readonly double[] Months = [.. Enumerable.Range(1, 480).Select(month => month / 12.0)];

    // Forwards of 7.2% - 1.7% exp(-0.4 t).
    private static readonly double[] Zeros = Array.ConvertAll(Months, years => 0.072 - (0.0425 * (1 - Math.Exp(-0.4 * years)) / years));

    public string Name => "mortgages";

    public IEnumerable<Figure> Run(BenchContext context) =>
        [.. ((double[])[0.065, 0.075, 0.085]).SelectMany(BesideSimulation), .. Scaling(context)];

    private static IEnumerable<Figure> BesideSimulation(double coupon)
    {
        var rates = new HullWhite(Bootstrap.Of(Months.Zip(Zeros), CurveQuoting.Zero), 0.02, 0.008);
        var pool = new MortgagePool { Coupon = coupon, Burnout = 1, Oas = 0.005 };
        var (valuer, terms) = (new PoolValuer(rates, SettingValues.Defaults), PoolTerms.Of(pool, SettingValues.Defaults));
        SimulatedFlows Simulate(int tiles) =>
            Lanes.RunWidest(new PoolSimulation(rates, terms, 0, 0.005, new(0, tiles * PoolSimulation.PairsPerTile), 1, default));

        // A long run tells how many paths a basis point needs. Paths come in tiles, so the time of the last one is shared out.
        var needed = 1024 * Math.Pow(Simulate(1024).OasStandardError(0.005) / BasisPoint, 2);
        var (levin, tiles) = (valuer.Value(pool), (int)Math.Ceiling(needed));
        var timed = WithPaths(tiles * 2 * PoolSimulation.PairsPerTile);
        var times = Timing.LeastInTurns(
            3,
            () => Timing.LeastSeconds(() => valuer.Value(pool), 0.3),
            () => needed / tiles * Timing.LeastSeconds(() => AccurateValues.Simulate(rates, pool, levin, timed, 1).Run(), 0.3),
            () => needed / tiles * Timing.LeastSeconds(() => Simulate(tiles), 0.2));
        yield return new(
            $"Simulation's time over Levin's for the grid of a {100 * coupon:F1}% pool with burnout",
            times[1] / times[0],
            $"{times[0] * 1e6:F0} us against {times[1] * 1e3:F1} ms for {needed * 2 * PoolSimulation.PairsPerTile:F0} paths; "
            + $"one simulated price alone takes {times[2] / times[0]:F1} times as long as Levin's grid")
        {
            AtLeast = 50,
        };

        var settings = WithPaths(32_768);
        var corrected = new PoolValuer(rates, settings).Value(pool);
        var simulated = AccurateValues.Simulate(rates, pool, corrected, settings, 1).Run();
        yield return new(
            "Levin's spread less the simulation's, in bp",
            simulated.OasError / BasisPoint,
            $"{simulated.PriceError / BasisPoint:F1} bp of price, with a simulation error of "
            + $"{simulated.OasStandardError / BasisPoint:F2} bp "
            + $"of spread; with the control variate, {(simulated.OasError - corrected.Accurate!.OasError) / BasisPoint:F2} bp");
    }

    private static SettingValues WithPaths(int paths) =>
        new(new Dictionary<string, string> { ["paths"] = Text.Of(paths), ["accurate"] = "control-variate" });

    private static IEnumerable<Figure> Scaling(BenchContext context)
    {
        static MortgagePool[] Pools(int count) =>
        [
            .. Enumerable.Range(0, count).Select(index =>
                new MortgagePool { Coupon = (55 + (index % 40)) / 1000.0, Age = index % 50, Burnout = index % 2, Oas = 0.005 }),
        ];
        static Func<double> InProcess(int count)
        {
            var request = new MortgagesRequest(Pools(count))
            {
                Curve = new() { Maturities = Months, Rates = Zeros },
                Parameters = new Dictionary<string, double> { ["a"] = 0.02, ["sigma"] = 0.008 },
            };

            // Both sizes are timed over the same number of pools, or the shorter would more often fall within a quiet spell.
            var runs = Enumerable.Repeat(request, 10_000 / count).ToList();
            return () => Timing.Seconds(() => runs.ForEach(run => new LocalRunner().Run(run))) / runs.Count;
        }

        var times = Timing.LeastInTurns(6, InProcess(1000), InProcess(10_000));
        yield return new(
            "Time for 10,000 pools over that for 1,000", times[1] / times[0], $"{times[1]:F3} s and {times[0]:F3} s on one core")
        {
            AtLeast = 8,
            AtMost = 12,
        };

        ProgramRun Command(int count)
        {
            var file = context.ScratchPath("pools.csv");
            var rows = Pools(count).Select(pool => $"{Text.Of(pool.Coupon!.Value)},{pool.Age},{pool.Burnout}");
            File.WriteAllLines(file, rows.Prepend("coupon,age,burnout"));
            return Programs.CalGrid(
                "mortgages", file, "--oas", "0.005", "--curve", BenchContext.Sample("treasury_yields_monthly.csv"), "--param", "a=0.02",
                "--param", "sigma=0.008", "--out", context.ScratchPath("values.csv"), "--store", context.ScratchPath("store"));
        }

        var (few, many) = (Command(1000), Command(10_000));
        yield return new(
            "The same for the whole command",
            many.Seconds / few.Seconds,
            $"{many.Seconds:F1} s and {few.Seconds:F1} s; {many.PeakMegabytes:F0} MB and {few.PeakMegabytes:F0} MB")
        {
            AtMost = 12,
        };
    }
}
