using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.Garch.Recursions;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simulation;
using CalGrid.Numerics.Simulation.Exotics;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.Garch;

/// <summary>A fit's account of itself.</summary>
/// <param name="HalfLife">The steps in which a change of the variance halves; null at a persistence of 1.</param>
internal sealed record GarchDiagnostics(double Persistence, double? HalfLife, EstimationReport Estimation);

/// <summary>GARCH-type models of order (1,1) with fat-tailed shocks, after Guégan and Lalaharison.</summary>
internal sealed class GarchModel(VarianceKind kind) : ReturnModel, IPricingModel, IPathModel
{
    // The 95% point of chi-squared with 2 degrees of freedom.
    private const double ClusteringThreshold = 5.99;

    public override string Id => Json.NameOf(kind);

    public override string Summary => kind switch
    {
        VarianceKind.Garch => "GARCH(1,1): volatility that clusters, with normal or fat-tailed shocks",
        VarianceKind.Gjr => "GJR-GARCH: falls raise the variance more than rises do",
        VarianceKind.Egarch => "Exponential GARCH: an asymmetric recursion in the log variance",
        _ => "Asymmetric power ARCH: a recursion in a fitted power of the volatility",
    };

    public override IReadOnlyList<Setting> Settings => [.. GarchSettings.All, .. EstimationSettings.All, .. MonteCarloSettings.All];

    public override IReadOnlyList<ParameterInfo> Parameters { get; } = GarchParameters.Of(kind);

    public override IDensityFilter CreateFilter(Fit fit) =>
        new GarchFilter(GarchSetup.Of(kind, ModelInput.Of(fit)).Dynamics, fit.State.To<GarchState>());

    public override IDensityFilter CreateFirstFilter(Fit fit, ReturnSample sample)
    {
        var state = fit.State.To<GarchState>();
        return new GarchFilter(GarchSetup.Of(kind, ModelInput.Of(fit)).Dynamics, state with { NextVariance = state.SampleVariance });
    }

    public PathProcess CreatePaths(ModelInput input) => GarchSetup.Of(kind, input).HistoricalPaths();

    public IReadOnlyList<ContractKind> Contracts => [ContractKind.European, .. ExoticPaths.Kinds];

    public bool SimulatesEuropeans => true;

    public TimeSpan EstimateCost(PricingInput input) => Pricer(input).EstimateCost();

    public Computation<IReadOnlyList<Valuation>> Price(PricingInput input) => Pricer(input).Plan();

    public override IEnumerable<Table> Describe(Fit fit)
    {
        var diagnostics = fit.Diagnostics.To<GarchDiagnostics>();
        var scale = ReturnScale.Of(new SettingValues(fit.Settings));
        return EstimationTables.Describe(this, fit, diagnostics.Estimation).Append(Table.OfFacts(
            "Volatility",
            ("persistence", diagnostics.Persistence),
            ("half-life in steps", diagnostics.HalfLife),
            ("next step, a year", scale.Fraction * Math.Sqrt(CreateFilter(fit).Forecast().Variance * scale.StepsPerYear))));
    }

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data) =>
        [.. base.Plot(fit, data), .. EstimationCharts.Profiles(fit.Diagnostics.To<GarchDiagnostics>().Estimation)];

    protected override Computation<Fit> Estimate(ReturnSample sample, CalibrationOptions options)
    {
        var pinned = options.Pinned.ToDictionary();
        double? firstVariance = pinned.Remove(GarchParameters.FirstVariance, out var given) ? given : null;
        var scale = ReturnScale.Of(sample, options.Settings);
        var returns = new GarchSample(sample.Training, scale, options.Settings.Get(GarchSettings.Rate), firstVariance);
        var likelihoods =
            GarchSpecification.Grid(kind, options.Settings, pinned.Keys).Select(member => new GarchLikelihood(member, returns));
        return LikelihoodEngine.Maximize(likelihoods, options with { Pinned = pinned }).Select(estimate => Finish(estimate, returns));
    }

    private static Fit Finish(Estimate<GarchLikelihood> estimate, GarchSample sample)
    {
        var persistence = estimate.Likelihood.Dynamics(estimate.Parameters).Persistence;
        double? halfLife = persistence is > 0 and < 1 - 1e-9 ? Math.Log(0.5) / Math.Log(persistence) : null;
        var hasCollapsed = IsFatTailed(estimate) && estimate.Report.OnBounds.Count > 0 && RepeatedReturns.Find(sample.Returns) is not null;
        return estimate.Fit with
        {
            Sound = estimate.Fit.Sound && !hasCollapsed,
            Settings = estimate.Fit.Settings.Concat(sample.Scale.Choices).ToDictionary(),
            Warnings = [.. DataWarnings(estimate, sample), .. estimate.Fit.Warnings],
            State = Json.ToElement(new GarchState(estimate.Likelihood.NextVariance(estimate.Parameters), sample.Variance)),
            Diagnostics = Json.ToElement(new GarchDiagnostics(persistence, halfLife, estimate.Report)),
        };
    }

    private static bool IsFatTailed(Estimate<GarchLikelihood> estimate) => estimate.Likelihood.Specification.Shocks != ShockKind.Normal;

    private static IEnumerable<string> DataWarnings(Estimate<GarchLikelihood> estimate, GarchSample sample)
    {
        if (RepeatedReturns.Find(sample.Returns) is { } repeated)
        {
            yield return repeated.Warning(IsFatTailed(estimate));
        }

        var constantVariance = -0.5 * sample.Returns.Length * (1 + Math.Log(2 * Math.PI * sample.Variance));
        if (2 * (estimate.Fit.LogLikelihood - constantVariance) is > -1e-6 and < ClusteringThreshold)
        {
            yield return "The returns show no volatility clustering: a constant variance fits as well, so omega and beta mean little.";
        }
    }

    private IPriceBatch Pricer(PricingInput input) => GarchSetup.Of(kind, ModelInput.Of(input)).PricingPaths().Batch(input);
}
