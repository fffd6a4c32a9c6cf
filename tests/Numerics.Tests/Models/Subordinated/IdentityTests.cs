using CalGrid.Numerics.Market;
using CalGrid.Numerics.Models.Subordinated;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Slices;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Tests.Pricing;

namespace CalGrid.Numerics.Tests.Models.Subordinated;

/// <summary>What must hold for any parameters, on seeded random ones.</summary>
public sealed class IdentityTests
{
    private const ExerciseStyle American = ExerciseStyle.American;

    [Fact]
    public void Trinomial_IsAMartingale_AlsoWhenClamped() => ForRandomCases(300, draw =>
    {
        var terminal = draw.Trinomial.Terminal(draw.Slice(draw.Call), default);
        var parity = draw.Market.Discount(draw.Maturity) * (draw.Market.Forward(draw.Maturity) - draw.Strike);

        Assert.All(terminal.Probabilities, probability => Assert.InRange(probability, 0, 1));
        Near.Absolute(1, terminal.Probabilities.Sum(), 1e-9, $"mass in {draw}");
        Near.Absolute(
            draw.Market.Forward(draw.Maturity), terminal.Prices.Zip(terminal.Probabilities, (s, p) => s * p).Sum(), 1e-9, $"{draw}");
        Near.Absolute(parity, draw.Price(draw.Trinomial, draw.Call) - draw.Price(draw.Trinomial, draw.Put), 1e-9, $"parity in {draw}");
    });

    [Fact]
    public void Trinomial_EqualsAPlainInductionOverEveryNode() => ForRandomCases(60, draw =>
    {
        Contract[] contracts = [draw.Call, draw.Put, draw.Call with { Exercise = American }, draw.Put with { Exercise = American }];
        foreach (var contract in contracts)
        {
            Near.Absolute(PlainInduction(draw, contract), draw.Price(draw.Trinomial, contract), 1e-9, $"{contract} in {draw}");
        }
    });

    [Fact]
    public void EtriWithoutLeverage_IsTri() => ForRandomCases(20, draw =>
    {
        var arguments = $"sigma1={draw.Sigma1} intensity={draw.Intensity} steps={draw.Steps}";

        Assert.Equal(new Desk("tri", arguments).Price(draw.Put), new Desk("etri", $"{arguments} theta=0").Price(draw.Put));
    });

    [Fact]
    public void TriWithATradeInEveryStep_IsCoxRossRubinstein() => ForRandomCases(40, draw =>
    {
        var (up, step) = (Math.Exp(draw.Sigma1), draw.Maturity / draw.Steps);
        var rise = (Math.Exp(draw.Market.Carry * step) - (1 / up)) / (up - (1 / up));
        var expected = draw.Market.Discount(draw.Maturity) * Enumerable.Range(0, draw.Steps + 1).Sum(rises =>
            MathNet.Numerics.Distributions.Binomial.PMF(rise, draw.Steps, rises)
            * draw.Call.Payoff(100 * Math.Pow(up, (2 * rises) - draw.Steps)));

        Near.Absolute(expected, draw.Price(new TrinomialPricer(draw.Sigma1, 1 / step, 0, draw.Steps), draw.Call), 1e-9, $"{draw}");
    });

    [Fact]
    public void American_IsWorthAtLeastTheEuropeanAndItsExercise() => ForRandomCases(40, draw =>
    {
        foreach (var pricer in new SlicePricer[] { draw.Trinomial, draw.Binomial, draw.Ccl })
        {
            foreach (var european in new[] { draw.Call, draw.Put })
            {
                var least = Math.Max(draw.Price(pricer, european), european.Payoff(100));
                Assert.True(draw.Price(pricer, european with { Exercise = American }) >= least - 1e-10, $"{pricer} in {draw}");
            }
        }
    });

    [Fact]
    public void AmericanCallWithoutDividends_IsEuropean() => ForRandomCases(40, draw =>
    {
        var free = draw with { Market = new FlatMarket(100, Math.Abs(draw.Market.Rate), 0) };
        foreach (var pricer in new SlicePricer[] { free.Trinomial, free.Binomial })
        {
            Near.Absolute(
                free.Price(pricer, free.Call), free.Price(pricer, free.Call with { Exercise = American }), 1e-9, $"{pricer} in {free}");
        }
    });

    [Fact]
    public void TradingTime_HasItsOwnParity() => ForRandomCases(100, draw =>
    {
        var free = draw with { Market = draw.Market with { Dividend = 0 } };
        var (perTrade, trades) = (Math.Exp(-free.Market.Rate / free.Intensity), free.Intensity * free.Maturity);
        double Gap(SlicePricer pricer) => free.Price(pricer, free.Call) - free.Price(pricer, free.Put);

        Near.Absolute(100 - (free.Strike * Math.Exp(trades * (perTrade - 1))), Gap(free.Ccl), 1e-9, $"ccl in {free}");
        Near.Absolute(
            100 - (free.Strike * Math.Pow(1 + (trades / free.Steps * (perTrade - 1)), free.Steps)), Gap(free.Binomial), 1e-9, $"{free}");
    });

    [Fact]
    public void Bin_TendsToCcl() => ForRandomCases(30, draw =>
        Near.Absolute(draw.Price(draw.Ccl, draw.Put), draw.Price(draw.Binomial with { Steps = 100_000 }, draw.Put), 3e-4, $"{draw}"));

    [Fact]
    public void Ccl_TendsToBlackScholes() => ForRandomCases(30, draw => Near.Absolute(
        Black.Price(draw.Call, draw.Market, 0.25), draw.Price(new CclPricer(0.25 / 1000, 1e6, 200), draw.Call), 2e-5, $"{draw}"));

    [Fact]
    public void SquaredTree_MeetsCcl_WhileTriDoesNot()
    {
        static IEnumerable<double> Calls(string model, string settings) =>
            new Desk(model, $"sigma1=0.01 intensity=100 {settings}").Prices([95, 100, 105], 0.25, OptionType.Call);

        Near.Each([7.0467, 3.1159, 0.8932], Calls("bin", "steps=50 inner=nk"), 5e-5);
        Near.Each(Calls("ccl", "steps=200"), Calls("bin", "steps=1000 inner=nk"), 3e-4);
        Near.Absolute(0.889, Calls("tri", "steps=20000").Last(), 5e-4);
    }

    [Theory]
    [InlineData(50, -1.01)]
    [InlineData(200, -0.51)]
    [InlineData(1000, -0.22)]
    [InlineData(4000, -0.11)]
    public void EtriSkew_FadesWithTheSteps(int steps, double skewness) => Near.Absolute(
        skewness,
        new Desk("etri", $"sigma1=0.023 intensity=30.3633 theta=-2.5938 steps={steps}", Rate: 0.034).Density(270 / 365.0).Skewness,
        0.005);

    private static void ForRandomCases(int count, Action<Case> check)
    {
        for (var index = 0; index < count; index++)
        {
            var random = new RandomStream(11, index);
            var (steps, maturity) = (random.Next(20, 250), random.NextUniform(0.02, 2));
            var market = new FlatMarket(100, random.NextUniform(-0.03, 0.1), random.NextUniform(-0.01, 0.08));
            var intensity = Math.Min(random.NextUniform(1, 120), steps / maturity);
            var (strike, sigma1, theta) = (random.NextUniform(70, 140), random.NextUniform(0.01, 0.05), random.NextUniform(-9, 4));
            check(new Case(market, strike, maturity, sigma1, intensity, theta, steps));
        }
    }

    // The formulas as they are written down, with no vectors and no levels left out.
    private static double PlainInduction(Case draw, Contract contract)
    {
        var (steps, step, up, down) = (draw.Steps, draw.Maturity / draw.Steps, Math.Exp(draw.Sigma1), Math.Exp(-draw.Sigma1));
        var growth = Math.Exp(draw.Market.Carry * step) - 1;
        double[] payoffs = [.. Enumerable.Range(-steps, (2 * steps) + 1).Select(level => contract.Payoff(100 * Math.Pow(up, level)))];
        var values = payoffs;
        for (var time = steps - 1; time >= 0; time--)
        {
            var earlier = new double[values.Length];
            for (int level = -time, node = steps - time; level <= time; level++, node++)
            {
                var intensity = draw.Intensity * Math.Exp(draw.Theta * Math.Sign(level) * Math.Sqrt(Math.Abs(level) * step));
                var arrival = Math.Clamp(intensity * step, Math.Max(growth / (up - 1), growth / (down - 1)), 1);
                var rise = (1 + (growth / arrival) - down) / (up - down);
                var held = draw.Market.Discount(step) * double.Lerp(
                    values[node], double.Lerp(values[node - 1], values[node + 1], rise), arrival);
                earlier[node] = contract.Exercise == American ? Math.Max(held, payoffs[node]) : held;
            }

            values = earlier;
        }

        return values[steps];
    }

    private sealed record Case(FlatMarket Market, double Strike, double Maturity, double Sigma1, double Intensity, double Theta, int Steps)
    {
        internal Contract Call => new(Strike, Maturity, OptionType.Call);

        internal Contract Put => new(Strike, Maturity, OptionType.Put);

        internal TrinomialPricer Trinomial => new(Sigma1, Intensity, Theta, Steps);

        internal BinomialPricer Binomial => new(Sigma1, Intensity, Steps, InnerSteps.N);

        internal CclPricer Ccl => new(Sigma1, Intensity, 50);

        // Built by hand, so that an American contract goes through the induction even where it is never exercised.
        public Slice Slice(Contract contract) => new(Market, [contract], [0]);

        public double Price(SlicePricer pricer, Contract contract) => pricer.Value(Slice(contract), default)[0].Price;
    }
}
