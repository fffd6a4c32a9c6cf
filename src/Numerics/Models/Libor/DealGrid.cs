using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Models.Libor;

/// <summary>A right to enter, on one date of the grid, the swap between two others.</summary>
internal readonly record struct ExerciseRight(int Date, int Start, int End);

/// <summary>
/// A checked deal on its own reset dates, which are counted both ways from its expiry. An expiry that is no whole number of periods
/// away leaves a short first period, at whose start there is no exercise.
/// </summary>
/// <param name="Times">The dates in years, from 0 to the end of the swap.</param>
/// <param name="Forwards">The simple forward rate from each date to the next.</param>
/// <param name="ExpiryDate">The place of the expiry among the dates.</param>
/// <param name="FirstReset">1 after a short first period, and otherwise 0.</param>
internal sealed record DealGrid(RateDeal Deal, double[] Times, double[] Forwards, int ExpiryDate, int FirstReset)
{
    private const int MostPeriods = 720;
    private const double LargestStrike = 1;

    // Of a period: 0.0833 passes for a month.
    private const double Leeway = 2e-3;

    /// <summary>The deal's, or else the forward swap rate.</summary>
    public double Strike => Deal.Strike!.Value;

    /// <summary>+1 where the holder pays the fixed rate, and otherwise -1.</summary>
    public double Sign => Deal.Type is RateOptionType.Payer or RateOptionType.Cap or RateOptionType.Caplet ? 1 : -1;

    /// <summary>Whether each right is an option of its own, as in a cap.</summary>
    public bool IsStrip => Deal.Type is not (RateOptionType.Payer or RateOptionType.Receiver);

    public ExerciseRight European => new(ExpiryDate, ExpiryDate, Forwards.Length);

    public IEnumerable<ExerciseRight> Rights
    {
        get
        {
            var (end, tenor) = (Forwards.Length, Forwards.Length - ExpiryDate);
            var (upToExpiry, fromExpiry) = (Enumerable.Range(FirstReset, ExpiryDate - FirstReset + 1), Enumerable.Range(ExpiryDate, tenor));
            return Deal.Exercise switch
            {
                _ when IsStrip => fromExpiry.Select(date => new ExerciseRight(date, date, date + 1)),
                SwaptionExercise.Bermudan => upToExpiry.Select(date => new ExerciseRight(date, date, end)),
                SwaptionExercise.FixedTail => fromExpiry.Select(date => new ExerciseRight(date, date, end)),
                SwaptionExercise.ConstantMaturity => upToExpiry.Select(date => new ExerciseRight(date, date, date + tenor)),
                SwaptionExercise.Forward => upToExpiry.Select(date => new ExerciseRight(date, ExpiryDate, end)),
                _ => [European],
            };
        }
    }

    /// <summary>What exercise today would give; 0 where it is not allowed.</summary>
    public double Intrinsic => Rights.First() is { Date: 0 } right && SwapOf(right) is var (annuity, rate)
        ? Math.Max(Sign * annuity * (rate - Strike), 0)
        : 0;

    /// <exception cref="InputException">The deal is wrong, or the curve does not suit it.</exception>
    public static DealGrid Of(RateDeal deal, DiscountCurve curve, double accrual)
    {
        var periods = PeriodsOf(deal, accrual);
        var whole = (int)((deal.Expiry / accrual) + Leeway);
        var firstReset = (deal.Expiry / accrual) - whole > Leeway || (whole == 0 && deal.Expiry > 0) ? 1 : 0;
        var first = firstReset * (deal.Expiry - (whole * accrual));
        double[] times = [.. new double[firstReset], .. Enumerable.Range(0, whole + periods + 1).Select(date => first + (date * accrual))];
        double[] forwards = [.. times.Zip(times[1..], (from, to) => Elementary.ExpM1(curve.Forward(from, to) * (to - from)) / (to - from))];
        var grid = new DealGrid(deal, times, forwards, firstReset + whole, firstReset);
        grid.CheckPositive(grid.ExpiryDate);
        return grid with { Deal = deal with { Tenor = periods * accrual, Strike = deal.Strike ?? grid.SwapOf(grid.European).Rate } };
    }

    public double Accrual(int period) => Times[period + 1] - Times[period];

    /// <summary>The discount factor of each date.</summary>
    public double[] Discounts()
    {
        var discount = 1.0;
        return [1, .. Forwards.Select((forward, period) => discount /= 1 + (forward * Accrual(period)))];
    }

    /// <summary>The value of a unit rate on a swap's dates, and its forward rate.</summary>
    public (double Annuity, double Rate) SwapOf(ExerciseRight right)
    {
        var (discounts, periods) = (Discounts(), Enumerable.Range(right.Start, right.End - right.Start));
        var annuity = periods.Sum(period => Accrual(period) * discounts[period + 1]);
        return (annuity, periods.Sum(period => Forwards[period] * Accrual(period) * discounts[period + 1]) / annuity);
    }

    /// <summary>The same deal with every forward rate moved.</summary>
    public DealGrid Shifted(double shift) => this with { Forwards = Array.ConvertAll(Forwards, forward => forward + shift) };

    /// <exception cref="InputException">A forward rate from that period on is not positive.</exception>
    public void CheckPositive(int from)
    {
        if (Array.FindIndex(Forwards, from, forward => !(forward > 0 && double.IsFinite(forward))) is >= 0 and var period)
        {
            throw new InputException(
                $"The forward rate at {Times[period]:G4} years is {Forwards[period] + 0.0:G4}, and a lognormal rate must be positive.");
        }
    }

    private static int PeriodsOf(RateDeal deal, double accrual)
    {
        var isSingle = deal.Type is RateOptionType.Caplet or RateOptionType.Floorlet;
        var periods = (deal.Tenor ?? accrual) / accrual;
        var fault = deal switch
        {
            { Fault: { } unread } => unread,
            _ when !(deal.Expiry >= 0) => $"The expiry must be 0 or more years, but is {deal.Expiry:G6}.",
            { Tenor: null } when !isSingle => $"The tenor is missing: the years of the {Json.NameOf(deal.Type)}'s payments.",
            _ when !(Math.Round(periods) >= 1 && Math.Abs(periods - Math.Round(periods)) <= Leeway) =>
                $"The tenor must be a whole number of periods of {accrual:G4} years (the setting 'accrual'), but is {deal.Tenor:G6}.",
            _ when isSingle && Math.Round(periods) > 1 =>
                $"A {Json.NameOf(deal.Type)} covers one period of {accrual:G4} years, but the tenor is "
                + $"{deal.Tenor:G6}. Is it a cap or a floor?",
            _ when periods + (deal.Expiry / accrual) > MostPeriods || deal.Expiry + deal.Tenor > 100 =>
                $"The deal ends after {deal.Expiry + (periods * accrual):G6} years; the limits are 100 years and {MostPeriods} periods.",
            { Strike: not (null or (> 0 and <= LargestStrike)) } =>
                $"The strike must be a decimal rate over 0 and at most {LargestStrike}, but is {deal.Strike:G6}.",
            _ when !double.IsFinite(deal.Notional) || deal.Notional == 0 => $"The notional must not be 0, but is {deal.Notional:G6}.",
            { Type: not (RateOptionType.Payer or RateOptionType.Receiver), Exercise: not SwaptionExercise.European } =>
                $"Only a swaption can be {Json.NameOf(deal.Exercise)}, and this is a {Json.NameOf(deal.Type)}.",
            _ => null,
        };
        return fault is null ? (int)Math.Round(periods) : throw new InputException(fault);
    }
}
