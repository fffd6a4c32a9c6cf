using CalGrid.Numerics.Statistics;
using MathNet.Numerics.Integration;
using MathNet.Numerics.RootFinding;

namespace CalGrid.Numerics.Analytics.Hedging;

/// <summary>
/// The loss, before the premium's time value, of hedging one option continuously by holding the underlying exactly while its forward
/// is above the strike. It is the local time at the strike. Lipton's equations 72 and 73, integrated, with 1 - 2 mu for his 1 - mu.
/// </summary>
internal sealed class StopLoss(HedgedBook book, double strike)
{
    private const double Deviations = 12;

    private readonly double _moneyness = Math.Log(book.Price / strike);
    private readonly double _variance = book.Variance * book.Maturity;
    private readonly double _drift = (book.ExcessDrift / book.Variance) - 0.5;

    /// <summary>The chance of never touching the strike.</summary>
    public double ProbabilityOfNoLoss => Math.Max(0, 1 - Exceedance(0));

    // The square crowds the nodes near 0, where a strong drift puts all the mass.
    public double Mean => GaussLegendreRule.Integrate(root => 2 * root * Exceedance(root * root), 0, Math.Sqrt(Largest), 256);

    private double Largest => strike * ((Math.Abs(_drift) * _variance) + (Deviations * Math.Sqrt(_variance))) / 2;

    /// <summary>The probability of losing more than <paramref name="loss"/>, which is not negative.</summary>
    public double Exceedance(double loss)
    {
        var (distance, deviation) = (Math.Abs(_moneyness) + (2 * loss / strike), Math.Sqrt(_variance));
        double Term(double drift) => Math.Exp(
            (-_drift * _moneyness) - (drift * distance) + StandardNormal.LogCumulative(((drift * _variance) - distance) / deviation));
        return Math.Min(1, Term(_drift) + Term(-_drift));
    }

    public double Quantile(double probability) => probability <= ProbabilityOfNoLoss
        ? 0
        : Largest * Brent.FindRoot(share => 1 - Exceedance(share * Largest) - probability, 0, 1, 1e-13, 500);
}
