using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Requests;

namespace CalGrid.Numerics.Tests.Models.Mortgages;

internal static class Pools
{
    private static readonly double[] Months = [.. Enumerable.Range(1, 600).Select(month => month / 12.0)];

    /// <summary>Forwards of 7.2% - 1.7% exp(-0.4 t).</summary>
    public static CurveChoice Curve { get; } = new()
    {
        Maturities = Months,
        Rates = Array.ConvertAll(Months, years => 0.072 - (0.017 * (1 - Math.Exp(-0.4 * years)) / (0.4 * years))),
    };

    public static MortgagePool New(double coupon) => new() { Coupon = coupon, Oas = 0.005 };

    public static MortgagesRequest Request(string arguments, params MortgagePool[] pools)
    {
        var study = new Study("hull-white", arguments);
        var standard = new Dictionary<string, double> { ["a"] = 0.02, ["sigma"] = 0.008 };
        return new(pools)
        {
            Curve = Curve,
            Settings = study.Settings,
            Parameters = study.Parameters.UnionBy(standard, own => own.Key).ToDictionary(),
        };
    }

    public static PoolValue Value(MortgagePool pool, string arguments = "")
    {
        var result = new LocalRunner().Run(Request(arguments, pool));
        Assert.Empty(result.Failures);
        return result.Pools.Single();
    }
}
