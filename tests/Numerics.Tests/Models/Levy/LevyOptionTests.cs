using System.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Models.Levy;
using CalGrid.Numerics.Models.Levy.Options;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Tests.Pricing;
using static CalGrid.Numerics.Tests.Pricing.Terms;

namespace CalGrid.Numerics.Tests.Models.Levy;

public sealed class LevyOptionTests
{
    private static readonly FlatMarket Market = new(100, 0.05, 0.01);

    private static readonly List<Contract> Calls =
    [
        .. from maturity in new[] { 1 / 52.0, 0.25, 1 }
           from strike in new[] { 80, 95, 100, 105, 120 }
           select new Contract(strike, maturity, OptionType.Call),
    ];

    private static readonly Dictionary<string, Case> Cases = new()
    {
        ["vg"] = new(
            "vg",
            "sigma=0.12 nu=0.2 theta=-0.14",
            [
                20.05891794, 5.148402189, 0.4695259747, 0.01531403234, 4.813130422e-05, 20.77804032, 6.745244092, 3.038039617,
                0.7914414722, 0.007553424664, 23.16025287, 10.65854783, 7.354987476, 4.69923141, 0.7145576447,
            ],
            [
                -0.0091484248282, -0.818102974696, -7.85174510951, -0.139762277898, -1.20018181997, -1.47720418572, 0.13106703408,
            ],
            [-0.14, 0.01832, -0.00142912, 0.00027833088],
            [0.4455611381, 5.260769979, 3.888418959, 0.0566463017]),
        ["nig"] = new(
            "nig",
            "alpha=15 beta=-5 delta=0.5",
            [
                20.06356597, 5.205676141, 0.8107894413, 0.0599118727, 0.001221977496, 20.88597316, 7.517255277, 4.206668571, 1.988231038,
                0.1257605587, 23.82585942, 12.56236632, 9.630006931, 7.179346905, 2.536658901,
            ],
            [
                -0.0198471721089, -1.70551869726, -19.019893371, -0.176281904779, -1.42424392297, -2.3954656006, 0.157348335535,
            ],
            [-0.176776695297, 0.0397747564417, -0.00298310673313, 0.000969509688266],
            [0.8575370574, 4.546209179, 3.599516355, 0.3699392568]),
        ["normal jumps"] = new(
            "normal-jumps",
            "intensity=10 jumpSigma=0.06",
            [
                20.0578566, 5.188118024, 0.4919581124, 0.1499110606, 0.001536429865, 20.79387448, 7.290444343, 4.011836123, 2.081992358,
                0.2295832708, 23.54274409, 12.21306006, 9.34772264, 6.996824571, 2.636131915,
            ],
            [-0.0179838097156, -1.64729788589, -9.88891003462, 0, 0, 0, -0.0180162097244],
            [6.50521303491e-19, 0.036, -6.17995238317e-18, 0.000388800000005],
            []),
        ["exponential jumps"] = new(
            "exponential-jumps",
            "intensityUp=8 decayUp=30 intensityDown=6 decayDown=18",
            [
                20.06762212, 5.293368071, 0.6342410049, 0.1395615686, 0.003812066544, 21.00713401, 8.049318414, 4.759789847, 2.493339089,
                0.3097119742, 24.39303674, 13.6946171, 10.88105269, 8.483562617, 3.633152322,
            ],
            [
                -0.027340561769, -2.21509433962, -11.1939676721, -0.0659369930846, -0.147169811321, 1.61723046159, 0.0399274047187,
            ],
            [-0.0666666666667, 0.0548148148148, -0.0043950617284, 0.00160877914952],
            []),
        ["tempered stable"] = new(
            "cgym",
            "cUp=0.6 mUp=18 yUp=0.5 gUp=0 cDown=0.6 mDown=7 yDown=0.5 gDown=0",
            [
                20.0705673, 5.212517283, 0.5698933767, 0.0423130476, 0.001344469016, 20.94603907, 7.372377203, 3.764051923, 1.393239592,
                0.06695711549, 23.82468114, 12.18590616, 9.069572576, 6.456960578, 1.769241857,
            ],
            [
                -0.0177430177901, -1.28297882451, -9.43735515781, -0.150372151874, -1.01074563528, -1.00240515899, 0.134296883221,
            ],
            [-0.151291923951, 0.0356739099909, -0.00557213061756, 0.00227786313054],
            [0.6098943569, 4.52958794, 4.300544791, 0.2171099688]),
        ["cgym"] = new(
            "cgym",
            "cUp=1.2 mUp=16 yUp=0.3 gUp=2 cDown=0.5 mDown=5 yDown=0.6 gDown=1.5",
            [
                20.07392945, 5.23195598, 0.6355919709, 0.05480143305, 0.002208042996, 20.99837802, 7.565931238, 4.029565481, 1.645979962,
                0.1051274718, 24.04616278, 12.65235732, 9.60412835, 7.030334834, 2.218170181,
            ],
            [
                -0.0208614221024, -1.46687117262, -10.5491232414, -0.321230278887, -2.65112116272, -8.63914296676, 0.302430572296,
            ],
            [-0.322381112989, 0.0419885562725, -0.00699217360286, 0.00323334701875],
            [1.091017588, 6.440181231, 1.674310551, 0.1185925521]),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void CallsExponentCumulantsAndDensity_MatchTheReference(string name)
    {
        var (own, law) = (Cases[name], Cases[name].Law());
        Complex[] psi = [law.Exponent(1), law.Exponent(10), law.Exponent(50)];
        var (mean, variance, third, fourth) = law.Cumulants;

        Near.Each(own.Calls, own.Desk().Run(Calls).Prices.Select(price => price.Price.Value), 1e-6, "call");
        Near.Each(
            own.Exponent,
            [.. psi.Select(z => z.Real), .. psi.Select(z => z.Imaginary), new FourierPricer(law).Correction],
            1e-8,
            "psi");
        Near.Each(own.Cumulants, [mean, variance, third, fourth], 1e-8, "cumulant");
        Assert.All(own.Density.Zip(FourierPricer.Density(law, 0.25, [-0.2, -0.05, 0.03, 0.15])), pair =>
            Near.Relative(pair.First, pair.Second, 1e-6));
    }

    [Theory]
    [InlineData("vg")]
    [InlineData("nig")]
    [InlineData("normal jumps")]
    [InlineData("exponential jumps")]
    public void CalibratingToAModelsOwnPrices_ReturnsItsParameters(string name)
    {
        var own = Cases[name];
        var quotes = Calls.Zip(own.Calls, (call, price) => FittedDesk.Priced(call, Math.Round(price, 6), Market));

        var fit = new FittedDesk(own.Model, quotes).Fit;

        Assert.All(own.Values(), value => Near.Relative(value.Value, fit.Parameters[value.Key].Number, 1e-3, value.Key));
    }

    [Theory]
    [InlineData("vg")]
    [InlineData("nig")]
    [InlineData("normal jumps")]
    [InlineData("exponential jumps")]
    public void ExactPaths_GiveTheFourierPrice(string name)
    {
        var desk = Cases[name].Desk() with { Arguments = Cases[name].Parameters + " paths=40000 greeks=false" };

        var simulated = desk.Value(Put(97, 0.25).Paying(PayoffKind.UpAndOut, 1e6).Every(0.05));

        Near.Absolute(desk.Price(Put(97, 0.25)), simulated.Price, 3.5 * simulated.StandardError.Value);
    }

    [Theory]
    [InlineData("vg", "sigma=0.2 nu=1e-8 theta=-0.3")]
    [InlineData("vg", "sigma=0.2 nu=1e-9 theta=-40")]
    [InlineData("nig", "alpha=1e5 beta=0 delta=4000")]
    [InlineData("normal-jumps", "intensity=4e6 jumpSigma=1e-4")]
    public void ManySmallJumps_GiveBlackScholesWithItsGreeks(string model, string parameters) =>
        Assert.All(Calls.Zip(new Desk(model, parameters, 100, 0.05, 0.01).Run(Calls).Prices), pair =>
        {
            var exact = Black.Value(pair.First, Market, 0.2);
            Near.Absolute(exact.Price, pair.Second.Price, 3e-4, $"{pair.First}");
            Near.Absolute(exact.Delta, pair.Second.Delta, 1e-4, "delta");
            Near.Absolute(exact.Gamma, pair.Second.Gamma, 1e-4, "gamma");
            Near.Absolute(exact.Vega, pair.Second.Vega, 5e-3, "vega");
            Near.Absolute(exact.Theta, pair.Second.Theta, 5e-3, "theta");
        });

    [Fact]
    public void CgymWithoutPowers_IsVarianceGamma_AndNormalJumpsAreAPoissonSumOfBlackPrices()
    {
        var (up, down) = new VarianceGamma(0.12, 0.2, -0.14).JumpScales;
        var cgym = new Desk("cgym", $"cUp=5 mUp={1 / up:R} yUp=0 cDown=5 mDown={1 / down:R} yDown=0", 100, 0.05, 0.01);
        double Given(int jumps) => Black.Undiscounted(
            1, Market.Forward(1) * Math.Exp((jumps * 0.02) - (3 * (Math.Exp(0.02) - 1))), 110, 0.2 * Math.Sqrt(jumps));
        var sum = Enumerable.Range(0, 60).Sum(jumps => MathNet.Numerics.Distributions.Poisson.PMF(3, jumps) * Given(jumps));

        Near.Each(Cases["vg"].Calls, cgym.Run(Calls).Prices.Select(price => price.Price.Value), 1e-6);
        Near.Absolute(
            Market.Discount(1) * sum,
            new Desk("normal_jumps", "intensity=3 jumpSigma=0.2", 100, 0.05, 0.01).Price(Call(110, 1)),
            1e-6);
    }

    [Fact]
    public void AForwardStart_IsAEuropeanOptionOverItsSpan()
    {
        var desk = Cases["nig"].Desk();

        Near.Absolute(Math.Exp(-0.01 * 0.75) * desk.Price(Put(95, 0.25)), desk.Price(Put(0.95, 1).StartingAt(0.75)), 1e-7);
    }

    [Theory]
    [InlineData("vg", "sigma=0.5 nu=2 theta=0.5", "1 - theta nu")]
    [InlineData("nig", "alpha=3 beta=2.5 delta=1", "between -alpha and alpha - 1")]
    [InlineData("exponential-jumps", "intensityUp=1 decayUp=1 intensityDown=1 decayDown=5", "decayUp must exceed 1")]
    public void ParametersWithoutAFiniteMean_AreRefused(string model, string parameters, string rule) =>
        Assert.Contains(rule, Assert.Throws<InputException>(() => new Desk(model, parameters).Price(Call(100, 1))).Message);

    [Fact]
    public void FitsToQuotesAndToReturns_AreKeptApart()
    {
        var desk = new FittedDesk("nig", FittedDesk.Surface((strike, _) => 0.3 - (strike / 1000)), "starts=1");
        Assert.Contains("made from option quotes", desk.Runner.Refusal(new ForecastRequest("X", "nig")));

        desk.Runner.Run(new CalibrateRequest([new("X", desk.Runner.AddDataset(Histories.Gaussian()))], ["nig"]));
        Assert.Contains("made from returns", desk.Runner.Refusal(desk.Request(Call(100, 1))));
    }

    /// <param name="Exponent">The real parts of psi at 1, 10 and 50, the imaginary parts, and omega.</param>
    private sealed record Case(string Model, string Parameters, double[] Calls, double[] Exponent, double[] Cumulants, double[] Density)
    {
        public Desk Desk() => new(Model, Parameters, 100, 0.05, 0.01);

        public Dictionary<string, double> Values() =>
            Parameters
                .Split(' ')
                .Select(pair => pair.Split('='))
                .ToDictionary(pair => pair[0], pair => Serialization.Text.ToNumber(pair[1]).Value);

        public LevyLaw Law() => (Model, Values().Values.ToArray()) switch
        {
            ("vg", var v) => new VarianceGamma(v[0], v[1], v[2]),
            ("nig", var v) => new NormalInverseGaussian(v[0], v[1], v[2]),
            ("normal-jumps", var v) => new NormalJumps(v[0], v[1]),
            ("exponential-jumps", var v) => new ExponentialJumps(v[0], v[1], v[2], v[3]),
            (_, var v) => new Cgym(new(v[0], v[1], v[2], v[3]), new(v[4], v[5], v[6], v[7])),
        };
    }
}
