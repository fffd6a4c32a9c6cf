using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.Levy;

/// <summary>The variance gamma law, fitted to returns.</summary>
internal sealed class VarianceGammaModel : LevyModel
{
    private static readonly ParameterInfo Sigma = new("sigma", "return a year", "Volatility in business time.") { Minimum = 1e-12 };
    private static readonly ParameterInfo Nu = new("nu", "years", "Variance of the gamma clock over a year.") { Minimum = 1e-12 };
    private static readonly ParameterInfo Theta = new("theta", "return a year", "Drift in business time, which gives the skew.");

    public VarianceGammaModel() => OnQuotes = new Options.VarianceGammaQuotes(this, LawParameters);

    public override string Id => "vg";

    public override string Summary => "Variance gamma: Brownian motion on a gamma clock";

    protected override IReadOnlyList<ParameterInfo> LawParameters => [Sigma, Nu, Theta];

    public override Model OnQuotes { get; }

    public override DensityLaw CreateLaw(double[] values) => new VarianceGamma(values[0], values[1], values[2]);

    public override LevyLikelihood LikelihoodOf(LevySample sample) => new Search(this, sample);

    protected override void Check(double[] values, double step)
    {
        if (values[1] >= 2 * step)
        {
            throw new InputException($"nu must be under two steps, {2 * step:G4} years, or the density has a pole, but is {values[1]:G4}.");
        }
    }

    // With a cusp the likelihood peaks wherever theta puts it on a return, so a climb may end between peaks without converging.
    // theta is then held where it is, and the likelihood is smooth in the rest.
    protected override Computation<Estimate<LevyLikelihood>> Maximize(LevySample sample, CalibrationOptions options) =>
        base.Maximize(sample, options).Then(first =>
        {
            if (first.Fit.Parameters[Nu.Name].Number <= sample.Step || options.Pinned.ContainsKey(Theta.Name))
            {
                return Computation.Done(first);
            }

            var held = new Dictionary<string, double>(options.Pinned) { [Theta.Name] = first.Fit.Parameters[Theta.Name].Number };
            var settled = first.Fit.Sound ? Computation.Done(first) : base.Maximize(sample, options with { Pinned = held });
            return settled.Select(estimate => WithCusp(estimate, first.Fit.FreeParameters));
        });

    protected override IEnumerable<(string, object?)> Facts(LevyLaw law) => ((VarianceGamma)law).Facts;

    private static Estimate<LevyLikelihood> WithCusp(Estimate<LevyLikelihood> estimate, int freeParameters)
    {
        var (fit, report) = (estimate.Fit, estimate.Report);
        var others = fit.Warnings.Where(warning => !warning.StartsWith(Theta.Name, StringComparison.Ordinal));
        const string Warning = "nu exceeds a step, so the density has a cusp. The likelihood then has many small peaks, and theta has no "
            + "standard error. The nig law has no such fault.";
        var errors = new Dictionary<string, ParameterValue>(fit.StandardErrors) { [Theta.Name] = double.NaN };
        var robust = new Dictionary<string, double>(report.RobustStandardErrors) { [Theta.Name] = double.NaN };
        return estimate with
        {
            Fit = fit with { StandardErrors = errors, Warnings = [Warning, .. others], FreeParameters = freeParameters },
            Report = report with { RobustStandardErrors = robust },
        };
    }

    private sealed class Search(LevyModel model, LevySample sample) : LevyLikelihood(model, sample)
    {
        // At nu = 2 steps the likelihood is unbounded. Above 1 the density has a cusp, which theta moves across the returns.
        public override IReadOnlyList<Unknown> Unknowns =>
        [
            new(Sigma.Name, 1e-3 * Volatility, 10 * Volatility) { IsLogarithmic = true },
            new(Nu.Name, 1e-3 * Step, 1.8 * Step) { IsLogarithmic = true },
            new(Theta.Name, -10 * Deviation / Step, 10 * Deviation / Step) { Scale = Deviation / Step, HasKinks = true },
        ];

        private double Volatility => Deviation / Math.Sqrt(Step);

        public override double[] Start(Func<double> position) =>
        [
            Volatility * StartGrid.Geometric(0.8, 1.2, position()),
            Step * StartGrid.Geometric(0.2, 1.6, position()),
            Deviation / Step * 0.2 * (position() - 0.5),
        ];
    }
}
