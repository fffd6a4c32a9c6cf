namespace CalGrid.Numerics.Pricing.NoArbitrage;

/// <summary>A call's strike and price in forward units.</summary>
/// <param name="Quote">Its place among the quotes, or -1 for an end that every market has.</param>
internal readonly record struct HullPoint(double Strike, double Price, int Quote = -1);

/// <summary>The greatest falling, convex function of the strike that lies under some calls and under 1 at a strike of zero.</summary>
internal sealed class CallHull
{
    private readonly List<HullPoint> _corners = [new(0, 1)];

    // Andrew's monotone chain, cut where it would begin to rise.
    public CallHull(IEnumerable<HullPoint> points)
    {
        foreach (var point in points.OrderBy(point => (point.Strike, point.Price)))
        {
            if (point.Strike > _corners[^1].Strike && point.Price < _corners[^1].Price)
            {
                while (_corners.Count > 1 && Slope(_corners[^2], _corners[^1]) >= Slope(_corners[^1], point))
                {
                    _corners.RemoveAt(_corners.Count - 1);
                }

                _corners.Add(point);
            }
        }
    }

    public IReadOnlyList<HullPoint> Corners => _corners;

    /// <summary>For each expiry, latest first: its quotes' places, and the hull of the asks that expire then or later.</summary>
    /// <param name="top">A strike from which calls are worthless, if there is one.</param>
    public static IEnumerable<(double Maturity, int[] Quotes, CallHull Ceiling)> ByExpiry(IReadOnlyList<ForwardCall> calls, double? top)
    {
        var ceiling = new CallHull(top is { } strike ? [new(strike, 0)] : []);
        foreach (var expiry in Enumerable.Range(0, calls.Count).GroupBy(quote => calls[quote].Maturity).OrderByDescending(own => own.Key))
        {
            ceiling = new CallHull([
                .. ceiling.Corners,
                .. expiry.Select(quote => new HullPoint(calls[quote].Strike, calls[quote].Ask, quote)),
            ]);
            yield return (expiry.Key, [.. expiry], ceiling);
        }
    }

    public static double Slope(HullPoint from, HullPoint to) => (to.Price - from.Price) / (to.Strike - from.Strike);

    /// <summary>The corners on either side of a strike, and the weight of the right one. Beyond the last, both are the last.</summary>
    public (HullPoint Left, HullPoint Right, double Share) Around(double strike)
    {
        var after = _corners.FindIndex(corner => corner.Strike > strike);
        var (left, right) = after < 0 ? (_corners[^1], _corners[^1]) : (_corners[after - 1], _corners[after]);
        return (left, right, after < 0 ? 0 : (strike - left.Strike) / (right.Strike - left.Strike));
    }

    public double At(double strike)
    {
        var (left, right, share) = Around(strike);
        return left.Price + (share * (right.Price - left.Price));
    }
}
