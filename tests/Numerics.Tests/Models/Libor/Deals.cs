using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Requests;

namespace CalGrid.Numerics.Tests.Models.Libor;

internal static class Deals
{
    /// <summary>Carr and Yang's two markets.</summary>
    public static string Paper(int factors) => factors == 1 ? "forward=0.1 c1=0.2" : "forward=0.1 c1=0.15 c2=0.15 c3=0.009";

    public static SwaptionsRequest Request(string arguments, params RateDeal[] deals) =>
        new Study("lmm", arguments) is var study ? new(deals) { Settings = study.Settings, Parameters = study.Parameters } : null;

    public static DealValue Price(string arguments, RateDeal deal, bool withGreeks = false)
    {
        var result = new LocalRunner().Run(Request(arguments, deal) with { Greeks = withGreeks });
        Assert.Empty(result.Failures);
        return result.Prices.Single();
    }
}
