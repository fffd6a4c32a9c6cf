using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Tests.Pricing;

namespace CalGrid.Numerics.Tests.Analytics;

public sealed class QuoteBacktestTests
{
    private static readonly Dictionary<string, string> NoFilters = new() { ["min-price"] = "0", ["deep-price"] = "1" };

    [Fact]
    public void TrueModel_HasNoNextDayError()
    {
        var desk = new Desk("tri", "sigma1=0.05 intensity=20");

        var test = Run("tri", [.. desk.Quotes(), .. (desk with { Spot = 102 }).Quotes(daysPassed: 1)]).QuoteModels.Single();

        Assert.True(test.NextDay.BlackScholes.Sse > 0.1);
        Near.Absolute(0, test.NextDay.Relative.Sse, 1e-9);
        Assert.Contains("--rebalance-days", Assert.Single(test.Warnings));
    }

    [Fact]
    public void Errors_UseTheParametersOfTheDayBefore()
    {
        static Desk Market(double sigma, double spot) => new("black-scholes", $"sigma={sigma}", spot, 0.05, 0.02);
        var (first, second, third) = (Market(0.3, 100), Market(0.35, 101), Market(0.4, 97));
        IReadOnlyList<OptionPrice> Values(Desk desk, int day) => desk.Run(Chains.Grid(daysPassed: day)).Prices;
        double[] Errors(Desk before, Desk now, int day) =>
            [.. Values(before with { Spot = now.Spot }, day).Zip(Values(now, day), (model, market) => (model.Price - market.Price).Value)];
        double[][] errors = [Errors(first, second, 1), Errors(second, third, 8)];
        double[] hedged =
        [
            .. from entry in Values(first with { Spot = 101 }, 1).Zip(Values(second, 1), Values(third, 8))
               let delta = entry.First.Delta.Value
               let cash = (entry.Second.Price.Value - (delta * 101)) * Math.Exp(0.05 * 7 / 365)
               select cash + (delta * 97 * Math.Exp(0.02 * 7 / 365)) - entry.Third.Price.Value,
        ];

        var test = Run("black-scholes", [.. first.Quotes(), .. second.Quotes(daysPassed: 1), .. third.Quotes(daysPassed: 8)])
            .QuoteModels.Single();

        Near.Relative(errors.Average(day => day.Sum(error => error * error)), test.NextDay.Errors.Sse, 1e-6);
        Near.Relative(errors.Average(day => day.Average()), test.NextDay.Errors.Me, 1e-6);
        Near.Relative(hedged.Average(), test.Hedging[^1].Errors.Me, 1e-6);
        Near.Relative(hedged.Average(error => Math.Abs(error - hedged.Average())), test.Hedging[^1].Errors.Mad, 1e-6);
        Assert.Equal((66, 66), (test.Hedging[^1].Hedges, test.Hedging.SkipLast(1).Sum(group => group.Hedges)));
        Assert.Equal(new HedgingErrors(1, 1, 1), test.Hedging[^1].Relative);
    }

    [Fact]
    public void OneDay_IsRefused() =>
        Assert.Contains("two dates", Run("cev", new Desk("black-scholes", "sigma=0.2").Quotes()).Failures[0].Reason);

    private static BacktestResult Run(string model, List<Quote> quotes)
    {
        var runner = new LocalRunner();
        return runner.Run(
            new BacktestRequest([new("X", runner.AddDataset(new QuoteChain([.. quotes])))], [model]) { Settings = NoFilters });
    }
}
