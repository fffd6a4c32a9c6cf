using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Statistics;
using MathNet.Numerics.Distributions;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>The distribution of a rate, as a decimal, at some later time.</summary>
internal abstract class RateLaw : Density
{
    /// <summary>The mean of max(sign (X - strike), 0).</summary>
    public abstract double MeanPayoff(double sign, double strike);

    public sealed override double LowerTailMean(double probability)
    {
        var quantile = Quantile(probability);
        return quantile - (MeanPayoff(-1, quantile) / probability);
    }
}

/// <summary>A normal rate.</summary>
internal sealed class NormalLaw(double mean, double deviation) : RateLaw
{
    public override double Mean => mean;

    public override double Variance => deviation * deviation;

    /// <summary>One step of Euler's scheme (eq. 16).</summary>
    public static NormalLaw Euler(RateDiffusion diffusion, double from, double years) =>
        new(from + (diffusion.Drift(from) * years), diffusion.Volatility(from) * Math.Sqrt(years));

    public override double LogDensity(double value) => Normal.PDFLn(0, 1, (value - mean) / deviation) - Math.Log(deviation);

    public override double Cumulative(double value) => StandardNormal.Cumulative((value - mean) / deviation);

    public override double Quantile(double probability) => Normal.InvCDF(mean, deviation, probability);

    public override double MeanPayoff(double sign, double strike)
    {
        var z = sign * (mean - strike) / deviation;
        return deviation * Math.Max((z * StandardNormal.Cumulative(z)) + StandardNormal.Density(z), 0);
    }
}

/// <summary>A multiple of a noncentral chi-square variable.</summary>
internal sealed class SquareRootLaw(double scale, double degrees, double noncentrality) : RateLaw
{
    public double Scale => scale;

    public override double Mean => scale * (degrees + noncentrality);

    public override double Variance => 2 * scale * scale * (degrees + (2 * noncentrality));

    public override double LogDensity(double value)
    {
        if (value <= 0)
        {
            return double.NegativeInfinity;
        }

        // Beyond some 700 / kappa years the start is forgotten, and the noncentrality underflows.
        var (start, end, order) = (Math.Sqrt(Math.Max(noncentrality, 1e-200)), Math.Sqrt(value / scale), (degrees / 2) - 1);
        return (order * Math.Log(end / start)) - (Math.Pow(end - start, 2) / 2) + LogBesselI.Scaled(order, start * end)
            - Math.Log(2 * scale);
    }

    public override double Cumulative(double value) => Tail(value, 0, upper: false);

    // With at most one degree of freedom, a Poisson count of mean noncentrality / 2 adds two for each.
    public override double Draw(PathRandom random) => scale * (degrees > 1
        ? Math.Pow(random.Normal() + Math.Sqrt(noncentrality), 2) + (2 * random.Gamma((degrees - 1) / 2))
        : 2 * random.Gamma((degrees / 2) + random.Poisson(noncentrality / 2)));

    // x times the density is a mixture of the densities with two and four more degrees of freedom.
    public override double MeanPayoff(double sign, double strike)
    {
        var partialMean = scale * ((degrees * Tail(strike, 2, sign > 0)) + (noncentrality * Tail(strike, 4, sign > 0)));
        return Math.Max(sign * (partialMean - (strike * Tail(strike, 0, sign > 0))), 0);
    }

    private double Tail(double value, double moreDegrees, bool upper) =>
        value <= 0 ? (upper ? 1 : 0) : NoncentralChiSquare.Tail(value / scale, degrees + moreDegrees, noncentrality, upper);
}
