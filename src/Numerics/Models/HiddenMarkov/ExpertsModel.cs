using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simulation;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>What the models that are fitted by multi-start EM share: the search, its report, and the forecasts.</summary>
internal abstract class ExpertsModel(int defaultStarts, double defaultTolerance = 1e-5)
    : ReturnModel, IPathModel, IMultiStartModel, IRegimeModel
{
    protected static readonly ParameterInfo Sigma = Estimated("sigma", "return per step", "Noise of each expert, largest first.");
    protected static readonly ParameterInfo Nu = Estimated("nu", "", "Degrees of freedom of each expert, with noise=t.");

    private const int ReturnsPerParameter = 3;

    private readonly Setting<int> _starts = Setting.Integer("starts", defaultStarts, 1, 100_000, "Random starts of EM.");

    private readonly Setting<double> _tolerance = Setting.Number(
        "tolerance", defaultTolerance, 0, 1, "A start has converged when three iterations gain less log-likelihood than this.");

    protected IEnumerable<Setting> SearchSettings =>
        [_starts, ExpertSettings.Iterations, _tolerance, ExpertSettings.Average, .. ReturnScale.Settings];

    public sealed override IDensityFilter CreateFilter(Fit fit)
    {
        var states = StatesOf(fit);
        return Combine(fit, (model, optimum) => new RegimeFilter(model, states[optimum]));
    }

    public sealed override IDensityFilter CreateFirstFilter(Fit fit, ReturnSample sample) =>
        Combine(fit, (model, _) => FirstFilter(model, fit, sample));

    public PathProcess CreatePaths(ModelInput input)
    {
        var fit = StoredFit(input, "simulated");
        var unit = ReturnScale.Of(input.Settings).Fraction;
        return (ModelOf(fit), StatesOf(fit)) is ({ IsPlain: true } model, [var state])
            ? new RegimeProcess(model, state, unit)
            : new FilterProcess(CreateFilter(fit), unit);
    }

    public override IEnumerable<Table> Describe(Fit fit) => SearchTables.Of(fit.Diagnostics.To<SearchDiagnostics>());

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data)
    {
        var (model, sample) = (ModelOf(fit), SampleOf(fit, SeriesOf(data)));
        var charts = base.Plot(fit, data).Append(RegimeCharts.Starts(fit.Diagnostics.To<SearchDiagnostics>())).ToList();
        if (this is RegressingExperts)
        {
            charts.Insert(1, RegimeCharts.Regimes(FirstFilter(model, fit, sample), model.Noise, sample, FirstScored(fit, sample)));
        }

        return charts;
    }

    public IReadOnlyList<double> TestScoresOfStarts(Fit fit) => [.. SoundStarts(fit).Select(start => start.TestScore).OfType<double>()];

    public IReadOnlyList<double[]> NoiseOfStarts(Fit fit) => [.. SoundStarts(fit).Select(start => start.Sigma)];

    public IReadOnlyList<RegimeStep> Decode(Fit fit, ReturnSample sample)
    {
        var model = ModelOf(fit);
        return RegimeDecoder.Decode(FirstFilter(model, fit, sample), model.Transition, sample, FirstScored(fit, sample));
    }

    public IReadOnlyList<double>? RegimesAhead(Fit fit, int steps)
    {
        var (model, chances) = (ModelOf(fit), StatesOf(fit)[0].RegimeProbabilities);
        if (model.HasGate && steps > 1)
        {
            return null;
        }

        for (var step = 1; step < steps; step++)
        {
            var before = chances;
            chances = [.. before.Select((_, to) => before.Select((chance, from) => chance * model.Transition[from][to]).Sum())];
        }

        return chances;
    }

    protected static ParameterInfo Estimated(string name, string unit, string help) => new(name, unit, help) { CanBeGiven = false };

    /// <summary>The state of each optimum that the fit forecasts with, the winner's first.</summary>
    protected static RegimeState[] StatesOf(Fit fit) => IsAveraged(fit) ? fit.State.To<RegimeState[]>() : [fit.State.To<RegimeState>()];

    protected static bool IsAveraged(Fit fit) => fit.State?.ValueKind == System.Text.Json.JsonValueKind.Array;

    protected static Dictionary<string, ParameterValue> Present(params IEnumerable<(ParameterInfo Info, ParameterValue Value)> entries) =>
        entries.Where(entry => !entry.Value.Items.IsEmpty).ToDictionary(entry => entry.Info.Name, entry => entry.Value);

    /// <summary>The fit behind a request, which may not change its design.</summary>
    protected Fit StoredFit(ModelInput input, string verb)
    {
        var fit = input.Fit
            ?? throw new InputException($"{Id} is {verb} from a stored fit. Calibrate it, and name the fit with --instrument.");
        Array.ForEach([ExpertSettings.Experts, ExpertSettings.Lags, ExpertSettings.Hidden], input.CheckAsFitted);
        input.CheckAsFitted(ExpertSettings.Noise);
        input.CheckAsFitted(ExpertSettings.Average);
        return fit;
    }

    /// <summary>The winner's parameters.</summary>
    protected ExpertParameters ModelOf(Fit fit) => Named(fit.Parameters, fit);

    protected abstract List<ExpertDesign> DesignsOf(SettingValues settings);

    /// <summary>The parameters, or their errors, under the names that this model declares.</summary>
    protected abstract Dictionary<string, ParameterValue> Write(ExpertParameters model);

    protected abstract ExpertParameters Read(IReadOnlyDictionary<string, ParameterValue> parameters);

    protected sealed override int ReturnsNeeded(SettingValues settings) =>
        DesignsOf(settings).Max(design => design.WarmUp + (ReturnsPerParameter * design.FreeParameters));

    protected sealed override Computation<Fit> Estimate(ReturnSample sample, CalibrationOptions options)
    {
        var settings = options.Settings;
        var limits = new EmLimits(settings.Get(ExpertSettings.Iterations), settings.Get(_tolerance));
        return new ExpertsCalibration(Write, settings.Get(ExpertSettings.Average))
            .Plan(DesignsOf(settings), sample, settings.Get(_starts), limits, options.Seed)
            .Select(fit => fit with { Settings = fit.Settings.Concat(ReturnScale.Of(sample, settings).Choices).ToDictionary() });
    }

    private static IEnumerable<StartReport> SoundStarts(Fit fit) =>
        fit.Diagnostics.To<SearchDiagnostics>().Starts.Where(start => start.Verdict == Verdict.Sound);

    private static RegimeFilter FirstFilter(ExpertParameters model, Fit fit, ReturnSample sample) =>
        RegimeFilter.Before(FirstScored(fit, sample), sample, model);

    private ExpertParameters Named(IReadOnlyDictionary<string, ParameterValue> parameters, Fit fit) =>
        Read(parameters) with { Inputs = ExpertSettings.InputsOf(new SettingValues(fit.Settings)) };

    /// <summary>The winner's filter, or the mixture of those of all optima.</summary>
    private IDensityFilter Combine(Fit fit, Func<ExpertParameters, int, IDensityFilter> create)
    {
        if (!IsAveraged(fit))
        {
            return create(ModelOf(fit), 0);
        }

        var optima = fit.Diagnostics.To<SearchDiagnostics>().Averaged;
        return new MixedFilter(
            [.. optima.Select(optimum => optimum.Weight)],
            [.. optima.Select((optimum, index) => create(Named(optimum.Parameters, fit), index))],
            showsRegimes: true);
    }
}
