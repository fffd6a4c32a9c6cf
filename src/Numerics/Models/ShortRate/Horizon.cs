using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>The law of a rate some years ahead.</summary>
/// <param name="Steps">The steps of the series that were composed; 1 for a closed form.</param>
/// <param name="Warning">Why the law is only rough, if it is.</param>
internal sealed record Horizon(RateLaw Law, int Steps, string? Warning = null)
{
    public const int MostSteps = 4096;

    private const double LongestStep = 1.0 / 12;
    private const int FewestComposed = 4;

    // Shares of the mass where the series does not hold.
    private const double NegligibleShare = 1e-3;
    private const double LargestShare = 0.25;

    /// <summary>
    /// The law of one step of a history. Where the series does not hold the exact law stands in, or else one with its first two moments.
    /// </summary>
    public static RateLaw OneStep(RateDiffusion diffusion, DensityMethod method, double from, double years) => method switch
    {
        DensityMethod.Euler => NormalLaw.Euler(diffusion, from, years),
        not DensityMethod.Exact when Expansion.Holds(diffusion, from, years) => TabulatedLaw.OfSeries(diffusion, method, from, years),
        _ => diffusion.Exact?.Law(diffusion, from, years) ?? ByMoments(diffusion, from, years),
    };

    /// <param name="steps">Null for steps of a month or less, made shorter until the series holds.</param>
    /// <exception cref="InputException">The rate is outside the model's range, or the series does not hold.</exception>
    public static Horizon Of(
        RateDiffusion diffusion, DensityMethod method, double from, double years, int? steps, CancellationToken cancellation = default)
    {
        if (from <= 0 && diffusion.IsPositive)
        {
            throw new InputException($"This model needs a positive rate to start from, but has {Text.Of(from)}.");
        }

        var isShort = years <= LongestStep * (1 + 1e-9) && Expansion.Holds(diffusion, from, years);
        var horizon = (method, steps ?? (isShort ? 1 : 0)) switch
        {
            (DensityMethod.Exact, _) or (DensityMethod.Euler, 1) => new Horizon(OneStep(diffusion, method, from, years), 1),
            (_, 1) => new Horizon(
                TabulatedLaw.OfSeries(diffusion, method, from, years),
                1,
                Expansion.Holds(diffusion, from, years)
                    ? null
                    : "One step is too long for the series here. Leave out the setting 'substeps'."),
            _ => Compose(diffusion, method, from, years, steps, cancellation),
        };
        return horizon.Law.Variance > 0 && double.IsFinite(horizon.Law.Variance)
            ? horizon
            : throw new InputException($"The rate has no finite spread after {years:G4} years. Check the parameters, and their units.");
    }

    // The drift is made linear around the mean on each short step, which is stable however stiff it is.
    // A positive rate is a gamma variable.
    private static RateLaw ByMoments(RateDiffusion diffusion, double from, double years)
    {
        const int Substeps = 64;
        var (mean, variance, step) = (from, 0.0, years / Substeps);
        for (var done = 0; done < Substeps; done++)
        {
            var slope = Math.Min(diffusion.DriftSlope(mean), 1 / years);
            var next = mean + (diffusion.Drift(mean) * Elementary.ExpRel(slope, step));
            next = diffusion.IsPositive ? Math.Max(next, 0.9 * mean) : next;
            var noise = Math.Pow(diffusion.Volatility((mean + next) / 2), 2) * Elementary.ExpRel(2 * slope, step);
            (mean, variance) = (next, (variance * Math.Exp(2 * slope * step)) + noise);
        }

        return diffusion.IsPositive
            ? new SquareRootLaw(variance / (2 * mean), 2 * mean * mean / variance, 0)
            : new NormalLaw(mean, Math.Sqrt(variance));
    }

    private static Horizon Compose(
        RateDiffusion diffusion, DensityMethod method, double from, double years, int? given, CancellationToken cancellation)
    {
        for (var steps = given ?? (int)Math.Clamp(Math.Ceiling(years / LongestStep), FewestComposed, MostSteps); ; steps *= 4)
        {
            var composed = new ComposedSteps(diffusion, method, from, years / steps);
            var law = composed.Run(steps, cancellation);
            if (composed.Strayed <= NegligibleShare)
            {
                return new Horizon(law, steps);
            }

            if (given is not null || 4 * steps > MostSteps)
            {
                var finding = $"Within {years:G4} years, up to {100 * composed.Strayed:F1}% of the chance lies where the series does not "
                    + $"hold even in {steps} steps, as near a rate of zero.";
                return composed.Strayed <= LargestShare
                    ? new Horizon(law, steps, $"{finding} The result is rough.")
                    : throw new InputException($"{finding} Use a model with an exact density, such as cir.");
            }
        }
    }
}
