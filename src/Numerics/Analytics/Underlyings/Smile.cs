using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing;
using MathNet.Numerics.Interpolation;

namespace CalGrid.Numerics.Analytics.Underlyings;

/// <summary>A model's implied volatility at one maturity by ln(strike / forward): a spline through a ladder, and flat beyond it.</summary>
internal sealed class Smile
{
    public const int Rungs = 41;

    // In deviations of the log price.
    private const double RungSpacing = 0.25;

    // A price counts if it is this many standard errors, and this share of the forward times the deviation.
    private const double FewestErrors = 10;
    private const double SmallestPrice = 1e-5;

    private readonly Func<double, double> _volatility;

    private Smile(double[] moneyness, double[] volatilities)
    {
        (Lowest, Highest) = (moneyness[0], moneyness[^1]);
        _volatility = moneyness.Length == 1
            ? _ => volatilities[0]
            : CubicSpline.InterpolateNaturalSorted(moneyness, volatilities).Interpolate;
    }

    public double Lowest { get; }

    public double Highest { get; }

    /// <summary>The contracts to price, all out of the money.</summary>
    /// <param name="volatility">About the model's own; it spaces the strikes.</param>
    public static IEnumerable<Contract> Ladder(double maturity, ForwardCurve market, double volatility) =>
        from rung in Enumerable.Range(-(Rungs / 2), Rungs)
        let strike = market.Forward(maturity) * Math.Exp(rung * RungSpacing * Math.Min(volatility * Math.Sqrt(maturity), 2))
        select new Contract(strike, maturity, rung < 0 ? OptionType.Put : OptionType.Call);

    /// <summary>The smile of a priced ladder. Where no price has any time value, the volatility is 0.</summary>
    /// <exception cref="InputException">The model refused every contract.</exception>
    public static Smile Of(IReadOnlyList<(Contract Contract, Valuation Value)> ladder, ForwardCurve market)
    {
        if (ladder.All(rung => rung.Value.Price is null))
        {
            throw new InputException($"The model does not price {ladder[Rungs / 2].Contract}. {ladder[Rungs / 2].Value.Warning}");
        }

        var forward = market.Forward(ladder[0].Contract.Maturity);
        var smallest = SmallestPrice * (ladder[(Rungs / 2) + 1].Contract.Strike - forward) / RungSpacing;
        List<(double Moneyness, double Volatility)> points =
        [
            .. from rung in ladder
               where rung.Value.Price > Math.Max(smallest, FewestErrors * (rung.Value.StandardError ?? 0))
               let volatility = ImpliedVolatility.Of(rung.Contract, market, rung.Value.Price!.Value)
               where volatility is not null
               select (Math.Log(rung.Contract.Strike / forward), volatility.Value),
        ];
        return points.Count == 0
            ? new([0], [0])
            : new([.. points.Select(point => point.Moneyness)], [.. points.Select(point => point.Volatility)]);
    }

    public double At(double moneyness) => Math.Max(_volatility(Math.Clamp(moneyness, Lowest, Highest)), 0);
}
