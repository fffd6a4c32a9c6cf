using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Models.ShortRate;

namespace CalGrid.Numerics.Tests.Models.ShortRate;

public sealed class DensityTests
{
    private const double Month = 1.0 / 12;
    private const string Cir = "alpha=0.0721 kappa=0.219 sigma=0.06665";
    private const string InverseCir = "alpha=15.141 kappa=0.182 sigma=0.8211";

    [Theory]
    [InlineData("vasicek", "alpha=0.07 kappa=0.26 sigma=0.022", "ckls", "alpha=0.07 kappa=0.26 sigma=0.022 rho=1e-12")]
    [InlineData("cir", Cir, "ckls", Cir + " rho=0.5")]
    [InlineData("ckls", "alpha=0.06 kappa=0.4 sigma=0.25 rho=1", "ckls", "alpha=0.06 kappa=0.4 sigma=0.25 rho=1.000000000001")]
    [InlineData("inverse-cir", InverseCir, "nonlinear-drift", "am1=0 a0=0 a1=0.182 a2=-2.08145679 sigma=0.8211")]
    public void ASpecialCase_HasTheDensityOfTheWiderModel(string model, string parameters, string wider, string widerParameters)
    {
        foreach (var to in (double[])[0.05, 0.06, 0.06 + 1e-13, 0.07])
        {
            Near.Absolute(
                Rates.LogDensity(Rates.DiffusionOf(model, parameters), DensityMethod.K3, 0.06, to, Month),
                Rates.LogDensity(Rates.DiffusionOf(wider, widerParameters), DensityMethod.K3, 0.06, to, Month),
                1e-9);
        }
    }

    [Fact]
    public void TheCoefficients_AreSymmetric_AndTheSeriesIntegratesToOne()
    {
        var diffusion = Rates.DiffusionOf("cir", Cir);

        var both = new Expansion(diffusion, new Transitions([0.05, 0.07], [0.07, 0.05], 0.5), DensityMethod.K3);

        Near.Each([both.First[0], both.Second[0], both.Third[0]], [both.First[1], both.Second[1], both.Third[1]], 1e-12);
        Near.Absolute(1, TabulatedLaw.OfSeries(diffusion, DensityMethod.K2, 0.06, Month).Mass, 1e-6);
    }

    [Theory]
    [InlineData("vasicek", "alpha=0.01 kappa=0.26 sigma=0.022", -0.005, 10)]
    [InlineData("cir", Cir, 0.06, 0.3)]
    [InlineData("cir", Cir, 0.06, 10)]
    [InlineData("inverse-cir", InverseCir, 0.06, 2)]
    public void ComposedSteps_ReachTheExactLaw(string model, string parameters, double from, double years)
    {
        var diffusion = Rates.DiffusionOf(model, parameters);

        var (exact, composed) =
            (Horizon.Of(diffusion, DensityMethod.Exact, from, years, null), Horizon.Of(diffusion, DensityMethod.K2, from, years, null));

        Assert.Null(composed.Warning);
        foreach (var probability in (double[])[0.01, 0.5, 0.95])
        {
            var strike = exact.Law.Quantile(probability);
            Near.Absolute(probability, composed.Law.Cumulative(strike), 2e-6, "probability");
            Near.Relative(exact.Law.MeanPayoff(1, strike), composed.Law.MeanPayoff(1, strike), 1e-4, "call");
            Near.Absolute(exact.Law.Mean - strike, exact.Law.MeanPayoff(1, strike) - exact.Law.MeanPayoff(-1, strike), 1e-10, "parity");
        }
    }

    [Fact]
    public void FarOutsideTheRangeOfTheSeries_OneStepIsNearlyExact_AndALongHorizonIsRefused()
    {
        var diffusion = Rates.DiffusionOf("ckls", "alpha=0.0844 kappa=0.0876 sigma=0.7791 rho=1.48");

        var exact = Horizon.OneStep(Rates.DiffusionOf("cir", Cir), DensityMethod.Exact, 0.0005, Month);
        var standIn = Horizon.OneStep(Rates.DiffusionOf("ckls", Cir + " rho=0.5"), DensityMethod.K2, 0.0005, Month);

        Near.Relative(exact.Mean, standIn.Mean, 1e-9);
        Near.Relative(exact.Variance, standIn.Variance, 1e-4);
        Near.Absolute(exact.LogDensity(0.001), standIn.LogDensity(0.001), 0.05);
        Assert.Contains(
            "does not hold", Assert.Throws<InputException>(() => Horizon.Of(diffusion, DensityMethod.K2, 0.0005, 1, null)).Message);
    }

    // From SciPy's ive.
    [Theory]
    [InlineData(-0.9, 0.01, 2.5060229497544473)]
    [InlineData(-0.5, 49.9, -2.873949034583409)]
    [InlineData(-0.9, 50.1, -2.8815946738231513)]
    [InlineData(0.102, 3, -1.4176478415650267)]
    [InlineData(6.1, 1500, -4.587872819258589)]
    [InlineData(49, 9, -79.46254312936797)]
    [InlineData(51, 0.5, -223.60940309216292)]
    [InlineData(700, 900, -264.9179371288797)]
    [InlineData(3, 10000000.0, -8.977986796183854)]
    public void TheBesselFunction_HoldsAtAnyOrder(double order, double x, double expected) =>
        Near.Relative(expected, LogBesselI.Scaled(order, x), 1e-12);
}
