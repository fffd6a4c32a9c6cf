using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Modeling;

/// <summary>A density model of returns. It is given a checked sample, and its fit is scored on the test window for it.</summary>
internal abstract class ReturnModel : Model, IDensityModel
{
    /// <summary>Below this many returns not even a variance is known to within 15%.</summary>
    public const int FewestReturns = 30;

    // A log return is exact to a few parts in 1e16 of the price; a spread below this is rounding, not risk.
    private const double SmallestSpread = 1e-14;

    // Its fourth power, which moments need, is still finite.
    private const double LargestReturn = 1e60;

    public sealed override DataKind Data => DataKind.Series;

    public abstract IDensityFilter CreateFilter(Fit fit);

    /// <summary>A filter that stands before <see cref="FirstScored"/>, to retrace a fit through its own sample.</summary>
    public abstract IDensityFilter CreateFirstFilter(Fit fit, ReturnSample sample);

    /// <summary>The first step in a fit's likelihood. Those before it serve as lags only.</summary>
    public static int FirstScored(Fit fit, ReturnSample sample) => sample.Training.Length - fit.Observations;

    /// <summary>The sample that a fit was made from and scored on.</summary>
    public static ReturnSample SampleOf(Fit fit, Series series)
    {
        int After(DateTime? time) => time is { } known ? series.Times.IndexOf(known) + 1 : series.Values.Length;
        var start = fit.From is { } from ? series.Times.IndexOf(from) : 0;
        var end = After(fit.Update?.After ?? fit.AsOf);
        return ReturnSample.Between(
            series, series.Measure == SeriesMeasure.Level ? start + 1 : start, After(fit.To), end - (fit.Test?.Observations ?? 0), end);
    }

    /// <summary>Runs a filter that stands at the end of training through the gap and the test window.</summary>
    public static TestScore? Score(IDensityFilter filter, ReturnSample sample)
    {
        var scores = filter.Advance(sample, sample.Training.Length, sample.Count);
        return sample.Test.Length == 0 ? null : new TestScore(sample.Test.Length, scores.Skip(sample.Gap.Length).Average());
    }

    public sealed override Computation<IReadOnlyList<Outcome<Fit>>> Calibrate(MarketData data, CalibrationOptions options)
    {
        var sample = ReturnSample.Cut((Series)data, options.Training, options.Test);
        return Train(sample, options).Select<IReadOnlyList<Outcome<Fit>>>(fit => [new(Complete(fit, sample), null)]);
    }

    /// <summary>Plans a fit whose filter stands after the last training return.</summary>
    /// <exception cref="InputException">The training returns cannot be fitted.</exception>
    public Computation<Fit> Train(ReturnSample sample, CalibrationOptions options)
    {
        CheckSizes(sample);
        Check(sample.Training, Math.Max(FewestReturns, ReturnsNeeded(options.Settings)));
        return Estimate(sample, options).Select(fit => fit with { Settings = options.Settings.With(fit.Settings).Resolve(Settings) });
    }

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data)
    {
        var sample = SampleOf(fit, SeriesOf(data));
        return DensityCharts.Of(CreateFirstFilter(fit, sample), sample, FirstScored(fit, sample));
    }

    /// <summary>The series in a dataset. Prices at regular times may have been read as trades.</summary>
    /// <exception cref="InputException">The data is of another kind.</exception>
    public virtual Series SeriesOf(MarketData data) => data as Series ?? (data as Trades)?.AsCloses() ?? throw new InputException(
        $"{Id} is fitted to a series, but this data is {Json.NameOf(data.Kind)}."
        + data switch
        {
            Trades => " If its prices are taken at regular times, head them 'close'.",
            YieldCurves => " Pick one maturity with --column.",
            _ => "",
        });

    /// <summary>A value of 1 in the series, in the unit of <see cref="Fit.Spot"/>.</summary>
    public virtual double SpotUnit(Fit fit) => 1;

    /// <summary>The fewest training returns that can identify the model.</summary>
    protected virtual int ReturnsNeeded(SettingValues settings) => FewestReturns;

    /// <summary>Plans the fit to the training returns, with <see cref="Fit.State"/> as it stands after the last of them.</summary>
    protected abstract Computation<Fit> Estimate(ReturnSample sample, CalibrationOptions options);

    private static void CheckSizes(ReturnSample sample)
    {
        foreach (var step in Enumerable.Range(0, sample.Count).Where(step => !(Math.Abs(sample[step]) <= LargestReturn)))
        {
            throw new InputException(
                $"The value {sample[step]:G6} {sample.Source.Locate(sample.First + step)} is too large to be a return.");
        }
    }

    private void Check(double[] returns, int needed)
    {
        if (returns.Length < needed)
        {
            throw new InputException(
                $"Too few observations: the training window has {Text.Count(returns.Length, "return")}, and {Id} needs at least {needed}.");
        }

        if (returns.Max() - returns.Min() <= SmallestSpread)
        {
            throw new InputException(
                $"The series is constant: all {returns.Length} training returns lie within {SmallestSpread:G1} of {returns[0]:G6}, "
                + "so there is no variance to fit.");
        }
    }

    private Fit Complete(Fit fit, ReturnSample sample)
    {
        var filter = CreateFilter(fit);
        var test = Score(filter, sample);
        return fit with
        {
            Test = test,
            State = filter.State,
            From = sample.From,
            To = sample.To,
            AsOf = sample.AsOf,
            Spot = sample.LastClose * SpotUnit(fit),
        };
    }
}
