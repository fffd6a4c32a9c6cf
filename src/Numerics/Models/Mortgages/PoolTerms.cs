using System.Runtime.CompilerServices;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.Mortgages;

/// <summary>
/// A checked pool with its prepayment model. The yearly share that is prepaid is
/// CPR = speed min(1, age / 30) (turnover + refinance survival^burnout / (1 + exp(-(saving - midpoint) / width))),
/// where the saving is the borrowers' rate less that of a new mortgage, and survival is the share of loans not yet prepaid.
/// </summary>
/// <param name="Scheduled">For each month, the share of the balance that a level payment repays.</param>
/// <param name="HalfSpeedRate">The ten-year rate at which refinancing runs at half its full speed.</param>
internal sealed record PoolTerms(
    double Coupon, int Age, double[] Scheduled, double Turnover, double Refinance, double HalfSpeedRate, double Width, double Burnout,
    double Speed)
{
    private const int StandardMonths = 360;
    private const double SeasoningMonths = 30;
    private const double StandardFees = 0.005;
    private const double LargestRate = 0.5;

    // A speed multiplier may ask for more than all.
    private const double LargestCpr = 0.999999;

    public int Months => Scheduled.Length;

    /// <summary>For each month, a value of survival^burnout that holds on every path; null to let each path have its own.</summary>
    public double[]? FrozenBurnout { get; init; }

    public bool DependsOnPath => Burnout > 0 && Refinance > 0 && FrozenBurnout is null;

    /// <exception cref="InputException">A term is missing or out of its range.</exception>
    public static PoolTerms Of(MortgagePool pool, SettingValues settings)
    {
        double Model(double? own, Setting<double> setting) => own is { } value
            ? setting.TryParse(Text.Of(value)) ?? throw Wrong(setting.Name, value, setting.Info.Allowed)
            : settings.Get(setting);
        var coupon = Rate("coupon", pool.Coupon ?? throw new InputException("The coupon is missing."));
        var wac = Rate("wac", pool.Wac ?? coupon + StandardFees);
        var age = pool.Age is null or (>= 0 and <= HullWhite.MostMonths)
            ? pool.Age ?? 0
            : throw Wrong("age", pool.Age.Value, $"from 0 to {HullWhite.MostMonths} months");
        var months = pool.Months ?? StandardMonths - age;
        var (turnover, refinance) = (Model(pool.Turnover, MortgageSettings.Turnover), Model(pool.Refinance, MortgageSettings.Refinance));
        return months is < 1 or > HullWhite.MostMonths ? throw Wrong("term", months, $"from 1 to {HullWhite.MostMonths} months")
            : coupon > wac ? throw Wrong("coupon", coupon, $"at most the borrowers' rate, wac, of {wac:G6}")
            : turnover + refinance > 1 ? throw Wrong("sum of turnover and refinance", turnover + refinance, "at most 1")
            : new PoolTerms(
                coupon,
                age,
                Schedule(wac * HullWhite.Month, months),
                turnover,
                refinance,
                wac - Model(pool.MortgageSpread, MortgageSettings.MortgageSpread) - Model(pool.Midpoint, MortgageSettings.Midpoint),
                Model(pool.Width, MortgageSettings.Width),
                Model(pool.Burnout, MortgageSettings.Burnout),
                Model(pool.SpeedMultiplier, MortgageSettings.SpeedMultiplier));
    }

    public static InputException Wrong(string name, double value, string rule) => new($"The {name} must be {rule}, but is {value:G6}.");

    /// <summary>
    /// One month of several paths. Each stage has a loop of its own, since in one long chain they would wait for each other.
    /// </summary>
    /// <param name="values">The ten-year zero rates at the start of the month, which become the shares of the balance that stay.</param>
    /// <param name="logSurvivals">They are moved on.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepay<TLanes>(int month, Span<TLanes> values, Span<TLanes> logSurvivals)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        var seasoned = Speed * Math.Min((Age + month + 1) / SeasoningMonths, 1);
        var (one, halfSpeedRate, inverseWidth) = (TLanes.Of(1), TLanes.Of(HalfSpeedRate), TLanes.Of(1 / Width));
        var refinance = TLanes.Of(seasoned * Refinance * (FrozenBurnout?[month] ?? 1));
        foreach (ref var value in values)
        {
            value = refinance / (one + LaneMath.ExpInRange(LaneMath.Clamp((value - halfSpeedRate) * inverseWidth, -300, 300)));
        }

        for (var vector = DependsOnPath ? 0 : values.Length; vector < values.Length; vector++)
        {
            values[vector] *= LaneMath.ExpInRange(TLanes.Max(TLanes.Of(Burnout) * logSurvivals[vector], TLanes.Of(-300)));
        }

        var (unmoved, scheduled) = (TLanes.Of(1 - (seasoned * Turnover)), TLanes.Of(1 - Scheduled[month]));
        foreach (ref var value in values)
        {
            value = LaneMath.LogOfPositive(TLanes.Max(unmoved - value, TLanes.Of(1 - LargestCpr))) * TLanes.Of(HullWhite.Month);
        }

        for (var vector = 0; vector < values.Length; vector++)
        {
            logSurvivals[vector] += values[vector];
            values[vector] = scheduled * LaneMath.ExpInRange(values[vector]);
        }
    }

    /// <summary>What a unit of balance pays at the end of a month in which that share stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Payment<TLanes>(TLanes stay)
        where TLanes : unmanaged, ILanes<TLanes> => TLanes.Of(1 + (Coupon * HullWhite.Month)) - stay;

    /// <summary>The same pool, with the burnout of the mean path on every path.</summary>
    public PoolTerms WithFrozenBurnout(HullWhite rates)
    {
        var (burnout, logSurvival) = (new double[Months], new Lanes128[1]);
        foreach (var (month, longRate) in rates.MeanZeroRates(HullWhite.LongYears, Months).Index())
        {
            burnout[month] = Math.Exp(Burnout * Lanes.At(ref logSurvival[0], 0));
            Prepay(month, [Lanes128.Of(longRate)], logSurvival.AsSpan());
        }

        return this with { FrozenBurnout = burnout };
    }

    private static double Rate(string name, double value) =>
        value is >= 0 and <= LargestRate ? value : throw Wrong(name, value, $"a decimal from 0 to {LargestRate}");

    // rate / ((1 + rate)^n - 1), with n payments left; the sum of the powers has no 0 / 0.
    private static double[] Schedule(double rate, int months)
    {
        var (shares, powers) = (new double[months], 0.0);
        for (var month = months - 1; month >= 0; month--)
        {
            powers = 1 + (powers * (1 + rate));
            shares[month] = 1 / powers;
        }

        return shares;
    }
}
