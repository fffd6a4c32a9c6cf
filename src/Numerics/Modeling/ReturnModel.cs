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

    public sealed override DataKind Data => DataKind.Series;

    public abstract IDensityFilter CreateFilter(Fit fit);

    /// <summary>Runs a filter that stands at the end of training through the gap and the test window.</summary>
    public static TestScore? Score(IDensityFilter filter, ReturnSample sample)
    {
        foreach (var value in sample.Gap)
        {
            filter.Observe(value);
        }

        var sum = 0.0;
        foreach (var value in sample.Test)
        {
            sum += filter.Observe(value);
        }

        return sample.Test.Length == 0 ? null : new TestScore(sample.Test.Length, sum / sample.Test.Length);
    }

    public sealed override Computation<IReadOnlyList<Outcome<Fit>>> Calibrate(MarketData data, CalibrationOptions options)
    {
        var sample = ReturnSample.Cut((Series)data, options.Training, options.Test);
        Check(sample.Training, Math.Max(FewestReturns, ReturnsNeeded(options.Settings)));
        return Estimate(sample, options).Select<IReadOnlyList<Outcome<Fit>>>(fit => [new(Complete(fit, sample, options), null)]);
    }

    /// <summary>The fewest training returns that can identify the model.</summary>
    protected virtual int ReturnsNeeded(SettingValues settings) => FewestReturns;

    /// <summary>Plans the fit to the training returns, with <see cref="Fit.State"/> as it stands after the last of them.</summary>
    protected abstract Computation<Fit> Estimate(ReturnSample sample, CalibrationOptions options);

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
                $"The series is constant: all {returns.Length} training returns are {returns[0]:G6}, so there is no variance to fit.");
        }
    }

    private Fit Complete(Fit estimate, ReturnSample sample, CalibrationOptions options)
    {
        var fit = estimate with { Settings = options.Settings.With(estimate.Settings).Resolve(Settings) };
        var filter = CreateFilter(fit);
        var test = Score(filter, sample);
        return fit with { Test = test, State = filter.State, From = sample.From, To = sample.To, AsOf = sample.AsOf, Spot = sample.LastClose };
    }
}
