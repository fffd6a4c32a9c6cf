using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.Levy;

/// <summary>The normal inverse Gaussian law, fitted to returns.</summary>
internal sealed class NormalInverseGaussianModel : LevyModel
{
    private const double LargestSkew = 0.999;

    private static readonly ParameterInfo Alpha = new("alpha", "per return", "Steepness of the tails.") { Minimum = 1e-12 };
    private static readonly ParameterInfo Beta = new("beta", "per return", "Asymmetry, smaller in size than alpha.");
    private static readonly ParameterInfo Delta = new("delta", "return a year", "Scale.") { Minimum = 1e-12 };

    public NormalInverseGaussianModel() => OnQuotes = new Options.NormalInverseGaussianQuotes(this, LawParameters);

    public override string Id => "nig";

    public override string Summary => "Normal inverse Gaussian: Brownian motion on an inverse Gaussian clock";

    protected override IReadOnlyList<ParameterInfo> LawParameters => [Alpha, Beta, Delta];

    public override Model OnQuotes { get; }

    public override DensityLaw CreateLaw(double[] values) => new NormalInverseGaussian(values[0], values[1], values[2]);

    public override LevyLikelihood LikelihoodOf(LevySample sample) => new Search(this, sample);

    protected override void Check(double[] values, double step)
    {
        if (Math.Abs(values[1]) >= values[0])
        {
            throw new InputException($"beta must be smaller in size than alpha, {values[0]:G6}, but is {values[1]:G6}.");
        }
    }

    private sealed class Search(LevyModel model, LevySample sample) : LevyLikelihood(model, sample)
    {
        // At 30 deviations' steepness the excess kurtosis is 0.003, which no sample tells from the normal law.
        public override IReadOnlyList<Unknown> Unknowns =>
        [
            new(Alpha.Name, 0.01 / Deviation, 30 / Deviation) { IsLogarithmic = true },
            new(Beta.Name, -30 / Deviation, 30 / Deviation) { Scale = 1 / Deviation },
            new(Delta.Name, 1e-4 * Deviation / Step, 1e3 * Deviation / Step) { IsLogarithmic = true },
        ];

        public override IReadOnlyList<Constraint> Constraints =>
            [new("|beta| < alpha", values => (LargestSkew * LargestSkew) - Math.Pow(values[1] / values[0], 2))];

        public override double[] Start(Func<double> position)
        {
            var shape = StartGrid.Geometric(0.25, 4, position());
            var skew = 0.4 * (position() - 0.5);
            return [shape / Deviation, skew * shape / Deviation, shape * Deviation * Math.Pow(1 - (skew * skew), 1.5) / Step];
        }
    }
}
