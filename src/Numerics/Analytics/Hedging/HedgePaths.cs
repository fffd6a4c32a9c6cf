using CalGrid.Numerics.Analytics.Underlyings;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simulation;

namespace CalGrid.Numerics.Analytics.Hedging;

/// <summary>The real-world paths that a hedge is tried on: log returns of the spot as fractions, on a clock of years.</summary>
/// <param name="Name">What an answer calls them.</param>
/// <param name="Moves">About the work of one path besides its hedging dates, where one such date counts 1.</param>
internal sealed record HedgePaths(string Name, PathProcess Process, double Moves)
{
    private const int PilotTrades = 1000;
    private const double WorkOfTrade = 5;
    private const double WorkOfFilterStep = 100;

    /// <summary>A yearly drift that the process lacks.</summary>
    public double Drift { get; init; }

    /// <summary>Whether they come from a fit to history, and keep its mean return.</summary>
    public bool HasOwnDrift { get; init; }

    /// <summary>Exact steps of geometric Brownian motion, or of a log price that reverts to its trend.</summary>
    public static HedgePaths Lognormal(HedgedBook book) => new(book.Reversion > 0 ? "mean-reverting" : "lognormal", Each((seed, path) =>
    {
        var (random, speed, trend) = (new PathRandom(seed, path), book.Reversion, book.Drift - (book.Variance / 2));
        var (time, aboveTrend) = (0.0, -book.GapToTrend);
        return next =>
        {
            var years = next - time;
            var (kept, span) = (speed == 0 ? 1 : Math.Exp(-speed * years), Elementary.ExpRel(-2 * speed, years));
            (time, aboveTrend) = (next, (kept * aboveTrend) + (book.Volatility * Math.Sqrt(span) * random.Normal()));
            return book.GapToTrend + (trend * time) + aboveTrend;
        };
    }), 0);

    public static HedgePaths Of(IRandomVolatility volatility, HedgedBook book)
    {
        var process = Each((seed, path) =>
        {
            var random = new PathRandom(seed, path);
            var (gather, time, total) = (volatility.Start(random), 0.0, 0.0);
            return next =>
            {
                var variance = gather(next - time);
                (total, time) = (total + (book.Drift * (next - time)) - (variance / 2) + (Math.Sqrt(variance) * random.Normal()), next);
                return total;
            };
        });
        return new(volatility is TwoStateVolatility ? "two-state" : "exp-ou", process, volatility.MovesPerYear * book.Maturity);
    }

    /// <summary>
    /// A model's own paths. One that was fitted to prices gets the book's drift, and unless it can draw its jumps, the diffusion that
    /// has its prices.
    /// </summary>
    public static Computation<HedgePaths> Of(ModelInMarket model, HedgedBook book) => model.Model switch
    {
        IPathModel steps => Computation.Done(OfSteps(model, steps.CreatePaths(model.Input), book) with { HasOwnDrift = true }),
        TradeModel trades => Computation.Done(OfTrades(trades, model.Input, book.Maturity) with { HasOwnDrift = true }),
        _ when model.Jumps(book.Maturity) is var (process, draws) =>
            Computation.Done(new HedgePaths(model.Model.Id, process, draws) { Drift = book.Drift }),
        IPricingModel => MimickingDiffusion.Plan(model, book).Select(diffusion =>
            new HedgePaths(model.Model.Id, Each(diffusion.Start), MimickingDiffusion.Steps)),
        _ => throw new InputException($"{model.Model.Id} neither simulates nor prices, so it gives no paths to hedge on."),
    };

    private static HedgePaths OfSteps(ModelInMarket model, PathProcess steps, HedgedBook book) => new(
        model.Model.Id,
        new BridgedProcess(steps, model.Scale, book.Volatility),
        book.Maturity * model.Scale.StepsPerYear * (steps is FilterProcess ? WorkOfFilterStep : 1));

    private static HedgePaths OfTrades(TradeModel model, ModelInput input, double maturity)
    {
        var year = TradeModel.YearOf(input.Settings);
        var start = input.Fit?.AsOf is { } asOf ? TradeModel.HoursOf(input.Settings).SecondsSinceOpen(asOf) : 0;
        var wait = model.CreateTicks(input, start, new RandomStream(0, 0)).Take(PilotTrades).Average(tick => tick.Wait);
        var process = Each((seed, path) =>
        {
            var ticks = model.CreateTicks(input, start, new RandomStream(seed, path)).GetEnumerator();
            var (due, pending, total) = (0.0, 0.0, 0.0);
            return years =>
            {
                while (due <= years * year && ticks.MoveNext())
                {
                    (total, due, pending) = (total + pending, due + ticks.Current.Wait, ticks.Current.LogReturn);
                }

                return total;
            };
        });
        return new(model.Id, process, WorkOfTrade * maturity * year / wait);
    }

    private static PathByPath Each(Func<long, long, Func<double, double>> start) => new(start);
}
