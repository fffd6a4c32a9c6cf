using System.Numerics;
using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.Garch;
using CalGrid.Numerics.Models.Garch.Recursions;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Tests.Models.Garch;

/// <summary>Values from an independent implementation. The paper prints no parameters, so none of its own figures can be a test.</summary>
public sealed class ReferenceTests
{
    private const string Nig = "shocks=nig shape=1.8 skew=-0.16666666666666666";
    private const string Jumps = "shocks=jumps intensity=0.03 jumpSigma=0.025";
    private const double Variance = 0.00015;
    private const double Rate = 0.0001 * 252;
    private const double Maturity = 42 / 252.0;

    private static readonly double[] Strikes = [90, 100, 110];

    [Theory]
    [InlineData(Nig, -4.0589064855, -4.0666971783, -4.0670102797, 7.49135e-05, 0.7692208682)]
    [InlineData(Jumps, -3.6832796577, -3.6840634699, -3.6843747762, 8.43765e-05, 0.7978845608)]
    public void Tilts(string shocks, double esscher, double entropy, double levyEntropy, double cumulant, double absoluteMean)
    {
        var measure = Measure(shocks, "esscher");

        Near.Absolute(esscher, measure.Tilt(Variance), 1e-6);
        Near.Absolute(entropy, Measure(shocks, "entropy").Tilt(Variance), 1e-6);
        Near.Absolute(cumulant, measure.Shocks.Cumulant(1, Variance), 1e-10);
        Near.Absolute(absoluteMean, measure.Shocks.AbsoluteMean.Value, 1e-9);

        // The martingale condition has a slope of about h in the tilt.
        Near.Absolute(0, LevyEntropyExponent(shocks, levyEntropy)(Complex.One).Real / Variance, 1e-6, "drift under the jump-by-jump tilt");
    }

    [Theory]
    [InlineData(Nig, "garch", 27.2216542525, -8.6725561626)]
    [InlineData(Nig, "gjr", 27.3390223818, -8.6080626933)]
    [InlineData(Nig, "egarch", 27.4896675137, -8.6553853657)]
    [InlineData(Nig, "aparch", 27.4426291363, -8.6532386082)]
    [InlineData(Jumps, "garch", 26.6627813968, -8.6725561626)]
    [InlineData(Jumps, "gjr", 26.6810862354, -8.6080626933)]
    [InlineData(Jumps, "egarch", 26.9244671628, -8.6815393944)]
    [InlineData(Jumps, "aparch", 26.8475938435, -8.6532386082)]
    public void Likelihood(string shocks, string model, double logLikelihood, double nextLogVariance)
    {
        var study = Member(model, shocks);
        var setup = GarchSetup.Of(Enum.Parse<VarianceKind>(model, ignoreCase: true), study.Input);
        double[] returns = [0.004, -0.012, 0.007, -0.035, 0.018, 0.001, -0.009, 0.022, -0.003, 0.006];
        var likelihood =
            new GarchLikelihood(setup.Specification, new GarchSample(returns, new(Modeling.ReturnUnit.Fraction, 252), Rate, Variance));
        double[] parameters = [.. likelihood.Unknowns.Select(unknown => study.Parameters[unknown.Name])];

        Near.Absolute(logLikelihood, likelihood.Evaluate(parameters, [], []), 1e-7);
        Near.Absolute(nextLogVariance, Math.Log(likelihood.NextVariance(parameters)), 1e-7);
    }

    [Theory]
    [InlineData(Nig, "esscher", 10.6870436956, 3.3924645744, 0.5131893596)]
    [InlineData(Nig, "entropy", 10.6864624514, 3.3909978646, 0.5124190305)]
    [InlineData(Nig, "mean-correcting", 10.6760885293, 3.3683761156, 0.5027588759)]
    [InlineData(Jumps, "esscher", 10.7428565314, 3.5622757436, 0.6244845198)]
    [InlineData(Jumps, "entropy", 10.7421518804, 3.5606152921, 0.6235128438)]
    [InlineData(Jumps, "mean-correcting", 10.73951341, 3.5603548988, 0.6265949896)]
    public void ConstantVariance_ByFourierInversionAndBySimulation(string shocks, string measure, double low, double middle, double high)
    {
        var step = Measure(shocks, measure);
        var tilt = step.Tilt(Variance);
        var drift = measure == "mean-correcting" ? -step.Shocks.Cumulant(1, Variance) : step.Mean.At(Variance);
        var law = (
            from index in Enumerable.Range(-1500, 3001)
            let y = drift + (index * 0.0003)
            let exponent = tilt * (measure == "entropy" ? Math.Exp(y) - 1 : y)
            select (Return: y, Weight: Math.Exp(exponent + step.Shocks.At(y - drift, Variance).LogDensity))).ToList();
        var total = law.Sum(node => node.Weight);
        Complex Exponent(Complex u) =>
            Complex.Log(law.Aggregate(Complex.Zero, (sum, node) => sum + (node.Weight * Complex.Exp(u * node.Return))) / total);

        Near.Each([low, middle, high], FourierCalls(Exponent), 1e-6);
        var simulated = Constant(shocks, measure).With("paths=50000").Price(Strikes, Maturity, Rate);
        foreach (var (exact, price) in new[] { low, middle, high }.Zip(simulated))
        {
            Near.Absolute(exact, price.Price, 4 * price.StandardError.Value);
        }
    }

    // Fujiwara and Miyahara tilt each jump inside the day. CalGrid tilts the day's return, and must come out close to them.
    [Theory]
    [InlineData(Nig, -4.0670102797, 10.6868444691, 3.3919700465, 0.5129325824)]
    [InlineData(Jumps, -3.6843747762, 10.7425779288, 3.5616486173, 0.6241173419)]
    public void TheJumpByJumpEntropyMeasure_IsNearTheOneStepMeasure(string shocks, double tilt, double low, double middle, double high)
    {
        Near.Each([low, middle, high], FourierCalls(LevyEntropyExponent(shocks, tilt)), 1e-6);
        Near.Absolute(tilt, Measure(shocks, "entropy").Tilt(Variance), 4e-4);
    }

    // The tolerances are 6 standard errors of 200,000 paths, and are met with half as many.
    [Theory]
    [InlineData(Nig, "garch", "esscher", 10.6739, 3.1039, 0.3748, 0.031)]
    [InlineData(Nig, "gjr", "esscher", 10.8538, 3.2054, 0.285, 0.033)]
    [InlineData(Nig, "gjr", "entropy", 10.8433, 3.1905, 0.2807, 0.033)]
    [InlineData(Nig, "gjr", "mean-correcting", 10.8195, 3.1537, 0.2718, 0.032)]
    [InlineData(Nig, "egarch", "esscher", 10.952, 3.4584, 0.3615, 0.034)]
    [InlineData(Nig, "egarch", "entropy", 10.9504, 3.4574, 0.3629, 0.034)]
    [InlineData(Nig, "aparch", "esscher", 10.9046, 3.3506, 0.3313, 0.034)]
    [InlineData(Jumps, "garch", "esscher", 10.7701, 3.4592, 0.6043, 0.035)]
    [InlineData(Jumps, "gjr", "esscher", 10.9444, 3.519, 0.4629, 0.036)]
    [InlineData(Jumps, "gjr", "entropy", 10.9351, 3.5094, 0.4625, 0.036)]
    [InlineData(Jumps, "gjr", "mean-correcting", 10.9239, 3.4981, 0.4657, 0.036)]
    [InlineData(Jumps, "egarch", "esscher", 11.0241, 3.7134, 0.5326, 0.037)]
    [InlineData(Jumps, "egarch", "entropy", 11.0256, 3.7056, 0.5211, 0.037)]
    [InlineData(Jumps, "aparch", "esscher", 11.0081, 3.6804, 0.5277, 0.037)]
    public void SimulatedPrices(string shocks, string model, string measure, double low, double middle, double high, double tolerance) =>
        Near.Each(
            [low, middle, high],
            Member(model, shocks).With($"measure={measure}").Price(Strikes, Maturity, Rate).Select(price => price.Price.Value),
            tolerance);

    [Theory]
    [InlineData("esscher", 10.9701059311, 4.2059506424, 1.0085838901)]
    [InlineData("entropy", 10.9411968236, 4.1631573991, 0.9820747968)]
    [InlineData("mean-correcting", 10.7878228583, 3.9681158059, 0.9042364715)]
    public void ALargePremium_TellsTheMeasuresApart(string measure, double low, double middle, double high)
    {
        var study = new Study("garch", $"{Nig} premium=0.3 omega=0.002 alpha=0 beta=0 measure={measure} paths=1000000 greeks=false");

        Near.Each([low, middle, high], study.Price(Strikes, 5 / 252.0, Rate).Select(price => price.Price.Value), 0.014);
    }

    private static Study Member(string model, string shocks) =>
        new Study(model, $"{shocks} premium=0.05 h1={Variance} greeks=false").With(model switch
        {
            "garch" => "omega=3e-6 alpha=0.07 beta=0.9",
            "gjr" => "omega=3e-6 alpha=0.02 gamma=0.1 beta=0.9",
            "egarch" => "omega=-0.18 alpha=0.12 gamma=-0.08 beta=0.98",
            _ => "omega=5e-5 alpha=0.065 gamma=0.55 beta=0.915 power=1.4",
        });

    private static Study Constant(string shocks, string measure) =>
        new("garch", $"{shocks} premium=0.05 omega={Variance} alpha=0 beta=0 measure={measure} greeks=false");

    private static StepMeasure Measure(string shocks, string measure) => GarchSetup.Of(VarianceKind.Garch, Constant(shocks, measure).Input)
        .RiskNeutral(Enum.GetValues<MeasureKind>().Single(kind => Json.NameOf(kind) == measure), 0, 1).Measure;

    /// <summary>ln E[exp(u y)] of a day, after the Levy measure is weighted by exp(tilt (exp(x) - 1)).</summary>
    private static Func<Complex, Complex> LevyEntropyExponent(string shocks, double tilt)
    {
        var step = Measure(shocks, "esscher");
        var (deviation, isNig) = (Math.Sqrt(Variance), step.Shocks is NigShocks);
        var delta = Math.Pow((1.8 * 1.8) - (0.3 * 0.3), 1.5) / (1.8 * 1.8);
        double LevyDensity(double x) => isNig
            ? delta * 1.8 / (Math.PI * Math.Abs(x)) * Math.Exp(((-0.3 * x) - (1.8 * Math.Abs(x))) / deviation)
                * ScaledBesselK.At(1.8 * Math.Abs(x) / deviation).K1
            : 0.03 * MathNet.Numerics.Distributions.Normal.PDF(0, 0.025, x);
        var jumps = (
            from sign in new[] { -1, 1 }
            from index in Enumerable.Range(0, 1100)
            let x = sign * Math.Exp(-0.5 - (0.02 * index))
            select (Size: x, Mass: 0.02 * Math.Abs(x) * LevyDensity(x))).ToList();
        var diffusive = isNig ? 0 : Variance;
        Complex Jump(Complex ux, double weight) =>
            ux.Magnitude < 1e-4 ? (ux * (weight - 1)) + (weight * ux * ux * (0.5 + (ux / 6))) : ((Complex.Exp(ux) - 1) * weight) - ux;
        return u => (u * (step.Mean.At(Variance) + (diffusive * (tilt + (u / 2)))))
            + jumps.Aggregate(
                Complex.Zero, (sum, jump) => sum + (jump.Mass * Jump(u * jump.Size, Math.Exp(tilt * (Math.Exp(jump.Size) - 1)))));
    }

    /// <summary>Lewis's formula for 42 independent days, from the cumulant function of one day's excess return.</summary>
    private static IEnumerable<double> FourierCalls(Func<Complex, Complex> exponent)
    {
        const double Step = 0.125;
        var nodes = Enumerable.Range(0, 900)
            .Select(index => (index + 0.5) * Step)
            .Select(u => (U: u, Value: Complex.Exp(42 * exponent(new(0.5, u)))))
            .ToList();
        var forward = 100 * Math.Exp(Rate * Maturity);
        return
            from strike in Strikes
            let integral = Step * nodes.Sum(
                node => (node.Value * Complex.Exp(new(0, node.U * Math.Log(forward / strike)))).Real / ((node.U * node.U) + 0.25))
            select Math.Exp(-Rate * Maturity) * (forward - (Math.Sqrt(forward * strike) * integral / Math.PI));
    }
}
