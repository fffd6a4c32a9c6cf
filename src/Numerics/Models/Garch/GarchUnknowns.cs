using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.Garch.Recursions;
using static CalGrid.Numerics.Estimation.StartGrid;
using static CalGrid.Numerics.Models.Garch.GarchParameters;

namespace CalGrid.Numerics.Models.Garch;

/// <summary>Where the parameters are sought, and where searches begin. Both follow the data's unit, so the estimates do too.</summary>
/// <param name="Mean">The sample mean of the returns.</param>
/// <param name="Variance">Their sample variance.</param>
internal sealed record GarchUnknowns(GarchSpecification Specification, double Mean, double Variance)
{
    private VarianceKind Kind => Specification.Variance;

    private double Deviation => Math.Sqrt(Variance);

    // |e| enters these recursions, so the likelihood has a kink wherever the mean crosses a return.
    private bool HasKinks => Kind is VarianceKind.Egarch or VarianceKind.Aparch;

    public Unknown Describe(string name) => (name, Kind) switch
    {
        (Mu, _) => new(name, Mean - (10 * Deviation), Mean + (10 * Deviation)) { Scale = Deviation, HasKinks = HasKinks },
        (Premium, _) => new(name, -10, 10) { HasKinks = HasKinks },
        (Omega, VarianceKind.Egarch) => new(name, -200, 200) { Scale = 10 },
        (Omega, VarianceKind.Aparch) => new(name, 1e-10 * Math.Min(Variance * Variance, 1), 100 * Math.Max(Variance * Variance, 1))
        {
            IsLogarithmic = true,
            Scale = 4,
        },
        (Omega, _) => new(name, 1e-8 * Variance, 100 * Variance) { Scale = Variance },

        // EGARCH is positive for any alpha, but below 0 its filter amplifies errors and the likelihood turns to noise.
        (Alpha, _) => new(name, 0, 5),
        (Beta, _) => new(name, Kind == VarianceKind.Egarch ? -1 : 0, 1),
        (Gamma, VarianceKind.Aparch) => new(name, -0.9999, 0.9999),
        (Gamma, _) => new(name, -5, 5),
        (Power, _) => new(name, 0.5, 4),
        (Nu, _) => new(name, 2.05, 500) { IsLogarithmic = true },
        (Shape, _) => new(name, 0.05, 100) { IsLogarithmic = true },
        (Skew, _) => new(name, -0.95, 0.95),
        (Intensity, _) => new(name, 1e-5, 5) { IsLogarithmic = true },
        _ => new(name, 0.01 * Deviation, 1000 * Deviation) { IsLogarithmic = true },
    };

    /// <summary>A start whose long-run variance is near the sample's.</summary>
    public double[] Start(Func<double> position)
    {
        var decay = Geometric(0.002, 0.5, position());
        var news = Geometric(0.02, 0.3, position()) * (1 - decay);
        var lean = Kind == VarianceKind.Garch ? 0 : double.Lerp(-0.3, 0.9, position());
        var power = Kind == VarianceKind.Aparch ? double.Lerp(0.8, 2.2, position()) : 2;
        var (first, second) = StartShocks(position);
        var mean = Specification.Mean == MeanKind.Constant ? Mean : Mean / Deviation;
        var level = Specification.Shocks == ShockKind.Jumps ? Math.Max(Variance - (first * second * second), Variance / 4) : Variance;
        return Kind switch
        {
            VarianceKind.Egarch => [mean, decay * Math.Log(level), 2 * news, 1 - decay, -news * lean, 0, first, second],
            VarianceKind.Aparch => [mean, decay * Math.Pow(level, power / 2), news, 1 - decay - news, lean, power, first, second],
            _ => [mean, decay * level, news * (1 - lean), 1 - decay - news, 2 * news * lean, 0, first, second],
        };
    }

    private (double First, double Second) StartShocks(Func<double> position) => Specification.Shocks switch
    {
        ShockKind.T => (Geometric(3, 20, position()), 0),
        ShockKind.Nig => (Geometric(0.6, 4, position()), double.Lerp(-0.2, 0.2, position())),
        ShockKind.Jumps => (Geometric(0.005, 0.5, position()), Geometric(0.7, 4, position()) * Deviation),
        _ => (0, 0),
    };
}
