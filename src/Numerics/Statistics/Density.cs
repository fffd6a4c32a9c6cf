using CalGrid.Numerics.Sampling;
using MathNet.Numerics.Integration;
using MathNet.Numerics.RootFinding;

namespace CalGrid.Numerics.Statistics;

/// <summary>A continuous distribution with a finite variance. Override the quantile and tail mean where they have closed forms.</summary>
internal abstract class Density
{
    private const double RelativeAccuracy = 1e-13;

    public abstract double Mean { get; }

    public abstract double Variance { get; }

    public abstract double LogDensity(double value);

    public abstract double Cumulative(double value);

    public virtual double Quantile(double probability)
    {
        // Cantelli's inequality brackets the quantile; the search runs in deviations so that its accuracy has no unit.
        var deviation = Math.Sqrt(Variance);
        var lower = -Math.Sqrt((1 - probability) / probability) - 1;
        var upper = Math.Sqrt(probability / (1 - probability)) + 1;
        var root = Brent.FindRoot(z => Cumulative(Mean + (z * deviation)) - probability, lower, upper, RelativeAccuracy, 500);
        return Mean + (root * deviation);
    }

    /// <summary>Draws one value.</summary>
    public virtual double Draw(PathRandom random) => Quantile(random.Uniform());

    /// <summary>E[X | X &lt;= the quantile of <paramref name="probability"/>].</summary>
    public virtual double LowerTailMean(double probability)
    {
        // The distance below the quantile is deviation * u / (1 - u), which maps the tail onto (0, 1).
        var quantile = Quantile(probability);
        var deviation = Math.Sqrt(Variance);
        double Shortfall(double u)
        {
            var distance = deviation * u / (1 - u);
            return distance * Math.Exp(LogDensity(quantile - distance)) * deviation / ((1 - u) * (1 - u));
        }

        return quantile - (GaussLegendreRule.Integrate(Shortfall, 0, 1, 256) / probability);
    }
}
