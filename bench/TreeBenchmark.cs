using CalGrid.Bench.Harness;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Requests;

namespace CalGrid.Bench;

/// <summary>Single tree prices on one core, beside the American Cox-Ross-Rubinstein trees of QuantLib and QLNet.</summary>
internal sealed class TreeBenchmark : IBenchmark
{
    private const int Steps = 1000;
    private const int Days = 91;
    private const double Years = Days / 365.0;
    private const double Spot = 100;
    private const double Rate = 0.08;
    private const double Volatility = 0.1;

    // The paper's Table I has 100 trades a year. One trade in every step is the widest tree, and is the peers' own model.
    private const double PaperIntensity = 100;
    private const double FullIntensity = Steps / Years;

    private static readonly Contract AmericanPut = new(Spot, Years, OptionType.Put, ExerciseStyle.American);

    public string Name => "trees";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        var quantLib = Programs.Peer("quantlib_crr.py", $"{Steps}", $"{Spot}", $"{Spot}", $"{Days}", $"{Rate}", $"{Volatility}").Numbers;
        var (theirs, qlNet) = ((Seconds: quantLib[0], Price: quantLib[1]), Time(QlNetPrice));
        var paper = Time(() => Price("tri", PaperIntensity, AmericanPut));
        var widest = Time(() => Price("tri", FullIntensity, AmericanPut));
        var squared = Time(() => Price("bin", PaperIntensity, AmericanPut with { Exercise = ExerciseStyle.European }));

        yield return Ratio("QuantLib over American TRI, Table I parameters", theirs, paper) with { AtLeast = 100 };
        yield return Ratio("QuantLib over American TRI, a trade in every step", theirs, widest) with { AtLeast = 100 };
        yield return Ratio("QLNet over American TRI, Table I parameters", qlNet, paper);
        yield return Ratio("QLNet over American TRI, a trade in every step", qlNet, widest);
        yield return Ratio("QuantLib over a whole TRI request, with five Greeks and the implied volatility", theirs, Time(WholeRequest));
        yield return Ratio("QuantLib over European n-squared BIN", theirs, squared) with { AtLeast = 1 };

        var (small, large) = (Allocated(Steps), Allocated(100 * Steps));
        yield return new Figure(
            "Memory of the widest tree at 100 times the steps", large / small, $"{large / 1e3:F0} kB against {small / 1e3:F0} kB")
        {
            AtMost = 100,
        };
    }

    private static Figure Ratio(string what, (double Seconds, double Price) peer, (double Seconds, double Price) own) => new(
        what,
        peer.Seconds / own.Seconds,
        $"{peer.Seconds * 1e3:G3} ms (price {peer.Price:F5}) against {own.Seconds * 1e3:G3} ms (price {own.Price:F5})");

    private static (double Seconds, double Price) Time(Func<double> price) => (Timing.LeastSeconds(() => price()), price());

    private static double Allocated(int steps)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        Price("tri", steps / Years, AmericanPut, steps);
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private static double Price(string model, double intensity, Contract contract, int steps = Steps)
    {
        var input = new PricingInput(
            [contract],
            ForwardCurve.Flat(Spot, Rate),
            new Dictionary<string, ParameterValue> { ["sigma1"] = Volatility / Math.Sqrt(intensity), ["intensity"] = intensity },
            new(new Dictionary<string, string> { ["steps"] = $"{steps}", ["inner"] = "nk" }));
        return ((IPricingModel)Catalog.Find(model)).Price(input with { WithGreeks = false }).Run()[0].Price!.Value;
    }

    private static double WholeRequest() => new LocalRunner().Run(
        new PriceRequest(["tri"], [new(Spot, Years) { Type = OptionType.Put, Exercise = ExerciseStyle.American }])
        {
            Parameters = new Dictionary<string, double>
            {
                ["sigma1"] = Volatility / Math.Sqrt(PaperIntensity),
                ["intensity"] = PaperIntensity,
            },
            Settings = new Dictionary<string, string> { ["steps"] = $"{Steps}" },
            Spot = Spot,
            Rate = Rate,
        }).Prices[0].Price!.Value;

    private static double QlNetPrice()
    {
        var today = new QLNet.Date(2, 1, 2024);
        var dayCount = new QLNet.Actual365Fixed();
        QLNet.Settings.setEvaluationDate(today);
        var process = new QLNet.BlackScholesProcess(
            new(new QLNet.SimpleQuote(Spot)),
            new(new QLNet.FlatForward(today, Rate, dayCount)),
            new(new QLNet.BlackConstantVol(today, new QLNet.NullCalendar(), Volatility, dayCount)));
        var option = new QLNet.VanillaOption(
            new QLNet.PlainVanillaPayoff(QLNet.Option.Type.Put, Spot), new QLNet.AmericanExercise(today, today + Days));
        option.setPricingEngine(new QLNet.BinomialVanillaEngine<QLNet.CoxRossRubinstein>(process, Steps));
        return option.NPV();
    }
}
