using CalGrid.Numerics.Pricing;
using MathNet.Numerics.Integration;
using MathNet.Numerics.RootFinding;

namespace CalGrid.Numerics.Models.Libor;

/// <summary>
/// The European form of a deal by Black's formula. That is exact for a caplet. A swap rate's variance is taken with its sensitivities
/// to the forward rates frozen at today's values.
/// </summary>
internal sealed class BlackDeal(DealGrid grid)
{
    private const double LargestVolatility = 20;

    private static readonly GaussLegendreRule Rule = new(0, 1, 16);

    private readonly Option[] _options = [.. (grid.IsStrip ? grid.Rights : [grid.European]).Select(right => Option.Of(grid, right))];

    public double Price(Loadings loadings) => Sum(option => option.Variance(loadings));

    /// <summary>The price with one volatility for every rate, as the market quotes it.</summary>
    public double Price(double volatility) => Sum(option => volatility * volatility * option.Expiry);

    /// <summary>That volatility under some loadings; null if nothing is left to chance.</summary>
    public double? Volatility(Loadings loadings) =>
        _options is [{ Expiry: > 0 } only] ? Math.Sqrt(only.Variance(loadings) / only.Expiry) : Volatility(Price(loadings));

    /// <summary>The volatility that gives a price; null if none does.</summary>
    public double? Volatility(double price) =>
        price > Price(0) * (1 + 1e-12) && price < Price(LargestVolatility)
        && Brent.TryFindRoot(volatility => (Price(volatility) / price) - 1, 0, LargestVolatility, 1e-13, 200, out var root)
            ? root
            : null;

    private double Sum(Func<Option, double> variance) =>
        _options.Sum(option => option.Annuity * Black.Undiscounted(grid.Sign, option.Rate, grid.Strike, Math.Sqrt(variance(option))));

    /// <summary>With w = d ln S / d ln L for each rate, and G(t) the sum of w sqrt(fixing - t).</summary>
    /// <param name="Weight">The sum of w.</param>
    /// <param name="Root">The integral of G up to the expiry.</param>
    /// <param name="Square">The integral of G^2.</param>
    private sealed record Option(double Expiry, double Annuity, double Rate, double Weight, double Root, double Square)
    {
        public static Option Of(DealGrid grid, ExerciseRight right)
        {
            var (discounts, (annuity, rate), expiry) = (grid.Discounts(), grid.SwapOf(right), grid.Times[right.Date]);
            var (weights, tail) = (new List<(double Weight, double Wait)>(), 0.0);
            for (var period = right.End - 1; period >= right.Start; period--)
            {
                var interest = grid.Accrual(period) * grid.Forwards[period];
                tail += grid.Accrual(period) * discounts[period + 1];
                var weight = interest / (1 + interest) * (discounts[right.End] + (rate * tail)) / (annuity * rate);
                weights.Add((weight, grid.Times[period] - expiry));
            }

            // The time left is expiry u^2, which takes the root out of the integrand.
            var (root, square) = (0.0, 0.0);
            for (var node = 0; node < Rule.Order; node++)
            {
                var u = Rule.GetAbscissa(node);
                var (sum, width) =
                    (weights.Sum(own => own.Weight * Math.Sqrt(own.Wait + (expiry * u * u))), 2 * expiry * u * Rule.GetWeight(node));
                (root, square) = (root + (width * sum), square + (width * sum * sum));
            }

            return new Option(expiry, annuity, rate, weights.Sum(own => own.Weight), root, square);
        }

        public double Variance(Loadings loadings)
        {
            var (c1, c2, c3) = loadings;
            return Math.Max(
                (((c1 * c1) + (c2 * c2)) * Weight * Weight * Expiry) - (2 * c2 * Math.Sqrt(c3) * Weight * Root) + (c3 * Square), 0);
        }
    }
}
