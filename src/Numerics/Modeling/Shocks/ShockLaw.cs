using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Modeling;

/// <summary>The laws that a shock may follow.</summary>
internal enum ShockKind
{
    Normal,
    T,
    Nig,
    Jumps,
}

/// <summary>A log density, and its derivatives by the shock, by h and by the law's own two parameters.</summary>
internal readonly record struct ShockTerm(double LogDensity, double ByShock, double ByVariance, double ByFirst = 0, double BySecond = 0);

/// <summary>The law of one step's shock e, which has mean zero, given the variance h of the recursion. Immutable.</summary>
internal abstract class ShockLaw
{
    private const double PanelWidth = 0.5;
    private static readonly GaussPanels Rule = new(8);

    /// <summary>E|z| for z = e / sqrt(h), with its derivatives by the law's parameters.</summary>
    public virtual (double Value, double ByFirst, double BySecond) AbsoluteMean => (Math.Sqrt(2 / Math.PI), 0, 0);

    /// <summary>Where the density of z peaks, how wide the peak is, and how many e-folds of that width hold all the mass.</summary>
    protected virtual (double Centre, double Width, double Reach) Extent => (0, 1, 12);

    public abstract ShockTerm At(double shock, double variance);

    /// <summary>K(u) = ln E[exp(u e)]; not finite where that expectation is infinite.</summary>
    public abstract double Cumulant(double u, double variance);

    /// <summary>
    /// Draws a shock from the law weighted by exp(tilt * e): the scalar twin of the vector version, from the same numbers.
    /// </summary>
    public abstract double Draw(PathRandom random, double variance, double tilt);

    /// <summary>Draws a shock for each path from the law weighted by exp(tilt * e).</summary>
    public abstract void Draw<TLanes>(
        LaneRandom<TLanes> random, ReadOnlySpan<TLanes> variances, ReadOnlySpan<TLanes> tilts, Span<TLanes> shocks)
        where TLanes : unmanaged, ILanes<TLanes>;

    /// <summary>K(1) for each path. A law whose K(1) is not h / 2 plus a constant overrides this.</summary>
    public virtual void CumulantsAtOne<TLanes>(ReadOnlySpan<TLanes> variances, Span<TLanes> cumulants)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        var constant = TLanes.Of(Cumulant(1, 0));
        for (var index = 0; index < variances.Length; index++)
        {
            cumulants[index] = TLanes.MultiplyAdd(variances[index], TLanes.Of(0.5), constant);
        }
    }

    /// <summary>The theta that solves mean + K(theta + 1) - K(theta) = 0; NaN if there is none.</summary>
    public virtual double EsscherTilt(double mean, double variance) => double.NaN;

    /// <summary>The Esscher tilt for each path, if the law has it in closed form.</summary>
    public virtual bool TryEsscherTilts<TLanes>(ReadOnlySpan<TLanes> means, ReadOnlySpan<TLanes> variances, Span<TLanes> tilts)
        where TLanes : unmanaged, ILanes<TLanes> => false;

    /// <summary>The law over a fraction of a step, for use with that fraction of h.</summary>
    public virtual ShockLaw Over(double fraction) => this;

    /// <summary>The variance of e.</summary>
    public virtual double TotalVariance(double variance) => variance;

    /// <summary>E[|z|^power; z &lt; 0] and E[z^power; z &gt; 0], on which the persistence depends.</summary>
    public virtual (double Below, double Above) HalfMoments(double power)
    {
        var half = Math.Pow(2, (power / 2) - 1) * MathNet.Numerics.SpecialFunctions.Gamma((power + 1) / 2) / Math.Sqrt(Math.PI);
        return (half, half);
    }

    /// <summary>P(e &lt;= shock).</summary>
    public virtual double Cumulative(double shock, double variance) => shock <= 0
        ? Quadrature(variance, double.NegativeInfinity, shock).Sum(node => node.Probability)
        : 1 - Quadrature(variance, shock, double.PositiveInfinity).Sum(node => node.Probability);

    /// <summary>Shocks and their probabilities that integrate a smooth function over a range: Gauss panels in asinh(z).</summary>
    public List<(double Shock, double Probability)> Quadrature(double variance, double from, double to)
    {
        var deviation = Math.Sqrt(variance);
        var (centre, width, reach) = (Extent.Centre * deviation, Extent.Width * deviation, Extent.Reach);
        var first = Math.Clamp(Math.Asinh((from - centre) / width), -reach, reach);
        var last = Math.Clamp(Math.Asinh((to - centre) / width), -reach, reach);
        var panels = (int)Math.Ceiling((last - first) / PanelWidth);
        var nodes = new List<(double, double)>(panels * Rule.Order);
        foreach (var (position, weight) in Rule.Over(first, last, panels))
        {
            var shock = centre + (width * Math.Sinh(position));
            nodes.Add((shock, weight * width * Math.Cosh(position) * Math.Exp(At(shock, variance).LogDensity)));
        }

        return nodes;
    }
}
