using CalGrid.Numerics.Market;
using CalGrid.Numerics.Statistics;
using CalGrid.Numerics.Tests.Pricing;

namespace CalGrid.Numerics.Tests.Models.Diffusions;

public sealed class DiffusionTests
{
    // QuantLib 1.29, Leisen-Reimer tree of 10,001 steps, spot 100.
    [Theory]
    [InlineData(OptionType.Put, 100, 365, 0.05, 0, 0.2, 6.09034, -0.4111, 0.02299)]
    [InlineData(OptionType.Put, 110, 365, 0.08, 0, 0.2, 11.12844, -0.6939, 0.03723)]
    [InlineData(OptionType.Put, 90, 91, 0.05, 0.01, 0.4, 3.30886, -0.2512, 0.01610)]
    [InlineData(OptionType.Call, 100, 730, 0.02, 0.06, 0.3, 13.19565, 0.5087, 0.01040)]
    [InlineData(OptionType.Call, 90, 182, 0.03, 0.07, 0.2, 10.77159, 0.8011, 0.02812)]
    [InlineData(OptionType.Put, 120, 1095, 0.06, 0.02, 0.35, 30.09530, -0.4957, 0.00921)]
    [InlineData(OptionType.Call, 95, 365, -0.02, 0, 0.15, 7.80691, 0.6397, 0.02782)]
    [InlineData(OptionType.Put, 100, 365, -0.01, -0.03, 0.1, 3.28331, -0.4408, 0.04410)]
    [InlineData(OptionType.Put, 100, 1, 0.05, 0, 0.2, 0.41146, -0.4938, 0.38242)]
    public void AmericanBlackScholes_MatchesAFineTree(
        OptionType type, double strike, int days, double rate, double dividend, double sigma, double price, double delta, double gamma)
    {
        var contract = new Contract(strike, days / 365.0, type, ExerciseStyle.American);

        var value = new Desk("black-scholes", $"sigma={sigma}", 100, rate, dividend).Value(contract);

        Near.Absolute(price, value.Price, 0.002, "price");
        Near.Absolute(delta, value.Delta, 0.001, "delta");
        Near.Relative(gamma, value.Gamma, 0.01, "gamma");
        Near.Absolute(sigma, value.ImpliedVolatility, 1e-6, "volatility");
    }

    [Theory]
    [InlineData(ExerciseStyle.European)]
    [InlineData(ExerciseStyle.American)]
    public void Cev_TendsToBlackScholes(ExerciseStyle exercise)
    {
        var expected = new Desk("black-scholes", "sigma=0.3").Prices([70, 100, 140], 1, OptionType.Put, exercise);

        Near.Each(expected, new Desk("cev", "sigma0=0.3 alpha=0.99999").Prices([70, 100, 140], 1, OptionType.Put, exercise), 1e-4);
    }

    // An implicit finite-difference solution with 1,200 prices and 20,000 time steps, spot 100, one year.
    [Theory]
    [InlineData("sigma0=0.3 alpha=0", OptionType.Put, 105, 0.06, 0, 11.8300)]
    [InlineData("sigma0=0.25 alpha=-3", OptionType.Put, 95, 0.05, 0.01, 7.3240)]
    [InlineData("sigma0=0.2 alpha=0.5", OptionType.Call, 95, 0.02, 0.07, 8.5022)]
    public void AmericanCev_MatchesFiniteDifferences(
        string arguments,
        OptionType type,
        double strike,
        double rate,
        double dividend,
        double price) =>
        Near.Absolute(
            price,
            new Desk("cev", arguments, 100, rate, dividend).Price(new Contract(strike, 1, type, ExerciseStyle.American)),
            0.002);

    [Fact]
    public void Cev_IsContinuousWhereItsTwoFormulasMeet()
    {
        IEnumerable<double> Prices(string alpha) =>
            new Desk("cev", $"sigma0=0.2 alpha={alpha}", Rate: 0).Prices([50, 80, 100, 130, 200], 1, OptionType.Call);

        Near.Each(Prices("0.9900000001"), Prices("0.9899999999"), 1e-8);
    }

    [Fact]
    public void CevDelta_HoldsTheDiffusionFixed()
    {
        var contract = new Contract(105, 0.5, OptionType.Put);
        double Price(double spot) => new Desk("cev", $"sigma0={0.2 * Math.Pow(100 / spot, 3)} alpha=-2", spot).Price(contract);

        Near.Absolute((Price(100.01) - Price(99.99)) / 0.02, new Desk("cev", "sigma0=0.2 alpha=-2").Value(contract).Delta, 1e-5);
    }

    // SciPy 1.10, scipy.stats.ncx2.
    [Theory]
    [InlineData(3, 0.1, 2, 0.7364326403489695)]
    [InlineData(0.5, 2.5, 0.01, 0.13551015811665132)]
    [InlineData(400, 3, 300, 0.9956775274516094)]
    [InlineData(9000, 100, 9500, 0.0009216587912367302)]
    [InlineData(1, 1, 30, 3.7809201381544316e-06)]
    public void NoncentralChiSquare_MatchesSciPy(double value, double degrees, double noncentrality, double cumulative)
    {
        Near.Relative(cumulative, NoncentralChiSquare.Tail(value, degrees, noncentrality, upper: false), 1e-9);
        Near.Relative(1 - cumulative, NoncentralChiSquare.Tail(value, degrees, noncentrality, upper: true), 1e-9);
    }
}
