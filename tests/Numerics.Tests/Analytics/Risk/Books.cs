using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;

namespace CalGrid.Numerics.Tests.Analytics.Risk;

/// <summary>Books of Black-Scholes options at zero rates, on four assets with a correlation of 0.4.</summary>
internal static class Books
{
    private const PositionType Call = PositionType.Call;
    private const PositionType Put = PositionType.Put;

    private static readonly double[] Spots = [100, 50, 80, 120];
    private static readonly double[] Volatilities = [0.2, 0.35, 0.25, 0.3];

    public static RiskRequest Dealer => Of(
        0.004,
        Option(0, Call, 100, 0.25, 1000),
        Option(0, Put, 100, 0.008, -800),
        Option(1, Put, 48, 0.1, -2000),
        Option(1, Call, 51, 0.012, -1500),
        Option(2, Call, 80, 0.5, 900),
        Option(2, Put, 79, 0.008, 1200),
        Option(3, Call, 122, 0.008, -700),
        Option(3, Put, 120, 1, -600));

    /// <summary>Long gamma at the money and short beyond it, so that local Greeks see gains where the losses are.</summary>
    public static RiskRequest ShortWings => Of(0.04, Spots.SelectMany((spot, asset) => new[]
    {
        Option(asset, Call, spot, 0.05, 400),
        Option(asset, Put, spot, 0.05, 400),
        Option(asset, Call, 1.07 * spot, 0.05, -1000),
        Option(asset, Put, 0.93 * spot, 0.05, -1000),
    }));

    public static RiskRequest Named(string name) => name switch
    {
        "dealer" => Dealer,
        "wings" => ShortWings,
        "expiring 100" => Of(0.004, Option(0, Call, 100, 0.004, -1000)),
        _ => Of(0.004, Option(0, Call, 101, 0.004, -1000)),
    };

    public static RiskRequest Of(double years, params IEnumerable<Position> positions) =>
        new([.. positions]) { Horizon = 252 * years, Confidence = 0.975, Correlation = 0.4, Rate = 0 };

    public static Position Option(int asset, PositionType type, double strike, Maturity maturity, double quantity) =>
        Shares(asset, quantity) with { Type = type, Strike = strike, Maturity = maturity };

    public static Position Shares(int asset, double quantity) =>
        new($"asset {asset}", quantity) { Spot = Spots[asset], Volatility = Volatilities[asset] };

    public static RiskResult Run(RiskRequest request) => new LocalRunner().Run(request);
}
