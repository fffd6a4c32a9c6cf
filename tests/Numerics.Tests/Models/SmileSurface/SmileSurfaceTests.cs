using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.SmileSurface;
using CalGrid.Numerics.Tests.Pricing;
using static CalGrid.Numerics.Tests.Pricing.Terms;

namespace CalGrid.Numerics.Tests.Models.SmileSurface;

public sealed class SmileSurfaceTests
{
    private const string Skewed = "expiry=1 weight1=0.25 ratio1=0.85 sigma1=0.3 weight2=0.75 ratio2=1.05 sigma2=0.15";
    private const string TwoAtoms = "defaultLevel=-2 theta1=0.1 weight1=0.7 theta2=0.6 weight2=0.3";

    private static readonly Dictionary<string, Case> Cases = new()
    {
        ["arcsinh-normal, material default risk"] = new(
            "defaultLevel=-2 theta1=0.25 weight1=1",
            [60, 100, 140],
            [0.25, 1, 3],
            [
                40.9063226723, 11.0811799026, 1.07299455451, 46.8734438235, 22.3847843513, 8.62637966917, 57.3630863692, 37.8818390661,
                23.7468558867,
            ],
            [
                0.6678717864, 0.5430651054, 0.4775598089, 0.6784754798, 0.5494742012, 0.4821465548, 0.6851536388, 0.5625841742,
                0.4938020834,
            ],
            [
                0.8375304111, 0.5408554227, 0.4240984365, 0.8368155515, 0.5404569328, 0.4238391687, 0.8349128246, 0.539396508,
                0.423149388,
            ],
            [
                0.00487271321, 0.0147522609, 0.0049380415, 0.0058762407, 0.00737910076, 0.00522629906, 0.00336807808, 0.00397613024,
                0.00347439383,
            ],
            [6.33424836662e-05, 0.0455002638964, 0.24821307899],
            [100, 1, 70, 0.3, 6.76901814865]),
        ["arcsinh-normal, mild skew"] = new(
            "defaultLevel=-5 theta1=0.15 weight1=1",
            [80, 100, 120],
            [0.5, 2],
            [21.6623476723, 7.3307040396, 1.29034926266, 27.4745947288, 15.580273436, 7.7673283409],
            [0.2543986589, 0.2371937494, 0.225063432, 0.2581360224, 0.2403579968, 0.2277964109],
            [0.2747263262, 0.2374946626, 0.214579231, 0.2802494855, 0.2415894357, 0.21773049],
            [0.011101042, 0.0237186877, 0.012119785, 0.00971569111, 0.0116048804, 0.00974785376],
            [1.53745979443e-12, 0.000406952017445],
            [95, 2, 110, 1, 20.5601419225]),
        ["Black-Scholes limit"] = new(
            "defaultLevel=-100 theta1=0.2 weight1=1",
            [80, 100, 120],
            [1],
            [22.7641254538, 9.22700550815, 2.71177612825],
            [0.2, 0.2, 0.2],
            [0.2, 0.2, 0.2],
            [0.0126388965, 0.0199221957, 0.0114682108],
            [0],
            [100, 1, 105, 0.5, 9.45815492603]),
        ["two atoms, U-shaped smile"] = new(
            "defaultLevel=-3 theta1=0.1 weight1=0.7 theta2=0.6 weight2=0.3",
            [60, 100, 160],
            [0.5, 1, 3],
            [
                41.2037851802, 12.6078394917, 0.81793277014, 43.3611516048, 17.8671867179, 3.32364769695, 50.479876771, 30.1480761681,
                13.6068811649,
            ],
            [
                0.487448139, 0.4293527141, 0.4024285343, 0.4879133344, 0.4283952845, 0.4005675086, 0.4904556716, 0.4255162147,
                0.3936300818,
            ],
            [
                0.5638929628, 0.4229986632, 0.3824907729, 0.5577931287, 0.4159474305, 0.3749122124, 0.5395892085, 0.3914303023,
                0.3460086096,
            ],
            [
                0.00572853345, 0.0133254147, 0.00210485301, 0.00707898394, 0.00957489625, 0.00298572042, 0.00593214199, 0.00585400173,
                0.00294679367,
            ],
            [2.20904969986e-05, 0.00269979606326, 0.0832645166636],
            [100, 3, 90, 0.2, 23.4395814692]),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheSinhMixture_MatchesTheReference(string name)
    {
        var (own, desk) = (Cases[name], DeskOf(Cases[name].Parameters));
        var (calls, map) = (Grid(own.Strikes, own.Maturities), MapOf(desk));
        var prices = desk.Run(calls).Prices;
        double Density(Contract call)
        {
            var (curve, forward) = (map.At(call.Maturity), 100 * Math.Exp(0.03 * call.Maturity));
            double At(double shift) => curve.MeanPayoff(1, (call.Strike + shift) / forward, 0, 0) * forward;
            return (At(0.02) - (2 * At(0)) + At(-0.02)) / 0.0004;
        }

        Near.Each(own.Calls, prices.Select(price => price.Price.Value), 1e-7, "call");
        Near.Each(own.Implied, prices.Select(price => price.ImpliedVolatility.Value), 1e-7, "implied");
        Near.Each(own.Local, prices.Select(price => price.Details.LocalVolatility.Value), 1e-7, "local");
        Near.Each(own.Density, calls.Select(Density), 1e-7, "density");
        Near.Each(own.Defaults, prices.DistinctBy(price => price.Maturity).Select(price => price.Details.DefaultProbability.Value), 1e-7);

        var (strike, maturity, spot, time) = (own.Later[0], own.Later[1], own.Later[2], own.Later[3]);
        var (start, unit) = (map.At(time).Invert(spot / (100 * Math.Exp(0.03 * time))), 100 * Math.Exp(0.03 * maturity));
        Near.Absolute(
            own.Later[4],
            Math.Exp(-0.05 * (maturity - time)) * unit * map.At(maturity).MeanPayoff(1, strike / unit, start, time),
            1e-7);
    }

    [Fact]
    public void TheSurfaceFromASmile_MatchesTheReference()
    {
        static void Check(string parameters, double[] strikes, double[] maturities, double[] payoffs, double[] calls, double[] locals)
        {
            var (prices, curve) = (DeskOf(parameters).Run(Grid(strikes, maturities)).Prices, MapOf(DeskOf(parameters)).At(1));
            Near.Each(payoffs, new[] { -1.0, 0, 1 }.Select(motion => 100 * Math.Exp(0.03) * curve.Value(motion)), 1e-4, "f");
            Near.Each(calls, prices.Select(price => price.Price.Value), 1e-3, "call");
            Near.Each(locals, prices.Select(price => price.Details.LocalVolatility.Value), 2e-4, "local");
        }

        Check(
            "expiry=1 weight1=1 ratio1=1 sigma1=0.2",
            [80, 100, 120],
            [0.25, 1],
            [82.6959133943, 101.005016708, 123.367805996],
            [20.5268496, 4.3358856, 0.1762424, 22.7641255, 9.2270055, 2.7117761],
            [0.2, 0.2, 0.2, 0.2, 0.2, 0.2]);
        Check(
            "expiry=1 weight1=0.25 ratio1=0.85 sigma1=0.3 weight2=0.75 ratio2=1.05 sigma2=0.15",
            [80, 90, 100, 110, 120],
            [0.25, 0.5, 1],
            [83.2669864272, 103.526312882, 122.873061049],
            [
                20.5984815, 11.4459553, 4.471211, 1.046628, 0.1414011, 21.5172761, 13.0775872, 6.4831436, 2.4847836, 0.7409363,
                23.5833636, 15.782471, 9.3983136, 4.9363259, 2.3186056,
            ],
            [
                0.2764006, 0.2366054, 0.2048155, 0.1864026, 0.1817852, 0.2869999, 0.2391759, 0.2016456, 0.1810873, 0.1753072, 0.3331653,
                0.2314838, 0.188306, 0.1724166, 0.167241,
            ]);
    }

    [Theory]
    [InlineData("sinh", 0.0151, 0.0157)]
    [InlineData("smile", 0, 0.001)]
    public void TheOneYearSmileOfOctober1995_IsFittedAsWellAsTheFormAllows(string form, double least, double most)
    {
        var desk = new FittedDesk(
            "smile-surface",
            FittedDesk.October1995(),
            $"form={form} min-price=0 deep-price=1 starts=3",
            pins: new() { ["expiry"] = 1 });

        Assert.InRange(desk.Estimation.GetProperty("volatilityRmse").GetDouble(), least, most);
        Assert.Contains(desk.Fit.Warnings, warning => warning.Contains("extrapolated beyond the fitted smile"));
    }

    [Theory]
    [InlineData(Skewed, 0.5)]
    [InlineData(Skewed, 1.5)]
    [InlineData(TwoAtoms, 1.5)]
    public void TheFormulaTheEquationAndExactPaths_Agree(string parameters, double maturity)
    {
        var (desk, put) = (DeskOf(parameters + " paths=30000 greeks=false"), Put(92, maturity));

        var simulated = desk.Value(put.Paying(PayoffKind.Asian).With(terms => terms with { Dates = [maturity] }));

        Near.Absolute(desk.Price(put), desk.Price(put.Bermudan(maturity)), 5e-3, "equation");
        Near.Absolute(desk.Price(put), simulated.Price, 3.5 * simulated.StandardError.Value, "paths");
    }

    [Theory]
    [InlineData(Skewed)]
    [InlineData(TwoAtoms)]
    public void FarOutsideTheQuotes_TheLocalVolatilityIsFiniteAndPositive_AndPricesKeepTheirBounds(string parameters) =>
        Assert.All(DeskOf(parameters).Run(Grid([1e-6, 1, 1e4, 1e9], [1e-4, 1, 30])).Prices, price =>
        {
            var bounds = PriceBounds.Of(new(price.Strike, price.Maturity, OptionType.Call), new(100, 0.05, 0.02));
            Assert.InRange(price.Details.LocalVolatility.Value, 1e-3, 100);
            Assert.InRange(price.Price.Value, bounds.Lower - 1e-9, bounds.Upper + 1e-9);
        });

    private static Desk DeskOf(string parameters) => new("smile-surface", parameters, 100, 0.05, 0.02);

    private static PriceMap MapOf(Desk desk) =>
        SmileParameters.MapOf(ModelInput.Of(null, SettingValues.Defaults, desk.Request().Parameters));

    private static List<Contract> Grid(double[] strikes, double[] maturities) =>
        [.. maturities.SelectMany(_ => strikes, (maturity, strike) => new Contract(strike, maturity, OptionType.Call))];

    /// <param name="Later">A call's strike and maturity, the spot and the time at which it is valued, and its price.</param>
    private sealed record Case(
        string Parameters,
        double[] Strikes,
        double[] Maturities,
        double[] Calls,
        double[] Implied,
        double[] Local,
        double[] Density,
        double[] Defaults,
        double[] Later);
}
