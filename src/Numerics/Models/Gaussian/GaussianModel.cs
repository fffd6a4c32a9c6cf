using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Models.Gaussian;

/// <summary>Independent normal returns, by closed-form maximum likelihood: the baseline that every other model should beat.</summary>
internal sealed class GaussianModel : ReturnModel, IPathModel
{
    private static readonly ParameterInfo Mu = new("mu", "return per step", "Mean return.");
    private static readonly ParameterInfo Sigma = new("sigma", "return per step", "Standard deviation.") { Minimum = 1e-12 };

    public override string Id => "gaussian";

    public override string Summary => "Independent normal returns";

    public override IReadOnlyList<Setting> Settings => [];

    public override IReadOnlyList<ParameterInfo> Parameters => [Mu, Sigma];

    public override IDensityFilter CreateFilter(Fit fit) =>
        new UnchangingFilter(NormalMixture.Single(fit.Parameters[Mu.Name].Number, fit.Parameters[Sigma.Name].Number));

    public override IDensityFilter CreateFirstFilter(Fit fit, ReturnSample sample) => CreateFilter(fit);

    public PathProcess CreatePaths(ModelInput input) => new GaussianProcess(input.Find(Mu.Name) ?? 0, input.Require(Sigma.Name));

    protected override Computation<Fit> Estimate(ReturnSample sample, CalibrationOptions options)
    {
        var returns = sample.Training;
        var mean = options.Pinned.GetValueOrDefault(Mu.Name, returns.Average());
        var deviation = options.Pinned.GetValueOrDefault(Sigma.Name, Math.Sqrt(returns.Average(value => (value - mean) * (value - mean))));
        double ErrorUnlessPinned(ParameterInfo parameter, double error) => options.Pinned.ContainsKey(parameter.Name) ? double.NaN : error;

        return Computation.Done(new Fit
        {
            Observations = returns.Length,
            Parameters = new Dictionary<string, ParameterValue> { [Mu.Name] = mean, [Sigma.Name] = deviation },
            StandardErrors = new Dictionary<string, ParameterValue>
            {
                [Mu.Name] = ErrorUnlessPinned(Mu, deviation / Math.Sqrt(returns.Length)),
                [Sigma.Name] = ErrorUnlessPinned(Sigma, deviation / Math.Sqrt(2.0 * returns.Length)),
            },
            Warnings = [.. options.Pinned.Keys.Select(name => $"{name} is pinned, so it has no standard error.")],
            LogLikelihood = returns.Sum(NormalMixture.Single(mean, deviation).LogDensity),
            FreeParameters = Parameters.Count - options.Pinned.Count,
        });
    }
}
