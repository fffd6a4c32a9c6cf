using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Modeling;

/// <summary>How returns are written.</summary>
internal enum ReturnUnit
{
    /// <summary>Told from the data; fractions where there is none.</summary>
    Auto,
    Fraction,
    Percent,
}

/// <summary>The unit and the step of a series of returns, which a model needs to meet rates and prices.</summary>
internal sealed record ReturnScale(ReturnUnit Unit, double StepsPerYear)
{
    // Hardly a market moves by 20% in a typical step, and hardly one by less than 0.2% in a day.
    private const double LargestDeviationOfFractions = 0.2;

    public static readonly Setting<ReturnUnit> UnitSetting =
        Setting.Choice("unit", ReturnUnit.Auto, "Whether a column of returns holds fractions or percentages.");

    private static readonly Setting<double> StepsSetting =
        Setting.Number("steps-per-year", null, 0.1, 1e8, "Returns in a year; by default told from the dates, or else 252.");

    public static IReadOnlyList<Setting> Settings { get; } = [UnitSetting, StepsSetting];

    /// <summary>A return of 1 in the data's unit, as a fraction.</summary>
    public double Fraction => Unit == ReturnUnit.Percent ? 0.01 : 1;

    /// <summary>What a fit records, so that <see cref="Of(SettingValues)"/> finds this scale again.</summary>
    public IReadOnlyDictionary<string, string> Choices =>
        new Dictionary<string, string> { [UnitSetting.Name] = Json.NameOf(Unit), [StepsSetting.Name] = Text.Of(StepsPerYear) };

    public static ReturnScale Of(SettingValues settings) =>
        new(settings.Get(UnitSetting), settings.Find(StepsSetting) ?? SeriesClock.TradingDays);

    /// <summary>
    /// The scale of a sample, told from the data wherever the settings are silent. Returns of prices are always fractions.
    /// </summary>
    public static ReturnScale Of(ReturnSample sample, SettingValues settings)
    {
        var unit = (sample.LastClose, settings.Get(UnitSetting)) switch
        {
            (not null, _) => ReturnUnit.Fraction,
            (_, ReturnUnit.Auto) =>
                sample.Training.StandardDeviation() > LargestDeviationOfFractions ? ReturnUnit.Percent : ReturnUnit.Fraction,
            (_, var given) => given,
        };
        return new ReturnScale(unit, settings.Find(StepsSetting) ?? SeriesClock.StepsPerYearOf(sample.TrainingTimes));
    }
}
