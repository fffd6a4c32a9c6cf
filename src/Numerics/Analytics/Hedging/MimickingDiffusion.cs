using CalGrid.Numerics.Analytics.Underlyings;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Analytics.Hedging;

/// <summary>
/// Dupire's local volatility of a model's European prices, by differences on its smiles, with a real-world drift. For a diffusion
/// this is the model itself. For a model with jumps it has the same law at each time, but continuous paths.
/// </summary>
internal sealed class MimickingDiffusion
{
    /// <summary>No Euler step is longer than the maturity over this.</summary>
    public const int Steps = 64;

    private const int Periods = 16;
    private const int Nodes = 41;

    // A tree's smile has kinks, so differences are wide (in deviations), and the local variance is kept within a factor of the hedger's.
    private const double DifferenceStep = 0.5;
    private const double LargestFactor = 25;

    private readonly HedgedBook _book;
    private readonly Period[] _periods;

    private MimickingDiffusion(HedgedBook book, Smile[] smiles)
    {
        _book = book;
        _periods = [.. smiles.Select((smile, period) => Tabulate(smiles[Math.Max(period - 1, 0)], smile, period))];
    }

    private double PeriodLength => _book.Maturity / Periods;

    public static Computation<MimickingDiffusion> Plan(ModelInMarket model, HedgedBook book) => model
        .Smiles([.. Enumerable.Range(1, Periods).Select(period => book.Maturity * period / Periods)], book.Volatility, [])
        .Select(priced => new MimickingDiffusion(book, priced.Smiles));

    /// <summary>One path's log return at each of some rising times.</summary>
    public Func<double, double> Start(long seed, long path)
    {
        var random = new PathRandom(seed, path);
        var (time, moneyness) = (0.0, 0.0);
        return next =>
        {
            var steps = Math.Max(1, Math.Ceiling(((next - time) * Steps / _book.Maturity) - 1e-9));
            var years = (next - time) / steps;
            for (var step = 0; step < steps; step++)
            {
                var variance = years * _periods[Math.Min((int)((time + (years / 2)) / PeriodLength), Periods - 1)].At(moneyness);
                moneyness += (_book.ExcessDrift * years) - (variance / 2) + (Math.Sqrt(variance) * random.Normal());
                time += years;
            }

            return moneyness + (_book.Market.Carry * next);
        };
    }

    private Period Tabulate(Smile before, Smile after, int period)
    {
        var (start, end) = (period * PeriodLength, (period + 1) * PeriodLength);
        var step = DifferenceStep * _book.Volatility * Math.Sqrt(end);
        var lowest = Math.Min(0, Math.Max(before.Lowest, after.Lowest) + step);
        var highest = Math.Max(step, Math.Min(before.Highest, after.Highest) - step);
        static double Total(Smile smile, double time, double moneyness) => time * Math.Pow(smile.At(moneyness), 2);
        double Middle(double moneyness) => (Total(before, start, moneyness) + Total(after, end, moneyness)) / 2;

        // Dupire's formula in the total implied variance w at the log moneyness y.
        double LocalVariance(double y)
        {
            var (below, w, above) = (Middle(y - step), Middle(y), Middle(y + step));
            var (slope, curvature) = ((above - below) / (2 * step), (above + below - (2 * w)) / (step * step));
            var convexity = Math.Pow(1 - (y * slope / (2 * w)), 2) - (slope * slope * (0.25 + (1 / w)) / 4) + (curvature / 2);
            var variance = (Total(after, end, y) - Total(before, start, y)) / PeriodLength / Math.Max(convexity, 1 / LargestFactor);
            return Math.Clamp(w > 0 ? variance : 0, _book.Variance / LargestFactor, _book.Variance * LargestFactor);
        }

        var spacing = (highest - lowest) / (Nodes - 1);
        return new(lowest, spacing, [.. Enumerable.Range(0, Nodes).Select(node => LocalVariance(lowest + (node * spacing)))]);
    }

    private sealed record Period(double Lowest, double Spacing, double[] Variances)
    {
        public double At(double moneyness)
        {
            var place = Math.Clamp((moneyness - Lowest) / Spacing, 0, Nodes - 1);
            var node = Math.Min((int)place, Nodes - 2);
            return double.Lerp(Variances[node], Variances[node + 1], place - node);
        }
    }
}
