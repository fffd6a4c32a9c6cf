using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Modeling;

/// <summary>A model of single trades, which runs in trading time. It is given a cleaned sample.</summary>
internal abstract class TradeModel : Model
{
    private static readonly Setting<TimeSpan> Open =
        TimeOfDay("open", "When the session opens; by default told from the trades, or else 09:30.");
    private static readonly Setting<TimeSpan> Close = TimeOfDay("close", "When it closes; by default told from the trades, or else 16:00.");
    private static readonly Setting<double> DaysPerYear = Setting.Number("days-per-year", 252, 1, 366, "Sessions in a year of maturity.");

    private static readonly Setting<bool> DropSpikes =
        Setting.Switch("drop-spikes", false, "Whether to leave out a trade that is 10 usual moves above, or below, both its neighbours.");

    public sealed override DataKind Data => DataKind.Trades;

    protected static IReadOnlyList<Setting> SessionSettings { get; } = [Open, Close, DaysPerYear, DropSpikes];

    public static TradingHours HoursOf(SettingValues settings) =>
        new(settings.Find(Open) ?? TradingHours.NewYork.Open, settings.Find(Close) ?? TradingHours.NewYork.Close);

    /// <summary>The trading seconds of a year.</summary>
    public static double YearOf(SettingValues settings) => settings.Get(DaysPerYear) * HoursOf(settings).Seconds;

    /// <summary>Refuses a change to the session of a fit.</summary>
    public static void CheckSession(ModelInput input)
    {
        input.CheckAsFitted(Open);
        input.CheckAsFitted(Close);
        input.CheckAsFitted(DropSpikes);
    }

    /// <summary>The real-world trades, without end, that follow the last one that the fit has seen.</summary>
    /// <param name="start">The trading seconds from that day's open to the start.</param>
    /// <exception cref="InputException">A parameter is missing or cannot be used.</exception>
    public abstract IEnumerable<Tick> CreateTicks(ModelInput input, double start, RandomStream random);

    public sealed override Computation<IReadOnlyList<Outcome<Fit>>> Calibrate(MarketData data, CalibrationOptions options)
    {
        if (options.Test is not null)
        {
            throw new InputException($"{Id} is not scored on a test window. Leave out --test-from and --test-to.");
        }

        var (settings, dropsSpikes) = (options.Settings, options.Settings.Get(DropSpikes));
        var sample = TradeSample.Cut((Trades)data, options.Training, settings.Find(Open), settings.Find(Close), dropsSpikes);
        return Estimate(sample, options).Select<IReadOnlyList<Outcome<Fit>>>(fit => [new(Complete(fit, sample, dropsSpikes), null)]);
    }

    protected static IEnumerable<(string, object?)> Facts(TradeCounts counts) =>
    [
        ("trades", counts.Trades), ("outside the session", counts.OutsideHours), ("merged ties", counts.MergedTies),
        ("likely misprints", counts.Spikes), ("days", counts.Days),
    ];

    /// <summary>The trades that a fit was made from.</summary>
    protected static TradeSample SampleOf(Fit fit, MarketData data)
    {
        var settings = new SettingValues(fit.Settings);
        var days = new DateWindow(DateOnly.FromDateTime(fit.From!.Value), DateOnly.FromDateTime(fit.To!.Value));
        return TradeSample.Cut((Trades)data, days, settings.Find(Open), settings.Find(Close), settings.Get(DropSpikes));
    }

    protected abstract Computation<Fit> Estimate(TradeSample sample, CalibrationOptions options);

    private static Setting<TimeSpan> TimeOfDay(string name, string help) =>
        new(new SettingInfo(name, null, "a time of day such as 09:30", help), TradingHours.Parse);

    private static Fit Complete(Fit fit, TradeSample sample, bool dropsSpikes) => fit with
    {
        From = sample.From,
        To = sample.To,
        AsOf = sample.To,
        Spot = sample.LastPrice,
        Settings = new Dictionary<string, string>(fit.Settings)
        {
            [Open.Name] = TradingHours.Format(sample.Hours.Open),
            [Close.Name] = TradingHours.Format(sample.Hours.Close),
        },
        Warnings = [.. CleaningWarnings(sample, dropsSpikes), .. fit.Warnings],
    };

    private static IEnumerable<string> CleaningWarnings(TradeSample sample, bool dropsSpikes)
    {
        var counts = sample.Counts;
        if (counts.OutsideHours > 0)
        {
            yield return $"{counts.OutsideHours} of {counts.Trades} trades lie outside the session {sample.Hours}, and are left out.";
        }

        if (counts.MergedTies > 0)
        {
            yield return $"{counts.MergedTies} of {counts.Trades} trades share their timestamp with a later one, whose price is used.";
        }

        if (counts.Spikes > 0)
        {
            yield return $"{counts.Spikes} of {counts.Trades} trades look like misprints, far from the prices on both sides. "
                + (dropsSpikes ? "They are left out." : "They are kept; to leave them out, give --set drop-spikes=true.");
        }
    }
}

/// <summary>A trade, told by the trading seconds and the log return since the one before.</summary>
internal readonly record struct Tick(double Wait, double LogReturn);
