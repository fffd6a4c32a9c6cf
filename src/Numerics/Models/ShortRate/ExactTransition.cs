using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Sampling;
using MathNet.Numerics.Distributions;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>A transition density in closed form.</summary>
internal abstract record ExactTransition
{
    public abstract double LogDensity(double from, double to, double years);

    public abstract RateLaw Law(RateDiffusion diffusion, double from, double years);

    public virtual double Draw(RateDiffusion diffusion, double from, double years, PathRandom random) =>
        Law(diffusion, from, years).Draw(random);
}

/// <summary>Vasicek's normal transition (eq. 18, whose variance lacks the factor sigma^2).</summary>
internal sealed record GaussianTransition(double Alpha, double Kappa, double Sigma) : ExactTransition
{
    public override double LogDensity(double from, double to, double years) =>
        Normal.PDFLn(0, 1, (to - Mean(from, years)) / Deviation(years)) - Math.Log(Deviation(years));

    public override RateLaw Law(RateDiffusion diffusion, double from, double years) => new NormalLaw(Mean(from, years), Deviation(years));

    private double Mean(double from, double years) => from + ((from - Alpha) * Elementary.ExpM1(-Kappa * years));

    private double Deviation(double years) => Sigma * Math.Sqrt(Elementary.ExpRel(-2 * Kappa, years));
}

/// <summary>The transition of Cox, Ingersoll and Ross (eq. 20).</summary>
internal sealed record SquareRootTransition(double Alpha, double Kappa, double Sigma) : ExactTransition
{
    public override double LogDensity(double from, double to, double years) => Law(from, years).LogDensity(to);

    public override RateLaw Law(RateDiffusion diffusion, double from, double years) => Law(from, years);

    public SquareRootLaw Law(double from, double years)
    {
        var scale = Sigma * Sigma * Elementary.ExpRel(-Kappa, years) / 4;
        return new SquareRootLaw(scale, 4 * Kappa * Alpha / (Sigma * Sigma), from * Math.Exp(-Kappa * years) / scale);
    }
}

/// <summary>The transition of the inverse of a square-root process (eq. 22).</summary>
internal sealed record InverseTransition(SquareRootTransition Inverse) : ExactTransition
{
    // The root of a noncentral chi-square variable has a deviation of at most 1.
    private const double Deviations = 9;

    public override double LogDensity(double from, double to, double years) =>
        Inverse.LogDensity(1 / from, 1 / to, years) - (2 * Math.Log(to));

    public override double Draw(RateDiffusion diffusion, double from, double years, PathRandom random) =>
        1 / Inverse.Law(1 / from, years).Draw(random);

    // Y is -2 sqrt(1 / X) / sigma.
    public override RateLaw Law(RateDiffusion diffusion, double from, double years)
    {
        var inverse = Inverse.Law(1 / from, years);
        var centre = diffusion.Distance(from, 1 / inverse.Mean);
        var reach = Deviations * 2 * Math.Sqrt(inverse.Scale) / diffusion.Sigma;
        return new TabulatedLaw(
            diffusion, from, (centre - reach, centre + reach), rates => Array.ConvertAll(rates, rate => LogDensity(from, rate, years)));
    }
}
