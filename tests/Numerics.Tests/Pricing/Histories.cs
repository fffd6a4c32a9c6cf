using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Tests.Pricing;

/// <summary>A history for tests that need a fit to returns beside one to quotes.</summary>
internal static class Histories
{
    /// <summary>Daily closes with a volatility of 20% and a drift of 10% a year.</summary>
    public static Series Gaussian()
    {
        var (random, close) = (new RandomStream(5, 0), 100.0);
        var days = Enumerable.Range(0, 1400).Select(day => new DateTime(2020, 1, 1).AddDays(day))
            .Where(day => day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday)).ToList();
        return new([.. days], [.. days.Select(_ => close *= Math.Exp((0.1 / 252) + (0.2 / Math.Sqrt(252) * random.NextNormal())))]);
    }

    /// <summary>Why a request, or its one item, is refused.</summary>
    public static string Refusal<TResult>(this LocalRunner runner, Request<TResult> request)
        where TResult : Result
    {
        try
        {
            return Assert.Single(runner.Run(request).Failures).Reason;
        }
        catch (InputException refusal)
        {
            return refusal.Message;
        }
    }
}
