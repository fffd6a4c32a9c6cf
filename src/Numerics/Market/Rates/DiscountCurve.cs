using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>
/// Discount factors at any maturity. The forward rate is constant between the points, and keeps its last value beyond them.
/// </summary>
internal sealed class DiscountCurve
{
    public const double MostYears = 200;

    // Monthly data is dated by its first day.
    private const int MostDaysOld = 35;

    // Both begin with time 0.
    private readonly double[] _maturities;
    private readonly double[] _logDiscounts;

    /// <param name="points">At least one, with rising maturities over zero.</param>
    public DiscountCurve(IReadOnlyCollection<(double Maturity, double LogDiscount)> points, DateOnly? date = null) =>
        (_maturities, _logDiscounts, Date) =
        ([0, .. points.Select(point => point.Maturity)], [0, .. points.Select(point => point.LogDiscount)], date);

    /// <summary>The day on which it was quoted, if that is known.</summary>
    public DateOnly? Date { get; }

    /// <summary>The zero rate at each of its own maturities, as a fit stores them.</summary>
    public IReadOnlyList<CurvePoint> Points => [.. _maturities.Skip(1).Select(maturity => new CurvePoint(maturity, Zero(maturity), 0))];

    public double LastMaturity => _maturities[^1];

    public static DiscountCurve Flat(double rate) => new([(1, -rate)]);

    public static DiscountCurve Of(IEnumerable<CurvePoint> points, DateTime? time = null) => new(
        [.. points.Select(point => (point.Maturity, -point.Rate * point.Maturity))], time is { } day ? DateOnly.FromDateTime(day) : null);

    public double LogDiscount(double maturity)
    {
        var found = Array.BinarySearch(_maturities, maturity);
        var right = Math.Clamp(found < 0 ? ~found : found, 1, _maturities.Length - 1);
        var share = (maturity - _maturities[right - 1]) / (_maturities[right] - _maturities[right - 1]);
        return double.Lerp(_logDiscounts[right - 1], _logDiscounts[right], share);
    }

    public double Discount(double maturity) => Math.Exp(LogDiscount(maturity));

    /// <summary>The continuously compounded rate from now; at 0, the first forward.</summary>
    public double Zero(double maturity) => Forward(0, Math.Max(maturity, _maturities[1]));

    /// <summary>The continuously compounded rate between two times.</summary>
    public double Forward(double from, double to) => (LogDiscount(from) - LogDiscount(to)) / (to - from);

    /// <summary>A warning if the curve is used on a day far from its own.</summary>
    public IEnumerable<string> WarningsOn(DateOnly? day) => Staleness(Date, day);

    public static IEnumerable<string> Staleness(DateOnly? quoted, DateOnly? used) =>
        Math.Abs(used?.DayNumber - quoted?.DayNumber ?? 0) > MostDaysOld
            ? [$"The discount curve is that of {Text.Of(quoted!.Value)}, and it is used for {Text.Of(used!.Value)}."]
            : [];
}
