using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.Ctrw;

/// <summary>Whether prices use the variance of single trades, or that which is left once their reversals cancel.</summary>
internal enum Bounce
{
    Keep,
    Remove,
}

/// <summary>The settings and parameters of the model.</summary>
internal static class CtrwSettings
{
    public const string Scale = "scale";
    public const string Shape = "shape";
    public const string Sigma = "sigma";

    public static Setting<WaitKind> Durations { get; } =
        Setting.Choice("durations", WaitKind.Weibull, "The law of the waits. Give several to choose by BIC.") with { TakesList = true };

    public static Setting<double> Age { get; } = Setting.Number("age", null, 0, 1e9, "Seconds since the last trade; by default 0.");

    public static Setting<double> Elapsed { get; } =
        Setting.Number("elapsed", null, 1e-9, 1e9, "In place of age: seconds since the open, given together with 'trades'.");

    public static Setting<int> Trades { get; } =
        Setting.Integer("trades", null, 0, TradeCountLaw.MostTrades, "The trades in the elapsed time.");

    public static Setting<Bounce> BidAskBounce { get; } =
        Setting.Choice("bounce", Bounce.Keep, "Whether prices use sigma as fitted, or corrected for the correlation of successive trades.");

    public static IReadOnlyList<Setting> All { get; } = [Durations, Age, Elapsed, Trades, BidAskBounce];

    public static IReadOnlyList<ParameterInfo> Parameters { get; } =
    [
        new(Scale, "seconds", "Scale of the waits; their mean only if they are exponential.") { Minimum = 1e-9 },
        new(Shape, "", "Shape of Weibull or Mittag-Leffler waits; 1 is exponential.") { Minimum = 0.1, Maximum = 10 },
        new(Sigma, "log return per trade", "Standard deviation of the return of one trade.") { Minimum = 0 },
    ];

    public static string[] NamesOf(WaitKind kind) => kind == WaitKind.Exponential ? [Scale, Sigma] : [Scale, Shape, Sigma];

    /// <summary>The law to price or simulate with. When none is named, a scale without a shape means exponential waits.</summary>
    public static WaitKind KindOf(ModelInput input) =>
        !input.Settings.Given.ContainsKey(Durations.Name) && input.Find(Shape) is null
            ? WaitKind.Exponential
            : input.Settings.Get(Durations);

    /// <exception cref="InputException">The shape is not one of a Mittag-Leffler law that can be computed.</exception>
    public static void CheckShape(WaitKind kind, double shape)
    {
        if (kind == WaitKind.MittagLeffler && shape > MittagLefflerWaits.LargestShape && shape != 1)
        {
            throw new InputException(
                $"A Mittag-Leffler shape must be at most {MittagLefflerWaits.LargestShape}, or exactly 1, but is {shape}.");
        }
    }
}
