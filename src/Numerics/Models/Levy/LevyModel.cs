using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simulation;
using CalGrid.Numerics.Tables;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Models.Levy;

/// <summary>A fit's account of itself. The moments are those of one step's return.</summary>
/// <param name="GainOverNormal">The log-likelihood less that of independent normal returns.</param>
internal sealed record LevyDiagnostics(
    double StandardDeviation, double Skewness, double ExcessKurtosis, double GainOverNormal, EstimationReport Estimation);

/// <summary>The returns to fit, with the years of one step and the mean at which the law is held.</summary>
internal sealed record LevySample(double[] Returns, double Step, double Mean)
{
    public double Deviation { get; } = Returns.PopulationStandardDeviation();
}

/// <summary>Independent returns from a <see cref="DensityLaw"/>, by maximum likelihood with the mean held at the sample's.</summary>
internal abstract class LevyModel : ReturnModel, IPathModel
{
    private static readonly ParameterInfo Mu = new("mu", "return per step", "Mean return, which is the sample's.");

    public override IReadOnlyList<Setting> Settings => [.. ReturnScale.Settings, .. EstimationSettings.All];

    public override IReadOnlyList<ParameterInfo> Parameters => [Mu, .. LawParameters];

    protected abstract IReadOnlyList<ParameterInfo> LawParameters { get; }

    public override IDensityFilter CreateFilter(Fit fit) => FilterOf(ModelInput.Of(fit));

    public override IDensityFilter CreateFirstFilter(Fit fit, ReturnSample sample) => CreateFilter(fit);

    public PathProcess CreatePaths(ModelInput input) => new FilterProcess(FilterOf(input), ReturnScale.Of(input.Settings).Fraction);

    public override IEnumerable<Table> Describe(Fit fit)
    {
        var diagnostics = fit.Diagnostics.To<LevyDiagnostics>();
        return EstimationTables.Describe(this, fit, diagnostics.Estimation).Append(Table.OfFacts(
            "The return of one step",
            [
                ("mean", fit.Parameters[Mu.Name].Number), ("standard deviation", diagnostics.StandardDeviation),
                ("skewness", diagnostics.Skewness), ("excess kurtosis", diagnostics.ExcessKurtosis),
                ("log-likelihood over the normal's", diagnostics.GainOverNormal), .. Facts(LawOf(ModelInput.Of(fit))),
            ]));
    }

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data) =>
        [.. base.Plot(fit, data), .. EstimationCharts.Profiles(fit.Diagnostics.To<LevyDiagnostics>().Estimation)];

    /// <summary>The law with the values of <see cref="LawParameters"/>.</summary>
    public abstract DensityLaw CreateLaw(double[] values);

    public abstract LevyLikelihood LikelihoodOf(LevySample sample);

    /// <exception cref="InputException">The values make no law with a bounded density over a step of this many years.</exception>
    protected abstract void Check(double[] values, double step);

    protected virtual Computation<Estimate<LevyLikelihood>> Maximize(LevySample sample, CalibrationOptions options) =>
        LikelihoodEngine.Maximize([LikelihoodOf(sample)], options);

    protected virtual IEnumerable<(string, object?)> Facts(LevyLaw law) => [];

    protected override Computation<Fit> Estimate(ReturnSample sample, CalibrationOptions options)
    {
        var pinned = options.Pinned.ToDictionary();
        var isMeanGiven = pinned.Remove(Mu.Name, out var given);
        var scale = ReturnScale.Of(sample, options.Settings);
        var returns = new LevySample(sample.Training, 1 / scale.StepsPerYear, isMeanGiven ? given : sample.Training.Average());
        return Maximize(returns, options with { Pinned = pinned })
            .Select(estimate => Finish(estimate, returns, isMeanGiven) with { Settings = scale.Choices });
    }

    private Fit Finish(Estimate<LevyLikelihood> estimate, LevySample sample, bool isMeanGiven)
    {
        Check(estimate.Parameters, sample.Step);
        var (fit, count) = (estimate.Fit, sample.Returns.Length);
        var (_, variance, third, fourth) = CreateLaw(estimate.Parameters).Cumulants;
        var normal = -0.5 * count * (1 + Math.Log(2 * Math.PI * sample.Deviation * sample.Deviation));
        var repeated = RepeatedReturns.Find(sample.Returns);
        ParameterValue meanError = isMeanGiven ? double.NaN : sample.Deviation / Math.Sqrt(count);
        return fit with
        {
            Parameters = fit.Parameters.Prepend(new(Mu.Name, sample.Mean)).ToDictionary(),
            StandardErrors = fit.StandardErrors.Prepend(new(Mu.Name, meanError)).ToDictionary(),
            FreeParameters = fit.FreeParameters + (isMeanGiven ? 0 : 1),
            Sound = fit.Sound && (repeated is null || estimate.Report.OnBounds.Count == 0),
            Warnings =
            [
                .. repeated is null ? Array.Empty<string>() : [repeated.Warning(isFatTailed: true)],
                .. isMeanGiven ? [$"{Mu.Name} is pinned, so it has no standard error."] : Array.Empty<string>(),
                .. fit.Warnings,
            ],
            Diagnostics = Json.ToElement(new LevyDiagnostics(
                Math.Sqrt(variance * sample.Step),
                third / (Math.Pow(variance, 1.5) * Math.Sqrt(sample.Step)),
                fourth / (variance * variance * sample.Step),
                fit.LogLikelihood!.Value - normal,
                estimate.Report)),
        };
    }

    private static double StepOf(ModelInput input) => 1 / ReturnScale.Of(input.Settings).StepsPerYear;

    private DensityLaw LawOf(ModelInput input)
    {
        if (input.Fit is { Rmse: not null } fit)
        {
            throw new InputException(
                $"Version {fit.Version} of the {Id} fit of '{fit.Instrument}' was made from option quotes, so it does not describe "
                + "real returns. Calibrate to a history, or name such a fit with --version.");
        }

        double[] values = [.. LawParameters.Select(parameter => input.Require(parameter.Name))];
        Check(values, StepOf(input));
        return CreateLaw(values);
    }

    private UnchangingFilter FilterOf(ModelInput input) => new(LawOf(input).Over(StepOf(input), input.Find(Mu.Name) ?? 0));
}
