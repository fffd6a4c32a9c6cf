using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>What a request says about the market. A value that is given replaces that of the data or of the stored fit.</summary>
internal sealed record MarketOverrides(double? Spot = null, double? Rate = null, double? Dividend = null, ExerciseStyle? Exercise = null)
{
    // Few currencies have paid more, while most rates typed in percent are larger.
    private const double LargestUsualRate = 0.3;

    public static MarketOverrides None { get; } = new();

    /// <summary>The discount curve of a day, in place of a flat rate; null if none is given.</summary>
    public Func<DateOnly?, DiscountCurve>? Curve { get; init; }

    /// <summary>A warning for each rate that looks typed in percent.</summary>
    public IEnumerable<string> Warnings => PercentWarnings(Rate, Dividend);

    public static IEnumerable<string> PercentWarnings(double? rate, double? dividend) =>
        [.. PercentWarning("rate", rate ?? 0), .. PercentWarning("dividend yield", dividend ?? 0)];

    /// <exception cref="InputException">A value cannot be that of a market.</exception>
    public void Check()
    {
        if (Spot is { } spot && !(spot > 0 && double.IsFinite(spot)))
        {
            throw new InputException($"The spot must be a positive number, but is {Text.Of(spot)}.");
        }

        if (Exercise == ExerciseStyle.Bermudan)
        {
            throw new InputException("Quotes are European or American. A Bermudan option can be priced, but not fitted to.");
        }

        if (!double.IsFinite(Rate ?? 0) || !double.IsFinite(Dividend ?? 0))
        {
            throw new InputException($"The rate and the dividend yield must be finite, but are {Rate ?? 0} and {Dividend ?? 0}.");
        }
    }

    private static string[] PercentWarning(string name, double value) => Math.Abs(value) > LargestUsualRate
        ? [$"The {name} {Text.Of(value)} means {value * 100:G6}% a year. If it is in percent, give it as the decimal {value / 100:G6}."]
        : [];
}
