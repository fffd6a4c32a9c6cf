using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Statistics;
using static CalGrid.Numerics.Models.AcdAcb.AcdAcbParameters;

namespace CalGrid.Numerics.Models.AcdAcb;

/// <summary>A fit's account of itself.</summary>
/// <param name="MeanDuration">In trading seconds.</param>
/// <param name="VarianceShare">The share of the squared moves between events that jumps of the fixed size account for.</param>
internal sealed record AcdAcbDiagnostics(
    TradeCounts Trades,
    double MeanDuration,
    double UpShare,
    double VarianceShare,
    IReadOnlyList<ChiSquaredTest> Tests,
    EstimationReport Durations,
    EstimationReport Marks);

/// <summary>
/// Fits the durations and the directions of threshold events. Their likelihoods share no parameter, so they are fitted apart.
/// </summary>
internal sealed class AcdAcbCalibration(TradeSample sample, CalibrationOptions options)
{
    private const int FewestEvents = 20;
    private const int EventsPerParameter = 25;
    private const int LjungBoxLags = 40;
    private const double LeastVarianceShare = 0.6;

    private readonly ThresholdEvents _events = ThresholdEvents.Of(sample, options.Settings);

    private int Count => _events.Durations.Length;

    public Computation<Fit> Plan()
    {
        var needed = Math.Max(FewestEvents, 3 * AcdAcbSettings.All.OfType<Setting<int>>().Sum(lags => options.Settings.GetAll(lags).Max()));
        if (Count < needed)
        {
            throw new InputException(
                $"Too few events: the log price moves by {Text.Of(options.Settings.Get(AcdAcbSettings.Jump))} only "
                + $"{Text.Count(Count, "time")} in {Text.Count(sample.Trades.Count, "trade")}, and acd-acb needs {needed}. "
                + "Give more trades, or a smaller --set jump=SIZE.");
        }

        var durations = LikelihoodEngine.Maximize(
            DurationSpecification.Grid(options.Settings)
                .Select(acd => new DurationLikelihood(acd, _events.Durations, Given(FirstPsi), _events.LogJacobian)),
            OptionsOf(ofMarks: false));
        var marks = LikelihoodEngine.Maximize(
            MarkSpecification.Grid(options.Settings).Select(acb => new MarkLikelihood(acb, _events.Marks, Given(FirstPi))),
            OptionsOf(ofMarks: true));
        return Computation.Both(durations, marks).Select(parts => Join(parts.First, parts.Second));
    }

    private double? Given(string name) => options.Pinned.TryGetValue(name, out var value) ? value : null;

    private CalibrationOptions OptionsOf(bool ofMarks) => options with
    {
        Pinned = options.Pinned
            .Where(pin => pin.Key is not (FirstPsi or FirstPi) && pin.Key.StartsWith(MarkPrefix, StringComparison.Ordinal) == ofMarks)
            .ToDictionary(),
    };

    private Fit Join(Estimate<DurationLikelihood> durations, Estimate<MarkLikelihood> marks)
    {
        var (durationState, hazards) = durations.Likelihood.Residuals(durations.Parameters);
        var (markState, surprises) = marks.Likelihood.Residuals(marks.Parameters);
        var tests = Tests(hazards, durations.Likelihood.Specification.With(durations.Parameters).Shape, surprises);
        var parameters = durations.Fit.FreeParameters + marks.Fit.FreeParameters;
        return new Fit
        {
            Observations = Count,
            Parameters = durations.Fit.Parameters.Concat(marks.Fit.Parameters).ToDictionary(),
            StandardErrors = durations.Fit.StandardErrors.Concat(marks.Fit.StandardErrors).ToDictionary(),
            Warnings = [.. EventWarnings(parameters), .. durations.Fit.Warnings, .. marks.Fit.Warnings],
            Sound = durations.Fit.Sound && marks.Fit.Sound,
            LogLikelihood = durations.Fit.LogLikelihood + marks.Fit.LogLikelihood,
            FreeParameters = parameters + _events.Clock.Speeds.Length - 1,
            Settings = durations.Fit.Settings.Concat(marks.Fit.Settings).ToDictionary(),
            State = Json.ToElement(new EventState(durationState, markState, _events.Age, sample.Trades[^1].Second, _events.Clock)),
            Diagnostics = Json.ToElement(new AcdAcbDiagnostics(
                sample.Counts, _events.Durations.Average(), _events.Marks.Average(), _events.VarianceShare, tests, durations.Report,
                marks.Report)),
        };
    }

    private ChiSquaredTest[] Tests(double[] hazards, double shape, double[] surprises)
    {
        var lags = Math.Min(LjungBoxLags, Count / 4);
        return
        [
            ResidualTests.LjungBox("Ljung-Box, durations", Array.ConvertAll(hazards, hazard => Math.Pow(hazard, 1 / shape)), lags),
            ResidualTests.BartlettExponential("Bartlett 1", hazards, 1),
            ResidualTests.BartlettExponential("Bartlett 2", hazards, 2),
            ResidualTests.LjungBox("Ljung-Box, directions", surprises, lags),
        ];
    }

    private IEnumerable<string> EventWarnings(int parameters)
    {
        if (Count < EventsPerParameter * parameters)
        {
            yield return $"There are only {Count} events for {parameters} parameters, so the estimates and prices are rough. "
                + "A smaller --set jump=SIZE gives more.";
        }

        if (_events.VarianceShare < LeastVarianceShare)
        {
            yield return $"Moves overshoot the jump so far that the model holds only {100 * _events.VarianceShare:F0}% of their variance, "
                + "and its prices will be low. Misprints, gaps at the open and a jump of few ticks all do this.";
        }
    }
}
