using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Statistics;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>A fit's account of itself.</summary>
/// <param name="MeanLogLikelihood">For one transition of the rate as a decimal, whatever the file's unit: the paper's "ln L".</param>
/// <param name="SeriesReach">The largest |C1| times the step; null unless the series was used.</param>
internal sealed record ShortRateDiagnostics(double MeanLogLikelihood, double? SeriesReach, EstimationReport Estimation);

/// <summary>
/// A one-factor diffusion of an interest rate, fitted by maximum likelihood without the bias of a discrete step (Ait-Sahalia).
/// A model gives its drift and volatility; the densities, forecasts and prices follow from those.
/// </summary>
internal abstract class ShortRateModel : RateModel, IPricingModel
{
    protected static readonly ParameterInfo Sigma =
        new("sigma", "rate^(1 - rho) a root year", "The rate's volatility is sigma rate^rho.") { Minimum = 1e-10, Maximum = 1e6 };

    protected static readonly Unknown SigmaRange = new(Sigma.Name, 1e-10, 1e6) { IsLogarithmic = true };

    public sealed override IReadOnlyList<Setting> Settings => ShortRateSettings.All;

    /// <summary>The models that this one contains, against which a fit is tested.</summary>
    public virtual IEnumerable<(ShortRateModel Model, Nesting Nesting)> SpecialCases => [];

    protected virtual bool HasExactDensity => true;

    /// <summary>The parameters that are estimated, and their ranges.</summary>
    public abstract IReadOnlyList<Unknown> Unknowns(RateHistory history);

    /// <summary>A starting value of each.</summary>
    /// <param name="strength">What the best guess of the drift is multiplied by.</param>
    /// <param name="exponent">A place from 0 to 1 in the range of rho, where that is estimated.</param>
    public abstract Dictionary<string, double> Guess(
        RateHistory history, IReadOnlyDictionary<string, double> pinned, double strength, double exponent);

    /// <param name="find">Gives a parameter's value, or null.</param>
    /// <exception cref="InputException">One that is needed is missing.</exception>
    public abstract RateDiffusion DiffusionOf(Func<string, double?> find);

    /// <exception cref="InputException">The exact density is asked for, and there is none.</exception>
    public DensityMethod MethodOf(SettingValues settings) => settings.Get(ShortRateSettings.Method) switch
    {
        DensityMethod.Auto => HasExactDensity ? DensityMethod.Exact : DensityMethod.K2,
        DensityMethod.Exact when !HasExactDensity => throw new InputException($"{Id} has no exact density. Use method=k2, or k3."),
        var method => method,
    };

    public sealed override IDensityFilter CreateFilter(Fit fit) => FilterAt(fit, fit.State.To<RateState>().Rate);

    public sealed override IDensityFilter CreateFirstFilter(Fit fit, ReturnSample sample) =>
        FilterAt(fit, sample.Source.Values[sample.First + FirstScored(fit, sample) - 1] * SpotUnit(fit));

    public sealed override Density RateAhead(Fit fit, double rate, double years, Action<string> warn)
    {
        var (diffusion, method) = (DiffusionOf(fit), MethodOf(new SettingValues(fit.Settings)));
        var isOneEulerStep = method == DensityMethod.Euler && years <= 1 / ScaleOf(fit).StepsPerYear;
        var horizon = Horizon.Of(diffusion, method, rate, years, isOneEulerStep ? 1 : null);
        if (horizon.Warning is { } warning)
        {
            warn(warning);
        }

        return horizon.Law;
    }

    public sealed override PathProcess CreatePaths(ModelInput input, double rate)
    {
        var diffusion = DiffusionOf(input.Find);
        return rate > 0 || !diffusion.IsPositive
            ? new RateProcess(diffusion, rate, 1 / ReturnScale.Of(input.Settings).StepsPerYear)
            : throw new InputException($"{Id} needs a positive rate to start from, but has {Text.Of(rate)}.");
    }

    public TimeSpan EstimateCost(PricingInput input) => new RatePricer(this, input).EstimateCost();

    public IEnumerable<string> Warnings(PricingInput input) => new RatePricer(this, input).Warnings();

    public Computation<IReadOnlyList<Valuation>> Price(PricingInput input) => new RatePricer(this, input).Plan();

    public sealed override IEnumerable<Table> Describe(Fit fit)
    {
        var diagnostics = fit.Diagnostics.To<ShortRateDiagnostics>();
        return EstimationTables.Describe(this, fit, diagnostics.Estimation).Append(Table.OfFacts(
            "In decimals",
            ("mean log-likelihood of a step", diagnostics.MeanLogLikelihood),
            ("last rate", fit.Spot),
            ($"largest |C1| step, of {Expansion.LargestReach} allowed", diagnostics.SeriesReach)));
    }

    public sealed override IEnumerable<Chart> Plot(Fit fit, MarketData data) =>
    [
        .. RateCharts.Of(DiffusionOf(fit), SampleOf(fit, SeriesOf(data)), ScaleOf(fit)),
        .. base.Plot(fit, data),
        .. EstimationCharts.Profiles(fit.Diagnostics.To<ShortRateDiagnostics>().Estimation),
    ];

    protected static double Require(Func<string, double?> find, string name) => find(name) ?? throw new InputException(
        $"The parameter '{name}' is missing. Give it with --param {name}=VALUE, or name a stored fit with --instrument.");

    /// <summary>What the user should know about the dynamics that were estimated.</summary>
    protected virtual IEnumerable<string> Doubts(Func<string, double?> find) => [];

    protected sealed override Computation<Fit> Estimate(ReturnSample sample, CalibrationOptions options)
    {
        var method = MethodOf(options.Settings);
        CheckRange(sample, DiffusionOf(name => options.Pinned.GetValueOrDefault(name, 1)));
        var history = RateHistory.Of(sample, options.Settings);

        // From second order on the series is the exact density to 1e-5, and the exact density needs no guard.
        var testMethod = method is DensityMethod.Euler or DensityMethod.K0 or DensityMethod.K1 ? method : DensityMethod.Exact;
        var restrictions = SpecialCases
            .Where(_ => options.Pinned.Count == 0)
            .Select(special => new RateLikelihood(special.Model, history, testMethod, options.Pinned));
        return LikelihoodEngine
            .Maximize([new RateLikelihood(this, history, method, options.Pinned)], options, restrictions)
            .Select(estimate => Conclude(estimate, history, sample));
    }

    private RateDiffusion DiffusionOf(Fit fit) => DiffusionOf(ModelInput.Of(fit).Find);

    private RateFilter FilterAt(Fit fit, double rate) =>
        new(DiffusionOf(fit), MethodOf(new SettingValues(fit.Settings)), 1 / ScaleOf(fit).StepsPerYear, SpotUnit(fit), rate);

    private void CheckRange(ReturnSample sample, RateDiffusion diffusion)
    {
        var series = sample.Source;
        var outside = Enumerable.Range(sample.First - 1, sample.Count + 1).Where(index => series.Values[index] <= 0).ToList();
        if (diffusion.IsPositive && outside is [var first, ..])
        {
            throw new InputException(
                $"{Id} needs positive rates, but has {outside.Count} at or under zero; the first is {Text.Of(series.Values[first])} "
                + $"{series.Locate(first)}. Fit vasicek, which takes any, or choose other dates with --from and --to.");
        }
    }

    private Fit Conclude(Estimate<RateLikelihood> estimate, RateHistory history, ReturnSample sample)
    {
        var (likelihood, parameters, fit, report) = estimate;
        var reach = likelihood.IsSeries ? likelihood.Reach(parameters) : (double?)null;
        var isOnGuard = reach > 0.999 * Expansion.LargestReach;
        var meanLogLikelihood = (fit.LogLikelihood!.Value / history.Count) - Math.Log(history.Scale.Fraction);
        return fit with
        {
            Sound = fit.Sound && !isOnGuard,
            Settings = fit.Settings.Concat(history.Scale.Choices).ToDictionary(),
            State = Json.ToElement(new RateState(sample.Source.Values[sample.First + sample.Training.Length - 1] * history.Scale.Fraction)),
            Diagnostics = Json.ToElement(
                new ShortRateDiagnostics(meanLogLikelihood, reach, isOnGuard ? report with { LikelihoodRatioTests = [] } : report)),
            Warnings =
            [
                .. history.Warnings,
                .. isOnGuard ? [GuardWarning()] : Array.Empty<string>(),
                .. fit.Warnings,
                .. Doubts(ModelInput.Of(fit).Find),
                .. likelihood.IsSeries ? StandIns(likelihood.DiffusionOf(parameters), history.Scale, sample) : [],
            ],
        };
    }

    private string GuardWarning() =>
        "The search ended at the edge of the range in which the series holds, as with rates near zero "
        + "or a steep trend. Its likelihood is right, "
        + $"but is not the highest. Use {(HasExactDensity ? "method=exact" : "cir, whose density is exact")}, or other dates.";

    private static IEnumerable<string> StandIns(RateDiffusion diffusion, ReturnScale scale, ReturnSample sample)
    {
        var count = Enumerable.Range(sample.First + sample.FirstTest - 1, sample.Test.Length)
            .Count(index => !Expansion.Holds(diffusion, sample.Source.Values[index] * scale.Fraction, 1 / scale.StepsPerYear));
        if (count > 0)
        {
            yield return $"The series does not hold for {count} of the {sample.Test.Length} test forecasts, as near a rate of zero. "
                + $"{(diffusion.Exact is null ? "A law with the step's mean and variance" : "The exact density")} stands in for it there.";
        }
    }
}
