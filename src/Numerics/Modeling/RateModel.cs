using CalGrid.Numerics.Market;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Modeling;

/// <summary>
/// A density model of an interest rate. Its "returns" are the changes of the rate in the unit of the file, so it is scored and
/// backtested like any other. Its parameters, its spot and its forecasts of the level are decimals.
/// </summary>
internal abstract class RateModel : ReturnModel
{
    public override string Sample => "fedfunds_monthly.csv";

    /// <summary>The unit and the step that a fit has recorded.</summary>
    public static ReturnScale ScaleOf(Fit fit) => ReturnScale.Of(new SettingValues(fit.Settings));

    /// <summary>The density of the rate some years after it stood at a value.</summary>
    /// <exception cref="InputException">The model cannot start there, or cannot reach so far.</exception>
    public abstract Density RateAhead(Fit fit, double rate, double years, Action<string> warn);

    /// <summary>Real-world paths from a rate. They add up changes where other paths add up log returns.</summary>
    /// <exception cref="InputException">A parameter is missing, or the model cannot start there.</exception>
    public abstract PathProcess CreatePaths(ModelInput input, double rate);

    public sealed override double SpotUnit(Fit fit) => ScaleOf(fit).Fraction;

    public sealed override Series SeriesOf(MarketData data) => base.SeriesOf(data) is { Measure: SeriesMeasure.Level } levels
        ? levels.AsRates()
        : throw new InputException(
            $"{Id} is fitted to the levels of a rate, but this series holds returns. If not, give --kind series.");
}
