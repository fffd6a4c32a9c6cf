using System.Globalization;
using CalGrid.Bench.Harness;
using CalGrid.Numerics.Analytics.Risk;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Bench;

/// <summary>Screened value at risk beside full revaluation, on the same scenarios of a random book of 1,000 options.</summary>
internal sealed class RiskBenchmark : IBenchmark
{
    private const int Options = 1000;
    private const int Scenarios = 50_000;
    private const int ScenariosOfCommand = 100_000;

    public string Name => "risk";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        var stocks = new Stocks(context);
        var fits = stocks.Runner.Run(new CalibrateRequest(stocks.Instruments, ["gaussian"])).Fits;
        var request = new RiskRequest(RandomBook(fits)) { Rate = 0.01, Scenarios = Scenarios };
        var (screened, full) = (stocks.Runner.Run(request), stocks.Runner.Run(request with { Method = RiskMethod.Full }));
        var (plain, book) = (full.Estimates[^1], $"{Options} options on {fits.Count} instruments");
        yield return new(
            "share of the scenarios repriced", screened.Revaluations / (double)Scenarios, $"{screened.Revaluations} of {Scenarios}; {book}")
        {
            AtMost = 0.15,
        };

        var place = (screened.ValueAtRisk!.Value - plain.ValueAtRiskInterval.Lower) / (
            plain.ValueAtRiskInterval.Upper - plain.ValueAtRiskInterval.Lower);
        var readings =
            $"{screened.Estimates[0].ValueAtRisk:F2} in {plain.ValueAtRiskInterval.Lower:F2} to {plain.ValueAtRiskInterval.Upper:F2}";
        yield return new("place of screened VaR in the plain interval of full revaluation", place, readings)
        {
            AtLeast = 0,
            AtMost = 1,
        };
        yield return new(
            "screened VaR less that of full revaluation, by the same estimator",
            screened.ValueAtRisk.Value - full.ValueAtRisk!.Value,
            $"{full.ValueAtRisk:F2}")
        {
            AtLeast = 0,
            AtMost = 0,
        };

        double Seconds(RiskMethod method) => Timing.Seconds(() => stocks.Runner.Run(request with { Method = method }));
        var seconds = Timing.LeastInTurns(3, () => Seconds(RiskMethod.Screened), () => Seconds(RiskMethod.Full));
        yield return new(
            "full revaluation's time over the screen's, on one core",
            seconds[1] / seconds[0],
            $"{seconds[1]:F2} s against {seconds[0]:F2} s")
        {
            AtLeast = 4,
        };
        yield return WholeCommand(context, stocks, request.Positions);

        // A pricer that simulates does so once, whatever the method.
        stocks.Runner.Run(new CalibrateRequest(stocks.Instruments, ["garch"]));
        request = request with { Models = ["garch"] };
        var (quick, slow) = (Seconds(RiskMethod.Screened), Seconds(RiskMethod.Full));
        yield return new("the same on one core with GARCH fits", slow / quick, $"{slow:F2} s against {quick:F2} s");
    }

    // Bought and sold calls and puts, from a week to a year, struck within about one deviation of the spot.
    private static List<Position> RandomBook(IReadOnlyList<Fit> fits)
    {
        var random = new RandomStream(1, 0);
        return
        [
            .. from index in Enumerable.Range(0, Options)
               let fit = fits[index % fits.Count]
               let years = random.Next(7, 366) / 365.0
               select new Position(fit.Instrument, Math.Round(10_000 * random.NextNormal() / fit.Spot!.Value))
               {
                   Type = random.NextDouble() < 0.5 ? PositionType.Call : PositionType.Put,
                   Strike = fit.Spot * Math.Exp(fit.Parameters["sigma"].Number * Math.Sqrt(252 * years) * random.NextUniform(-1, 1)),
                   Maturity = years,
               },
        ];
    }

    private static Figure WholeCommand(BenchContext context, Stocks stocks, IReadOnlyList<Position> positions)
    {
        var (store, file) = (context.ScratchPath("store"), context.ScratchPath("book.csv"));
        var rows = positions.Select(row =>
            string.Create(CultureInfo.InvariantCulture, $"{row.Instrument},{row.Type},{row.Strike},{row.Maturity},{row.Quantity}"));
        File.WriteAllLines(file, rows.Prepend("instrument,type,strike,maturity,quantity"));
        Programs.CalGrid("calibrate", stocks.File, "--model", "gaussian", "--store", store);
        double Seconds(string method) =>
            Programs.CalGrid("risk", file, "--rate", "0.01", "--scenarios", $"{ScenariosOfCommand}", "--method", method, "--store", store)
                .Seconds;
        var seconds = Timing.LeastInTurns(2, () => Seconds("screened"), () => Seconds("full"));
        return new(
            "the same for the whole command",
            seconds[1] / seconds[0],
            $"{seconds[1]:F2} s against {seconds[0]:F2} s; {ScenariosOfCommand} scenarios");
    }
}
