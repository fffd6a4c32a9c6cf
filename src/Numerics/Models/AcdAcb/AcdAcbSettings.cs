using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.AcdAcb;

/// <summary>What psi, the state of the durations, is.</summary>
internal enum DurationForm
{
    /// <summary>Log-ACD: the logarithm of the expected duration.</summary>
    Log,

    /// <summary>ACD: the expected duration.</summary>
    Linear,
}

/// <summary>The law of a duration over its expectation.</summary>
internal enum DurationNoise
{
    Weibull,
    Exponential,
}

/// <summary>What becomes of the price move from one session's last trade to the next one's first.</summary>
internal enum OvernightMove
{
    Keep,
    Drop,
}

/// <summary>The two ways to simulate the minimal martingale measure.</summary>
internal enum PricingScheme
{
    /// <summary>The jumps drive the forward, which makes an exact martingale.</summary>
    Forward,

    /// <summary>Eqs. 7 and 10: interest accrues from jump to jump.</summary>
    Paper,
}

/// <summary>The settings of the model.</summary>
internal static class AcdAcbSettings
{
    public const int MostLags = 50;

    public static Setting<double> Jump { get; } =
        Setting.Number("jump", 0.005, 1e-6, 0.5, "The move of the log price that makes an event.");

    public static Setting<OvernightMove> Overnight { get; } =
        Setting.Choice("overnight", OvernightMove.Keep, "Whether the move from a close to the next open counts toward an event.");

    public static Setting<bool> TimeOfDay { get; } =
        Setting.Switch("time-of-day", false, "Whether to take the daily pattern of activity out of the durations.");

    public static Setting<DurationForm> Form { get; } =
        Setting.Choice("form", DurationForm.Log, "Log-ACD or ACD. Like durations and the lags, give several to choose by BIC.") with
        {
            TakesList = true,
        };

    public static Setting<DurationNoise> Durations { get; } =
        Setting.Choice("durations", DurationNoise.Weibull, "The law of a duration over its expectation.") with { TakesList = true };

    public static Setting<int> DurationLags { get; } = Lags("duration-lags", "Past durations in psi (the order m of the ACD).");

    public static Setting<int> PsiLags { get; } = Lags("psi-lags", "Past values of psi in psi (the order q of the ACD).");

    public static Setting<int> MarkLags { get; } = Lags("mark-lags", "Past directions in the logit of an up-move.");

    public static Setting<int> PiLags { get; } = Lags("pi-lags", "Past up-probabilities in that logit.");

    public static Setting<int> LogitLags { get; } = Lags("logit-lags", "Past logits in that logit.");

    public static Setting<PricingScheme> Scheme { get; } =
        Setting.Choice("scheme", PricingScheme.Forward, "Price with an exact martingale, or as the paper does.");

    public static Setting<double> Age { get; } =
        Setting.Number("age", null, 0, 1e9, "Trading seconds since the last event; by default those of the fit, or else 0.");

    public static IReadOnlyList<Setting> All { get; } =
        [Jump, Overnight, TimeOfDay, Form, Durations, DurationLags, PsiLags, MarkLags, PiLags, LogitLags, Scheme, Age];

    private static Setting<int> Lags(string name, string help) => Setting.Integer(name, 1, 0, MostLags, help) with { TakesList = true };
}
