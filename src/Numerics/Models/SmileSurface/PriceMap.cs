using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Models.SmileSurface;

/// <summary>Carr and Madan's pricing function: the price over its forward as s(W, t), for one Brownian motion W.</summary>
internal abstract class PriceMap
{
    /// <summary>The value of W at which the price is zero, and stays so.</summary>
    public virtual double Floor => double.NegativeInfinity;

    /// <summary>The time after which W stands still, and the price moves on lognormally.</summary>
    public virtual double Horizon => double.PositiveInfinity;

    /// <summary>The volatility after the <see cref="Horizon"/>.</summary>
    public virtual double LaterVolatility => 0;

    /// <summary>s at one time; after the horizon, at the horizon.</summary>
    public abstract PriceCurve At(double time);

    /// <summary>The probability that W reaches the floor from a start within a time.</summary>
    public double DefaultProbability(double start, double time) => 2 * StandardNormal.Cumulative((Floor - start) / Math.Sqrt(time));
}

/// <summary>s(W, t) at one time. It rises in W.</summary>
internal abstract class PriceCurve
{
    public abstract double Value(double motion);

    /// <summary>The W at which s has a value.</summary>
    public abstract double Invert(double share);

    /// <summary>s_W / s (eq. 26).</summary>
    public abstract double LocalVolatility(double motion);

    /// <summary>The mean of max(sign (s - strike), 0) at this curve's time, seen from W = start at an earlier one.</summary>
    public abstract double MeanPayoff(double sign, double strike, double start, double startTime);
}
