using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>What the models that are fitted by multi-start EM share: the search, its report, and the forecasts.</summary>
internal abstract class ExpertsModel(int defaultStarts) : ReturnModel, IPathModel, IMultiStartModel
{
    protected static readonly Setting<int> Experts = Setting.Integer("experts", 4, 1, 16, "Number of experts, each a normal density.");
    protected static readonly Setting<int> Iterations = Setting.Integer("iterations", 2000, 1, 1_000_000, "Most EM iterations of one start.");
    protected static readonly Setting<double> Tolerance =
        Setting.Number("tolerance", 1e-5, 0, 1, "A start has converged when three iterations gain less log-likelihood than this.");

    private const int ReturnsPerParameter = 3;

    protected Setting<int> Starts { get; } = Setting.Integer("starts", defaultStarts, 1, 100_000, "Random starts of EM.");

    public sealed override IDensityFilter CreateFilter(Fit fit) => new RegimeFilter(Read(fit.Parameters), fit.State.To<RegimeState>());

    // A fit does not keep its initial probabilities; the filter forgets where it began within a few steps.
    public sealed override IDensityFilter CreateFirstFilter(Fit fit, ReturnSample sample)
    {
        var model = Read(fit.Parameters);
        var even = model with { Initial = [.. model.Noise.Select(_ => 1.0 / model.Noise.Length)] };
        return RegimeFilter.After(even, sample.Training[..FirstScored(fit, sample)]);
    }

    public PathProcess CreatePaths(ModelInput input) => input.Fit is { } fit
        ? new RegimeProcess(Read(fit.Parameters), fit.State.To<RegimeState>())
        : throw new InputException($"{Id} is simulated from a stored fit. Calibrate it, and name the fit with --instrument.");

    public override IEnumerable<Table> Describe(Fit fit) => SearchTables.Of(fit.Diagnostics.To<SearchDiagnostics>());

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data) =>
        base.Plot(fit, data).Append(RegimeCharts.Starts(fit.Diagnostics.To<SearchDiagnostics>()));

    public IReadOnlyList<double> TestScoresOfStarts(Fit fit) =>
        [.. fit.Diagnostics.To<SearchDiagnostics>().Starts.Where(start => start.Verdict == Verdict.Sound).Select(start => start.TestScore).OfType<double>()];

    protected static ParameterInfo Estimated(string name, string unit, string help) => new(name, unit, help) { CanBeGiven = false };

    protected abstract ExpertLayout LayoutOf(SettingValues settings);

    /// <summary>The parameters, or their errors, under the names that this model declares.</summary>
    protected abstract Dictionary<string, ParameterValue> Write(ExpertParameters model);

    protected abstract ExpertParameters Read(IReadOnlyDictionary<string, ParameterValue> parameters);

    protected sealed override int ReturnsNeeded(SettingValues settings) =>
        LayoutOf(settings).Lags + (ReturnsPerParameter * LayoutOf(settings).FreeParameters);

    protected sealed override Computation<Fit> Estimate(ReturnSample sample, CalibrationOptions options)
    {
        var layout = LayoutOf(options.Settings);
        var em = new MultiStartEm(layout, sample, new EmLimits(options.Settings.Get(Iterations), options.Settings.Get(Tolerance)), options.Seed);
        return em.Plan(options.Settings.Get(Starts)).Select(search =>
        {
            if (!double.IsFinite(search.Winner.LogLikelihood))
            {
                throw new InputException("No start has a finite likelihood: some returns are too large beside the others to be squared.");
            }

            var model = ExpertParameters.Of(search.Point, layout, em.Scaled);
            var diagnostics = SearchDiagnostics.Of(search, model);
            var isRegular = search.Winner.Verdict != Verdict.Collapsed;
            var errors = isRegular ? new ObservedInformation(em.CreateKernel(), layout, em.Scaled, search.Point).StandardErrors() : null;
            return new Fit
            {
                Observations = sample.Training.Length - layout.Lags,
                Parameters = Write(model),
                StandardErrors = errors is null ? Write(model).ToDictionary(entry => entry.Key, _ => (ParameterValue)double.NaN) : Write(errors),
                Warnings = [.. diagnostics.Warnings(), .. ErrorWarnings(errors, layout)],
                Sound = search.Winner.Verdict == Verdict.Sound,
                LogLikelihood = search.Winner.LogLikelihood,
                FreeParameters = layout.FreeParameters,
                State = RegimeFilter.After(model, sample.Training).State,
                Diagnostics = Json.ToElement(diagnostics),
            };
        });
    }

    private static IEnumerable<string> ErrorWarnings(ExpertParameters? errors, ExpertLayout layout)
    {
        if (errors is null)
        {
            return ["There are no standard errors: the estimate is not a strict interior maximum of the likelihood."];
        }

        var onBoundary = layout.IsMixture ? errors.Initial.Count(double.IsNaN) : errors.Transition.Sum(row => row.Count(double.IsNaN));
        return onBoundary == 0 ? [] : [$"Probabilities on the boundary of 0 or 1 have no standard error ({onBoundary} here)."];
    }
}
